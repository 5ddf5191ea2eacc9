//! The Dutch dictionary `nl-1`. Use it through the `syllabary` crate's feature `nl`.
//!
//! These bytes never change: stored data depends on them.

#![no_std]

/// The `.syld` file.
pub static BYTES: &[u8] = include_bytes!("../nl-1.syld");
