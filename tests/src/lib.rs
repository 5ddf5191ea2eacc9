//! What the cross-crate tests and the fuzz targets share: the sample, and the rules to hold.

pub mod events;
pub mod frames;
pub mod rules;
pub mod sample;
pub mod saved;
pub mod shipped;

#[cfg(doctest)]
#[doc = include_str!("../../README.md")]
#[doc = include_str!("../../docs/library.md")]
#[doc = include_str!("../../codec/README.md")]
#[doc = include_str!("../../core/README.md")]
#[doc = include_str!("../../trainer/README.md")]
struct Manual;
