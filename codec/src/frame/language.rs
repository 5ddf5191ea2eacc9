//! Language detection: chooses a text's dictionary, and the encoding in which it compresses best.
//!
//! The dictionaries are ranked by their hints. Only those close to the best are prepared and tried.

use std::borrow::Cow;

use syllabary_core::hint::{self, PER_BIT};
use syllabary_core::text::encoding::is_mostly_utf8;
use syllabary_core::text::{Class, characters, class, to_lower};

use super::choices::{self, Choice};
use super::encoding::Encoding;
use super::levels::Level;
use super::race::{self, Runner};
use super::{WriteOptions, sample};
use crate::{Codec, Dictionary, Method, Result};

const PIECES: usize = 32;
const PIECE_LEN: usize = 128;
/// A dictionary is also tried if its cost exceeds the best by at most this, plus a 64th of the
/// best.
const CLOSE: usize = 16 * PER_BIT;
/// Up to this length, more dictionaries are tried: such a text may be all names, on which hints are
/// unreliable.
const LINE: usize = 1 << 10;
/// A language's own text costs 9 to 14.5 bits a byte by its hint, and random bytes about 17.
const FOREIGN: usize = 15 * PER_BIT;

impl Dictionary {
    /// The dictionary that suits `text` best, as a frame's writer would choose it: one of `among`,
    /// or if that is empty, the newest built-in one of some language.
    ///
    /// It compares sizes, and does not identify languages: a text in no language at hand gets the
    /// nearest. A raw record does not name its dictionary, so store the [`name`](Self::name) or the
    /// model's ID beside it.
    ///
    /// ```
    /// # #[cfg(feature = "languages")] {
    /// use syllabary::Dictionary;
    ///
    /// let dictionary = Dictionary::choose("Nos vemos mañana en la estación.", &[])?;
    /// assert_eq!(dictionary.name(), Some("es-1"));
    /// # }
    /// # Ok::<(), syllabary::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::MissingModel`](crate::Error::MissingModel) if none has a model for prose, and as
    /// [`codec`](Self::codec).
    pub fn choose(text: impl AsRef<[u8]>, among: &[Self]) -> Result<Self> {
        let choices = choices::for_level(among, &Level::new(WriteOptions::LEVEL)?);
        let samples = DecodedSamples::new(text.as_ref(), false);
        match samples.shortlist(&choices, false)[..] {
            [] => Err(Self::empty().lacks(Method::BALANCED)),
            [(only, _)] => Ok(only.clone()),
            ref close => Ok(samples.rank(close)?.swap_remove(0).0.clone()),
        }
    }

    /// The indices in `among` of the few dictionaries that are worth trying on `text`, the most
    /// promising first. The text may be in any encoding that a frame converts.
    ///
    /// It reads only their `HINT` sections. So a program that fetches dictionaries
    /// can pass ones that hold nothing else, fetch those that are listed, and
    /// [`choose`](Self::choose) among them. One without a hint is always listed. Which others are
    /// may change in a later release.
    pub fn shortlist(text: impl AsRef<[u8]>, among: &[Self]) -> Vec<usize> {
        let hints = Vec::from_iter(among.iter().map(Self::hint));
        DecodedSamples::new(text.as_ref(), true).by_hints(&hints, false)
    }
}

/// A sample of a block, decoded in each encoding that the block may be in. The last is as it was.
pub(super) struct DecodedSamples<'a>(Vec<(Encoding, Cow<'a, [u8]>)>);

impl<'a> DecodedSamples<'a> {
    /// Other encodings are considered only `with_others`. UTF-16 is among them because a text in
    /// another script may have too little ASCII to be recognised by its bytes alone.
    pub fn new(text: &'a [u8], with_others: bool) -> Self {
        let is_utf8 = !with_others || is_mostly_utf8(text);
        let sample = match is_utf8 {
            true => sample::spread(text, PIECES, PIECE_LEN),
            false => sample::around_high_bytes(text, PIECES, PIECE_LEN),
        };
        let read = |encoding: Encoding| Some((encoding, encoding.decode(&sample)?.into()));
        let mut decoded = Vec::new();
        if !is_utf8 {
            decoded.extend(Encoding::code_pages().filter_map(read));
        }
        if with_others && text.len().is_multiple_of(2) && (!is_utf8 || has_low_bytes(text)) {
            decoded.extend(
                [Encoding::UTF_16LE, Encoding::UTF_16BE]
                    .map(read)
                    .into_iter()
                    .flatten(),
            );
        }
        decoded.push((Encoding::AS_IS, sample));
        Self(decoded)
    }

