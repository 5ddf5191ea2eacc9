//! Language profiles: the vowels and case rules that are needed to split text into syllables.

use alloc::string::String;
use alloc::vec::Vec;

use super::letters::{self, DOTTED_CAPITAL_I};
use crate::coding::wire::{Fields, Put};
use crate::{Error, Result};

/// A language's vowels and case pairs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Profile {
    /// Small letters, in order.
    vowels: Vec<char>,
    /// Small letters, in order, that count as vowels between two consonants.
    liquids: Vec<char>,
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
    /// The profile of `en`, `cs`, `de` or `tr`. A region, as in `en-GB`, makes no difference.
    pub fn builtin(language: &str) -> Option<Self> {
        let code = language.split(['-', '_']).next()?.to_ascii_lowercase();
        let (vowels, liquids) = match &*code {
            "en" => ("aeiouy", ""),
            "cs" => ("aeiouyáéíóúýěů", "lr"),
            "de" => ("aeiouyäöü", ""),
            "tr" => ("aeiouıöüâîû", ""),
            _ => return None,
        };
        Some(Self {
            liquids: liquids.chars().collect(),
            dotless_i: code == "tr",
            ..Self::with_vowels(vowels.chars())
        })
    }

    /// A profile with these small letters, and their capitals, as its vowels.
    pub fn with_vowels(vowels: impl IntoIterator<Item = char>) -> Self {
        let mut vowels: Vec<_> = vowels.into_iter().collect();
        vowels.sort_unstable();
        vowels.dedup();
        Self {
            vowels,
            liquids: Vec::new(),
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
    /// pairs or else 0.
    pub fn write(&self, out: &mut Vec<u8>) {
        out.put_blob(String::from_iter(&self.vowels).as_bytes());
        out.put_blob(String::from_iter(&self.liquids).as_bytes());
        out.push(self.dotless_i.into());
    }

    /// Reads what [`write`](Self::write) wrote.
    pub fn read(fields: &mut Fields) -> Result<Self> {
        let mut letters = || match str::from_utf8(fields.blob()?) {
            Ok(text) if text.chars().is_sorted_by(|a, b| a < b) => Ok(text.chars().collect()),
            _ => Err(Error::damaged("a profile's letters are malformed")),
        };
        Ok(Self {
            vowels: letters()?,
            liquids: letters()?,
            dotless_i: fields.at_most(1)? == 1,
        })
    }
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
        for profile in ["en", "cs", "de", "tr"].map(|code| Profile::builtin(code).unwrap()) {
            let mut bytes = Vec::new();
            profile.write(&mut bytes);
            assert_eq!(Profile::read(&mut Fields::new(&bytes)).unwrap(), profile);
        }
        assert!(Profile::read(&mut Fields::new(b"\x02ea\0\0")).is_err());
    }
}
