//! Splits arbitrary bytes into words or syllables. Concatenating them gives back the input.
//!
//! A word is a run of small letters with at most one capital before it, a run of capitals, a run of
//! digits, a run of other characters, or one syllabic character with its marks.

use alloc::vec::Vec;

use super::{Class, Profile, class, first_char};
use crate::Result;
use crate::coding::wire::Fields;
use crate::reuse::Lazy;

/// The most bytes in a syllable, so that it fits in sixteen bytes together with its length.
pub const MAX_SYLLABLE_LEN: usize = 15;
/// The most bytes in a numeric syllable: longer numbers seldom recur.
const MAX_NUMBER_LEN: usize = 4;
/// The search for the next vowel gives up here, so that an endless word takes linear time.
const LOOKAHEAD: usize = 2 * MAX_SYLLABLE_LEN;

/// The type of a syllable or word. It follows from its characters alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Kind {
    /// Small letters, or letters without case.
    Small,
    /// Two capitals or more.
    Capital,
    /// One capital, then any number of small letters.
    Mixed,
    /// Digits.
    Numeric,
    /// Anything else, stray bytes too.
    Other,
}

impl Kind {
    /// The five types, each at the index that `as usize` gives it.
    pub const ALL: [Self; 5] = [
        Self::Small,
        Self::Capital,
        Self::Mixed,
        Self::Numeric,
        Self::Other,
    ];
}

/// Where the consonants between two runs of vowels go.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Hyphenation {
    /// All to the left: `priesth-ood`.
    Left,
    /// All to the right: `prie-sthood`.
    Right,
    /// Half each way and an odd one left, though a lone one goes right: `priest-hood`.
    MiddleLeft,
    /// Half each way and an odd one right: `pries-thood`.
    MiddleRight,
}

impl Hyphenation {
    /// The four, each at the index that `as usize` gives it.
    pub const ALL: [Self; 4] = [Self::Left, Self::Right, Self::MiddleLeft, Self::MiddleRight];

    /// The paper's abbreviation, in small letters.
    pub fn name(self) -> &'static str {
        ["ul", "ur", "uml", "umr"][self as usize]
    }

    fn kept_left(self, consonants: usize) -> usize {
        match self {
            Self::Left => consonants,
            Self::Right => 0,
            Self::MiddleLeft if consonants > 1 => consonants.div_ceil(2),
            Self::MiddleLeft | Self::MiddleRight => consonants / 2,
        }
    }
}

/// What a character is to the splitter: a set of the bits below. The end of the text has none.
type Role = u16;
const LETTER: Role = 1;
const UPPER: Role = 2;
const VOWEL: Role = 4;
const LIQUID: Role = 8;
/// Not counted as a consonant.
const MARK: Role = 16;
const SYLLABIC: Role = 32;
const DIGIT: Role = 64;
const OTHER: Role = 128;
/// Stays with the letter before it: one of the profile's marks or vowel signs.
const ATTACHED: Role = 256;
/// A consonant of Devanagari, which carries a vowel unless a sign after it says otherwise.
const CARRIER: Role = 512;
/// The sign that takes a carrier's vowel away.
const VIRAMA: Role = 1024;

/// A profile and a hyphenation, prepared for splitting.
#[derive(Clone, Debug)]
pub struct Splitter {
    profile: Profile,
    hyphenation: Hyphenation,
    /// Built when the first text is split, which a decoder never does.
    rules: Lazy<Rules>,
}

/// The profile and the hyphenation, with a lookup table that caches the profile's answers.
#[derive(Clone, Debug)]
struct Rules {
    profile: Profile,
    hyphenation: Hyphenation,
    /// The roles of the characters that take one or two bytes.
    roles: [Role; 0x800],
}

impl Splitter {
    /// A splitter for this profile and this hyphenation.
    pub fn new(profile: Profile, hyphenation: Hyphenation) -> Self {
        Self {
            profile,
            hyphenation,
            rules: Lazy::new(),
        }
    }

    /// The language's profile.
    pub fn profile(&self) -> &Profile {
        &self.profile
    }

    /// The hyphenation.
    pub fn hyphenation(&self) -> Hyphenation {
        self.hyphenation
    }

    /// Appends the profile, then the hyphenation's index.
    pub fn write(&self, out: &mut Vec<u8>) {
        self.profile.write(out);
        out.push(self.hyphenation as u8);
    }

    /// Reads what [`write`](Self::write) wrote.
    pub fn read(fields: &mut Fields) -> Result<Self> {
        let profile = Profile::read(fields)?;
        Ok(Self::new(profile, Hyphenation::ALL[fields.at_most(3)?]))
    }

