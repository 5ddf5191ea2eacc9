//! The Indonesian dictionary `id-1`. Use it through the `syllabary` crate's feature `id`.
//!
//! These bytes never change: stored data depends on them.

#![no_std]

/// The `.syld` file.
pub static BYTES: &[u8] = include_bytes!("../id-1.syld");
