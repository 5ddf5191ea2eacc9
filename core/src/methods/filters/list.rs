//! The section that holds the word list: a profile, then the words, most frequent first.
//!
//! The list is front-coded: a word is the length of the prefix that it shares with the previous
//! word, then its remaining bytes. Every byte of a letter is greater than any such length, so the
//! words need no other separator.

use alloc::borrow::ToOwned;
use alloc::vec::Vec;

use crate::coding::wire::Fields;
use crate::text::Profile;
use crate::{Error, Result};

/// The most bytes in a word.
pub const MAX_WORD_LEN: usize = 48;
/// The most words in a list: as many as TextFilter has codes for.
pub const MAX_WORDS: usize = 153_164;

const BAD_LIST: Error = Error::damaged("the word list is malformed");

/// Writes the section.
pub struct WordList {
    section: Vec<u8>,
    last: Vec<u8>,
}

impl WordList {
    /// An empty list, for words whose case pairs are those of `profile`.
    pub fn new(profile: &Profile) -> Self {
        let mut section = Vec::new();
        profile.write(&mut section);
        Self {
            section,
            last: Vec::new(),
        }
    }

    /// Adds the next word, as the scanner gave it, unless the section would pass `max_len` bytes.
    pub fn push(&mut self, word: &[u8], max_len: usize) -> bool {
        let shared = (word.iter().zip(&self.last)).take_while(|(a, b)| a == b);
        let (shared, rest) = word.split_at(shared.count());
        let fits = self.section.len() + 1 + rest.len() <= max_len;
        if fits {
            self.section.push(shared.len() as u8);
            self.section.extend_from_slice(rest);
            word.clone_into(&mut self.last);
        }
        fits
    }

    /// The body of the section.
    pub fn finish(self) -> Vec<u8> {
        self.section
    }
}

/// Reads the section.
pub(super) struct Reader<'a> {
    pub(super) profile: Profile,
    pub(super) words: usize,
    rest: &'a [u8],
    last: Vec<u8>,
}

fn starts_word(byte: u8) -> bool {
    usize::from(byte) <= MAX_WORD_LEN
}

impl<'a> Reader<'a> {
    pub(super) fn new(section: &'a [u8]) -> Result<Self> {
        let mut fields = Fields::new(section);
        let profile = Profile::read(&mut fields)?;
        let rest = fields.rest();
        match rest.iter().filter(|&&byte| starts_word(byte)).count() {
            words @ ..=MAX_WORDS => Ok(Self {
                profile,
                words,
                rest,
                last: Vec::new(),
            }),
            _ => Err(Error::damaged("the word list has over 153,164 words")),
        }
    }

    pub(super) fn next_word(&mut self) -> Result<Option<&str>> {
        let Some((&shared, rest)) = self.rest.split_first() else {
            return Ok(None);
        };
        let (shared, own) = (usize::from(shared), super::run(rest, |b| !starts_word(b)));
        if shared > self.last.len() || !(1..=MAX_WORD_LEN).contains(&(shared + own)) {
            return Err(BAD_LIST);
        }
        self.last.truncate(shared);
        self.last.extend_from_slice(&rest[..own]);
        self.rest = &rest[own..];
        str::from_utf8(&self.last).map(Some).map_err(|_| BAD_LIST)
    }
}