    /// The syllables of `text`, each of 1 to [`MAX_SYLLABLE_LEN`] bytes and whole characters.
    #[inline]
    pub fn syllables<'a>(&self, text: &'a [u8]) -> impl Iterator<Item = (Kind, &'a [u8])> {
        self.rules().syllables(text)
    }

    /// The words of `text`, however long.
    pub fn words<'a>(&self, text: &'a [u8]) -> impl Iterator<Item = (Kind, &'a [u8])> {
        self.rules().words(text)
    }

    #[inline]
    fn rules(&self) -> &Rules {
        let role = |code| char::from_u32(code as u32).map_or(OTHER, |c| role(&self.profile, c));
        self.rules.get_or_init(|| Rules {
            profile: self.profile.clone(),
            hyphenation: self.hyphenation,
            roles: core::array::from_fn(role),
        })
    }
}

impl Rules {
    #[inline]
    fn syllables<'a>(&self, mut text: &'a [u8]) -> impl Iterator<Item = (Kind, &'a [u8])> {
        let mut after_consonant = false;
        core::iter::from_fn(move || {
            let (role, len) = self.role_at(text, 0);
            let (kind, len) = match role {
                0 => return None,
                OTHER => (
                    Kind::Other,
                    self.run(text, len, OTHER, OTHER, MAX_SYLLABLE_LEN),
                ),
                DIGIT => (
                    Kind::Numeric,
                    self.run(text, len, DIGIT, DIGIT, MAX_NUMBER_LEN),
                ),
                _ if role & SYLLABIC != 0 => (
                    Kind::Small,
                    self.run(text, len, ATTACHED, ATTACHED, MAX_SYLLABLE_LEN),
                ),
                _ if role & CARRIER != 0 => (Kind::Small, self.fitted(text, self.devanagari(text))),
                _ => self.letter_syllable(text, (role, len), &mut after_consonant),
            };
            text.split_off(..len).map(|syllable| (kind, syllable))
        })
    }

    fn words<'a>(&self, mut text: &'a [u8]) -> impl Iterator<Item = (Kind, &'a [u8])> {
        core::iter::from_fn(move || {
            let (role, len) = self.role_at(text, 0);
            let run = |mask, wanted| self.run(text, len, mask, wanted, usize::MAX);
            let (kind, len) = match role {
                0 => return None,
                OTHER => (Kind::Other, run(OTHER, OTHER)),
                DIGIT => (Kind::Numeric, run(DIGIT, DIGIT)),
                _ if role & SYLLABIC != 0 => (Kind::Small, run(ATTACHED, ATTACHED)),
                _ => {
                    let (kind, case) = self.case_of_word(text, role, len);
                    (kind, run(LETTER | UPPER, case))
                }
            };
            text.split_off(..len).map(|word| (kind, word))
        })
    }

    /// The role and length of the character at `at`.
    #[inline(always)]
    fn role_at(&self, text: &[u8], at: usize) -> (Role, usize) {
        match text.get(at) {
            Some(&byte @ ..0x80) => (self.roles[usize::from(byte)], 1),
            Some(_) => self.wide_role(&text[at..]),
            None => (0, 0),
        }
    }

    fn wide_role(&self, text: &[u8]) -> (Role, usize) {
        first_char(text).map_or((OTHER, 1), |c| {
            let known = self.roles.get(c as usize).copied();
            (
                known.unwrap_or_else(|| role(&self.profile, c)),
                c.len_utf8(),
            )
        })
    }

    /// Extends `end`, up to `limit`, over the characters for which `role & mask == wanted`.
    #[inline(always)]
    fn run(&self, text: &[u8], mut end: usize, mask: Role, wanted: Role, limit: usize) -> usize {
        loop {
            let (role, len) = self.role_at(text, end);
            if role & mask != wanted || end + len > limit {
                return end;
            }
            end += len;
        }
    }

    /// The type of the word that starts with this letter, and the case of its other letters.
    #[inline(always)]
    fn case_of_word(&self, text: &[u8], role: Role, len: usize) -> (Kind, Role) {
        match role & UPPER {
            0 => (Kind::Small, LETTER),
            _ if self.role_at(text, len).0 & UPPER == 0 => (Kind::Mixed, LETTER),
            _ => (Kind::Capital, LETTER | UPPER),
        }
    }

    #[inline(always)]
    fn letter_syllable(
        &self,
        text: &[u8],
        first: (Role, usize),
        after_consonant: &mut bool,
    ) -> (Kind, usize) {
        let (mut role, mut len) = first;
        let (kind, case) = self.case_of_word(text, role, len);
        // Where each consonant after the vowels starts.
        let mut cuts = [0u8; LOOKAHEAD + 2];
        let (mut at, mut consonants, mut has_vowel) = (0, 0, false);
        let end = loop {
            let (next, next_len) = self.role_at(text, at + len);
            let is_vowel = role & VOWEL != 0
                || (role & LIQUID != 0
                    && *after_consonant
                    && next & (LETTER | UPPER | VOWEL) == case);
            cuts[consonants] = at as u8;
            if is_vowel & (consonants > 0) {
                // A vowel sign takes its consonant with it.
                let most = consonants - usize::from(role & ATTACHED != 0);
                let kept = self.hyphenation.kept_left(consonants).min(most);
                *after_consonant = kept > 0;
                break usize::from(cuts[kept]);
            }
            has_vowel |= is_vowel;
            consonants += usize::from(has_vowel & !is_vowel & (role & MARK == 0));
            *after_consonant = !is_vowel;
            at += len;
            // A mark without a capital form goes on a word of capitals too.
            let goes_on = next & (LETTER | UPPER) == case
                || next & (LETTER | UPPER | ATTACHED) == LETTER | ATTACHED;
            if !goes_on || at >= LOOKAHEAD {
                *after_consonant = false;
                break at;
            }
            (role, len) = (next, next_len);
        };
        match (kind, self.fitted(text, end)) {
            (Kind::Capital, end) if end == first.1 => (Kind::Mixed, end),
            cut => cut,
        }
    }

    /// The length of the syllable that `text` starts with: its letters up to a vowel, and then a
    /// consonant whose own vowel is not spoken. That is so before a virama, at the end of a word,
    /// and before a consonant with a vowel sign. So `सरकार` is `सर-कार`, and `कमल` is `क-मल`.
    fn devanagari(&self, text: &[u8]) -> usize {
        // The letter at `at` with its signs: where it ends, and the roles of them all.
        let letter = |at: usize| {
            let (mut roles, len) = self.role_at(text, at);
            let mut end = at + len;
            while let (role, len) = self.role_at(text, end)
                && role & (LETTER | ATTACHED) == LETTER | ATTACHED
                && end < LOOKAHEAD
            {
                (roles, end) = (roles | role, end + len);
            }
            (end, roles)
        };
        let (mut end, mut roles) = letter(0);
        while roles & VIRAMA != 0 && end < LOOKAHEAD && letter(end).1 & CARRIER != 0 {
            (end, roles) = letter(end);
        }
        let (closed, coda) = letter(end);
        let after = letter(closed).1;
        let is_silent = coda & VIRAMA != 0 || after & CARRIER == 0 || after & VOWEL != 0;
        match coda & (CARRIER | VOWEL) == CARRIER && is_silent {
            true => closed,
            false => end,
        }
    }

    /// Shortens a run of letters that is too long for a syllable. It parts no letter from its
    /// marks, unless they alone are too long.
    #[inline(always)]
    fn fitted(&self, text: &[u8], end: usize) -> usize {
        if end <= MAX_SYLLABLE_LEN {
            return end;
        }
        let (mut at, mut clean) = (0, None);
        loop {
            let (role, len) = self.role_at(text, at);
            if at > 0 && role & ATTACHED == 0 {
                clean = Some(at);
            }
            if at + len > MAX_SYLLABLE_LEN {
                return clean.unwrap_or(at);
            }
            at += len;
        }
    }
}

fn role(profile: &Profile, c: char) -> Role {
    let bit = |set, bit| if set { bit } else { 0 };
    let attached = bit(profile.is_attached(c), ATTACHED | MARK);
    let letter = match class(c) {
        Class::Lower => LETTER,
        Class::Upper => LETTER | UPPER,
        Class::Mark => LETTER | MARK,
        Class::Syllabic => return SYLLABIC | attached,
        Class::Digit => return DIGIT,
        Class::Other if attached != 0 => LETTER,
        Class::Other => return OTHER,
    };
    let script = match c {
        '\u{915}'..='\u{939}' | '\u{958}'..='\u{95f}' => CARRIER,
        '\u{94d}' => VIRAMA,
        _ => 0,
    };
    letter
        | attached
        | bit(script != 0 && profile.is_attached('\u{94d}'), script)
        | bit(profile.is_vowel(c), VOWEL)
        | bit(profile.is_liquid(c), LIQUID)
}

#[cfg(test)]
#[path = "split_tests.rs"]
mod tests;
