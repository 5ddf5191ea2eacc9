//! What every build knows of the shipped dictionaries, whichever of them it embeds.
//!
//! The hashes of their sections are listed, so that a model is found by its ID without reading any
//! of them, and so that an error can name the file that a build lacks.

#[rustfmt::skip]
mod table;

use super::ModelId;
use crate::{Method, Tag};
pub(crate) use table::SHIPPED;

pub(crate) struct Shipped {
    /// Such as `es-1`.
    pub name: &'static str,
    /// In English.
    pub language: &'static str,
    /// The cargo feature that embeds it whole.
    pub feature: &'static str,
    /// Release 1.0 had it, so the commands embed it whole.
    pub is_from_1_0: bool,
    /// The XXH3 of each section of the whole file.
    pub hashes: &'static [(Tag, u64)],
    /// The whole file, or an excerpt with `balanced` alone, as the cargo features say.
    pub embedded: Option<&'static [u8]>,
}

impl Shipped {
    /// The index of the one with this name. `es` is short for `es-1`, and always will be.
    pub fn position(name: &str) -> Option<usize> {
        let is_named = |full: &str| full == name || full.strip_suffix("-1") == Some(name);
        SHIPPED.iter().position(|shipped| is_named(shipped.name))
    }

    /// The index of the one that holds this model.
    pub fn holding(method: Method, id: ModelId) -> Option<usize> {
        SHIPPED.iter().position(|shipped| shipped.holds(method, id))
    }

    pub fn holds(&self, method: Method, id: ModelId) -> bool {
        method.needs_training() && self.model_id(method) == Some(id)
    }

    pub fn model_id(&self, method: Method) -> Option<ModelId> {
        ModelId::from_hashes(method, self.hashes)
    }
}

/// Picks what to embed of one dictionary. An excerpt is cut from the whole file while this crate
/// compiles, and the linker then drops the file.
macro_rules! embedded {
    ($crate_name:ident, $whole:literal, $balanced:literal, $len:literal, $checksum:literal, $pieces:expr) => {{
        #[cfg(feature = $whole)]
        let bytes = Some($crate_name::BYTES);
        #[cfg(all(feature = $balanced, not(feature = $whole)))]
        let bytes = {
            static EXCERPT: [u8; $len] =
                syllabary_core::file::excerpt($crate_name::BYTES, $checksum, &$pieces);
            Some(EXCERPT.as_slice())
        };
        #[cfg(not(feature = $balanced))]
        let bytes = None;
        bytes
    }};
}
use embedded;
