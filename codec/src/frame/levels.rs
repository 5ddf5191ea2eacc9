//! What each level tries. None of this is part of the format: a later release may choose better.

use crate::{Codec, Dictionary, Error, Method, Result};

/// The percentage of its estimate that a method might reach on a whole block. A sample shows a
/// fixed model well, and flatters no method that learns as it goes.
pub(super) type Hope = usize;
/// A method with this hope needs no estimate, because it is always tried.
pub(super) const ALWAYS: Hope = 0;

pub(super) struct Level {
    pub block_size: usize,
    /// The method that uses a dictionary.
    pub trained: Method,
    pub trained_hope: Hope,
    /// Deflate is tried at every level, with this effort.
    #[cfg_attr(not(feature = "deflate"), expect(dead_code))]
    effort: u32,
    others: &'static [(&'static str, Hope)],
}

const KIB: usize = 1 << 10;
const MIB: usize = 1 << 20;
const DEFLATE_HOPE: Hope = 85;
const BWT: (&str, Hope) = ("bwt", ALWAYS);
const PPMD: (&str, Hope) = ("ppmd", ALWAYS);

impl Level {
    pub fn new(level: u32) -> Result<Self> {
        let (block_size, trained, effort, others): (_, _, _, &[_]) = match level {
            1 => (MIB, Method::FAST, 1, &[]),
            2 => (MIB, Method::BALANCED, 2, &[]),
            3 => (MIB, Method::BALANCED, 6, &[]),
            4 => (512 * KIB, Method::BALANCED, 9, &[("bwt", 80)]),
            5 => (512 * KIB, Method::BALANCED, 9, &[BWT]),
            6 => (MIB, Method::BALANCED, 9, &[BWT]),
            7 => (4 * MIB, Method::BALANCED, 9, &[BWT]),
            8 => (8 * MIB, Method::BALANCED, 9, &[BWT, PPMD]),
            9 => (8 * MIB, Method::BEST, 9, &[BWT, PPMD, ("xz", 65)]),
            _ => return Err(Error::BadOption("the level must be from 1 to 9")),
        };
        Ok(Self {
            block_size,
            trained,
            trained_hope: if trained == Method::BEST { 60 } else { 87 },
            effort,
            others,
        })
    }

    /// Those of the level's methods that need no dictionary and that this build has.
    pub fn general(&self) -> Result<Vec<(Codec, Hope)>> {
        let empty = Dictionary::empty();
        let prepare =
            |&(name, hope): &(&str, Hope)| empty.codec(name.parse()?).map(|codec| (codec, hope));
        let others = self.others.iter().map(prepare).filter_map(Result::ok);
        let codecs: Vec<_> = others
            .chain(self.deflate().map(|codec| (codec, DEFLATE_HOPE)))
            .collect();
        if codecs.is_empty() {
            Ok(vec![prepare(&BWT)?])
        } else {
            Ok(codecs)
        }
    }

    #[cfg(feature = "deflate")]
    fn deflate(&self) -> Option<Codec> {
        let method = "deflate".parse().ok()?;
        let coder = crate::methods::backends::deflate_with(self.effort);
        Some(Codec::new(
            method,
            Dictionary::empty().model_id(method)?,
            coder,
        ))
    }

    #[cfg(not(feature = "deflate"))]
    fn deflate(&self) -> Option<Codec> {
        None
    }

    /// The level's trained method or, for a dictionary without it, the next best that it has.
    pub fn trained_in(&self, dictionary: &Dictionary) -> Option<Method> {
        let ours = [self.trained, Method::BALANCED, Method::FAST, Method::BEST];
        let others = Method::all().filter(|method| method.needs_training() && !method.is_filter());
        let mut methods = ours.into_iter().chain(others);
        methods.find(|method| method.sections().all(|tag| dictionary.section(tag).is_ok()))
    }
}
