//! The adaptive part of the model: statistics of the record's own contexts, and a match model,
//! which predicts the byte that followed the previous occurrence of the last few bytes.
//!
//! The tables start small and double as the record grows, so a short record has little to clear.

use alloc::vec::Vec;
use core::hint::select_unpredictable;
use core::mem::take;

use super::history::mix;
use super::tree::LANES;
use super::vector::{Lanes, Simd, Vector};
use crate::cpu::prefetch;
use crate::reuse::per_thread;

const FIRST_ROWS: usize = 1 << 12;
/// 32 MiB of rows, and 4 MiB of positions.
const MAX_ROWS: usize = 1 << 20;
/// The tables double when they have fewer slots than this for each row that was started.
const SLOTS_PER_ROW: usize = 3;
/// A match starts once this many bytes are equal.
const MIN_MATCH_LEN: u32 = 7;

/// A thread keeps tables for its next records, with at most this many rows in all.
const MAX_KEPT_ROWS: usize = 1 << 17;

per_thread! {
    /// The tables of this thread's last records, so that the next ones allocate nothing.
    mod spare: Vec<(Vec<Lanes>, Vec<u32>)>
}

/// Where the statistics of one context go, and how much they have seen.
#[derive(Clone, Copy, Default)]
pub(super) struct Learnt {
    slot: u32,
    /// The row's last lane: its check and its state.
    tail: u32,
}

impl Learnt {
    /// Twice the number of visits (counted up to 7), plus 1 if the last lane taken had been seen in
    /// this context before.
    #[inline(always)]
    pub(super) fn state(self) -> usize {
        self.tail as usize & 15
    }
}

pub(super) struct Memory {
    /// For each lane, its *level*: a moving average of how often it was taken. The last lane has the
    /// check and the state.
    rows: Vec<Lanes>,
    started: usize,
    /// By a hash of some bytes, the position after their last appearance; 0 for none.
    positions: Vec<u32>,
    /// The match: the position of the byte that it predicts next, and one more than the number of
    /// bytes that it has predicted correctly. The second is 0 when there is no match.
    current_match: (usize, u32),
}

impl Memory {
    /// One that has seen nothing.
    pub(super) fn new() -> Self {
        let mut kept = spare::take();
        let (mut rows, mut positions) = kept.pop().unwrap_or_default();
        spare::keep(kept);
        rows.clear();
        rows.resize(FIRST_ROWS, Lanes::default());
        positions.clear();
        positions.resize(FIRST_ROWS, 0);
        Self {
            rows,
            started: 0,
            positions,
            current_match: (0, 0),
        }
    }

    /// A key's slot in either table. The bytes are reversed so that even a small table uses the
    /// key's top bits, which are the best mixed.
    #[inline(always)]
    fn slot(&self, key: u64) -> usize {
        key.swap_bytes() as usize & (self.rows.len() - 1)
    }

    /// Prefetches a key's row.
    #[inline(always)]
    pub(super) fn prefetch_row(&self, key: u64) {
        prefetch(&self.rows, self.slot(key));
    }

    /// The levels of a key's row, or of a new one if another context has its slot.
    #[inline(always)]
    pub(super) fn look_up<S: Simd>(&self, simd: S, key: u64) -> (S::Vector, Learnt) {
        let (slot, check) = (self.slot(key), check(key));
        let row = &self.rows[slot];
        let tail = u32::from(row.0[LANES] as u16);
        let found = tail ^ check < 16;
        let (row, tail) = select_unpredictable(found, (row, tail), (&Lanes([0; 16]), check));
        (
            simd.load(row),
            Learnt {
                slot: slot as u32,
                tail,
            },
        )
    }

