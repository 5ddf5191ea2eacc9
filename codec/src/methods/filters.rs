//! Not built yet.

#![allow(missing_docs)]

use super::Coder;
use crate::{Dictionary, Error, Result};

pub const SECTIONS: &[crate::Tag] = &[*b"WORD"];
pub(crate) fn load_textfilter(_: &Dictionary) -> Result<Box<dyn Coder>> {
    Err(Error::MissingFeature { feature: "unbuilt" })
}
pub(crate) fn load_star(_: &Dictionary) -> Result<Box<dyn Coder>> {
    Err(Error::MissingFeature { feature: "unbuilt" })
}
pub(crate) fn load_lipt(_: &Dictionary) -> Result<Box<dyn Coder>> {
    Err(Error::MissingFeature { feature: "unbuilt" })
}
pub(crate) fn load_idbe(_: &Dictionary) -> Result<Box<dyn Coder>> {
    Err(Error::MissingFeature { feature: "unbuilt" })
}
pub(crate) fn load_eidbe(_: &Dictionary) -> Result<Box<dyn Coder>> {
    Err(Error::MissingFeature { feature: "unbuilt" })
}
pub(crate) fn load_iidbe(_: &Dictionary) -> Result<Box<dyn Coder>> {
    Err(Error::MissingFeature { feature: "unbuilt" })
}
