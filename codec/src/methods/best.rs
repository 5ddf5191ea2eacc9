//! Not built yet.

#![allow(missing_docs)]

use super::Coder;
use crate::{Dictionary, Error, Result};

pub const SECTIONS: &[crate::Tag] = &[*b"BEST"];
pub(crate) fn load(_: &Dictionary) -> Result<Box<dyn Coder>> {
    Err(Error::MissingFeature { feature: "unbuilt" })
}
