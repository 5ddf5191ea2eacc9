//! The French dictionary `fr-1`. Use it through the `syllabary` crate's feature `fr`.
//!
//! These bytes never change: stored data depends on them.

#![no_std]

/// The `.syld` file.
pub static BYTES: &[u8] = include_bytes!("../fr-1.syld");
