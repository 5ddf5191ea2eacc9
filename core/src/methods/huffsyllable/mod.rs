//! HuffSyllable: adaptive Huffman coding of syllables, with one tree for each type of syllable.
//!
//! The previous syllable predicts the type, and an escape in that type's tree corrects a wrong
//! prediction. A new syllable is spelt out once and then added to its tree.

mod model;

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::syllabic::{Explanation, Listener, Map, Speller, Syllable, syllables};
use super::{Coder, Unit};
use crate::coding::adaptive::{Adaptive, Tree};
use crate::coding::bits::{BitReader, BitWriter};
use crate::coding::wire::Fields;
use crate::reuse::{Lazy, Pool};
use crate::text::{Kind, Profile, Splitter};
use crate::{Error, Result, Tag};
pub use model::{Model, Priming};

/// The model's section.
pub const TAG: Tag = *b"HSYL";

/// A tree's first symbols are the escapes to the five types. The entries follow, then the
/// syllables learnt from the record.
const ESCAPES: u32 = 5;
/// A tree that has learnt this many syllables learns no more.
const MAX_LEARNT: usize = 1 << 16;

/// Prepares the method from the body of its section.
pub fn load(section: &[u8]) -> Result<Box<dyn Coder>> {
    let model = Model::read(section)?;
    Ok(Box::new(HuffSyllable {
        splitter: model.splitter,
        first: model.first,
        primed: (model.trees.into_iter().map(Primed::new)).collect::<Result<_>>()?,
        symbols: Lazy::new(),
        idle: Pool::new(),
    }))
}

/// The profile that a section starts with, which XBW's encoder borrows.
pub fn profile(section: &[u8]) -> Option<Profile> {
    let splitter = Splitter::read(&mut Fields::new(section)).ok()?;
    Some(splitter.profile().clone())
}

struct HuffSyllable {
    splitter: Splitter,
    first: Kind,
    /// By type.
    primed: Vec<Primed>,
    /// For the encoder, by type: the symbol of each entry.
    symbols: Lazy<Vec<Map<Syllable>>>,
    /// Working copies of the five trees.
    idle: Pool<Vec<Working>>,
}

struct Primed {
    tree: Tree,
    syllables: Vec<Syllable>,
    /// The type expected after each of `syllables`.
    predictions: Vec<Kind>,
    after_new: Kind,
    speller: Speller,
}

struct Working {
    tree: Adaptive,
    /// What the encoder has learnt.
    symbols: Map<Syllable>,
    /// What the decoder has learnt.
    syllables: Vec<Syllable>,
}

impl Primed {
    fn new(priming: Priming) -> Result<Self> {
        let (weights, predictions): (Vec<_>, _) = priming.entries.into_iter().unzip();
        Ok(Self {
            tree: Tree::new(
                &[&priming.escapes[..], &weights].concat(),
                priming.threshold,
            )?,
            syllables: priming.syllables,
            predictions,
            after_new: priming.after_new,
            speller: priming.speller,
        })
    }
}

impl Working {
    fn new(primed: &Primed) -> Self {
        Self {
            tree: Adaptive::new(&primed.tree),
            symbols: Map::default(),
            syllables: Vec::new(),
        }
    }

    fn restore(&mut self, primed: &Primed) {
        // Clearing a map takes time in proportion to its capacity, which a long record leaves
        // large.
        const KEPT: usize = 200;
        self.tree.restore(&primed.tree);
        self.symbols.clear();
        self.symbols.shrink_to(KEPT);
        self.syllables.clear();
        self.syllables.shrink_to(KEPT);
    }
}

impl HuffSyllable {
    fn symbols(&self) -> &[Map<Syllable>] {
        let of = |primed: &Primed| primed.syllables.iter().copied().zip(ESCAPES..).collect();
        (self.symbols).get_or_init(|| self.primed.iter().map(of).collect())
    }

