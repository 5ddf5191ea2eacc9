//! Language detection: chooses a block's dictionary, and the code page in which it compresses best.
//!
//! The dictionaries are ranked by their hints. Only those close to the best are prepared and tried.

use syllabary_core::hint::PER_BIT;
use syllabary_core::text::encoding::is_mostly_utf8;

use super::convert::Encoding;
use super::sample;
use crate::{Codec, Dictionary, Method, Result};

const PIECES: usize = 32;
const PIECE_LEN: usize = 128;
/// A dictionary is also tried if its cost exceeds the best by at most this, plus a 64th of the
/// best.
const CLOSE: usize = 64 * PER_BIT;
/// Up to this length, more dictionaries are tried: such a text may be all capitals and names, on
/// which hints are unreliable.
const LINE: usize = 1 << 10;
/// A language's own text costs about 13 bits a byte by its hint, and random bytes about 17.
const FOREIGN: usize = 15 * PER_BIT;

/// A dictionary, with the method that would be used from it.
pub(super) type Choice = (Dictionary, Method);

/// A sample of a block, decoded in each encoding that the block may be in.
pub(super) struct DecodedSamples(Vec<(Encoding, Vec<u8>)>);

impl DecodedSamples {
    /// Code pages are considered only `with_code_pages`, and only for a text that is not UTF-8.
    pub fn new(text: &[u8], with_code_pages: bool) -> Self {
        if !with_code_pages || is_mostly_utf8(text) {
            let sample = sample::spread(text, PIECES, PIECE_LEN);
            return Self(vec![(Encoding::AS_IS, sample.into())]);
        }
        let sample = sample::around_high_bytes(text, PIECES, PIECE_LEN);
        let encodings = Encoding::code_pages().chain([Encoding::AS_IS]);
        let read = |encoding: Encoding| Some((encoding, encoding.decode(&sample)?));
        Self(encodings.filter_map(read).collect())
    }

    /// The choices worth trying: any without a hint, and the best few of the rest. `strict` drops
    /// those whose hint says that the text is in another language.
    pub fn shortlist<'a>(&self, choices: &'a [Choice], strict: bool) -> Vec<&'a Choice> {
        let as_is = self.0.last().map_or(&[][..], |(_, as_is)| as_is);
        let len = as_is.len();
        let cost = |dictionary: &Dictionary| {
            // The decoded samples differ in length, so their costs are scaled to a common length.
            let scaled = |text: &[u8]| {
                Some(dictionary.hint(text)? as u64 * len as u64 / text.len().max(1) as u64)
            };
            self.0.iter().filter_map(|(_, text)| scaled(text)).min()
        };
        let (mut list, mut ranked) = (Vec::new(), Vec::new());
        for choice in choices {
            match cost(&choice.0).map(|cost| cost as usize) {
                None => list.push(choice),
                Some(cost) if strict && cost > FOREIGN * len => {}
                Some(cost) => ranked.push((cost, choice)),
            }
        }
        ranked.sort_by_key(|&(cost, _)| cost);
        let least = ranked.first().map_or(0, |&(cost, _)| cost);
        let high_bytes = as_is.iter().filter(|byte| !byte.is_ascii()).count();
        let count = match len {
            // Another script, or not text: all score about the same, and none is worth preparing.
            _ if least > FOREIGN * len && 5 * high_bytes > 2 * len => 1,
            ..=LINE => 4,
            _ => 2,
        };
        let bar = least + least / 64 + CLOSE;
        let close = (ranked.into_iter().take(count)).filter(|&(cost, _)| cost <= bar);
        close.map(|(_, choice)| choice).chain(list).collect()
    }

    /// Every pairing of a choice with an encoding, sorted by the compressed size of the sample.
    pub fn rank(&self, choices: &[&Choice]) -> Result<Vec<(Codec, Encoding)>> {
        let mut pairs = Vec::new();
        for (dictionary, method) in choices {
            let codec = dictionary.codec(*method)?;
            pairs.extend(self.0.iter().map(|decoded| (codec.clone(), decoded)));
        }
        // With only one pair, this computes no key and so compresses nothing.
        pairs.sort_by_cached_key(|(codec, (_, text))| codec.compress(text).len());
        Ok(pairs
            .into_iter()
            .map(|(codec, decoded)| (codec, decoded.0))
            .collect())
    }
}
