//! Writes a file whole or not at all, since records are lost with their dictionary.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::{Builder, NamedTempFile};

/// Writes beside `path`, then renames. A link's target is replaced, and not the link.
pub fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let Some((mut draft, target)) = draft(path)? else {
        return fs::write(path, bytes);
    };
    if let Ok(earlier) = target.metadata() {
        draft.as_file().set_permissions(earlier.permissions())?;
    }
    draft.as_file_mut().write_all(bytes)?;
    draft.as_file().sync_all()?;
    draft.persist(target)?;
    Ok(())
}

/// Fails if [`replace`] could not even begin.
pub fn rehearse(path: &Path) -> io::Result<()> {
    draft(path).map(drop)
}

/// A new file and the name that it is to take; none for a device or a pipe.
fn draft(path: &Path) -> io::Result<Option<(NamedTempFile, PathBuf)>> {
    let target = match path.metadata() {
        Ok(earlier) if earlier.is_file() => path.canonicalize()?,
        Ok(_) => return Ok(None),
        Err(_) => std::path::absolute(path)?,
    };
    let folder = target.parent().unwrap_or(&target);
    // `File::create_new` leaves the permissions to the umask, as for any new file.
    let file =
        (Builder::new().prefix(".syl-train-")).make_in(folder, |name| File::create_new(name))?;
    Ok(Some((file, target)))
}
