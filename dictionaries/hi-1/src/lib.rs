//! The Hindi dictionary `hi-1`. Use it through the `syllabary` crate's feature `hi`.
//!
//! These bytes never change: stored data depends on them.

#![no_std]

/// The `.syld` file.
pub static BYTES: &[u8] = include_bytes!("../hi-1.syld");
