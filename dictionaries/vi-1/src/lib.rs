//! The Vietnamese dictionary `vi-1`. Use it through the `syllabary` crate's feature `vi`.
//!
//! These bytes never change: stored data depends on them.

#![no_std]

/// The `.syld` file.
pub static BYTES: &[u8] = include_bytes!("../vi-1.syld");