    /// The choices worth trying: any without a hint, and the best few of the rest. `strict` drops
    /// those whose hint says that the text is in another language.
    pub fn shortlist<'b>(&self, choices: &'b [Choice], strict: bool) -> Vec<&'b Choice> {
        let hints = Vec::from_iter(choices.iter().map(|choice| choice.0.hint()));
        let listed = self.by_hints(&hints, strict).into_iter();
        listed.map(|at| &choices[at]).collect()
    }

    /// The indices of that shortlist, given each choice's hint.
    fn by_hints(&self, hints: &[Option<&hint::Costs>], strict: bool) -> Vec<usize> {
        let as_is = self.0.last().map_or(&[][..], |(_, as_is)| as_is);
        let len = as_is.len();
        let mut distinct: Vec<Cow<[u8]>> = Vec::new();
        for (_, text) in &self.0 {
            // Both, since a dictionary may know these very capitals.
            for text in [Cow::from(&**text)]
                .into_iter()
                .chain(in_small_letters(text).map(Cow::from))
            {
                if !distinct.contains(&text) {
                    distinct.push(text);
                }
            }
        }
        let readings: Vec<&[u8]> = distinct.iter().map(|text| &**text).collect();
        let hinted = (hints.iter().enumerate()).filter_map(|(at, hint)| Some((at, (*hint)?)));
        let mut ranked = race::run(hinted, &readings, len);
        if strict {
            ranked.retain(|&Runner { reading, costs, .. }| {
                let text = readings[reading];
                let cost: usize = hint::slots(text).map(|slot| usize::from(costs[slot])).sum();
                cost <= FOREIGN * text.len()
            });
        }
        let least = ranked.first().map_or(0, |runner| runner.cost);
        let high_bytes = || as_is.iter().filter(|byte| !byte.is_ascii()).count();
        let count = match len {
            // Another script, or not text: all score about the same, and none is worth preparing.
            _ if least > FOREIGN * len && 5 * high_bytes() > 2 * len => 1,
            0 => 1,
            1..=LINE => 3,
            _ => 2,
        };
        let bar = least + least / 64 + CLOSE;
        let close = (ranked.iter().take(count)).filter(|runner| runner.cost <= bar);
        let unhinted = (0..hints.len()).filter(|&at| hints[at].is_none());
        close.map(|runner| runner.choice).chain(unhinted).collect()
    }

    /// Every pairing of a choice with an encoding, sorted by the compressed size of the sample.
    pub fn rank<'b>(
        &self,
        choices: &[&'b Choice],
    ) -> Result<Vec<(&'b Dictionary, Codec, Encoding)>> {
        let mut pairs = Vec::new();
        for (dictionary, method) in choices {
            let codec = dictionary.deferred_codec(*method)?;
            let pair = |decoded| (dictionary, codec.clone(), decoded);
            pairs.extend(self.0.iter().map(pair));
        }
        // With only one pair, this computes no key and so compresses nothing.
        pairs.sort_by_cached_key(|(_, codec, (_, text))| codec.compress(text).len());
        let ranked = pairs.into_iter();
        Ok((ranked.map(|(dictionary, codec, decoded)| (dictionary, codec, decoded.0))).collect())
    }
}

/// Whether it starts as UTF-16 does in Cyrillic, Arabic or Devanagari, which is also valid UTF-8.
fn has_low_bytes(text: &[u8]) -> bool {
    let head = &text[..text.len().min(16)];
    4 * head.iter().filter(|&&byte| byte <= 9).count() > head.len()
}

/// The text in small letters, if its middle is mostly capitals. Hints know little of those.
fn in_small_letters(text: &[u8]) -> Option<Vec<u8>> {
    let vote = |(character, _): (Option<char>, _)| match character.map(class) {
        Some(Class::Upper) => 1,
        Some(Class::Lower | Class::Syllabic) => -1,
        _ => 0,
    };
    let middle = &text[text.len().saturating_sub(24) / 2..];
    if characters(middle).take(12).map(vote).sum::<i32>() <= 0 {
        return None;
    }
    let text = String::from_utf8_lossy(text);
    let small = text.chars().map(|c| to_lower(c).unwrap_or(c));
    Some(String::from_iter(small).into())
}
