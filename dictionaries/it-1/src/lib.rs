//! The Italian dictionary `it-1`. Use it through the `syllabary` crate's feature `it`.
//!
//! These bytes never change: stored data depends on them.

#![no_std]

/// The `.syld` file.
pub static BYTES: &[u8] = include_bytes!("../it-1.syld");
