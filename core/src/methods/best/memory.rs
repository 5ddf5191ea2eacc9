//! What a record has taught so far: the lanes taken in its contexts, and its longest repeat.
//!
//! The tables start small and double as the record grows, so a short one clears little.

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
/// A repeat is followed once this many bytes agree.
const REPEAT_LEN: u32 = 7;

/// What a context has seen.
#[derive(Clone, Copy, Default)]
pub(super) struct Learnt {
    /// How much each lane was taken lately. The last lane means nothing.
    pub(super) levels: Lanes,
    /// Twice the number of sightings, up to 7, plus 1 if the last one was no novelty.
    pub(super) state: u8,
}

#[derive(Default)]
pub(super) struct Memory {
    /// The levels, with the check and the state in the last lane.
    rows: Vec<Lanes>,
    started: usize,
    /// By a hash of some bytes, the position after their last appearance; 0 for none.
    positions: Vec<u32>,
    /// Where the text after the repeat goes on, and how many bytes it has foretold, plus one.
    /// The second is 0 when there is no repeat.
    repeat: (usize, u32),
}

impl Memory {
    /// Forgets everything.
    pub(super) fn reset(&mut self) {
        self.rows.clear();
        self.rows.resize(FIRST_ROWS, Lanes::ZERO);
        self.positions.clear();
        self.positions.resize(FIRST_ROWS, 0);
        (self.started, self.repeat) = (0, (0, 0));
    }

    /// Whether this is small enough to keep for the thread's next record.
    pub(super) fn is_small(&self) -> bool {
        self.rows.capacity() <= 1 << 17
    }

    /// A key's slot in either table. Reversed, its best bits are those that a small table uses.
    #[inline(always)]
    fn slot(&self, key: u64) -> usize {
        key.swap_bytes() as usize & (self.rows.len() - 1)
    }

    /// Asks for the memory of a key's row.
    #[inline(always)]
    pub(super) fn expect(&self, key: u64) {
        prefetch(&self.rows, self.slot(key));
    }

    /// A key's row, or a new one if another context has its slot.
    #[inline(always)]
    pub(super) fn recall(&self, key: u64) -> Learnt {
        let row = &self.rows[self.slot(key)];
        let found = row.as_array()[LANES] & !15 == check(key);
        let row = select_unpredictable(found, row, &Lanes::ZERO);
        Learnt {
            levels: *row,
            state: row.as_array()[LANES] as u8 & 15,
        }
    }

    /// Stores what `learnt` becomes when `lane` is taken: all levels fade, and that one rises.
    #[inline(always)]
    pub(super) fn note(&mut self, key: u64, learnt: &Learnt, lane: usize) {
        let faded = learnt.levels - (learnt.levels >> 4);
        let known = learnt.levels.as_array()[lane] != 0;
        let state = (learnt.state / 2 + 1).min(7) * 2 + u8::from(known);
        let slot = self.slot(key);
        let row = &mut self.rows[slot];
        *row = faded + (((Lanes::splat(1 << 14) - faded) >> 2) & only(lane));
        row.as_mut_array()[LANES] = check(key) | i16::from(state);
        self.started += usize::from(learnt.state == 0);
    }

    /// The byte that the repeat foretells after `text`, and how many it has foretold, plus one.
    #[inline(always)]
    pub(super) fn foretold(&self, text: &[u8]) -> (u8, u32) {
        (text.get(self.repeat.0).copied().unwrap_or(0), self.repeat.1)
    }

    /// Notes the last byte of `text`, which `history` has been told of.
    #[inline(always)]
    pub(super) fn advance(&mut self, text: &[u8], history: &History) {
        if self.started > self.rows.len() / SLOTS_PER_ROW && self.rows.len() < MAX_ROWS {
            self.grow();
        }
        let Some(end) = text.last_chunk::<8>() else {
            return;
        };
        let (next, run) = self.repeat;
        let held = (run > 0) & (text[next] == history.previous());

        // The hash leaves out the last byte, so its slot could be asked for one byte ago.
        let slot = self.slot(mix(0, history.order(REPEAT_LEN) >> 8));
        let candidate = core::mem::replace(&mut self.positions[slot], text.len() as u32);
        prefetch(
            &self.positions,
            self.slot(mix(0, history.order(REPEAT_LEN - 1))),
        );

        // A position of 0 is none, and one past 4 GiB has wrapped: both lead to early text.
        let after = (candidate as usize).max(8);
        let earlier = text[..after].last_chunk().unwrap_or(end);
        let differing =
            (u64::from_le_bytes(*earlier) ^ u64::from_le_bytes(*end)) >> (64 - 8 * REPEAT_LEN);
        let found = (differing == 0) & (after < text.len());
        let fresh = select_unpredictable(found, (after, 1), (0, 0));
        self.repeat = select_unpredictable(held, (next + 1, (run + 1).min(64)), fresh);
    }

    /// Each entry then stands in both of the slots that its key may now name.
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
