//! The English dictionary `en-1`. Use it through the `syllabary` crate's feature `en`.
//!
//! These bytes never change: stored data depends on them.

#![no_std]

/// The `.syld` file.
pub static BYTES: &[u8] = include_bytes!("../en-1.syld");
