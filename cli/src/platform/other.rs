//! File operations on systems other than Unix, using only the standard library's portable calls.

use std::ffi::OsStr;
use std::fs::{self, Metadata};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use super::Descriptor;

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

pub fn descriptor(_path: &Path) -> Option<Descriptor> {
    None
}

pub fn shortened(name: &OsStr, len: usize) -> Option<&OsStr> {
    let name = name.to_str()?;
    name.get(..name.len() - len).map(OsStr::new)
}

pub fn is_stream(path: &Path) -> bool {
    path.as_os_str().eq_ignore_ascii_case("nul")
}

pub fn end_by_closed_pipe() -> ExitCode {
    ExitCode::FAILURE
}
