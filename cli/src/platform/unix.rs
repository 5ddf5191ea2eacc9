//! Files and signals on Unix.

use std::fs::{self, File, Metadata, Permissions};
use std::io;
use std::os::fd::AsFd;
use std::os::unix::fs::{FileTypeExt, MetadataExt, OpenOptionsExt, PermissionsExt, fchown};
use std::path::Path;
use std::process::ExitCode;

/// The same for every name of one regular file.
pub type Identity = (u64, u64);

pub fn identity(path: &Path) -> Option<Identity> {
    identify(&fs::metadata(path).ok()?)
}

pub fn stream_identity(stream: impl AsFd) -> Option<Identity> {
    identify(&metadata(stream)?)
}

fn identify(metadata: &Metadata) -> Option<Identity> {
    (metadata.is_file()).then(|| (metadata.dev(), metadata.ino()))
}

pub fn metadata(stream: impl AsFd) -> Option<Metadata> {
    let file = File::from(stream.as_fd().try_clone_to_owned().ok()?);
    file.metadata().ok()
}

pub fn names_standard_output(path: &Path) -> bool {
    ["/dev/stdout", "/dev/fd/1"].map(Path::new).contains(&path)
}

/// Whether `path` is a pipe or a device that stores nothing, such as `/dev/null`.
pub fn is_stream(path: &Path) -> bool {
    let kind = fs::metadata(path).map(|metadata| metadata.file_type());
    kind.is_ok_and(|kind| kind.is_fifo() || kind.is_char_device())
}

pub fn create(path: &Path, mode: u32) -> io::Result<File> {
    File::options()
        .write(true)
        .create_new(true)
        .mode(mode)
        .open(path)
}

/// Copies the owner, group and mode as far as is allowed, and never lets anyone new in.
/// `path` is the source's, or `None` for standard input.
pub fn copy_permissions(path: Option<&Path>, source: &Metadata, file: &File) -> io::Result<()> {
    let same_group = fchown(file, None, Some(source.gid())).is_ok();
    #[cfg(target_os = "linux")]
    {
        super::linux::copy_acl(path.unwrap_or(Path::new("/dev/stdin")), file)?;
    }
    #[cfg(not(target_os = "linux"))]
    let _ = path;
    file.set_permissions(Permissions::from_mode(safe_mode(source.mode(), same_group)))?;
    fchown(file, Some(source.uid()), None)
}

/// Under another group, the group and everyone else get only what both had.
fn safe_mode(mode: u32, same_group: bool) -> u32 {
    let shared = mode >> 3 & mode & 0o7;
    if same_group {
        mode & 0o777
    } else {
        mode & 0o700 | shared << 3 | shared
    }
}

pub fn sync_folder(folder: &Path) -> io::Result<()> {
    File::open(folder)?.sync_all()
}

/// Dies of `SIGPIPE`, which `tar` and the shells do not report as they would a failure.
#[allow(unsafe_code)]
pub fn end_by_closed_pipe() -> ExitCode {
    // SAFETY: neither call takes a pointer, and the default action runs no code of ours.
    unsafe {
        libc::signal(libc::SIGPIPE, libc::SIG_DFL);
        libc::raise(libc::SIGPIPE);
    }
    // The signal is blocked.
    ExitCode::FAILURE
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn another_group_gains_no_access() {
        assert_eq!(safe_mode(0o4750, true), 0o750);
        let modes = [0o640, 0o604, 0o664].map(|mode| safe_mode(mode, false));
        assert_eq!(modes, [0o600, 0o600, 0o644]);
    }
}
