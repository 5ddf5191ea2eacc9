//! Not built yet.

#![allow(missing_docs)]

use super::Coder;
use crate::{Dictionary, Error, Result};

pub const DIGRAMS: crate::Tag = *b"ST_D";
pub const TRIGRAMS: crate::Tag = *b"ST_T";
pub const BOTH: crate::Tag = *b"STDT";
pub(crate) fn load_digrams(_: &Dictionary) -> Result<Box<dyn Coder>> {
    Err(Error::MissingFeature { feature: "unbuilt" })
}
pub(crate) fn load_trigrams(_: &Dictionary) -> Result<Box<dyn Coder>> {
    Err(Error::MissingFeature { feature: "unbuilt" })
}
pub(crate) fn load_both(_: &Dictionary) -> Result<Box<dyn Coder>> {
    Err(Error::MissingFeature { feature: "unbuilt" })
}
