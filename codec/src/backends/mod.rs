//! The back ends that come from other crates, each behind the cargo feature of its name.
//!
//! A record holds a bare stream, without any byte that the decoder can supply itself. The
//! parameters are written out here, never taken from a crate's defaults, because they are part of
//! the format. The output buffer grows with what has been decoded, never with the length that a
//! record claims.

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

use syllabary_core::Codec;

use crate::Result;

macro_rules! loader {
    ($name:ident($($effort:ident)?), $feature:literal, $coder:expr) => {
        #[cfg_attr(not(feature = $feature), allow(unused_variables))]
        pub(crate) fn $name($($effort: u32)?) -> Result<Codec> {
            #[cfg(feature = $feature)]
            return Ok(Codec::new(Box::new($coder)));
            #[cfg(not(feature = $feature))]
            Err(crate::Error::MissingFeature { feature: $feature })
        }
    };
}

// Deflate's effort is from 1 to 9. Only the quick levels of a frame ask for less than 9.
loader!(deflate(effort), "deflate", deflate::Deflate(effort));
loader!(bzip2(), "bzip2", bzip2::Bzip2);
loader!(xz(), "xz", xz::Xz);
loader!(ppmd(), "ppmd", ppmd::Ppmd);
