//! The Russian dictionary `ru-1`. Use it through the `syllabary` crate's feature `ru`.
//!
//! These bytes never change: stored data depends on them.

#![no_std]

/// The `.syld` file.
pub static BYTES: &[u8] = include_bytes!("../ru-1.syld");
