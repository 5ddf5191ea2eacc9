//! A file that appears whole, or not at all.

use std::fs::{File, Metadata};
use std::io;
use std::path::{Path, PathBuf};

use tempfile::{Builder, TempPath};

use super::platform;

/// A file that gets its name only when it is complete. Dropping it leaves nothing behind.
///
/// On Linux a draft has no name at all, so that not even a kill leaves anything. Elsewhere, and on
/// file systems without that feature, it is a hidden file beside its destination.
///
/// Unlike [`write`](super::write), a draft by itself follows no link, keeps no earlier file's
/// permissions and syncs no folder. See [`check`](super::check),
/// [`copy_permissions`](Self::copy_permissions) and [`sync_folder_of`](super::sync_folder_of).
#[derive(Debug)]
pub struct Draft {
    file: File,
    temporary: Option<TempPath>,
    path: PathBuf,
}

impl Draft {
    /// Starts a file that is to be named `path`, with the permissions of any new file.
    ///
    /// # Errors
    ///
    /// If no file can be made in that folder.
    pub fn new(path: impl AsRef<Path>) -> io::Result<Self> {
        Self::with_mode(path.as_ref(), 0o666)
    }

    /// As [`new`](Self::new), but on Unix only its owner can read it. Use this before
    /// [`copy_permissions`](Self::copy_permissions).
    pub fn private(path: impl AsRef<Path>) -> io::Result<Self> {
        Self::with_mode(path.as_ref(), 0o600)
    }

    fn with_mode(path: &Path, mode: u32) -> io::Result<Self> {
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
        })
    }

    /// The file to write to. `&File` is a writer.
    pub fn file(&self) -> &File {
        &self.file
    }

    /// Gives the draft the owner, the group, the mode and, on Linux, the access control list of the
    /// file at `source`, whose `metadata` the caller has read.
    ///
    /// It copies as much as this process and the file system allow, and never lets anyone new in:
    /// under another group, that group and everyone else get only the rights that both had, or none
    /// if there is an access control list.
    pub fn copy_permissions(&self, source: impl AsRef<Path>, metadata: &Metadata) {
        // Some file systems keep none of this. The draft then stays as private as it can be.
        let _ = platform::copy_permissions(source.as_ref(), metadata, &self.file);
    }

    /// Syncs the draft to disk and gives it its name, in place of any file or link that has it.
    ///
    /// # Errors
    ///
    /// If either step fails. What had the name is then untouched.
    pub fn commit(self) -> io::Result<()> {
        let (temporary, path) = self.synced()?;
        Ok(temporary.persist(path)?)
    }

    /// As [`commit`](Self::commit), but fails with `AlreadyExists` if anything has the name.
    pub fn commit_new(self) -> io::Result<()> {
        let (temporary, path) = self.synced()?;
        Ok(temporary.persist_noclobber(path)?)
    }

    /// The complete file under a hidden name, and the name that it is to take.
    fn synced(self) -> io::Result<(TempPath, PathBuf)> {
        self.file.sync_all()?;
        let temporary = match self.temporary {
            Some(name) => name,
            None => hidden(&self.path, |name| platform::link(&self.file, name))?.1,
        };
        Ok((temporary, self.path))
    }
}

/// Makes something under a fresh hidden name beside `path`.
fn hidden<T>(path: &Path, make: impl FnMut(&Path) -> io::Result<T>) -> io::Result<(T, TempPath)> {
    let made = (Builder::new().prefix(".syl-").suffix(".tmp")).make_in(folder(path), make)?;
    Ok(made.into_parts())
}

pub(super) fn folder(path: &Path) -> &Path {
    let parent = path.parent().filter(|parent| *parent != Path::new(""));
    parent.unwrap_or(Path::new("."))
}
