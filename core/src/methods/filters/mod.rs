//! Word filters: each replaces the words of a trained list with codes, for a back end to compress.
//!
//! All six share the list, the scanner and the rule for case. A `Scheme` says only what the
//! codes are, and how they are told from the text around them.

mod codebook;
mod eidbe;
mod idbe;
mod letters;
mod list;
mod scanner;
mod starred;
mod strings;
#[cfg(test)]
mod tests;
mod textfilter;

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::marker::PhantomData;

use super::{Coder, Loader};
use crate::{Error, Result, Tag};
use codebook::{Codebook, Restored};
pub use letters::Letters;
pub use list::{MAX_WORD_LEN, MAX_WORDS, WordList};
pub use scanner::Scanner;

/// The section that holds the word list.
pub const WORDS: Tag = *b"WORD";

const MALFORMED: Error = Error::damaged("a word's code is malformed");
/// The digits of the codes that are made of letters.
const LETTERS: &[u8; 52] = b"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";

trait Scheme: Send + Sync + 'static {
    /// A text of `n` bytes is filtered to at most `GROWTH * n + SLACK`.
    const GROWTH: usize;
    const SLACK: usize;

    /// Appends the code of a word, or nothing to leave it without one.
    fn code(place: Place, out: &mut Vec<u8>);

    fn encode(codebook: &Codebook, text: &[u8], out: &mut Vec<u8>);

    /// Decodes one word or piece of text from the start of `filtered`, and returns the rest.
    fn restore<'a>(filtered: &'a [u8], text: &mut Restored) -> Result<&'a [u8]>;
}

/// Where a word stands in the list. Ranks count from 0.
#[derive(Clone, Copy)]
struct Place {
    rank: usize,
    characters: usize,
    /// Its rank among the words of as many characters.
    rank_in_length: usize,
}

/// Appends `index` in bijective numeration over `digits`: 0 is empty, and shorter strings come
/// first.
fn put_numeral(index: usize, digits: &[u8], out: &mut Vec<u8>) {
    if let Some(index) = index.checked_sub(1) {
        put_numeral(index / digits.len(), digits, out);
        out.push(digits[index % digits.len()]);
    }
}

/// `N` consecutive bytes.
const fn bytes_from<const N: usize>(first: u8) -> [u8; N] {
    let (mut bytes, mut index) = ([0; N], 0);
    while index < N {
        bytes[index] = first + index as u8;
        index += 1;
    }
    bytes
}

/// The length of the longest prefix of `bytes` whose bytes all satisfy `such`.
#[inline]
fn run(bytes: &[u8], such: impl Fn(u8) -> bool) -> usize {
    (bytes.iter().position(|&byte| !such(byte))).unwrap_or(bytes.len())
}

struct Filter<S>(Codebook, PhantomData<S>);

impl<S: Scheme> Coder for Filter<S> {
    fn encode(&self, text: &[u8], out: &mut Vec<u8>) {
        out.reserve(text.len());
        S::encode(&self.0, text, out);
    }

    fn decode(&self, mut packed: &[u8], max_len: usize, out: &mut Vec<u8>) -> Result<()> {
        out.reserve(packed.len().min(max_len));
        let mut text = Restored::new(&self.0, max_len, out);
        while !packed.is_empty() {
            packed = S::restore(packed, &mut text)?;
        }
        Ok(())
    }

    fn filter_bound(&self, len: usize) -> Option<usize> {
        Some(len.saturating_mul(S::GROWTH).saturating_add(S::SLACK))
    }

    fn entries(&self) -> Option<usize> {
        Some(self.0.len())
    }
}

fn load<S: Scheme>(section: &[u8]) -> Result<Box<dyn Coder>> {
    let codebook = Codebook::read(section, S::code)?;
    Ok(Box::new(Filter::<S>(codebook, PhantomData)))
}

/// Prepares `textfilter` from the word list.
pub const TEXTFILTER: Loader = load::<textfilter::TextFilter>;
/// Prepares `star` from the word list.
pub const STAR: Loader = load::<starred::Starred<starred::Star>>;
/// Prepares `lipt` from the word list.
pub const LIPT: Loader = load::<starred::Starred<starred::Lipt>>;
/// Prepares `idbe` from the word list.
pub const IDBE: Loader = load::<idbe::Idbe>;
/// Prepares `eidbe` from the word list.
pub const EIDBE: Loader = load::<eidbe::Eidbe<false>>;
/// Prepares `iidbe` from the word list.
pub const IIDBE: Loader = load::<eidbe::Eidbe<true>>;
