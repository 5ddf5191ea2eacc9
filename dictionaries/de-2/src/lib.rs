//! The German dictionary `de-2`. Use it through the `syllabary` crate's feature `de-2`.
//!
//! These bytes never change: stored data depends on them.

#![no_std]

/// The `.syld` file.
pub static BYTES: &[u8] = include_bytes!("../de-2.syld");
