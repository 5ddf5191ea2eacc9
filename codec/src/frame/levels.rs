//! The block size and the candidate methods of each compression level. None of this is part of the
//! format, so it is free to change.

use crate::{Codec, Dictionary, Effort, Error, Method, Result, backends};

/// How to estimate a method's output size without running it on the whole block. The number is a
/// percentage that scales the estimate to the best that the method is likely to achieve.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum SizeEstimate {
    /// There is no estimate, and the method is always tried.
    None,
    /// Scaled from a sample. That is close for a static model, and too high for an adaptive one.
    Sample(usize),
    /// From a sample, corrected for how much more the whole block repeats itself.
    Repeats(usize),
}

/// A method that a level tries.
type Candidate = (Method, SizeEstimate);

pub(super) struct Level {
    pub block_size: usize,
    /// The method for prose that uses a dictionary.
    pub trained: Method,
    pub trained_estimate: SizeEstimate,
    /// The effort of the methods for records, which are tried at every level if a dictionary has one.
    pub effort: Effort,
    /// Deflate is tried at every level, with this effort.
    deflate_effort: u32,
    others: &'static [Candidate],
}

const KIB: usize = 1 << 10;
const MIB: usize = 1 << 20;
const DEFLATE_ESTIMATE: SizeEstimate = SizeEstimate::Sample(85);
const FAST: Candidate = (Method::FAST, SizeEstimate::Sample(87));
const BALANCED: Candidate = (Method::BALANCED, SizeEstimate::Sample(87));
const BEST: Candidate = (Method::BEST, SizeEstimate::Sample(60));
const BWT_IF_FAR_BETTER: Candidate = (Method::BWT, SizeEstimate::Repeats(105));
const BWT_IF_BETTER: Candidate = (Method::BWT, SizeEstimate::Repeats(87));
const BWT: Candidate = (Method::BWT, SizeEstimate::None);
const PPMD: Candidate = (Method::PPMD, SizeEstimate::None);
const XZ: Candidate = (Method::XZ, SizeEstimate::Sample(65));

impl Level {
    pub fn new(level: u32) -> Result<Self> {
        let (block_size, trained, deflate_effort, others): (_, _, _, &[_]) = match level {
            1 => (MIB, FAST, 1, &[]),
            2 => (MIB, BALANCED, 2, &[]),
            3 => (MIB, BALANCED, 6, &[]),
            4 => (256 * KIB, BALANCED, 9, &[BWT_IF_FAR_BETTER]),
            5 => (512 * KIB, BALANCED, 9, &[BWT_IF_FAR_BETTER]),
            6 => (512 * KIB, BALANCED, 9, &[BWT_IF_BETTER]),
            7 => (2 * MIB, BALANCED, 9, &[BWT]),
            8 => (8 * MIB, BALANCED, 9, &[BWT, PPMD]),
            9 => (8 * MIB, BEST, 9, &[BWT, PPMD, XZ]),
            _ => {
                return Err(Error::BadOption {
                    cause: "the level must be from 1 to 9",
                });
            }
        };
        Ok(Self {
            block_size,
            trained: trained.0,
            trained_estimate: trained.1,
            effort: match level {
                ..=6 => Effort::Quick,
                _ => Effort::Thorough,
            },
            deflate_effort,
            others,
        })
    }

    /// Those of the level's methods that need no dictionary and that this build has.
    pub fn general(&self) -> Result<Vec<(Codec, SizeEstimate)>> {
        let empty = Dictionary::empty();
        let prepare =
            |&(method, estimate): &Candidate| Ok::<_, Error>((empty.codec(method)?, estimate));
        let others = self.others.iter().map(prepare).filter_map(Result::ok);
        let codecs: Vec<_> = others
            .chain(self.deflate().map(|codec| (codec, DEFLATE_ESTIMATE)))
            .collect();
        if codecs.is_empty() {
            Ok(vec![prepare(&BWT)?])
        } else {
            Ok(codecs)
        }
    }

    fn deflate(&self) -> Option<Codec> {
        let id = Dictionary::empty().model_id(Method::DEFLATE)?;
        let raw = backends::deflate(self.deflate_effort).ok()?;
        Some(Codec::new(Method::DEFLATE, id, raw))
    }

    /// The level's trained method or, for a dictionary without it, the next best that it has.
    /// That is never a method for records, which is tried beside it.
    pub fn trained_in(&self, dictionary: &Dictionary) -> Option<Method> {
        let usable = |method: &Method| {
            method.needs_training() && !method.is_filter() && !method.is_for_records()
        };
        let preferred = [self.trained, BALANCED.0].into_iter();
        (preferred.chain(Method::all().filter(usable))).find(|&method| dictionary.has(method))
    }
}
