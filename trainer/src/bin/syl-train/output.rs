//! An output file. Its path is checked before the work starts, and it is written atomically.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use syllabary::{Dictionary, save};

use crate::terminal;

pub struct Output<'a> {
    name: &'a Path,
    /// With links resolved.
    pub path: PathBuf,
    is_standard_output: bool,
}

impl<'a> Output<'a> {
    /// Fails if the file could not be written, or if it is one of the `inputs`.
    pub fn check(name: &'a Path, inputs: &[PathBuf]) -> Result<Self> {
        let shown = name.display();
        ensure!(
            name != Path::new("-"),
            "standard output takes the table; name a file to write"
        );
        let slash = |c| std::path::is_separator(c);
        let is_folder = name.is_dir() || name.to_string_lossy().ends_with(slash);
        ensure!(!is_folder, "{shown} is a folder; name a file in it");
        let folder = name.parent().filter(|parent| *parent != Path::new(""));
        let folder = folder.unwrap_or(Path::new("."));
        ensure!(
            folder.is_dir(),
            "cannot write {shown}: the folder {} does not exist",
            folder.display()
        );
        let path = save::check(name).with_context(|| format!("cannot write {shown}"))?;
        let output = Self {
            name,
            path,
            is_standard_output: is_standard_output(name),
        };
        ensure!(
            !inputs.iter().any(|input| output.is(input)),
            "{shown} is an input; write to another file"
        );
        Ok(output)
    }

    pub fn is(&self, other: &Path) -> bool {
        other.canonicalize().is_ok_and(|other| other == self.path)
    }

    /// Fails if the path holds a file that is not a `kind`. Such a file begins with `start`.
    pub fn replaces_only(&self, kind: &str, start: &[u8]) -> Result<()> {
        let mut found = Vec::new();
        if self.name.is_file() {
            (File::open(self.name))
                .and_then(|file| file.take(start.len() as u64).read_to_end(&mut found))
                .with_context(|| self.name.display().to_string())?;
        }
        ensure!(
            found.is_empty() || found == start,
            "{} exists and is no {kind}; use -f to overwrite it",
            self.name.display()
        );
        Ok(())
    }

    /// Fails if a file is in the way that is neither a dictionary nor named like one.
    pub fn replaces_only_a_dictionary(&self) -> Result<()> {
        match self.name.extension() == Some("syld".as_ref()) {
            true => Ok(()),
            false => self.replaces_only("dictionary", b"SYLD"),
        }
    }

    /// What of `text` to print. If this file is standard output, it goes to standard error now.
    pub fn beside(&self, text: String) -> String {
        if !self.is_standard_output {
            return text;
        }
        // There is nowhere left to report that standard error has failed.
        let _ = io::stderr().write_all(text.as_bytes());
        String::new()
    }

    /// Writes the dictionary, and returns the line that reports it.
    pub fn write_dictionary(&self, dictionary: &Dictionary) -> Result<String> {
        self.write(dictionary.as_bytes())?;
        let size = terminal::size(dictionary.as_bytes().len() as u64);
        Ok(format!(
            "Wrote {} ({size}).\n",
            terminal::printable(self.name.display())
        ))
    }

    pub fn write(&self, bytes: &[u8]) -> Result<()> {
        let written = save::write(self.name, bytes);
        written.with_context(|| format!("cannot write {}", self.name.display()))
    }
}

/// Whether `path` leads to the file or the pipe that standard output is.
#[cfg(unix)]
fn is_standard_output(path: &Path) -> bool {
    use std::os::fd::AsFd;
    use std::os::unix::fs::{FileTypeExt, MetadataExt};
    let standard = io::stdout().as_fd().try_clone_to_owned();
    match (
        path.metadata(),
        standard.and_then(|fd| File::from(fd).metadata()),
    ) {
        (Ok(one), Ok(other)) if !one.file_type().is_char_device() => {
            (one.dev(), one.ino()) == (other.dev(), other.ino())
        }
        _ => false,
    }
}

#[cfg(not(unix))]
fn is_standard_output(_: &Path) -> bool {
    false
}
