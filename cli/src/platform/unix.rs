//! Files and signals on Unix.

use std::fs::{self, File, Metadata};
use std::os::fd::AsFd;
use std::os::unix::fs::{FileTypeExt, MetadataExt};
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
