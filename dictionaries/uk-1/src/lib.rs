//! The Ukrainian dictionary `uk-1`. Use it through the `syllabary` crate's feature `uk`.
//!
//! These bytes never change: stored data depends on them.

#![no_std]

/// The `.syld` file.
pub static BYTES: &[u8] = include_bytes!("../uk-1.syld");
