//! Finds the vowels of a language that has no profile, by Sukhotin's algorithm.
//!
//! Vowels and consonants tend to alternate. So the letter that is most often next to other letters
//! is taken as a vowel. The letters next to it then lose score, and this repeats until no score is
//! positive.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use syllabary_core::text::{Class, Profile, characters, class, to_lower};

/// The frequencies of letter pairs are stable long before this many characters are read.
const ENOUGH: usize = 1 << 20;
/// The limit for one document, so that a long one cannot dominate the counts.
const ENOUGH_OF_ONE: usize = 1 << 16;

/// The built-in profile of `language`, or else one learnt from `documents`.
pub fn profile(language: Option<&str>, documents: &[impl AsRef<[u8]>]) -> Profile {
    (language.and_then(Profile::builtin)).unwrap_or_else(|| Profile::with_vowels(vowels(documents)))
}

fn vowels(documents: &[impl AsRef<[u8]>]) -> Vec<char> {
    let neighbours = neighbours(documents);
    let mut scores = BTreeMap::new();
    for (&(letter, _), count) in &neighbours {
        *scores.entry(letter).or_insert(0) += count;
    }
    let mut vowels = Vec::new();
    while let Some((&vowel, 1..)) = scores.iter().min_by_key(|&(_, &score)| Reverse(score)) {
        vowels.push(vowel);
        scores.remove(&vowel);
        for (&letter, score) in &mut scores {
            *score -= 2 * neighbours.get(&(letter, vowel)).unwrap_or(&0);
        }
    }
    vowels
}

/// How often two different letters stand side by side, in either order.
fn neighbours(documents: &[impl AsRef<[u8]>]) -> FxHashMap<(char, char), i64> {
    let small_letter = |(c, _): (Option<char>, _)| match class(c?) {
        Class::Lower | Class::Mark => c,
        Class::Upper => to_lower(c?),
        _ => None,
    };
    let letters = documents.iter().flat_map(|text| {
        let letters = characters(text.as_ref()).map(small_letter);
        letters.take(ENOUGH_OF_ONE).chain([None])
    });
    let mut counts = FxHashMap::default();
    let mut previous = None;
    for letter in letters.take(ENOUGH) {
        if let Some((a, b)) = previous.zip(letter).filter(|(a, b)| a != b) {
            *counts.entry((a, b)).or_default() += 1;
            *counts.entry((b, a)).or_default() += 1;
        }
        previous = letter;
    }
    counts
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn vowels_are_found_in_an_alphabet_without_a_profile() {
        let text = [
            "Мама мыла раму, а папа пилил сухое полено.",
            "Зимою дети ловили рыбу на озере.",
        ];
        let found = profile(Some("be"), &text);
        assert!(
            "аиоуы".chars().all(|c| found.vowels().contains(&c)),
            "{found:?}"
        );
        assert!(
            "млрпн".chars().all(|c| !found.vowels().contains(&c)),
            "{found:?}"
        );
    }

    #[test]
    fn a_script_without_vowel_letters_has_none() {
        assert_eq!(profile(None, &["今日は晴れです"]).vowels(), []);
    }
}
