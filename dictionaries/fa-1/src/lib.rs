//! The Persian dictionary `fa-1`. Use it through the `syllabary` crate's feature `fa`.
//!
//! These bytes never change: stored data depends on them.

#![no_std]

/// The `.syld` file.
pub static BYTES: &[u8] = include_bytes!("../fa-1.syld");
