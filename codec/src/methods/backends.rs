//! Not built yet.

#![allow(missing_docs)]

use super::Coder;
use crate::{Dictionary, Error, Result};

pub(crate) fn load_deflate(_: &Dictionary) -> Result<Box<dyn Coder>> {
    Err(Error::MissingFeature { feature: "unbuilt" })
}
pub(crate) fn load_bzip2(_: &Dictionary) -> Result<Box<dyn Coder>> {
    Err(Error::MissingFeature { feature: "unbuilt" })
}
pub(crate) fn load_xz(_: &Dictionary) -> Result<Box<dyn Coder>> {
    Err(Error::MissingFeature { feature: "unbuilt" })
}
pub(crate) fn load_ppmd(_: &Dictionary) -> Result<Box<dyn Coder>> {
    Err(Error::MissingFeature { feature: "unbuilt" })
}
