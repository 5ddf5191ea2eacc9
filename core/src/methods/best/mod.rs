//! `best`: context mixing over bytes, in integer arithmetic.
//!
//! Trained rows of weights, selected by context, give a score to each possible next byte. A mixer
//! adjusts the scores using rows learnt from the record so far and a match model, and a range coder
//! codes the byte with the resulting probabilities. The trained rows never change, so they are not
//! copied for each record.

pub mod history;
mod memory;
mod mixer;
mod predictor;
pub mod rows;
pub mod tree;

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::{Coder, Unit};
use crate::coding::ans::log2;
use crate::coding::range::{Decoder, Encoder};
use crate::coding::wire::Fields;
use crate::cpu::tuned;
use crate::{Error, Result, Section, Tag};
use mixer::{Shares, Weights};
use predictor::Predictor;
use rows::Rows;
use tree::{Ranking, lane_towards};

/// The section that holds the model.
pub const TAG: Tag = *b"BEST";

/// Prepares the method from the body of its section.
pub fn load(section: &[u8]) -> Result<Box<dyn Coder>> {
    let mut fields = Fields::new(section);
    Ok(Box::new(Model {
        ranking: Ranking::read(&mut fields)?,
        weights: Weights::read(&mut fields)?,
        rows: Rows::read(fields)?,
    }))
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

    /// Trains the mixer on a record that the rows were not fitted to. Adding 1 to `rate_bits`
    /// halves the learning rate.
    pub fn calibrate(&mut self, text: &[u8], rate_bits: u32) {
        let mut predictor = Predictor::new(self);
        (predictor.learn_from, predictor.rate_bits) = (0, rate_bits);
        tuned!(self.walk(&mut predictor, text, |_, _, _, _| ()));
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

    /// Calls `each` with the position, the node, the predicted frequencies and the lane taken, for
    /// every choice.
    #[inline(always)]
    fn walk(
        &self,
        predictor: &mut Predictor,
        text: &[u8],
        mut each: impl FnMut(usize, u8, &Shares, usize),
    ) {
        let mut previous = history::History::default().previous();
        for (at, &byte) in text.iter().enumerate() {
            let rank = self
                .ranking
                .rank(core::mem::replace(&mut previous, byte), byte);
            let found = predictor.next(
                &text[..at],
                #[inline(always)]
                |node, shares| {
                    let lane = lane_towards(node, rank).unwrap_or_default();
                    each(at, node, shares, lane);
                    Ok(lane)
                },
            );
            debug_assert_eq!(found.ok(), Some(byte));
        }
    }

    #[inline(always)]
    fn restore(&self, packed: &[u8], max_len: usize, out: &mut Vec<u8>) -> Result<()> {
        let (mut predictor, mut decoder, start) =
            (Predictor::new(self), Decoder::new(packed), out.len());
        while out.len() - start < max_len {
            let byte = predictor.next(
                &out[start..],
                #[inline(always)]
                |_, shares| {
                    let lane = shares.find(decoder.peek(shares.total())?);
                    let (start, end) = shares.of(lane);
                    decoder.take(start, end);
                    Ok(lane)
                },
            )?;
            out.push(byte);
            if decoder.ends()? {
                return Ok(());
            }
        }
        Err(Error::TooLong { max_len })
    }
}

impl Coder for Model {
    fn encode(&self, text: &[u8], out: &mut Vec<u8>) {
        let (mut predictor, mut encoder) = (Predictor::new(self), Encoder::new(out));
        tuned!(self.walk(
            &mut predictor,
            text,
            #[inline(always)]
            |at, node, shares, lane| {
                if node == 0 && at > 0 {
                    encoder.go_on();
                }
                let (start, end) = shares.of(lane);
                encoder.put(start, end, shares.total());
            }
        ));
        encoder.finish();
    }

    fn decode(&self, packed: &[u8], max_len: usize, out: &mut Vec<u8>) -> Result<()> {
        tuned!(self.restore(packed, max_len, out))
    }

    /// `best` has no units of its own, so each character is reported as one.
    fn explain(&self, text: &[u8]) -> Option<Vec<Unit>> {
        let mut units: Vec<Unit> = Vec::new();
        self.walk(&mut Predictor::new(self), text, |at, node, shares, lane| {
            let continues = at > 0 && text[at] & 0xc0 == 0x80 && !text[at - 1].is_ascii();
            if node == 0 && !continues {
                units.push(Unit {
                    len: 0,
                    cost: 0,
                    trained: true,
                });
            }
            if let Some(unit) = units.last_mut() {
                let (start, end) = shares.of(lane);
                let cost = log2(shares.total().into()) - log2((end - start).into());
                unit.len += usize::from(node == 0);
                unit.cost = unit.cost.saturating_add(cost);
            }
        });
        Some(units)
    }
}
