//! The Portuguese dictionary `pt-1`. Use it through the `syllabary` crate's feature `pt`.
//!
//! These bytes never change: stored data depends on them.

#![no_std]

/// The `.syld` file.
pub static BYTES: &[u8] = include_bytes!("../pt-1.syld");
