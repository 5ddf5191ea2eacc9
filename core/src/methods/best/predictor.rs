//! Runs the model over one record, a choice at a time. The encoder and the decoder share this code,
//! and differ in how they choose each lane, and in how early they know which rows to fetch.

use super::Model;
use super::history::{History, LEARNT, TRAINED};
use super::memory::{Learnt, Memory};
use super::mixer::{self, Evidence, INPUTS, Shares, Weights};
use super::rows::{Probe, Rows};
use super::tree::lane_towards;
use super::vector::{Simd, Vector};

/// The mixer's weights start to adapt after this many bytes. Fewer are too few to learn from.
const LEARN_FROM: usize = 1024;
const RATE_BITS: u32 = 12;
/// The trained rows can put a lane at most 24 bits below the likeliest. The unit is 1/8 bit.
const MAX_SURPRISE: i16 = 24 * 8;

/// Where the rows of one choice are.
#[derive(Clone, Copy, Default)]
pub(super) struct Lookup {
    probes: [Probe; TRAINED],
    /// The keys of the learnt rows.
    keys: [u64; LEARNT],
    pub(super) node: u8,
}

impl Lookup {
    /// Hashes the contexts of `node` after `history`, and prefetches where their rows are listed.
    #[inline(always)]
    pub(super) fn aim(&mut self, rows: &Rows, history: &History, node: u8) {
        for (kind, context) in history.trained().into_iter().enumerate() {
            self.probes[kind] = rows.aim(history.key(kind, context, node));
        }
        for (kind, context) in history.learnt().into_iter().enumerate() {
            self.keys[kind] = history.key(kind, context, node);
        }
        self.node = node;
    }

    /// Finds the trained rows, and prefetches them. It follows [`aim`](Self::aim), the later the
    /// better.
    #[inline(always)]
    pub(super) fn locate(&mut self, rows: &Rows) {
        for probe in &mut self.probes {
            *probe = rows.locate(*probe);
        }
    }
}

/// A choice's probabilities, and what is needed to learn from its outcome.
pub(super) struct Prediction<V> {
    pub(super) shares: Shares<V>,
    evidence: Evidence<V>,
    learnt: [Learnt; LEARNT],
}

/// All that the model learns from one record.
pub(super) struct Predictor<'a> {
    model: &'a Model,
    memory: Memory,
    /// The rank of the byte that the match predicts, and one more than the number that it has
    /// predicted correctly, or 0 if there is no match.
    matched: (u8, u32),
    learns: bool,
    pub(super) weights: Weights,
    pub(super) learn_from: usize,
    pub(super) rate_bits: u32,
}

impl<'a> Predictor<'a> {
    pub(super) fn new(model: &'a Model) -> Self {
        Self {
            model,
            memory: Memory::new(),
            matched: (0, 0),
            learns: false,
            weights: model.weights.clone(),
            learn_from: LEARN_FROM,
            rate_bits: RATE_BITS,
        }
    }

    /// Gets ready for the byte after `text`. `last` is as in a [`History`].
    #[inline(always)]
    pub(super) fn start_byte(&mut self, text: &[u8], last: u64) {
        self.memory.advance(text, last);
        let (byte, run) = self.memory.predicted(text);
        self.matched = (self.model.ranking.rank(last as u8, byte), run);
        self.learns = text.len() >= self.learn_from;
    }

    /// Prefetches the learnt rows of a choice.
    #[inline(always)]
    pub(super) fn prefetch(&self, lookup: &Lookup) {
        for key in lookup.keys {
            self.memory.prefetch_row(key);
        }
    }

    #[inline(always)]
    pub(super) fn predict<S: Simd>(&self, simd: S, lookup: &Lookup) -> Prediction<S::Vector> {
        let (mut levels, mut sets) = ([simd.splat(0); INPUTS - 1], [0; INPUTS]);
        let mut learnt = [Learnt::default(); LEARNT];
        for kind in 0..LEARNT {
            (levels[kind], learnt[kind]) = self.memory.look_up(simd, lookup.keys[kind]);
            sets[kind] = kind * mixer::ROW_STATES + learnt[kind].state();
        }
        let predicted = lane_towards(lookup.node, self.matched.0);
        let run = if predicted.is_some() {
            self.matched.1
        } else {
            0
        };
        let level = simd.splat(i16::from(run > 0) << 13);
        levels[LEARNT] = simd.only(predicted.unwrap_or(0)).and(level);
        sets[LEARNT] = mixer::FIRST_MATCH_SET + (u32::BITS - run.leading_zeros()) as usize;

        let (mut scores, mut rows_found) = (simd.splat(0), 0);
        for probe in lookup.probes {
            let (row, found) = self.model.rows.fetch(probe);
            scores = scores.add(simd.widen(&row.0));
            rows_found += usize::from(found);
        }
        sets[LEARNT + 1] = mixer::FIRST_TRAINED_SET + rows_found;
        let evidence = Evidence {
            surprise: mixer::shortfall(simd, scores, MAX_SURPRISE).shl::<7>(),
            levels,
            sets,
        };
        Prediction {
            shares: self.weights.predict(simd, &evidence),
            evidence,
            learnt,
        }
    }

    /// Learns that the choice which was predicted last took `lane`.
    #[inline(always)]
    pub(super) fn update<S: Simd>(&mut self, simd: S, made: &Prediction<S::Vector>, lane: usize) {
        (self.memory).update(simd, &made.evidence.levels, &made.learnt, lane);
        if self.learns {
            (self.weights).learn(simd, &made.evidence, &made.shares, lane, self.rate_bits);
        }
    }
}
