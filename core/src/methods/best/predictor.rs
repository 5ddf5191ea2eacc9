//! Runs the model over one record, a byte at a time. The encoder and the decoder share this code,
//! and differ only in how they choose each lane.

use super::Model;
use super::history::{History, LEARNT, TRAINED};
use super::memory::{Learnt, Memory};
use super::mixer::{self, Evidence, INPUTS, Lanes, Shares, Weights};
use super::rows::Probe;
use super::tree::{Branch, follow, lane_towards};
use crate::Result;
use crate::reuse::per_thread;

/// The mixer's weights start to adapt after this many bytes. Fewer are too few to learn from.
const LEARN_FROM: usize = 1024;
const RATE_BITS: u32 = 12;
/// The trained rows can put a lane at most 24 bits below the likeliest. The unit is 1/8 bit.
const MAX_SURPRISE: i16 = 24 * 8;

per_thread! {
    /// The tables of this thread's last record, so that the next one allocates nothing.
    mod spare: Memory
}

pub(super) struct Predictor<'a> {
    model: &'a Model,
    history: History,
    memory: Memory,
    /// The next choice's trained rows, and the keys of its learnt ones.
    probes: [Probe; TRAINED],
    keys: [u64; LEARNT],
    pub(super) weights: Weights,
    pub(super) learn_from: usize,
    pub(super) rate_bits: u32,
}

impl<'a> Predictor<'a> {
    pub(super) fn new(model: &'a Model) -> Self {
        let mut memory = spare::take();
        memory.reset();
        let mut predictor = Self {
            model,
            history: History::default(),
            memory,
            probes: Default::default(),
            keys: Default::default(),
            weights: model.weights.clone(),
            learn_from: LEARN_FROM,
            rate_bits: RATE_BITS,
        };
        predictor.prefetch_rows(0);
        predictor
    }

    /// Prefetches all the rows of the next choice at once, so that their cache misses overlap.
    #[inline(always)]
    fn prefetch_rows(&mut self, node: u8) {
        for (kind, context) in self.history.learnt().into_iter().enumerate() {
            self.keys[kind] = self.history.key(kind, context, node);
            self.memory.prefetch_row(self.keys[kind]);
        }
        for (kind, context) in self.history.trained().into_iter().enumerate() {
            self.probes[kind] = self.model.rows.probe(self.history.key(kind, context, node));
        }
    }

    /// Finds the byte after `text`, with `choose` picking a lane at each node.
    #[inline(always)]
    pub(super) fn next(
        &mut self,
        text: &[u8],
        mut choose: impl FnMut(u8, &Shares) -> Result<usize>,
    ) -> Result<u8> {
        self.memory.advance(text, &self.history);
        let (ranking, previous) = (&self.model.ranking, self.history.previous());
        let (predicted, run) = self.memory.predicted(text);
        let (mut node, predicted) = (0, ranking.rank(previous, predicted));
        loop {
            let (keys, mut learnt_rows) = (self.keys, [Learnt::default(); LEARNT]);
            for (learnt, key) in learnt_rows.iter_mut().zip(keys) {
                *learnt = self.memory.look_up(key);
            }
            let evidence = self.gather(&learnt_rows, lane_towards(node, predicted), run);
            let shares = self.weights.predict(&evidence);
            let lane = choose(node, &shares)?;
            node = match follow(node, lane) {
                Branch::Node(next) => next,
                Branch::Rank(rank) => {
                    self.history.push(ranking.byte(previous, rank)?);
                    0
                }
            };
            self.prefetch_rows(node);
            for (learnt, key) in learnt_rows.iter().zip(keys) {
                self.memory.update(key, learnt, lane);
            }
            if text.len() >= self.learn_from {
                self.weights.learn(&evidence, &shares, lane, self.rate_bits);
            }
            if node == 0 {
                return Ok(self.history.previous());
            }
        }
    }

    #[inline(always)]
    fn gather(
        &self,
        learnt_rows: &[Learnt; LEARNT],
        predicted: Option<usize>,
        run: u32,
    ) -> Evidence {
        let (mut scores, mut rows_found) = (Lanes::ZERO, 0);
        for probe in self.probes {
            let (row, found) = self.model.rows.fetch(probe);
            scores += Lanes::from(wide::i8x16::from_array(row.0));
            rows_found += usize::from(found);
        }
        let (mut levels, mut sets) = ([Lanes::ZERO; INPUTS - 1], [0; INPUTS]);
        for (kind, learnt) in learnt_rows.iter().enumerate() {
            levels[kind] = learnt.levels;
            sets[kind] = kind * mixer::ROW_STATES + usize::from(learnt.state & 15);
        }
        let run = if predicted.is_some() { run } else { 0 };
        levels[LEARNT] =
            mixer::only(predicted.unwrap_or(0)) & Lanes::splat(i16::from(run > 0) << 13);
        sets[LEARNT] = mixer::FIRST_MATCH_SET + (u32::BITS - run.leading_zeros()) as usize;
        sets[LEARNT + 1] = mixer::FIRST_TRAINED_SET + rows_found;
        Evidence {
            surprise: mixer::shortfall(scores, MAX_SURPRISE) << 7,
            levels,
            sets,
        }
    }
}

impl Drop for Predictor<'_> {
    fn drop(&mut self) {
        if self.memory.is_small() {
            spare::keep(core::mem::take(&mut self.memory));
        }
    }
}
