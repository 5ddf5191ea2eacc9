//! The Spanish dictionary `es-1`. Use it through the `syllabary` crate's feature `es`.
//!
//! These bytes never change: stored data depends on them.

#![no_std]

/// The `.syld` file.
pub static BYTES: &[u8] = include_bytes!("../es-1.syld");