    /// Updates the rows of a choice that took `lane`: all levels decay, and that lane's rises.
    #[inline(always)]
    pub(super) fn update<S: Simd>(
        &mut self,
        simd: S,
        levels: &[S::Vector],
        learnt: &[Learnt],
        lane: usize,
    ) {
        /// By its state, what a visit adds to a row's tail, if its lane is new to the row.
        const VISIT: [i32; 16] = [2, 1, 2, 1, 2, 1, 2, 1, 2, 1, 2, 1, 2, 1, 0, -1];
        let (rows, mut started) = (&mut self.rows[..], 0);
        for (levels, learnt) in levels.iter().zip(learnt) {
            let faded = levels.sub(levels.shr::<4>());
            let rise = simd.splat(1 << 14).sub(faded).shr::<2>();
            let known = levels.store().0[lane % 16] != 0;
            let row = &mut rows[learnt.slot as usize];
            *row = faded.add(rise.and(simd.only(lane))).store();
            row.0[LANES] = (learnt.tail as i32 + VISIT[learnt.state()] + i32::from(known)) as i16;
            started += usize::from(learnt.state() == 0);
        }
        self.started += started;
    }

    /// The byte that the match predicts after `text`, and one more than the number that it has
    /// predicted correctly, or 0 if there is no match.
    #[inline(always)]
    pub(super) fn predicted(&self, text: &[u8]) -> (u8, u32) {
        (
            text.get(self.current_match.0).copied().unwrap_or(0),
            self.current_match.1,
        )
    }

    /// Grows the tables if needed, and updates the match with the last byte of `text`. `last` has
    /// its last eight bytes, the latest lowest.
    #[inline(always)]
    pub(super) fn advance(&mut self, text: &[u8], last: u64) {
        if self.started > self.rows.len() / SLOTS_PER_ROW && self.rows.len() < MAX_ROWS {
            self.grow();
        }
        if text.len() < 8 {
            return;
        }
        let (next, run) = self.current_match;
        let held = (run > 0) & (text[next] == last as u8);

        // The hash leaves out the last byte, so that its slot could be prefetched one byte earlier.
        let hashed = |bytes: u64| mix(0, bytes % (1 << (8 * (MIN_MATCH_LEN - 1))));
        let slot = self.slot(hashed(last >> 8));
        let candidate = core::mem::replace(&mut self.positions[slot], text.len() as u32);
        prefetch(&self.positions, self.slot(hashed(last)));

        // A position may be 0 (none), or have wrapped past 4 GiB. Both point to earlier text, which
        // is compared like any other candidate.
        let after = (candidate as usize).max(8);
        let earlier = u64::from_be_bytes(*text[..after].last_chunk().unwrap_or(&[0; 8]));
        let differing = (earlier ^ last) << (64 - 8 * MIN_MATCH_LEN);
        let found = (differing == 0) & (after < text.len());
        let fresh = select_unpredictable(found, (after, 1), (0, 0));
        self.current_match = select_unpredictable(held, (next + 1, (run + 1).min(64)), fresh);
    }

    /// Doubles the tables. Each entry is copied to both of the slots that its key may now select.
    #[cold]
    fn grow(&mut self) {
        double(&mut self.rows);
        double(&mut self.positions);
    }
}

impl Drop for Memory {
    fn drop(&mut self) {
        let mut kept = spare::take();
        let rows: usize = kept.iter().map(|(rows, _)| rows.capacity()).sum();
        if rows + self.rows.capacity() <= MAX_KEPT_ROWS {
            kept.push((take(&mut self.rows), take(&mut self.positions)));
        }
        spare::keep(kept);
    }
}

/// Twelve bits of a key that no slot depends on, above four zeros.
#[inline(always)]
fn check(key: u64) -> u32 {
    (key >> 24) as u32 & 0xfff0
}

fn double<T: Copy>(table: &mut Vec<T>) {
    if table.capacity() < 2 * table.len() {
        let mut larger = crate::pages::table(2 * table.len());
        larger.extend_from_slice(table);
        *table = larger;
    }
    table.extend_from_within(..);
}
