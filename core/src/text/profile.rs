//! Language profiles: the vowels, marks and case rules that are needed to split text into syllables.

use alloc::string::String;
use alloc::vec::Vec;

use super::letters::{self, Class, DOTTED_CAPITAL_I};
use crate::coding::wire::{Fields, Put};
use crate::languages::{Language, expand};
use crate::{Error, Result};

/// A language's vowels, marks and case pairs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Profile {
    /// Small letters and vowel signs, in order.
    vowels: Vec<char>,
    /// Small letters, in order, that count as vowels between two consonants.
    liquids: Vec<char>,
    /// Signs, in order, that belong to the letter before them.
    marks: Vec<char>,
    /// Whether `I` pairs with `ı`, and `İ` with `i`.
    dotless_i: bool,
}

/// For text of no known language: the vowels of the Latin, Greek and Cyrillic alphabets.
impl Default for Profile {
    fn default() -> Self {
        let latin = "aeiouyàáâãäåæèéêëìíîïòóôõöøùúûüýāăąēėęěīįıōőœūůűų";
        Self::with_vowels(latin.chars().chain("αεηιουωάέήίόύώаеиоуыэюяёєії".chars()))
    }
}

impl Profile {
    /// The profile of a language in the [table](crate::languages), given a tag such as `en-GB`.
    pub fn builtin(tag: &str) -> Option<Self> {
        let language = Language::find(tag)?;
        Some(Self {
            vowels: sorted("aeiou".chars().chain(expand(language.vowels))),
            liquids: sorted(expand(language.liquids)),
            marks: sorted(expand(language.marks)),
            dotless_i: language.dotless_i,
        })
    }

    /// A profile with these small letters, and their capitals, as its vowels.
    pub fn with_vowels(vowels: impl IntoIterator<Item = char>) -> Self {
        Self {
            vowels: sorted(vowels),
            liquids: Vec::new(),
            marks: Vec::new(),
            dotless_i: false,
        }
    }

    /// The small vowels, in the order of their code points.
    pub fn vowels(&self) -> &[char] {
        &self.vowels
    }

    pub(super) fn is_vowel(&self, c: char) -> bool {
        self.vowels.binary_search(&self.folded(c)).is_ok()
    }

    pub(super) fn is_liquid(&self, c: char) -> bool {
        self.liquids.binary_search(&self.folded(c)).is_ok()
    }

    /// Whether no syllable may start with `c` after a letter: it is a mark or a vowel sign. A
    /// profile without marks has neither, so that a model keeps the cuts that it was trained on.
    pub(super) fn is_attached(&self, c: char) -> bool {
        let is_vowel_sign = || letters::class(c) == Class::Mark && self.is_vowel(c);
        let is_mark = || self.marks.binary_search(&self.folded(c)).is_ok();
        !self.marks.is_empty() && (is_mark() || is_vowel_sign())
    }

    fn folded(&self, c: char) -> char {
        match c {
            DOTTED_CAPITAL_I => 'i',
            _ => self.to_lower(c).unwrap_or(c),
        }
    }

    /// The small letter of a capital in this language. [`Self::to_upper`] undoes it exactly.
    pub fn to_lower(&self, c: char) -> Option<char> {
        match c {
            'I' if self.dotless_i => Some('ı'),
            DOTTED_CAPITAL_I if self.dotless_i => Some('i'),
            _ => letters::to_lower(c),
        }
    }

    /// The capital of a small letter in this language. [`Self::to_lower`] undoes it exactly.
    pub fn to_upper(&self, c: char) -> Option<char> {
        match c {
            'ı' if self.dotless_i => Some('I'),
            'i' if self.dotless_i => Some(DOTTED_CAPITAL_I),
            _ => letters::to_upper(c),
        }
    }

    /// Appends the vowels and the liquids, each as a blob of UTF-8, then 1 for the Turkish
    /// pairs or else 0. The marks are listed among both.
    pub fn write(&self, out: &mut Vec<u8>) {
        for letters in [&self.vowels, &self.liquids] {
            let listed = sorted(letters.iter().chain(&self.marks).copied());
            out.put_blob(String::from_iter(listed).as_bytes());
        }
        out.push(self.dotless_i.into());
    }

    /// Reads what [`write`](Self::write) wrote.
    pub fn read(fields: &mut Fields) -> Result<Self> {
        let mut letters = || match str::from_utf8(fields.blob()?) {
            Ok(text) if text.chars().is_sorted_by(|a, b| a < b) => Ok(Vec::from_iter(text.chars())),
            _ => Err(Error::damaged("a profile's letters are malformed")),
        };
        let (mut vowels, liquids) = (letters()?, letters()?);
        let (marks, liquids): (Vec<_>, _) =
            (liquids.into_iter()).partition(|c| vowels.binary_search(c).is_ok());
        vowels.retain(|c| marks.binary_search(c).is_err());
        Ok(Self {
            vowels,
            liquids,
            marks,
            dotless_i: fields.at_most(1)? == 1,
        })
    }
}

fn sorted(letters: impl IntoIterator<Item = char>) -> Vec<char> {
    let mut letters = Vec::from_iter(letters);
    letters.sort_unstable();
    letters.dedup();
    letters
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn turkish_pairs_its_two_letters_i_by_their_dots() {
        let [turkish, english] = ["tr-TR", "en"].map(|code| Profile::builtin(code).unwrap());
        assert_eq!(
            ['I', 'İ'].map(|c| turkish.to_lower(c)),
            [Some('ı'), Some('i')]
        );
        assert_eq!(
            ['ı', 'i'].map(|c| turkish.to_upper(c)),
            [Some('I'), Some('İ')]
        );
        assert_eq!(['I', 'İ'].map(|c| english.to_lower(c)), [Some('i'), None]);
    }

    #[test]
    fn a_profile_survives_being_written() {
        for language in crate::languages::LANGUAGES {
            let profile = Profile::builtin(language.code).unwrap();
            let mut bytes = Vec::new();
            profile.write(&mut bytes);
            assert_eq!(Profile::read(&mut Fields::new(&bytes)).unwrap(), profile);
        }
        assert!(Profile::read(&mut Fields::new(b"\x02ea\0\0")).is_err());
    }
}
