//! Divides a text into units: characters, n-grams, syllables or words.

use alloc::vec::Vec;

use super::numbering::Numbering;
use super::units::Units;
use super::xml;
use crate::text::{Splitter, characters};

/// What the units are.
pub(super) enum Division {
    /// Every so many characters.
    Grams(usize),
    Syllables(Splitter),
    Words(Splitter),
}

impl Division {
    /// The distinct units of `text` as they first appear, and the text as their numbers. With
    /// `is_xml`, each mark of the XML step is a unit by itself.
    pub(super) fn number(&self, text: &[u8], is_xml: bool) -> (Units, Vec<u32>) {
        let mut numbering = Numbering::new(text.len());
        let mut push = |unit| numbering.push(unit);
        let mut rest = text;
        while is_xml && let Some((before, mark, after)) = xml::split_at_mark(rest) {
            self.divide(before, &mut push);
            push(mark);
            rest = after;
        }
        self.divide(rest, &mut push);
        numbering.finish()
    }

    fn divide<'a>(&self, mut text: &'a [u8], push: &mut impl FnMut(&'a [u8])) {
        match self {
            Self::Syllables(splitter) => splitter.syllables(text).for_each(|(_, unit)| push(unit)),
            Self::Words(splitter) => splitter.words(text).for_each(|(_, unit)| push(unit)),
            Self::Grams(letters) => {
                while !text.is_empty() {
                    let len = characters(text)
                        .take(*letters)
                        .map(|(_, bytes)| bytes.len());
                    let (unit, rest) = text.split_at(len.sum());
                    push(unit);
                    text = rest;
                }
            }
        }
    }
}
