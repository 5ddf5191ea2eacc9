//! Where output goes. A failure to write names the output, so that the input is not blamed.

use std::fmt;
use std::fs::{File, FileTimes, Metadata};
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use anyhow::Result;
use syllabary::save::Draft;

use crate::arguments::{Arguments, Mode};
use crate::sparse;

pub struct Sink {
    target: Target,
    name: String,
    written: u64,
}

enum Target {
    Nowhere,
    Standard,
    /// A device, a pipe with a name, or a file that a process has open.
    Stream(File),
    File {
        draft: Draft,
        path: PathBuf,
        overwrite: bool,
        sparse: bool,
    },
}

impl Sink {
    pub fn nowhere() -> Self {
        Self::new(Target::Nowhere, "nowhere")
    }

    pub fn standard() -> Self {
        Self::new(Target::Standard, "standard output")
    }

    pub fn stream(path: &Path, opened: io::Result<File>) -> Result<Self> {
        Self::at(path, opened.map(Target::Stream))
    }

    /// A file that appears only at [`commit`](Self::commit). Until then, a `private` one is
    /// accessible only to its owner.
    pub fn file(path: &Path, private: bool, arguments: &Arguments) -> Result<Self> {
        let draft = match private {
            true => Draft::private(path),
            false => Draft::new(path),
        };
        let target = |draft| Target::File {
            draft,
            path: path.into(),
            overwrite: arguments.force,
            sparse: arguments.mode() == Mode::Decompress && !arguments.no_sparse,
        };
        Self::at(path, draft.map(target))
    }

    fn at(path: &Path, target: io::Result<Target>) -> Result<Self> {
        let target = target.map_err(|error| cannot_write(path.display(), &error))?;
        Ok(Self::new(target, path.display()))
    }

    fn new(target: Target, name: impl fmt::Display) -> Self {
        Self {
            target,
            name: name.to_string(),
            written: 0,
        }
    }

    /// The file that a commit would write.
    pub fn path(&self) -> Option<&Path> {
        match &self.target {
            Target::File { path, .. } => Some(path),
            _ => None,
        }
    }

    pub fn is_standard(&self) -> bool {
        matches!(self.target, Target::Standard)
    }

    pub fn is_terminal(&self) -> bool {
        match &self.target {
            Target::Standard => io::stdout().is_terminal(),
            Target::Stream(file) => file.is_terminal(),
            Target::Nowhere | Target::File { .. } => false,
        }
    }

    pub fn written(&self) -> u64 {
        self.written
    }

    /// Puts a file in place, with its source's permissions and times, and gives its path if the
    /// output is one. `source_path` is `None` for standard input.
    pub fn commit(
        self,
        source_path: Option<&Path>,
        source: Option<&Metadata>,
    ) -> Result<Option<PathBuf>> {
        let Target::File {
            draft,
            path,
            overwrite,
            sparse,
        } = self.target
        else {
            return Ok(None);
        };
        if sparse {
            (draft.file().set_len(self.written))
                .map_err(|error| cannot_write(&self.name, &error))?;
        }
        if let Some(source) = source {
            draft.copy_permissions(source_path.unwrap_or(Path::new("/dev/stdin")), source);
            // Some file systems keep no times.
            let _ = copy_times(source, draft.file());
        }
        let committed = match overwrite {
            true => draft.commit(),
            false => draft.commit_new(),
        };
        committed.map_err(|error| cannot_write(self.name, &error))?;
        Ok(Some(path))
    }
}

fn copy_times(source: &Metadata, file: &File) -> io::Result<()> {
    let times = FileTimes::new().set_modified(source.modified()?);
    file.set_times(
        source
            .accessed()
            .map_or(times, |time| times.set_accessed(time)),
    )
}

fn cannot_write(name: impl fmt::Display, error: &io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("cannot write {name}: {error}"))
}

impl Write for Sink {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let result = match &mut self.target {
            Target::Nowhere => Ok(()),
            // Standard output is line-buffered, and the next block may be long in coming.
            Target::Standard => (io::stdout().write_all(bytes)).and_then(|()| io::stdout().flush()),
            Target::Stream(file) => file.write_all(bytes),
            Target::File {
                draft,
                sparse: true,
                ..
            } => sparse::write(draft.file(), self.written, bytes),
            Target::File { draft, .. } => draft.file().write_all(bytes),
        };
        result.map_err(|error| cannot_write(&self.name, &error))?;
        self.written += bytes.len() as u64;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl fmt::Display for Sink {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name)
    }
}
