//! A file that appears whole, or not at all.
//!
//! Where the system allows it, the draft has no name until it is complete, so that not even a
//! kill leaves anything behind. Elsewhere it is a hidden file, which a failure removes.

use std::fs::{File, FileTimes, Metadata};
use std::io;
use std::path::{Path, PathBuf};

use tempfile::{Builder, TempPath};

use crate::platform;

pub struct Draft {
    pub file: File,
    temporary: Option<TempPath>,
    path: PathBuf,
    overwrite: bool,
}

impl Draft {
    pub fn new(path: &Path, private: bool, overwrite: bool) -> io::Result<Self> {
        let mode = if private { 0o600 } else { 0o666 };
        let (file, temporary) = match platform::create_unnamed(folder(path), mode) {
            Some(file) => (file, None),
            None => {
                let (file, name) = hidden(path, |name| platform::create(name, mode))?;
                (file, Some(name))
            }
        };
        Ok(Self {
            file,
            temporary,
            path: path.into(),
            overwrite,
        })
    }

    /// Gives the draft its source's permissions and times, syncs it, and renames it into place.
    /// If `durable`, the new name is synced too, as it must be before the source is removed.
    pub fn commit(
        self,
        path: Option<&Path>,
        source: Option<&Metadata>,
        durable: bool,
    ) -> io::Result<PathBuf> {
        if let Some(source) = source {
            // Some file systems keep neither. The draft then stays as private as it can be.
            let _ = platform::copy_permissions(path, source, &self.file);
            let _ = copy_times(source, &self.file);
        }
        self.file.sync_all()?;
        let temporary = match self.temporary {
            Some(name) => name,
            None => hidden(&self.path, |name| platform::link(&self.file, name))?.1,
        };
        if self.overwrite {
            temporary.persist(&self.path)?;
        } else {
            temporary.persist_noclobber(&self.path)?;
        }
        if durable {
            platform::sync_folder(folder(&self.path))?;
        }
        Ok(self.path)
    }
}

/// Makes something under a fresh hidden name beside `path`.
fn hidden<T>(path: &Path, make: impl FnMut(&Path) -> io::Result<T>) -> io::Result<(T, TempPath)> {
    let made = (Builder::new().prefix(".syl-").suffix(".tmp")).make_in(folder(path), make)?;
    Ok(made.into_parts())
}

fn folder(path: &Path) -> &Path {
    let parent = path.parent().filter(|parent| *parent != Path::new(""));
    parent.unwrap_or(Path::new("."))
}

fn copy_times(source: &Metadata, file: &File) -> io::Result<()> {
    let times = FileTimes::new().set_modified(source.modified()?);
    file.set_times(
        source
            .accessed()
            .map_or(times, |time| times.set_accessed(time)),
    )
}
