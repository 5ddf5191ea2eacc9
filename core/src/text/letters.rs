//! Letter classes and case pairs in any script, from the format's fixed tables.

use alloc::vec::Vec;

use super::tables::{PAIRS, RUNS};
use crate::reuse::Lazy;

/// The capital of Turkish `i`. Its pair depends on the language, so the tables give it none.
pub(super) const DOTTED_CAPITAL_I: char = '\u{130}';

/// What a character is, as far as splitting text goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    /// A small letter, or a letter of an alphabet without case.
    Lower,
    /// A capital letter that has a small one.
    Upper,
    /// An accent or vowel sign that combines with the letter before it.
    Mark,
    /// A character that is a syllable by itself: Han, kana, Hangul and the like.
    Syllabic,
    /// A decimal digit.
    Digit,
    /// Anything else.
    Other,
}

/// The class of a character.
#[inline]
pub fn class(c: char) -> Class {
    match c {
        'a'..='z' => Class::Lower,
        'A'..='Z' | DOTTED_CAPITAL_I => Class::Upper,
        '0'..='9' => Class::Digit,
        '\0'..='\x7f' => Class::Other,
        _ => match RUNS[RUNS.partition_point(|run| run.0 <= u32::from(c)) - 1].1 {
            Class::Lower if to_lower(c).is_some() => Class::Upper,
            class => class,
        },
    }
}

/// The small letter of a capital. [`to_upper`] undoes it exactly.
pub fn to_lower(c: char) -> Option<char> {
    let c = u32::from(c);
    let &(first, last, step, distance) = PAIRS[..PAIRS.partition_point(|run| run.0 <= c)].last()?;
    let paired = c <= last && (c - first).is_multiple_of(step);
    paired.then(|| char::from_u32(c.wrapping_add_signed(distance)))?
}

/// The capital of a small letter. [`to_lower`] undoes it exactly.
pub fn to_upper(c: char) -> Option<char> {
    static BY_SMALL: Lazy<Vec<(char, char)>> = Lazy::new();
    if c.is_ascii() {
        return c.is_ascii_lowercase().then(|| c.to_ascii_uppercase());
    }
    let pairs = BY_SMALL.get_or_init(|| {
        let capitals = (PAIRS.iter())
            .flat_map(|&(first, last, step, _)| (first..=last).step_by(step as usize))
            .filter_map(char::from_u32);
        let mut pairs: Vec<_> = capitals.filter_map(|c| Some((to_lower(c)?, c))).collect();
        pairs.sort_unstable();
        pairs
    });
    let found = pairs.binary_search_by_key(&c, |pair| pair.0);
    found.ok().map(|index| pairs[index].1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_script_has_its_classes() {
        let samples = [
            ("zřßıяωشक", Class::Lower),
            ("ZŘİЯΩ", Class::Upper),
            ("\u{301}\u{93f}", Class::Mark),
            ("語のカ한𠀋", Class::Syllabic),
            ("7٣७", Class::Digit),
            (" _—€。😀\u{fe0f}\u{10ffff}", Class::Other),
        ];
        for (characters, expected) in samples {
            (characters.chars()).for_each(|c| assert_eq!(class(c), expected, "{c}"));
        }
    }

    #[test]
    fn case_pairs_undo_each_other_and_agree_with_unicode() {
        let pairs = ('\0'..='\u{1ffff}').filter_map(|c| Some((c, to_lower(c)?)));
        assert!(pairs.clone().count() > 1000);
        for (capital, small) in pairs {
            assert_eq!(to_upper(small), Some(capital));
            assert!(capital.to_lowercase().eq([small]), "{capital}");
            assert_eq!((class(capital), class(small)), (Class::Upper, Class::Lower));
        }
        assert_eq!(['ß', 'ς', 'ı', 'A'].map(to_upper), [None; 4]);
    }
}
