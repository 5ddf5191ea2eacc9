//! The golden files, embedded for programs that have no file system.

#![no_std]

/// One row of a manifest.
pub struct File {
    /// A raw record, or else a frame.
    pub is_raw: bool,
    pub method: &'static str,
    pub dictionary: &'static [u8],
    pub stored: &'static [u8],
    pub text: &'static [u8],
}

include!(concat!(env!("OUT_DIR"), "/files.rs"));
