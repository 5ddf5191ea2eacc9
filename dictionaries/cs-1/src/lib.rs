//! The Czech dictionary `cs-1`. Use it through the `syllabary` crate's feature `cs`.
//!
//! These bytes never change: stored data depends on them.

#![no_std]

/// The `.syld` file.
pub static BYTES: &[u8] = include_bytes!("../cs-1.syld");
