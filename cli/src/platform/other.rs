//! Files where only the standard library's portable calls are at hand.

use std::fs::{self, File, Metadata};
use std::io;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

/// The same for every path to one regular file.
pub type Identity = PathBuf;

pub fn identity(path: &Path) -> Option<Identity> {
    fs::canonicalize(path).ok().filter(|path| path.is_file())
}

pub fn stream_identity<T>(_stream: T) -> Option<Identity> {
    None
}

pub fn metadata<T>(_stream: T) -> Option<Metadata> {
    None
}

pub fn names_standard_output(_path: &Path) -> bool {
    false
}

pub fn is_stream(path: &Path) -> bool {
    path.as_os_str().eq_ignore_ascii_case("nul")
}

pub fn create(path: &Path, _mode: u32) -> io::Result<File> {
    File::create_new(path)
}

pub fn copy_permissions(_path: Option<&Path>, source: &Metadata, file: &File) -> io::Result<()> {
    file.set_permissions(source.permissions())
}

pub fn sync_folder(_folder: &Path) -> io::Result<()> {
    Ok(())
}

pub fn end_by_closed_pipe() -> ExitCode {
    ExitCode::FAILURE
}
