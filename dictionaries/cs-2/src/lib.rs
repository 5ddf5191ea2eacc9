//! The Czech dictionary `cs-2`. Use it through the `syllabary` crate's feature `cs-2`.
//!
//! These bytes never change: stored data depends on them.

#![no_std]

/// The `.syld` file.
pub static BYTES: &[u8] = include_bytes!("../cs-2.syld");
