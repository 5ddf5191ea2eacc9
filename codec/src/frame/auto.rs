//! Chooses the conversion, the dictionary and the method for a block.
//!
//! Each method's output size is estimated from a sample. Methods then run in the order of their
//! estimates, until no estimate is below the smallest result so far. Each block is decided
//! independently, so the number of threads does not affect the output.
//!
//! A method for machine-made records is not estimated but run, at its quick effort: a sample would
//! cut records in two, and hide the repeats between them.

use std::borrow::Cow;

use super::block::Packed;
use super::choices::{self, Choice, Choices};
use super::convert::Conversion;
use super::encoding::Encoding;
use super::language::DecodedSamples;
use super::levels::{Level, SizeEstimate};
use super::{WriteOptions, detect, repeats, sample};
use crate::{Codec, Effort, Method, ModelId, Result};

/// Up to this length, trying every method costs about as much as estimating them.
const SHORT: usize = 32 << 10;
/// The least that the thorough effort can be expected to reach, as a percentage of the quick one.
const THOROUGH_PERCENT: usize = 65;

pub(super) struct Chooser {
    level: Level,
    /// The user's method, if they named one.
    fixed: Option<Method>,
    effort: Effort,
    choices: Choices,
    /// The dictionaries that have a method for records, unless the user has named a method.
    for_records: Vec<Choice>,
    general: Vec<(Codec, SizeEstimate)>,
}

/// A block's bytes after a conversion.
struct Form<'a> {
    conversion: Conversion,
    text: Cow<'a, [u8]>,
}

impl Chooser {
    pub fn new(options: &WriteOptions) -> Result<Self> {
        let (level, fixed) = (Level::new(options.level)?, options.method);
        let given = &options.dictionaries;
        let (choices, for_records) = match fixed {
            Some(method) => (choices::for_method(given, method)?, Vec::new()),
            None => (
                choices::for_level(given, &level),
                choices::for_records(given),
            ),
        };
        Ok(Self {
            general: level.general()?,
            effort: options.effort.unwrap_or(level.effort),
            level,
            fixed,
            choices,
            for_records,
        })
    }

    pub fn block_size(&self) -> usize {
        let own = (self.fixed).and_then(|method| method.rows().find_map(|row| row.block_size));
        own.unwrap_or(self.level.block_size)
    }

    pub fn pack(&self, original: &[u8]) -> Result<Packed> {
        let plain = Form::plain(original)?;
        let strict = self.fixed.is_none() && plain.text.len() > SHORT;
        let trained = self.trained(&self.choices, strict, original, &plain)?;
        if let (Some(_), Some((codec, form))) = (self.fixed, &trained) {
            return Ok(form.pack(&codec.with_effort(self.effort)));
        }
        let rivals = (trained.as_ref())
            .filter(|_| self.level.trained == Method::BEST)
            .map_or_else(Vec::new, |(codec, _)| choices::rivals(&self.choices, codec));
        let second = self.trained(&rivals, strict, original, &plain)?;
        // Not strict: a hint is trained on prose, and keys and hashes look like another language to
        // it.
        let for_records = self.trained(&self.for_records, false, original, &plain)?;
        let quick = for_records.as_ref().map(|(codec, form)| form.pack(codec));
        let quick_len = quick.as_ref().map(|packed| packed.payload.len());

        let estimated =
            |codec, form, how, rival| (Form::estimate(form, codec, how, rival), codec, form);
        let mut candidates: Vec<_> = (trained.iter().chain(&second))
            .map(|(codec, form)| estimated(codec, form, self.level.trained_estimate, None))
            .collect();
        let rival = candidates.first().map(|&(estimate, ..)| estimate);
        let rival = rival.into_iter().chain(quick_len).min();
        // Random-looking data goes only to the methods that just look for repeats, and soon give
        // up.
        let noise = detect::is_noise(&sample::spread(&plain.text, 64, 256));
        for (codec, how) in &self.general {
            if !noise || matches!(how, SizeEstimate::Sample(_)) {
                candidates.push(estimated(codec, &plain, *how, rival));
            }
        }
        let thorough = (for_records.as_ref())
            .filter(|(codec, _)| codec.method().has_efforts())
            .filter(|_| self.effort == Effort::Thorough && !noise)
            .map(|(codec, form)| (codec.with_effort(self.effort), form));
        if let Some(((codec, form), len)) = thorough.as_ref().zip(quick_len) {
            candidates.push((len / 100 * THOROUGH_PERCENT, codec, form));
        }
        candidates.sort_by_key(|&(estimate, ..)| estimate);

        let stored = Packed {
            conversion: plain.conversion,
            codec: None,
            payload: plain.text.to_vec(),
        };
        let mut best = quick.into_iter().fold(stored, smaller);
        for (estimate, codec, form) in candidates {
            if estimate >= cost(&best) {
                break;
            }
            best = smaller(best, form.pack(codec));
        }
        Ok(best)
    }

