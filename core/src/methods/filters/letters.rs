//! What the filters know of a character: whether it is a letter, and its other case.

use alloc::vec::Vec;

use crate::text::{self, Class, Profile, first_char};

/// Characters below this take one or two bytes of UTF-8, and cover most alphabets.
const COMMON: char = '\u{800}';

/// A language's letters, with the common ones looked up beforehand.
pub struct Letters {
    profile: Profile,
    common: Vec<Letter>,
    /// Whether the ASCII letters pair as ASCII has it, which in Turkish they do not.
    pub(super) ascii_pairs: bool,
}

#[derive(Clone, Copy)]
pub(super) enum Letter {
    /// Not a letter.
    No,
    Caseless,
    /// A small letter, with its capital.
    Small(char),
    /// A capital, with its small letter.
    Capital(char),
}

fn look_up(profile: &Profile, c: char) -> Letter {
    match text::class(c) {
        Class::Digit | Class::Other => Letter::No,
        Class::Mark | Class::Syllabic => Letter::Caseless,
        Class::Upper => (profile.to_lower(c)).map_or(Letter::Caseless, Letter::Capital),
        Class::Lower => (profile.to_upper(c)).map_or(Letter::Caseless, Letter::Small),
    }
}

impl Letters {
    /// The letters of every script, with the case pairs of `profile`.
    pub fn new(profile: Profile) -> Self {
        Self {
            common: ('\0'..COMMON).map(|c| look_up(&profile, c)).collect(),
            ascii_pairs: profile.to_lower('I') == Some('i'),
            profile,
        }
    }

    #[inline]
    pub(super) fn get(&self, c: char) -> Letter {
        (self.common.get(c as usize).copied()).unwrap_or_else(|| look_up(&self.profile, c))
    }

    /// Whether the last bytes of `text` are a whole letter.
    #[inline]
    pub(super) fn end(&self, text: &[u8]) -> bool {
        let is_letter = |tail: &[u8]| {
            let whole = first_char(tail).filter(|c| c.len_utf8() == tail.len());
            whole.is_some_and(|c| !matches!(self.get(c), Letter::No))
        };
        match text.last() {
            Some(last @ ..0x80) => last.is_ascii_alphabetic(),
            _ => (2..=text.len().min(4)).any(|len| is_letter(&text[text.len() - len..])),
        }
    }
}
