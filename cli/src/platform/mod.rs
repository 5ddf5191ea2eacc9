//! What differs between operating systems.

#[cfg(not(unix))]
mod other;
#[cfg(unix)]
mod unix;

#[cfg(not(unix))]
pub use other::*;
#[cfg(unix)]
pub use unix::*;

/// A file that a process has open.
#[cfg_attr(not(unix), allow(dead_code))]
pub enum Descriptor {
    StandardOutput,
    /// A duplicate of one of ours, which shares its position and its rights.
    Own(std::io::Result<std::fs::File>),
    Other,
}
