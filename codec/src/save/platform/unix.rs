//! Owners, modes and folders on Unix.

use std::fs::{File, Metadata, Permissions};
use std::io;
use std::os::unix::fs::{MetadataExt, OpenOptionsExt, PermissionsExt, fchown};
use std::path::Path;

pub fn create(path: &Path, mode: u32) -> io::Result<File> {
    File::options()
        .write(true)
        .create_new(true)
        .mode(mode)
        .open(path)
}

/// Copies the owner, group and mode as far as is allowed, and never lets anyone new in.
pub fn copy_permissions(path: &Path, source: &Metadata, file: &File) -> io::Result<()> {
    let same_group = fchown(file, None, Some(source.gid())).is_ok();
    #[cfg(target_os = "linux")]
    let has_list = super::linux::copy_acl(path, file)?;
    #[cfg(not(target_os = "linux"))]
    let (has_list, _) = (false, path);
    let mode = safe_mode(source.mode(), same_group, has_list);
    file.set_permissions(Permissions::from_mode(mode))?;
    fchown(file, Some(source.uid()), None)
}

/// Under another group, the group and everyone else get only what both had. With an access control
/// list the mode does not say what the group had, so they get nothing.
fn safe_mode(mode: u32, same_group: bool, has_list: bool) -> u32 {
    let shared = if has_list { 0 } else { mode >> 3 & mode & 0o7 };
    if same_group {
        mode & 0o777
    } else {
        mode & 0o700 | shared << 3 | shared
    }
}

pub fn sync_folder(folder: &Path) -> io::Result<()> {
    File::open(folder)?.sync_all()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn another_group_gains_no_access() {
        assert_eq!(safe_mode(0o4750, true, false), 0o750);
        let modes = [0o640, 0o604, 0o664].map(|mode| safe_mode(mode, false, false));
        assert_eq!(modes, [0o600, 0o600, 0o644]);
        // `g::---` may hide behind a mask that allows reading.
        assert_eq!(
            [true, false].map(|same| safe_mode(0o644, same, true)),
            [0o644, 0o600]
        );
    }
}
