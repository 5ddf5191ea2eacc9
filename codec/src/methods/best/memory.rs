//! What a record has taught so far: the lanes taken in its contexts, and its longest repeat.
//!
//! The tables start small and double as the record grows, so a short one clears little.

use super::history::{History, mix};
use super::tree::LANES;

const FIRST_ROWS: usize = 1 << 11;
/// 32 MiB of rows, and 2 MiB of positions.
const MAX_ROWS: usize = 1 << 21;
/// The tables double when they have fewer rows than this for each byte so far.
const ROWS_PER_BYTE: usize = 12;
const ROWS_PER_POSITION: usize = 4;
/// A repeat is looked for by this many bytes.
const REPEAT_LEN: usize = 6;

/// How much each lane was taken lately, then the check.
#[derive(Clone, Copy, Default)]
#[repr(align(16))]
pub(super) struct Levels(pub(super) [u8; 16]);

#[derive(Default)]
pub(super) struct Memory {
    rows: Vec<Levels>,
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
        self.rows.resize(FIRST_ROWS, Levels::default());
        self.positions.clear();
        self.positions.resize(FIRST_ROWS / ROWS_PER_POSITION, 0);
        self.repeat = (0, 0);
    }

    /// Whether this is small enough to keep for the thread's next record.
    pub(super) fn is_small(&self) -> bool {
        self.rows.capacity() <= 1 << 18
    }

    /// The slot and the check of a key.
    #[inline(always)]
    pub(super) fn place(&self, key: u64) -> (usize, u8) {
        (
            (key >> 32) as usize & (self.rows.len() - 1),
            (key >> 56) as u8,
        )
    }

    #[inline(always)]
    pub(super) fn slot(&mut self, slot: usize) -> &mut Levels {
        &mut self.rows[slot]
    }

    /// The byte that the repeat foretells after `text`, and how many it has foretold, plus one.
    #[inline(always)]
    pub(super) fn foretold(&self, text: &[u8]) -> (u8, u32) {
        (text.get(self.repeat.0).copied().unwrap_or(0), self.repeat.1)
    }

    /// Notes the last byte of `text`, which `history` has been told of.
    #[inline(always)]
    pub(super) fn advance(&mut self, text: &[u8], history: &History) {
        if self.rows.len() / ROWS_PER_BYTE < text.len() && self.rows.len() < MAX_ROWS {
            // Each entry then stands in both of the slots that its key may now name.
            self.rows.extend_from_within(..);
            self.positions.extend_from_within(..);
        }
        let (next, run) = self.repeat;
        let held = (run > 0) & (text[next] == history.previous());
        self.repeat =
            std::hint::select_unpredictable(held, (next + 1, run.saturating_add(1)), (0, 0));
        let Some(end) = text.last_chunk::<REPEAT_LEN>() else {
            return;
        };
        let slot =
            (mix(0, history.order(REPEAT_LEN as u32)) >> 40) as usize & (self.positions.len() - 1);
        let earlier = std::mem::replace(&mut self.positions[slot], text.len() as u32) as usize;
        if !held && earlier < text.len() && text[..earlier].last_chunk() == Some(end) {
            self.repeat = (earlier, 1);
        }
    }
}

impl Levels {
    /// The levels if the check is right, and else none. The last lane is 0.
    #[inline(always)]
    pub(super) fn checked(&self, check: u8) -> [u8; 16] {
        let mask = 0u8.wrapping_sub(u8::from(self.0[LANES] == check));
        let lanes = u128::MAX >> 8;
        std::array::from_fn(|lane| self.0[lane] & mask & lanes.to_le_bytes()[lane])
    }

    /// `levels` after `lane` is taken: all fade, and that one rises.
    #[inline(always)]
    pub(super) fn after(levels: &[u8; 16], lane: usize, check: u8) -> Self {
        Self(std::array::from_fn(|index| {
            let faded = levels[index] - (levels[index] >> 4);
            let taken = 0u8.wrapping_sub(u8::from(index as u8 == lane as u8));
            let last = 0u8.wrapping_sub(u8::from(index == LANES));
            (faded + (!faded >> 2 & taken)) | check & last
        }))
    }
}
