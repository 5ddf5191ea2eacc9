//! Files and signals on Unix.

use std::ffi::OsStr;
use std::fs::{self, File, Metadata};
use std::io;
use std::os::fd::{AsFd, BorrowedFd};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{FileTypeExt, MetadataExt};
use std::path::{self, Path};
use std::process::ExitCode;

use super::Descriptor;

/// The most links that Linux follows for one path.
const MAX_LINKS: usize = 40;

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

/// The open file that `path` stands for, if it leads to `/dev/fd` or its like, as `/dev/stdout` does.
pub fn descriptor(path: &Path) -> Option<Descriptor> {
    // These mean it even where `/proc` is not mounted.
    if ["/dev/stdout", "/dev/fd/1"].map(Path::new).contains(&path) {
        return Some(Descriptor::StandardOutput);
    }
    let own = ["/dev/fd", "/proc/self/fd", "/proc/thread-self/fd"].map(fs::canonicalize);
    let mut path = path::absolute(path).ok()?;
    for _ in 0..MAX_LINKS {
        let folder = path.parent()?.canonicalize().ok()?;
        let is_own = own.iter().flatten().any(|own| *own == folder);
        if is_own && path.ends_with("1") {
            return Some(Descriptor::StandardOutput);
        }
        if is_own {
            return Some(Descriptor::Own(duplicate(&path)));
        }
        if folder.starts_with("/proc") && folder.ends_with("fd") {
            return Some(Descriptor::Other);
        }
        path = folder.join(path.read_link().ok()?);
    }
    None
}

/// The file that a name in `/dev/fd` stands for.
#[allow(unsafe_code)]
fn duplicate(name: &Path) -> io::Result<File> {
    let number = (name.file_name()).and_then(|name| name.to_str()?.parse().ok());
    let number: u16 = number.ok_or(io::ErrorKind::NotFound)?;
    name.symlink_metadata()?;
    // SAFETY: the descriptor is open, as its name exists, and no other thread closes one that is not
    // its own.
    let borrowed = unsafe { BorrowedFd::borrow_raw(number.into()) };
    borrowed.try_clone_to_owned().map(File::from)
}

/// `name` without its last `len` bytes.
pub fn shortened(name: &OsStr, len: usize) -> Option<&OsStr> {
    Some(OsStr::from_bytes(&name.as_bytes()[..name.len() - len]))
}

/// Whether `path` is a pipe or a device that stores nothing, such as `/dev/null`.
pub fn is_stream(path: &Path) -> bool {
    let kind = fs::metadata(path).map(|metadata| metadata.file_type());
    kind.is_ok_and(|kind| kind.is_fifo() || kind.is_char_device())
}

/// Dies of `SIGPIPE`, which `tar` and the shells do not report as they would a failure.
#[allow(unsafe_code)]
pub fn end_by_closed_pipe() -> ExitCode {
    // SAFETY: neither call takes a pointer, and the default action runs no code of ours.
    unsafe {
        libc::signal(libc::SIGPIPE, libc::SIG_DFL);
        libc::raise(libc::SIGPIPE);
    }
    // Reached only if the signal is blocked.
    ExitCode::FAILURE
}
