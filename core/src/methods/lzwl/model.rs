//! LZWL's section: the phrases that the table starts with.

use alloc::vec::Vec;

use crate::coding::wire::{Fields, Put};
use crate::methods::syllabic::{MAX_ENTRIES, SmallCode, Speller, Syllable, read_list, write_list};
use crate::text::{Kind, Splitter};
use crate::{Error, Result};

/// A trained model. Number 0 is the empty phrase; `syllables` follow it, and then `phrases`.
pub struct Model {
    /// How text is cut.
    pub splitter: Splitter,
    /// The code for a new syllable's type.
    pub kinds: SmallCode<5>,
    /// How a new syllable of each type is sent.
    pub spellers: Vec<Speller>,
    /// The phrases of one syllable, in order.
    pub syllables: Vec<Syllable>,
    /// The longer ones, in order: the number of an earlier phrase, and of the syllable after it.
    pub phrases: Vec<(u32, u32)>,
}

impl Model {
    /// The body of the section.
    pub fn section(&self) -> Vec<u8> {
        let mut out = Vec::new();
        self.splitter.write(&mut out);
        self.kinds.write(&mut out);
        (self.spellers.iter()).for_each(|speller| speller.write(&mut out));
        write_list(&self.syllables, &mut out);
        let mut rest = &self.phrases[..];
        for number in 1..=(self.syllables.len() + self.phrases.len()) as u32 {
            let children;
            (children, rest) = rest.split_at(rest.partition_point(|phrase| phrase.0 == number));
            out.put_varint(children.len() as u64);
            let mut previous = 0;
            for &(_, syllable) in children {
                out.put_varint((syllable - previous - 1).into());
                previous = syllable;
            }
        }
        out
    }

    pub(super) fn read(section: &[u8]) -> Result<Self> {
        let mut fields = Fields::new(section);
        let mut model = Self {
            splitter: Splitter::read(&mut fields)?,
            kinds: SmallCode::read(&mut fields)?,
            spellers: (Kind::ALL.iter().map(|_| Speller::read(&mut fields)))
                .collect::<Result<_>>()?,
            syllables: read_list(&mut fields, MAX_ENTRIES)?,
            phrases: Vec::new(),
        };
        let syllables = model.syllables.len();
        let mut number = 0;
        while number < syllables + model.phrases.len() {
            number += 1;
            let mut syllable = 0;
            for _ in 0..fields.at_most(MAX_ENTRIES - syllables - model.phrases.len())? {
                syllable += fields.at_most(syllables)? + 1;
                if syllable > syllables {
                    return Err(Error::damaged("a phrase ends in an unknown syllable"));
                }
                model.phrases.push((number as u32, syllable as u32));
            }
        }
        fields.finish().map(|()| model)
    }
}
