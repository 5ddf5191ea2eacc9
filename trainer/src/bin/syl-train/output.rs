//! An output file that is checked before the work, and appears whole after it or not at all.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use tempfile::{Builder, NamedTempFile};

pub struct Output<'a> {
    name: &'a Path,
    /// With links resolved, so that a link's target is replaced and not the link.
    pub path: PathBuf,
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
        let fresh = folder
            .canonicalize()?
            .join(name.file_name().unwrap_or_default());
        let path = name.canonicalize().unwrap_or(fresh);
        let is_output = |input: &PathBuf| input.canonicalize().is_ok_and(|input| input == path);
        ensure!(
            !inputs.iter().any(is_output),
            "{shown} is an input; write to another file"
        );
        let output = Self { name, path };
        if !output.is_device() {
            output
                .draft()
                .with_context(|| format!("cannot write {shown}"))?;
        }
        Ok(output)
    }

    pub fn write(&self, bytes: &[u8]) -> Result<()> {
        let written = match self.is_device() {
            true => fs::write(self.name, bytes),
            false => self.replace(bytes),
        };
        written.with_context(|| format!("cannot write {}", self.name.display()))
    }

    fn is_device(&self) -> bool {
        self.name.exists() && !self.name.is_file()
    }

    fn replace(&self, bytes: &[u8]) -> io::Result<()> {
        let mut draft = self.draft()?;
        if let Ok(earlier) = self.path.metadata() {
            draft.as_file().set_permissions(earlier.permissions())?;
        }
        draft.write_all(bytes)?;
        draft.as_file().sync_all()?;
        draft.persist(&self.path)?;
        Ok(())
    }

    fn draft(&self) -> io::Result<NamedTempFile> {
        // `File::create_new` leaves the permissions to the umask, as for any new file.
        let folder = self.path.parent().unwrap_or(&self.path);
        (Builder::new().prefix(".syl-train-")).make_in(folder, |path| fs::File::create_new(path))
    }
}
