//! General compressors from other crates, each behind the cargo feature of its name.
//!
//! A record holds a bare stream, less every byte that the decoder can supply itself. The
//! parameters are written out here, never taken from a crate's defaults, because they are part of
//! the format. Output grows with what has been decoded, never with what a record claims.

#[cfg(feature = "bzip2")]
mod bzip2;
#[cfg(feature = "deflate")]
mod deflate;
#[cfg(feature = "ppmd")]
mod ppmd;
#[cfg(any(feature = "xz", feature = "ppmd"))]
mod range_coded;
#[cfg(any(feature = "deflate", feature = "bzip2"))]
mod stepped;
#[cfg(any(
    feature = "deflate",
    feature = "bzip2",
    feature = "xz",
    feature = "ppmd"
))]
mod stream;
#[cfg(feature = "xz")]
mod xz;

#[cfg(all(test, feature = "backends"))]
mod tests;

use super::Coder;
use crate::{Dictionary, Result};

macro_rules! loader {
    ($name:ident, $feature:literal, $coder:expr) => {
        pub(crate) fn $name(_: &Dictionary) -> Result<Box<dyn Coder>> {
            #[cfg(feature = $feature)]
            return Ok(Box::new($coder));
            #[cfg(not(feature = $feature))]
            Err(crate::Error::MissingFeature { feature: $feature })
        }
    };
}

loader!(load_deflate, "deflate", deflate::Deflate(9));
loader!(load_bzip2, "bzip2", bzip2::Bzip2);
loader!(load_xz, "xz", xz::Xz);
loader!(load_ppmd, "ppmd", ppmd::Ppmd);

/// `deflate` at an effort from 1 to 9, for the quick levels of a frame.
#[cfg(feature = "deflate")]
pub(crate) fn deflate_with(effort: u32) -> Box<dyn Coder> {
    Box::new(deflate::Deflate(effort))
}
