//! The Polish dictionary `pl-1`. Use it through the `syllabary` crate's feature `pl`.
//!
//! These bytes never change: stored data depends on them.

#![no_std]

/// The `.syld` file.
pub static BYTES: &[u8] = include_bytes!("../pl-1.syld");
