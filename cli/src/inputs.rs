//! Collects the input files.
//!
//! All are found before any is written, so `-r` never picks up its own output. `-r` follows no
//! symbolic links.

use std::fmt;
use std::fs::{self, File, Metadata};
use std::io::{self, IsTerminal, Read};
use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};

use crate::arguments::{Arguments, Mode};
use crate::{message, platform};

pub enum Input {
    Standard,
    File(PathBuf),
}

impl Input {
    /// The stream, and what is known of it if it is a regular file.
    pub fn open(&self) -> io::Result<(Box<dyn Read + Send>, Option<Metadata>)> {
        let (stream, metadata): (Box<dyn Read + Send>, _) = match self {
            Self::Standard => (Box::new(io::stdin()), platform::metadata(io::stdin())),
            Self::File(path) => {
                let file = File::open(path)?;
                let metadata = file.metadata()?;
                (Box::new(file), Some(metadata))
            }
        };
        Ok((stream, metadata.filter(Metadata::is_file)))
    }

    pub fn path(&self) -> Option<&Path> {
        match self {
            Self::Standard => None,
            Self::File(path) => Some(path),
        }
    }
}

impl fmt::Display for Input {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Standard => f.write_str("standard input"),
            Self::File(path) => path.display().fmt(f),
        }
    }
}

/// The inputs, and whether every name could be used. Says why where one could not.
pub fn gather(arguments: &Arguments) -> (Vec<Input>, bool) {
    let standard = [PathBuf::from("-")];
    let named = match &arguments.files[..] {
        [] => &standard,
        files => files,
    };
    let mut collector = Collector {
        arguments,
        inputs: Vec::new(),
        pending: Vec::new(),
    };
    let mut all_usable = true;
    let mut check = |name: &dyn fmt::Display, result: Result<()>| {
        if let Err(error) = result {
            message::blame(name, &error, arguments);
            all_usable = false;
        }
    };
    for path in named {
        if path.as_os_str() == "-" {
            check(&Input::Standard, collector.standard());
        } else {
            check(&path.display(), collector.named(path));
        }
        while let Some(path) = collector.pending.pop() {
            check(&path.display(), collector.found(&path));
        }
    }
    (collector.inputs, all_usable)
}

struct Collector<'a> {
    arguments: &'a Arguments,
    inputs: Vec<Input>,
    /// Entries of folders that are yet to be looked at, the next one last.
    pending: Vec<PathBuf>,
}

impl Collector<'_> {
    fn standard(&mut self) -> Result<()> {
        ensure!(
            self.arguments.mode() == Mode::Compress || !io::stdin().is_terminal(),
            "compressed bytes are not read from a terminal; name a file, or see --help"
        );
        self.inputs.push(Input::Standard);
        Ok(())
    }

    fn named(&mut self, path: &Path) -> Result<()> {
        let arguments = self.arguments;
        let metadata = fs::metadata(path)?;
        if metadata.is_dir() {
            ensure!(
                arguments.recursive,
                "is a folder; use -r for the files in it"
            );
            return self.enter(path);
        }
        if arguments.writes_beside() && !metadata.is_file() {
            bail!("is not a regular file; use -c or -o");
        }
        if (arguments.writes_beside() || arguments.rm) && path.is_symlink() && !arguments.force {
            bail!("is a symbolic link; use -f to follow it");
        }
        if arguments.writes_beside()
            && arguments.mode() == Mode::Compress
            && let Some(suffix) = arguments.suffix.of(path)
        {
            self.skip(path, &format!("it already ends in {suffix}"));
        } else {
            self.inputs.push(Input::File(path.into()));
        }
        Ok(())
    }

    fn found(&mut self, path: &Path) -> Result<()> {
        let metadata = fs::symlink_metadata(path)?;
        if metadata.is_dir() {
            return self.enter(path);
        }
        let is_compressed = self.arguments.suffix.of(path).is_some();
        if is_compressed == (self.arguments.mode() == Mode::Compress) {
            return Ok(());
        }
        if metadata.is_file() {
            self.inputs.push(Input::File(path.into()));
        } else {
            self.skip(path, "it is not a regular file");
        }
        Ok(())
    }

    fn enter(&mut self, folder: &Path) -> Result<()> {
        let entries = fs::read_dir(folder)?.map(|entry| Ok(entry?.path()));
        let mut paths = entries.collect::<io::Result<Vec<_>>>()?;
        paths.sort();
        self.pending.extend(paths.into_iter().rev());
        Ok(())
    }

    fn skip(&self, path: &Path, reason: &str) {
        if !self.arguments.quiet {
            message::say(format_args!("{}: skipped, as {reason}", path.display()));
        }
    }
}
