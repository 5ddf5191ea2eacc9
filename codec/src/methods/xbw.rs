//! Not built yet.

#![allow(missing_docs)]

use super::Coder;
use crate::{Dictionary, Error, Result};

pub(crate) fn load_letters(_: &Dictionary) -> Result<Box<dyn Coder>> {
    Err(Error::MissingFeature { feature: "unbuilt" })
}
pub(crate) fn load_syllables(_: &Dictionary) -> Result<Box<dyn Coder>> {
    Err(Error::MissingFeature { feature: "unbuilt" })
}
pub(crate) fn load_words(_: &Dictionary) -> Result<Box<dyn Coder>> {
    Err(Error::MissingFeature { feature: "unbuilt" })
}
pub(crate) fn load_3grams(_: &Dictionary) -> Result<Box<dyn Coder>> {
    Err(Error::MissingFeature { feature: "unbuilt" })
}
pub(crate) fn load_5grams(_: &Dictionary) -> Result<Box<dyn Coder>> {
    Err(Error::MissingFeature { feature: "unbuilt" })
}
