//! The Korean dictionary `ko-1`. Use it through the `syllabary` crate's feature `ko`.
//!
//! These bytes never change: stored data depends on them.

#![no_std]

/// The `.syld` file.
pub static BYTES: &[u8] = include_bytes!("../ko-1.syld");
