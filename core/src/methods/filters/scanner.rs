//! Finds the words in arbitrary bytes. A word is a maximal run of letters, so two words are never
//! adjacent.

use core::ops::Range;

use super::MAX_WORD_LEN;
use super::letters::{Letter, Letters};
use crate::text::first_char;

/// How a word is written, given its small letters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Case {
    Small,
    /// The first letter is a capital.
    Capitalised,
    /// Every letter that has a capital is one.
    Upper,
}

pub(super) struct Word {
    pub(super) range: Range<usize>,
    /// The case, and the length of the word in small letters. A word in mixed case has neither,
    /// nor has one too long for a list.
    pub(super) folded: Option<(Case, usize)>,
}

/// Walks through the words of a text.
pub struct Scanner<'a> {
    letters: &'a Letters,
    text: &'a [u8],
    position: usize,
    /// Starts with the last word found, in small letters.
    pub(super) small: [u8; MAX_WORD_LEN + 4],
}

const ONES: u128 = u128::MAX / 0xff;
const HIGH_BITS: u128 = ONES * 0x80;
/// The bit that tells an ASCII small letter from its capital.
const CASE_BITS: u128 = ONES * 0x20;

impl<'a> Scanner<'a> {
    /// Starts at the beginning of `text`.
    pub fn new(letters: &'a Letters, text: &'a [u8]) -> Self {
        Self {
            letters,
            text,
            position: 0,
            small: [0; _],
        }
    }

    /// The next word that a list could hold, in small letters.
    pub fn next_entry(&mut self) -> Option<&[u8]> {
        loop {
            if let Some((_, len)) = self.next_word()?.folded {
                return Some(&self.small[..len]);
            }
        }
    }

    #[inline(always)]
    pub(super) fn next_word(&mut self) -> Option<Word> {
        loop {
            let rest = &self.text[self.position..];
            let first = *rest.first()?;
            if first.is_ascii() && !first.is_ascii_alphabetic() {
                self.position += 1;
                continue;
            }
            let (len, folded) = self.ascii_word(rest).unwrap_or_else(|| self.any_word(rest));
            let range = self.position..self.position + len;
            // A UTF-8 continuation byte starts no character, so a non-letter can be skipped byte by
            // byte.
            self.position += len.max(1);
            if len > 0 {
                return Some(Word { range, folded });
            }
        }
    }

    /// [`any_word`](Self::any_word) for up to 15 ASCII letters, all at once.
    #[inline(always)]
    fn ascii_word(&mut self, text: &[u8]) -> Option<(usize, Option<(Case, usize)>)> {
        let window = text.first_chunk::<16>()?;
        let bytes = u128::from_le_bytes(*window);
        let small = bytes & !HIGH_BITS | CASE_BITS;
        let from = |least: u8| small + ONES * u128::from(0x80 - least);
        let letters = from(b'a') & !from(b'z' + 1) & !bytes;
        let len = (!letters & HIGH_BITS).trailing_zeros() as usize / 8;
        if !window.get(len)?.is_ascii() {
            return None;
        }
        let case_bits = CASE_BITS & crate::tokens::FIRST_BYTES[len];
        let case = match !bytes & case_bits {
            0 => Some(Case::Small),
            _ if !self.letters.ascii_pairs => return None,
            0x20 => Some(Case::Capitalised),
            capitals => (capitals == case_bits).then_some(Case::Upper),
        };
        self.small[..16].copy_from_slice(&small.to_le_bytes());
        Some((len, case.map(|case| (case, len))))
    }

    /// The length of the word that `text` starts with, which may be 0, and how it folds.
    fn any_word(&mut self, text: &[u8]) -> (usize, Option<(Case, usize)>) {
        let (mut len, mut small_len) = (0, 0);
        let (mut first_capital, mut later_capital, mut any_small) = (false, false, false);
        while let Some(c) = first_char(&text[len..]) {
            let small = match self.letters.get(c) {
                Letter::No => break,
                Letter::Caseless => c,
                Letter::Small(_) => {
                    any_small = true;
                    c
                }
                Letter::Capital(small) => {
                    first_capital |= len == 0;
                    later_capital |= len > 0;
                    small
                }
            };
            if small_len <= MAX_WORD_LEN {
                small_len += small.encode_utf8(&mut self.small[small_len..]).len();
            }
            len += c.len_utf8();
        }
        let case = match (first_capital, later_capital) {
            _ if small_len > MAX_WORD_LEN => None,
            (false, false) => Some(Case::Small),
            (true, false) => Some(Case::Capitalised),
            (_, true) => (!any_small).then_some(Case::Upper),
        };
        (len, case.map(|case| (case, small_len)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::text::Profile;

    fn entries(language: &str, text: &[u8]) -> Vec<String> {
        let letters = Letters::new(Profile::builtin(language).unwrap());
        let mut scanner = Scanner::new(&letters, text);
        std::iter::from_fn(|| Some(String::from_utf8(scanner.next_entry()?.into()).unwrap()))
            .collect()
    }

    #[test]
    fn words_are_runs_of_letters_in_any_script() {
        let found = entries("en", "It's 3PM—Žluťoučký mIxEd МИР, 語 हिन्दी".as_bytes());
        assert_eq!(found, ["it", "s", "pm", "žluťoučký", "мир", "語", "हिन्दी"]);
        assert_eq!(entries("en", b"a\xc5b\xc5\x99\x99c"), ["a", "bř", "c"]);
    }

    #[test]
    fn turkish_capitals_keep_their_dots() {
        let found = entries("tr", "Irmak KIZ İki, and enough after them".as_bytes());
        assert_eq!(found[..3], ["ırmak", "kız", "iki"]);
    }

    #[test]
    fn sixteen_bytes_at_once_agree_with_one_at_a_time() {
        let letters = Letters::new(Profile::default());
        let mut scanner = Scanner::new(&letters, &[]);
        let mut compared = 0;
        for word in [
            b"azazazazazazazaz",
            b"Azazazazazazazaz",
            b"AZAZAZAZAZAZAZAZ",
        ] {
            for (index, byte) in (1..16).flat_map(|i| (0..=255).map(move |byte| (i, byte))) {
                let mut text = *word;
                (text[15], text[index]) = (b' ', byte);
                if let Some(quick @ (len, _)) = scanner.ascii_word(&text) {
                    let small = scanner.small;
                    assert_eq!(quick, scanner.any_word(&text), "{text:?}");
                    assert_eq!(small[..len], scanner.small[..len]);
                    compared += 1;
                }
            }
        }
        assert_eq!(compared, 3 * (15 * 128 - 52));
    }
}
