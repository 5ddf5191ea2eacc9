//! Compresses short text with a dictionary trained on its language.
//!
//! A [`Dictionary`] holds trained models. It prepares a [`Codec`] for a [`Method`], and the
//! codec turns any bytes into a raw record and back. [`frame`] wraps records for files and
//! streams.

mod batch;
mod codec;
mod cpu;
mod dictionary;
mod effort;
mod error;
pub mod frame;
mod pages;
mod registry;

// The trainer builds its models from these. They are no part of the stable interface.
#[doc(hidden)]
pub mod blocksort;
#[doc(hidden)]
pub mod coding;
#[doc(hidden)]
pub mod methods;
#[doc(hidden)]
pub mod size;
#[doc(hidden)]
pub mod text;
#[doc(hidden)]
pub mod tokens;

pub use batch::Offset;
pub use codec::Codec;
pub use dictionary::{Dictionary, ModelId};
#[doc(hidden)]
pub use dictionary::{PROVENANCE, Section, Tag, hint};
pub use effort::Effort;
pub use error::{Error, Result};
pub use registry::Method;
