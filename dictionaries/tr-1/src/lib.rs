//! The Turkish dictionary `tr-1`. Use it through the `syllabary` crate's feature `tr`.
//!
//! These bytes never change: stored data depends on them.

#![no_std]

/// The `.syld` file.
pub static BYTES: &[u8] = include_bytes!("../tr-1.syld");
