//! What differs between operating systems.

#[cfg(target_os = "linux")]
mod linux;
#[cfg(not(unix))]
mod other;
#[cfg(unix)]
mod unix;

#[cfg(target_os = "linux")]
pub use linux::{create_unnamed, link};
#[cfg(not(unix))]
pub use other::*;
#[cfg(unix)]
pub use unix::*;

/// Only Linux has files that get their name later.
#[cfg(not(target_os = "linux"))]
pub fn create_unnamed(_folder: &std::path::Path, _mode: u32) -> Option<std::fs::File> {
    None
}

#[cfg(not(target_os = "linux"))]
pub fn link(_file: &std::fs::File, _name: &std::path::Path) -> std::io::Result<()> {
    Err(std::io::ErrorKind::Unsupported.into())
}
