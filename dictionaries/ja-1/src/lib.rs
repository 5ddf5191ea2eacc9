//! The Japanese dictionary `ja-1`. Use it through the `syllabary` crate's feature `ja`.
//!
//! These bytes never change: stored data depends on them.

#![no_std]

/// The `.syld` file.
pub static BYTES: &[u8] = include_bytes!("../ja-1.syld");