    /// Lends trees in their primed state for one record.
    fn with_trees<T>(&self, code: impl FnOnce(&mut [Working]) -> T) -> T {
        let spare = self.idle.take();
        let mut trees = spare.unwrap_or_else(|| self.primed.iter().map(Working::new).collect());
        let result = code(&mut trees);
        (trees.iter_mut().zip(&self.primed)).for_each(|(tree, primed)| tree.restore(primed));
        self.idle.keep(trees);
        result
    }

    fn write(
        &self,
        trees: &mut [Working],
        text: &[u8],
        out: &mut Vec<u8>,
        listener: &mut impl Listener,
    ) {
        let mut writer = BitWriter::new(out);
        let (symbols, mut expected) = (self.symbols(), self.first);
        for (kind, syllable) in syllables(&self.splitter, text) {
            let primed = &self.primed[kind as usize];
            let entry = symbols[kind as usize].get(&syllable);
            if kind != expected {
                trees[expected as usize].tree.put(&mut writer, kind as u32);
            }
            let working = &mut trees[kind as usize];
            if let Some(&symbol) = entry.or_else(|| working.symbols.get(&syllable)) {
                working.tree.put(&mut writer, symbol);
            } else {
                working.tree.put(&mut writer, kind as u32);
                primed.speller.put(&mut writer, &syllable);
                if working.symbols.len() < MAX_LEARNT {
                    working.symbols.insert(syllable, working.tree.add());
                }
            }
            expected = entry.map_or(primed.after_new, |symbol| {
                primed.predictions[(symbol - ESCAPES) as usize]
            });
            listener.unit(&writer, syllable.bytes().len(), entry.is_some());
        }
        writer.finish_marked();
    }

    fn read(
        &self,
        trees: &mut [Working],
        packed: &[u8],
        max_len: usize,
        out: &mut Vec<u8>,
    ) -> Result<()> {
        let (mut reader, start) = (BitReader::marked(packed)?, out.len());
        let mut kind = self.first;
        while reader.remaining() > 0 {
            let mut symbol = trees[kind as usize].tree.get(&mut reader)?;
            if symbol < ESCAPES && symbol != kind as u32 {
                kind = Kind::ALL[symbol as usize];
                symbol = trees[kind as usize].tree.get(&mut reader)?;
            }
            let (primed, working) = (&self.primed[kind as usize], &mut trees[kind as usize]);
            kind = match symbol.checked_sub(ESCAPES).map(|index| index as usize) {
                Some(index) if index < primed.syllables.len() => {
                    primed.syllables[index].append_to(out);
                    primed.predictions[index]
                }
                Some(index) => {
                    working.syllables[index - primed.syllables.len()].append_to(out);
                    primed.after_new
                }
                None if symbol == kind as u32 => {
                    let syllable = primed.speller.get(&mut reader)?;
                    syllable.append_to(out);
                    if working.syllables.len() < MAX_LEARNT {
                        working.syllables.push(syllable);
                        working.tree.add();
                    }
                    primed.after_new
                }
                None => return Err(Error::damaged("a syllable's type is given twice")),
            };
            if out.len() - start > max_len {
                return Err(Error::TooLong { max_len });
            }
        }
        Ok(())
    }
}

impl Coder for HuffSyllable {
    fn encode(&self, text: &[u8], out: &mut Vec<u8>) {
        self.with_trees(|trees| self.write(trees, text, out, &mut ()));
    }

    fn decode(&self, packed: &[u8], max_len: usize, out: &mut Vec<u8>) -> Result<()> {
        self.with_trees(|trees| self.read(trees, packed, max_len, out))
    }

    fn explain(&self, text: &[u8]) -> Option<Vec<Unit>> {
        let mut explanation = Explanation::default();
        self.with_trees(|trees| self.write(trees, text, &mut Vec::new(), &mut explanation));
        Some(explanation.units)
    }

    fn entries(&self) -> Option<usize> {
        Some(
            self.primed
                .iter()
                .map(|primed| primed.syllables.len())
                .sum(),
        )
    }
}

#[cfg(test)]
mod tests;
