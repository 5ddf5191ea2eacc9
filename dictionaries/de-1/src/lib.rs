//! The German dictionary `de-1`. Use it through the `syllabary` crate's feature `de`.
//!
//! These bytes never change: stored data depends on them.

#![no_std]

/// The `.syld` file.
pub static BYTES: &[u8] = include_bytes!("../de-1.syld");
