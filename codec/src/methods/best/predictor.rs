//! Walks one record, a byte at a time. The encoder and the decoder differ only in how they
//! choose each lane.

use std::cell::Cell;

use super::Model;
use super::history::{History, LEARNT};
use super::memory::{Levels, Memory};
use super::mixer::{self, Evidence, INPUTS, Lanes, Shares, Weights};
use super::tree::{Branch, LANES, follow, lane_towards};
use crate::Result;

/// The mixer's weights stay as trained for this many bytes, too few to teach them anything.
const LEARN_FROM: usize = 1024;
const RATE_BITS: u32 = 12;
/// The trained rows count for at most 24 bits against a lane.
const MAX_SURPRISE: i16 = 24 * 8;

thread_local! {
    /// The tables of this thread's last record, so that the next one allocates nothing.
    static SPARE: Cell<Memory> = Cell::default();
}

pub(super) struct Predictor<'a> {
    model: &'a Model,
    history: History,
    memory: Memory,
    pub(super) weights: Weights,
    pub(super) learn_from: usize,
    pub(super) rate_bits: u32,
}

impl<'a> Predictor<'a> {
    pub(super) fn new(model: &'a Model) -> Self {
        let mut memory = SPARE.try_with(Cell::take).unwrap_or_default();
        memory.reset();
        Self {
            model,
            history: History::default(),
            memory,
            weights: model.weights.clone(),
            learn_from: LEARN_FROM,
            rate_bits: RATE_BITS,
        }
    }

    /// Finds the byte after `text`, with `choose` picking a lane at each node.
    #[inline(always)]
    pub(super) fn next(
        &mut self,
        text: &[u8],
        mut choose: impl FnMut(u8, &Shares) -> Result<usize>,
    ) -> Result<u8> {
        if !text.is_empty() {
            self.memory.advance(text, &self.history);
        }
        let (ranking, previous) = (&self.model.ranking, self.history.previous());
        let (foretold, run) = self.memory.foretold(text);
        let (mut node, foretold) = (0, ranking.rank(previous, foretold));
        loop {
            let learnt = self.history.learnt();
            let mut places = [(0, 0); LEARNT];
            for (kind, place) in places.iter_mut().enumerate() {
                *place = self
                    .memory
                    .place(self.history.key(kind, learnt[kind], node));
            }
            let repeat = lane_towards(node, foretold).filter(|_| run > 0);
            let evidence = self.gather(node, &places, repeat.unwrap_or(LANES), run);
            let shares = self.weights.predict(&evidence);
            let lane = choose(node, &shares)?;
            for ((slot, check), levels) in places.into_iter().zip(&evidence.levels) {
                *self.memory.slot(slot) = Levels::after(levels, lane, check);
            }
            if text.len() >= self.learn_from {
                self.weights.learn(&evidence, &shares, lane, self.rate_bits);
            }
            match follow(node, lane) {
                Branch::Node(next) => node = next,
                Branch::Rank(rank) => {
                    let byte = ranking.byte(previous, rank)?;
                    self.history.push(byte);
                    return Ok(byte);
                }
            }
        }
    }

    /// `repeat` is the lane that the repeat foretells, or [`LANES`].
    #[inline(always)]
    fn gather(
        &mut self,
        node: u8,
        places: &[(usize, u8); LEARNT],
        repeat: usize,
        run: u32,
    ) -> Evidence {
        let (rows, contexts) = (&self.model.rows, self.history.trained());
        let (mut scores, mut found): (Lanes, usize) = ([0; 16], 0);
        for (kind, &context) in contexts.iter().enumerate() {
            let (slot, check) = rows.place(self.history.key(kind, context, node));
            let row = &rows.slot(slot).0;
            let matches = row[LANES] == check;
            found += usize::from(matches);
            for (score, &weight) in scores.iter_mut().zip(row) {
                *score += i16::from(weight) & -i16::from(matches);
            }
        }
        let (mut levels, mut sets) = ([[0; 16]; INPUTS - 1], [0; INPUTS]);
        for (kind, &(slot, check)) in places.iter().enumerate() {
            levels[kind] = self.memory.slot(slot).checked(check);
            sets[kind] = kind * mixer::ROW_STATES + row_state(&levels[kind]);
        }
        levels[LEARNT] = std::array::from_fn(|lane| u8::from(lane == repeat && lane < LANES) << 7);
        let run = std::hint::select_unpredictable(repeat < LANES, run.min(64), 0);
        sets[LEARNT] = mixer::FIRST_REPEAT_SET + (u32::BITS - run.leading_zeros()) as usize;
        sets[LEARNT + 1] = mixer::FIRST_TRAINED_SET + found;
        Evidence {
            surprise: mixer::shortfall(scores, MAX_SURPRISE).map(|eighths| eighths << 7),
            levels,
            sets,
        }
    }
}

/// How much a learnt row has seen, from the sum of its levels.
#[inline(always)]
fn row_state(levels: &[u8; 16]) -> usize {
    let sum: u32 = levels.iter().map(|&level| u32::from(level)).sum();
    (sum as usize / 30).min(mixer::ROW_STATES - 1)
}

impl Drop for Predictor<'_> {
    fn drop(&mut self) {
        if self.memory.is_small() {
            // While the thread is ending there is no next record to keep them for.
            let _ = SPARE.try_with(|spare| spare.set(std::mem::take(&mut self.memory)));
        }
    }
}
