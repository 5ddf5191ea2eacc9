//! HuffSyllable's section: what each of the five trees starts with.

use alloc::vec::Vec;

use crate::Result;
use crate::coding::adaptive::MAX_THRESHOLD;
use crate::coding::wire::{Fields, Put};
use crate::methods::syllabic::{MAX_ENTRIES, Speller, Syllable, read_list, write_list};
use crate::text::{Kind, Splitter};

/// A trained model.
pub struct Model {
    /// How text is cut.
    pub splitter: Splitter,
    /// The type expected at the start of a record.
    pub first: Kind,
    /// One for each type, in the order of [`Kind::ALL`].
    pub trees: Vec<Priming>,
}

/// The trained starting state for the syllables of one type.
pub struct Priming {
    /// How new ones are sent.
    pub speller: Speller,
    /// The type expected after one that is not in `syllables`.
    pub after_new: Kind,
    /// The threshold at which the tree's weights are halved: see
    /// [`Tree::new`](crate::coding::adaptive::Tree::new).
    pub threshold: u32,
    /// The weight of the escape to each type. That to the tree's own type announces a new
    /// syllable.
    pub escapes: [u32; 5],
    /// The entries, in order.
    pub syllables: Vec<Syllable>,
    /// Each entry's weight, and the type expected after it.
    pub entries: Vec<(u32, Kind)>,
}

impl Model {
    /// The body of the section.
    pub fn section(&self) -> Vec<u8> {
        let mut out = Vec::new();
        self.splitter.write(&mut out);
        out.push(self.first as u8);
        for tree in &self.trees {
            tree.speller.write(&mut out);
            out.push(tree.after_new as u8);
            out.put_varint(tree.threshold.into());
            (tree.escapes.iter()).for_each(|&weight| out.put_varint(weight.into()));
            write_list(&tree.syllables, &mut out);
            for &(weight, next) in &tree.entries {
                out.put_varint(5 * u64::from(weight) + next as u64);
            }
        }
        out
    }

    pub(super) fn read(section: &[u8]) -> Result<Self> {
        let mut fields = Fields::new(section);
        let model = Self {
            splitter: Splitter::read(&mut fields)?,
            first: Kind::ALL[fields.at_most(4)?],
            trees: (Kind::ALL.iter().map(|_| Priming::read(&mut fields))).collect::<Result<_>>()?,
        };
        fields.finish().map(|()| model)
    }
}

impl Priming {
    fn read(fields: &mut Fields) -> Result<Self> {
        let max_weight = MAX_THRESHOLD as usize;
        let speller = Speller::read(fields)?;
        let after_new = Kind::ALL[fields.at_most(4)?];
        let threshold = fields.at_most(max_weight)? as u32;
        let mut escapes = [0; 5];
        for weight in &mut escapes {
            *weight = fields.at_most(max_weight)? as u32;
        }
        let syllables = read_list(fields, MAX_ENTRIES)?;
        let entry = |_| {
            let both = fields.at_most(5 * max_weight)?;
            Ok(((both / 5) as u32, Kind::ALL[both % 5]))
        };
        Ok(Self {
            speller,
            after_new,
            threshold,
            escapes,
            entries: syllables.iter().map(entry).collect::<Result<_>>()?,
            syllables,
        })
    }
}
