//! The adaptive part of the model: statistics of the record's own contexts, and a match model,
//! which predicts the byte that followed the previous occurrence of the last few bytes.
//!
//! The tables start small and double as the record grows, so a short record has little to clear.

use alloc::vec::Vec;
use core::hint::select_unpredictable;

use super::history::{History, mix};
use super::mixer::{Lanes, only};
use super::tree::LANES;
use crate::cpu::prefetch;

const FIRST_ROWS: usize = 1 << 12;
/// 32 MiB of rows, and 4 MiB of positions.
const MAX_ROWS: usize = 1 << 20;
/// The tables double when they have fewer slots than this for each row that was started.
const SLOTS_PER_ROW: usize = 3;
/// A match starts once this many bytes are equal.
const MIN_MATCH_LEN: u32 = 7;

/// The statistics of one context.
#[derive(Clone, Copy, Default)]
pub(super) struct Learnt {
    /// For each lane, a moving average of how often it was taken. The last lane is unused.
    pub(super) levels: Lanes,
    /// Twice the number of visits (counted up to 7), plus 1 if the last lane taken had been seen in
    /// this context before.
    pub(super) state: u8,
}

#[derive(Default)]
pub(super) struct Memory {
    /// The levels, with the check and the state in the last lane.
    rows: Vec<Lanes>,
    started: usize,
    /// By a hash of some bytes, the position after their last appearance; 0 for none.
    positions: Vec<u32>,
    /// The match: the position of the byte that it predicts next, and one more than the number of
    /// bytes that it has predicted correctly. The second is 0 when there is no match.
    current_match: (usize, u32),
}

impl Memory {
    /// Forgets everything.
    pub(super) fn reset(&mut self) {
        self.rows.clear();
        self.rows.resize(FIRST_ROWS, Lanes::ZERO);
        self.positions.clear();
        self.positions.resize(FIRST_ROWS, 0);
        (self.started, self.current_match) = (0, (0, 0));
    }

    /// Whether this is small enough to keep for the thread's next record.
    pub(super) fn is_small(&self) -> bool {
        self.rows.capacity() <= 1 << 17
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

    /// A key's row, or a new one if another context has its slot.
    #[inline(always)]
    pub(super) fn look_up(&self, key: u64) -> Learnt {
        let row = &self.rows[self.slot(key)];
        let found = row.as_array()[LANES] & !15 == check(key);
        let row = select_unpredictable(found, row, &Lanes::ZERO);
        Learnt {
            levels: *row,
            state: row.as_array()[LANES] as u8 & 15,
        }
    }

    /// Updates a key's row after `lane` was taken: all levels decay, and that lane's rises.
    #[inline(always)]
    pub(super) fn update(&mut self, key: u64, learnt: &Learnt, lane: usize) {
        let faded = learnt.levels - (learnt.levels >> 4);
        let known = learnt.levels.as_array()[lane] != 0;
        let state = (learnt.state / 2 + 1).min(7) * 2 + u8::from(known);
        let slot = self.slot(key);
        let row = &mut self.rows[slot];
        *row = faded + (((Lanes::splat(1 << 14) - faded) >> 2) & only(lane));
        row.as_mut_array()[LANES] = check(key) | i16::from(state);
        self.started += usize::from(learnt.state == 0);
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

    /// Grows the tables if needed, and updates the match with the last byte of `text`, which
    /// `history` already includes.
    #[inline(always)]
    pub(super) fn advance(&mut self, text: &[u8], history: &History) {
        if self.started > self.rows.len() / SLOTS_PER_ROW && self.rows.len() < MAX_ROWS {
            self.grow();
        }
        let Some(end) = text.last_chunk::<8>() else {
            return;
        };
        let (next, run) = self.current_match;
        let held = (run > 0) & (text[next] == history.previous());

        // The hash leaves out the last byte, so that its slot could be prefetched one byte earlier.
        let slot = self.slot(mix(0, history.order(MIN_MATCH_LEN) >> 8));
        let candidate = core::mem::replace(&mut self.positions[slot], text.len() as u32);
        prefetch(
            &self.positions,
            self.slot(mix(0, history.order(MIN_MATCH_LEN - 1))),
        );

        // A position may be 0 (none), or have wrapped past 4 GiB. Both point to earlier text, which
        // is compared like any other candidate.
        let after = (candidate as usize).max(8);
        let earlier = text[..after].last_chunk().unwrap_or(end);
        let differing =
            (u64::from_le_bytes(*earlier) ^ u64::from_le_bytes(*end)) >> (64 - 8 * MIN_MATCH_LEN);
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

/// Twelve bits of a key that no slot depends on, above four zeros.
#[inline(always)]
fn check(key: u64) -> i16 {
    (key >> 24) as i16 & !15
}

fn double<T: Copy>(table: &mut Vec<T>) {
    if table.capacity() < 2 * table.len() {
        let mut larger = crate::pages::table(2 * table.len());
        larger.extend_from_slice(table);
        *table = larger;
    }
    table.extend_from_within(..);
}
