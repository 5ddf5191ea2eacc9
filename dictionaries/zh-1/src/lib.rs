//! The Chinese dictionary `zh-1`. Use it through the `syllabary` crate's feature `zh`.
//!
//! These bytes never change: stored data depends on them.

#![no_std]

/// The `.syld` file.
pub static BYTES: &[u8] = include_bytes!("../zh-1.syld");
