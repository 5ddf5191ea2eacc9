//! Writes files that must not be lost: whole or not at all, and synced to disk.
//!
//! Records are lost with their dictionary, and a `.syl` file may be the only copy of its text. So
//! both commands and [`Dictionary::save`](crate::Dictionary::save), in Rust and in Python, write
//! through this module. Use [`write()`] for bytes that are at hand. For a stream, take its steps
//! yourself with a [`Draft`].

mod draft;
mod platform;

use std::fs::{self, Metadata};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

pub use draft::Draft;
use draft::folder;

/// The most links that Linux follows for one path.
const MAX_LINKS: usize = 40;

/// Makes `bytes` the contents of the file at `path`, so that even a crash leaves either the earlier
/// file or the new one.
///
/// The new file takes the earlier one's [owner and permissions](Draft::copy_permissions). A link is
/// followed and stays a link, even if its target is yet to be made. A device or a pipe is simply
/// written to.
///
/// # Errors
///
/// If the file cannot be written, and the earlier one is then untouched. Or if the disk fails as the
/// folder is synced, when the new file is in place but might not survive a crash.
pub fn write(path: impl AsRef<Path>, bytes: &[u8]) -> io::Result<()> {
    let Some((target, earlier)) = destination(path.as_ref())? else {
        return fs::write(path, bytes);
    };
    let draft = match earlier {
        Some(_) => Draft::private(&target)?,
        None => Draft::new(&target)?,
    };
    draft.file().write_all(bytes)?;
    if let Some(earlier) = &earlier {
        draft.copy_permissions(&target, earlier);
    }
    draft.commit()?;
    sync_folder_of(&target).or_else(|error| match error.kind() {
        // A folder that may be written but not read cannot be synced, nor can any on some systems.
        ErrorKind::PermissionDenied | ErrorKind::InvalidInput | ErrorKind::Unsupported => Ok(()),
        kind => {
            let message = format!("it is in place, but its folder could not be synced: {error}");
            Err(io::Error::new(kind, message))
        }
    })
}

/// Fails if [`write()`] could not even begin, and changes nothing. Call it before a long job.
///
/// Returns the path that would be written, with all links resolved. Two outputs collide if theirs
/// are equal.
///
/// # Errors
///
/// If `path` names a folder, or no file can be made where it leads.
pub fn check(path: impl AsRef<Path>) -> io::Result<PathBuf> {
    let path = path.as_ref();
    match destination(path)? {
        Some((target, _)) => Draft::private(&target).map(|_| target),
        // A pipe may have no path of its own.
        None => Ok(path.canonicalize().unwrap_or_else(|_| path.into())),
    }
}

/// Syncs the folder that holds `path`, so that a new name in it survives a crash. Call it after a
/// [`Draft`] is committed, before removing the only other copy. It does nothing except on Unix.
///
/// # Errors
///
/// If the folder cannot be read or synced.
pub fn sync_folder_of(path: impl AsRef<Path>) -> io::Result<()> {
    platform::sync_folder(folder(path.as_ref()))
}

/// The name that `path` leads to, and the file that has it now. `None` for a device or a pipe.
fn destination(path: &Path) -> io::Result<Option<(PathBuf, Option<Metadata>)>> {
    match path.metadata() {
        Ok(earlier) if earlier.is_file() => Ok(Some((path.canonicalize()?, Some(earlier)))),
        Ok(found) if found.is_dir() => Err(ErrorKind::IsADirectory.into()),
        Ok(_) => Ok(None),
        Err(error) if error.kind() == ErrorKind::NotFound => {
            let mut target = path.to_path_buf();
            for _ in 0..MAX_LINKS {
                let Ok(next) = target.read_link() else { break };
                target = folder(&target).join(next);
            }
            // `new/` and `new/.` name a folder, though their file name is `new`.
            let whole = target.as_os_str().as_encoded_bytes();
            match target.file_name() {
                Some(name) if whole.ends_with(name.as_encoded_bytes()) => {
                    Ok(Some((folder(&target).canonicalize()?.join(name), None)))
                }
                _ => Err(error),
            }
        }
        Err(error) => Err(error),
    }
}
