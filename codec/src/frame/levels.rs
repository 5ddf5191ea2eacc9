//! What each level tries. None of this is part of the format: a later release may choose better.

use crate::{Codec, Dictionary, Effort, Error, Method, Result};

/// How a method's result on a whole block is foreseen: as a percentage of some estimate.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Hope {
    /// There is no estimate, and the method is always tried.
    Always,
    /// From a sample, which shows a fixed model well, and flatters none that learns as it goes.
    Sample(usize),
    /// From a sample and from how much more the whole block repeats itself.
    Repeats(usize),
}

pub(super) struct Level {
    pub block_size: usize,
    /// The method that uses a dictionary.
    pub trained: Method,
    pub trained_hope: Hope,
    /// The effort of `structured`, which is tried at every level if a dictionary has it.
    pub effort: Effort,
    /// Deflate is tried at every level, with this effort.
    #[cfg_attr(not(feature = "deflate"), expect(dead_code))]
    deflate_effort: u32,
    others: &'static [(&'static str, Hope)],
}

const KIB: usize = 1 << 10;
const MIB: usize = 1 << 20;
const DEFLATE_HOPE: Hope = Hope::Sample(85);
const BWT_IF_FAR_BETTER: (&str, Hope) = ("bwt", Hope::Repeats(105));
const BWT_IF_BETTER: (&str, Hope) = ("bwt", Hope::Repeats(87));
const BWT: (&str, Hope) = ("bwt", Hope::Always);
const PPMD: (&str, Hope) = ("ppmd", Hope::Always);
const XZ: (&str, Hope) = ("xz", Hope::Sample(65));

impl Level {
    pub fn new(level: u32) -> Result<Self> {
        let (block_size, trained, deflate_effort, others): (_, _, _, &[_]) = match level {
            1 => (MIB, Method::FAST, 1, &[]),
            2 => (MIB, Method::BALANCED, 2, &[]),
            3 => (MIB, Method::BALANCED, 6, &[]),
            4 => (256 * KIB, Method::BALANCED, 9, &[BWT_IF_FAR_BETTER]),
            5 => (512 * KIB, Method::BALANCED, 9, &[BWT_IF_FAR_BETTER]),
            6 => (512 * KIB, Method::BALANCED, 9, &[BWT_IF_BETTER]),
            7 => (2 * MIB, Method::BALANCED, 9, &[BWT]),
            8 => (8 * MIB, Method::BALANCED, 9, &[BWT, PPMD]),
            9 => (8 * MIB, Method::BEST, 9, &[BWT, PPMD, XZ]),
            _ => {
                return Err(Error::BadOption {
                    cause: "the level must be from 1 to 9",
                });
            }
        };
        Ok(Self {
            block_size,
            trained,
            trained_hope: Hope::Sample(if trained == Method::BEST { 60 } else { 87 }),
            effort: match level {
                ..=6 => Effort::Quick,
                _ => Effort::Thorough,
            },
            deflate_effort,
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
        let coder = crate::methods::backends::deflate_with(self.deflate_effort);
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
    /// That is never `structured`, which is tried beside it.
    pub fn trained_in(&self, dictionary: &Dictionary) -> Option<Method> {
        let ours = [self.trained, Method::BALANCED, Method::FAST, Method::BEST];
        let others = Method::all().filter(|method| method.needs_training() && !method.is_filter());
        let others = others.filter(|&method| method != Method::STRUCTURED);
        let mut methods = ours.into_iter().chain(others);
        methods.find(|&method| dictionary.has(method))
    }
}
