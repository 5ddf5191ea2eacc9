//! `best`: context mixing over bytes, in integer arithmetic.
//!
//! Trained rows of weights, selected by context, give a score to each possible next byte. A mixer
//! adjusts the scores using rows learnt from the record so far and a match model, and a range coder
//! codes the byte with the resulting probabilities. The trained rows never change, so they are not
//! copied for each record.

mod decoder;
mod encoder;
pub mod history;
mod memory;
mod mixer;
mod predictor;
pub mod rows;
pub mod tree;
mod vector;

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::batch::{BatchCoder, Drafts, Needle, Start, offer};
use super::{Coder, Unit};
use crate::coding::ans::log2;
use crate::coding::range::Encoder;
use crate::coding::wire::Fields;
use crate::{Error, Result, Section, Tag};
use mixer::Weights;
use predictor::Predictor;
use rows::Rows;
use tree::Ranking;
use vector::{Portable, with_simd};

/// The section that holds the model.
pub const TAG: Tag = *b"BEST";

/// Prepares the method from the body of its section.
pub fn load(section: &[u8]) -> Result<Box<dyn Coder>> {
    Ok(Box::new(Model::from_section(section)?))
}

/// The trained model.
pub struct Model {
    ranking: Ranking,
    weights: Weights,
    rows: Rows,
}

impl Model {
    /// A model whose mixer is yet to be [calibrated](Self::calibrate).
    pub fn new(ranking: Ranking, rows: Rows) -> Self {
        let weights = Weights::default();
        Self {
            ranking,
            weights,
            rows,
        }
    }

    fn from_section(section: &[u8]) -> Result<Self> {
        let mut fields = Fields::new(section);
        Ok(Self {
            ranking: Ranking::read(&mut fields)?,
            weights: Weights::read(&mut fields)?,
            rows: Rows::read(fields)?,
        })
    }

    /// Trains the mixer on a record that the rows were not fitted to. Adding 1 to `rate_bits`
    /// halves the learning rate.
    pub fn calibrate(&mut self, text: &[u8], rate_bits: u32) {
        let mut predictor = Predictor::new(self);
        (predictor.learn_from, predictor.rate_bits) = (0, rate_bits);
        with_simd!(|simd| self.walk(simd, &mut predictor, text, drop));
        let weights = predictor.weights.clone();
        drop(predictor);
        self.weights = weights;
    }

    /// The dictionary section.
    pub fn section(&self) -> Section {
        let mut out = Vec::new();
        self.ranking.write(&mut out);
        self.weights.write(&mut out);
        self.rows.write(&mut out);
        (TAG, out)
    }
}

impl Coder for Model {
    fn encode(&self, text: &[u8], out: &mut Vec<u8>) {
        let (mut predictor, mut encoder) = (Predictor::new(self), Encoder::new(out));
        with_simd!(|simd| self.walk(
            simd,
            &mut predictor,
            text,
            #[inline(always)]
            |choice| {
                if choice.node == 0 && choice.at > 0 {
                    encoder.go_on();
                }
                encoder.put(choice.start, choice.end, choice.total);
            }
        ));
        encoder.finish();
    }

    fn decode(&self, packed: &[u8], max_len: usize, out: &mut Vec<u8>) -> Result<()> {
        match with_simd!(|simd| self.read(simd, packed, out, |text| text.len() < max_len))? {
            true => Ok(()),
            false => Err(Error::TooLong { max_len }),
        }
    }

    fn for_batches(&self) -> Option<&dyn BatchCoder> {
        offer(self)
    }

    /// `best` has no units of its own, so each character is reported as one.
    fn explain(&self, text: &[u8]) -> Option<Vec<Unit>> {
        let mut units: Vec<Unit> = Vec::new();
        self.walk(Portable, &mut Predictor::new(self), text, |choice| {
            let (at, starts_byte) = (choice.at, choice.node == 0);
            let continues = at > 0 && text[at] & 0xc0 == 0x80 && !text[at - 1].is_ascii();
            if starts_byte && !continues {
                units.push(Unit {
                    len: 0,
                    cost: 0,
                    trained: true,
                });
            }
            if let Some(unit) = units.last_mut() {
                let cost = log2(choice.total.into()) - log2((choice.end - choice.start).into());
                unit.len += usize::from(starts_byte);
                unit.cost = unit.cost.saturating_add(cost);
            }
        });
        Some(units)
    }
}

impl BatchCoder for Model {
    fn decodes_groups(&self) -> bool {
        true
    }

    fn decode_group(&self, packed: &[&[u8]], drafts: &mut Drafts) {
        with_simd!(|simd| self.read_group(simd, packed, drafts));
    }

    fn compare(&self, packed: &[u8], needle: &Needle, text: &mut Vec<u8>) -> Option<Start> {
        text.clear();
        with_simd!(|simd| self.read(simd, packed, text, needle.follower())).ok()?;
        Some(Start::of(text, needle.bytes()))
    }
}

#[cfg(test)]
mod tests {
    use super::vector::Simd;
    use super::*;

    /// The shares of every choice in `text`. Its record must decode to it, alone and in a group.
    #[inline(always)]
    fn run(simd: impl Simd, model: &Model, text: &[u8], packed: &[u8]) -> Vec<[u32; 3]> {
        let (mut shares, mut alone, mut drafts) = (Vec::new(), Vec::new(), Drafts::default());
        model.walk(simd, &mut Predictor::new(model), text, |choice| {
            shares.push([choice.start, choice.end, choice.total]);
        });
        assert_eq!(model.read(simd, packed, &mut alone, |_| true), Ok(true));
        drafts.reset(5, usize::MAX);
        model.read_group(simd, &[packed; 5], &mut drafts).unwrap();
        assert!(alone == text && (0..5).all(|record| drafts.get(record) == Some(text)));
        shares
    }

    #[test]
    fn this_processors_vectors_code_as_the_portable_ones_do() {
        let file = crate::DictionaryFile::new(syllabary_en_1::BYTES).unwrap();
        let model = Model::from_section(file.section(TAG).unwrap()).unwrap();
        // Long enough for the mixer to learn, and for the tables to grow.
        let mut text = Vec::from(include_str!("decoder.rs"));
        text.extend(0..=255);
        let mut packed = Vec::new();
        model.encode(&text, &mut packed);
        let portable = run(Portable, &model, &text, &packed);
        assert!(with_simd!(|simd| run(simd, &model, &text, &packed)) == portable);
    }
}
