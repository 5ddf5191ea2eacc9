//! The codebook: the list's words and their codes under one scheme, for encoding and decoding.

use alloc::vec::Vec;

use super::letters::{Letter, Letters};
use super::scanner::{Case, Scanner};
use super::strings::Strings;
use super::{MAX_WORD_LEN, Place, list};
use crate::text::characters;
use crate::{Error, Result};

/// A word and its code have the same number.
pub(super) struct Codebook {
    letters: Letters,
    words: Strings,
    codes: Strings,
}

/// A word that is in the codebook, with the case that it has in the text.
#[derive(Clone, Copy)]
pub(super) struct Known {
    number: usize,
    pub(super) case: Case,
}

impl Codebook {
    pub(super) fn read(section: &[u8], put_code: fn(Place, &mut Vec<u8>)) -> Result<Self> {
        let mut list = list::Reader::new(section)?;
        let (mut words, mut codes) = (Strings::new(list.words), Strings::new(list.words));
        let (mut rank, mut ranks_in_length) = (0, [0; MAX_WORD_LEN + 1]);
        let mut code = Vec::new();
        while let Some(word) = list.next_word()? {
            let characters = word.chars().count();
            let rank_in_length = ranks_in_length[characters];
            let place = Place {
                rank,
                characters,
                rank_in_length,
            };
            code.clear();
            put_code(place, &mut code);
            if !code.is_empty() {
                words.push(word.as_bytes());
                codes.push(&code);
            }
            rank += 1;
            ranks_in_length[characters] += 1;
        }
        if words.has_repeats() {
            return Err(Error::damaged("the word list repeats a word"));
        }
        // The decoder's table is built now, and the encoder's when it is first used.
        codes.table();
        Ok(Self {
            letters: Letters::new(list.profile),
            words,
            codes,
        })
    }

    pub(super) fn len(&self) -> usize {
        self.words.len()
    }

    /// Calls `visit` with what precedes each word of `text`, the word, and its entry in the
    /// codebook if it has one. Returns what follows the last word.
    #[inline(always)]
    pub(super) fn each_word<'a>(
        &self,
        text: &'a [u8],
        mut visit: impl FnMut(&'a [u8], &'a [u8], Option<Known>),
    ) -> &'a [u8] {
        let (mut scanner, mut done) = (Scanner::new(&self.letters, text), 0);
        let table = self.words.table();
        while let Some(word) = scanner.next_word() {
            let known = match word.folded {
                Some((case, len)) => (self.words.find(table, &scanner.small, len))
                    .map(|number| Known { number, case }),
                None => None,
            };
            visit(
                &text[done..word.range.start],
                &text[word.range.clone()],
                known,
            );
            done = word.range.end;
        }
        &text[done..]
    }

    /// Calls `visit` for each word of `text` that is in the codebook, with all the text since the
    /// previous such word. Returns what follows the last.
    #[inline(always)]
    pub(super) fn each_known<'a>(
        &self,
        text: &'a [u8],
        mut visit: impl FnMut(&'a [u8], Known),
    ) -> &'a [u8] {
        let (mut done, mut end) = (0, 0);
        self.each_word(text, |gap, word, known| {
            let start = end + gap.len();
            end = start + word.len();
            if let Some(known) = known {
                visit(&text[done..start], known);
                done = end;
            }
        });
        &text[done..]
    }

    #[inline(always)]
    pub(super) fn put_code(&self, word: Known, out: &mut Vec<u8>) {
        self.codes.append(word.number, out);
    }

    #[inline(always)]
    pub(super) fn code_len(&self, word: Known) -> usize {
        self.codes.get(word.number).len()
    }
}

/// The text that a decoder has restored so far, within the caller's limit.
pub(super) struct Restored<'a> {
    codebook: &'a Codebook,
    /// The hash table of the codes.
    table: &'a [u32],
    out: &'a mut Vec<u8>,
    start: usize,
    max_len: usize,
    /// A scheme's one bit of state between steps. It starts clear.
    pub(super) mode: bool,
}

impl<'a> Restored<'a> {
    pub(super) fn new(codebook: &'a Codebook, max_len: usize, out: &'a mut Vec<u8>) -> Self {
        Self {
            codebook,
            table: codebook.codes.table(),
            start: out.len(),
            out,
            max_len,
            mode: false,
        }
    }

    #[inline(always)]
    pub(super) fn ends_in_letter(&self) -> bool {
        self.codebook.letters.end(&self.out[self.start..])
    }

    #[inline(always)]
    pub(super) fn push(&mut self, byte: u8) -> Result<()> {
        self.make_room(1)?;
        self.out.push(byte);
        Ok(())
    }

    #[inline(always)]
    pub(super) fn extend(&mut self, bytes: &[u8]) -> Result<()> {
        self.make_room(bytes.len())?;
        self.out.extend_from_slice(bytes);
        Ok(())
    }

    /// Appends the word whose code is the first `len` of `filtered`.
    #[inline(always)]
    pub(super) fn push_word(&mut self, filtered: &[u8], len: usize, case: Case) -> Result<()> {
        let known = filtered
            .get(..len)
            .and_then(|_| self.codebook.codes.find(self.table, filtered, len));
        let Some(number) = known else {
            return Err(Error::damaged("a code is not in the word list"));
        };
        let word = self.codebook.words.get(number);
        if case != Case::Small {
            return self.push_with_capitals(word, case);
        }
        self.make_room(word.len())?;
        self.codebook.words.append(number, self.out);
        Ok(())
    }

    fn push_with_capitals(&mut self, mut word: &[u8], case: Case) -> Result<()> {
        for (c, bytes) in characters(word) {
            match c.map(|c| self.codebook.letters.get(c)) {
                Some(Letter::Small(capital @ ..'\u{80}')) => self.push(capital as u8)?,
                Some(Letter::Small(capital)) => {
                    self.extend(capital.encode_utf8(&mut [0; 4]).as_bytes())?;
                }
                _ => self.extend(bytes)?,
            }
            word = &word[bytes.len()..];
            if case == Case::Capitalised {
                break;
            }
        }
        self.extend(word)
    }

    #[inline(always)]
    fn make_room(&self, len: usize) -> Result<()> {
        let max_len = self.max_len;
        if self.out.len() - self.start + len > max_len {
            return Err(Error::TooLong { max_len });
        }
        Ok(())
    }
}

/// The two bytes that a scheme marks case with.
pub(super) struct CaseFlags {
    pub(super) capitalised: u8,
    pub(super) upper: u8,
}

/// TextFilter's flags, which the IDBE family borrows.
pub(super) const CONTROL_FLAGS: CaseFlags = CaseFlags {
    capitalised: 12,
    upper: 11,
};

impl CaseFlags {
    #[inline(always)]
    pub(super) fn put(&self, case: Case, out: &mut Vec<u8>) {
        match case {
            Case::Small => {}
            Case::Capitalised => out.push(self.capitalised),
            Case::Upper => out.push(self.upper),
        }
    }

    #[inline(always)]
    pub(super) fn contain(&self, byte: u8) -> bool {
        byte == self.capitalised || byte == self.upper
    }

    /// Takes the case flag, if any, off the start of `filtered`. Returns the case and the rest.
    #[inline(always)]
    pub(super) fn take<'a>(&self, filtered: &'a [u8]) -> (Case, &'a [u8]) {
        match filtered {
            [flag, rest @ ..] if *flag == self.capitalised => (Case::Capitalised, rest),
            [flag, rest @ ..] if *flag == self.upper => (Case::Upper, rest),
            _ => (Case::Small, filtered),
        }
    }
}