    /// The best choice's codec, and the form of the text that it compresses best. If `strict`,
    /// there is none for a text in another language.
    fn trained<'a>(
        &self,
        choices: &[Choice],
        strict: bool,
        original: &'a [u8],
        plain: &'a Form,
    ) -> Result<Option<(Codec, Form<'a>)>> {
        if original.is_empty() || choices.is_empty() {
            return Ok(None);
        }
        // Text is shorter in a code page than in UTF-8, so converting helps only a trained model.
        let trained = self.fixed.is_none_or(Method::needs_training);
        let samples = DecodedSamples::new(&plain.text, trained);
        let mut choices = samples.shortlist(choices, strict);
        if !trained {
            choices.truncate(1);
        }
        let form = |encoding| match encoding {
            Encoding::AS_IS => Some(Form {
                conversion: plain.conversion,
                text: Cow::Borrowed(&*plain.text),
            }),
            other => Form::converted(other, original),
        };
        let mut ranked = samples.rank(&choices)?.into_iter();
        let best = ranked.find_map(|(_, codec, encoding)| Some((codec, form(encoding)?)));
        Ok(best.map(|(codec, form)| {
            let form = match codec.method().is_for_records() {
                true => form.or_unconverted(original, &codec),
                false => form,
            };
            (codec, form)
        }))
    }
}

impl<'a> Form<'a> {
    /// Converts from UTF-16, removes a byte-order mark and changes line ends to LF, where those
    /// apply.
    fn plain(original: &'a [u8]) -> Result<Self> {
        let utf16 = detect::confirmed_utf16(original)?;
        let converted = (utf16.into_iter().chain([Encoding::AS_IS]))
            .find_map(|encoding| Self::converted(encoding, original));
        Ok(converted.unwrap_or(Self::unconverted(original)))
    }

    fn unconverted(original: &'a [u8]) -> Self {
        Self {
            conversion: Conversion::NONE,
            text: original.into(),
        }
    }

    /// This form or the unconverted one, whichever compresses better. A model for records is
    /// trained on unconverted data, so it may expect the CRLF that this form lacks.
    fn or_unconverted(self, original: &'a [u8], codec: &Codec) -> Self {
        if self.conversion == Conversion::NONE {
            return self;
        }
        std::cmp::min_by_key(self, Self::unconverted(original), |form| {
            // Compare the same fraction of each form, since they differ in length.
            let len = form.text.len() / original.len().div_ceil(SHORT);
            codec.compress(&form.text[..len]).len()
        })
    }

    fn converted(encoding: Encoding, original: &[u8]) -> Option<Self> {
        let (conversion, text) = Conversion::apply(encoding, original)?;
        let text = text.into();
        Some(Self { conversion, text })
    }

    fn pack(&self, codec: &Codec) -> Packed {
        Packed {
            conversion: self.conversion,
            codec: Some(codec.clone()),
            payload: codec.compress(&self.text),
        }
    }

    /// The fewest bytes that `codec` can be expected to reach. `rival` is the dictionary's estimate.
    fn estimate(&self, codec: &Codec, how: SizeEstimate, rival: Option<usize>) -> usize {
        let len = self.text.len();
        // A trained model needs no long piece to warm up on, so many short pieces estimate it
        // better.
        let count = if codec.method().needs_training() {
            32
        } else {
            4
        };
        let sample = |len| sample::spread(&self.text, count, len / count);
        let scaled = |sample: &[u8], percent: usize, part: usize, whole: usize| {
            let size = codec.compress(sample).len() as u64 * whole as u64 / part as u64;
            (size * percent as u64 / 100) as usize
        };
        match (how, rival) {
            _ if len <= SHORT => 0,
            (SizeEstimate::None, _) | (SizeEstimate::Repeats(_), None) => 0,
            (SizeEstimate::Sample(percent), _) => {
                let sample = sample((len / 16).clamp(SHORT / 4, SHORT));
                scaled(&sample, percent, sample.len(), len)
            }
            (SizeEstimate::Repeats(percent), Some(rival)) => {
                let whole = repeats::rough_size(&self.text);
                // A clear winner needs no better estimate.
                if rival > whole + whole / 8 {
                    return 0;
                }
                let sample = sample(SHORT / 4);
                scaled(&sample, percent, repeats::rough_size(&sample), whole)
            }
        }
    }
}

/// The first, if they cost the same.
fn smaller(first: Packed, second: Packed) -> Packed {
    std::cmp::min_by_key(first, second, cost)
}

/// The bytes that depend on the choice.
fn cost(packed: &Packed) -> usize {
    let named = (packed.codec.as_ref()).is_some_and(|codec| codec.method().needs_training());
    packed.payload.len() + usize::from(named) * size_of::<ModelId>()
}
