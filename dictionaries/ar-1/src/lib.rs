//! The Arabic dictionary `ar-1`. Use it through the `syllabary` crate's feature `ar`.
//!
//! These bytes never change: stored data depends on them.

#![no_std]

/// The `.syld` file.
pub static BYTES: &[u8] = include_bytes!("../ar-1.syld");
