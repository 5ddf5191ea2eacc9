//! The hash table of an LZ77 match finder, which finds repeats within a record.
//!
//! A thread reuses the table from record to record. Each record's positions are numbered after the
//! previous record's, so stale entries are recognised without clearing the table, and no earlier
//! record can change the result.

use alloc::vec;
use alloc::vec::Vec;

use super::candidates::Repeat;
use super::scan::common_prefix;

/// The bytes that are hashed, and so the shortest repeat that is found.
pub const MIN_REPEAT: usize = 4;
/// No repeat is looked for this far back or farther.
pub const WINDOW: usize = 1 << 20;
const MAX_HASH_BITS: u32 = 16;

#[derive(Default)]
pub(super) struct History {
    latest: Vec<u32>,
    /// The number given to the record's first position. Those of earlier records are lower.
    base: u32,
    end: u32,
    shift: u32,
}

impl History {
    /// Forgets all positions, for a text of `len` bytes, which is below 2^31.
    #[inline(always)]
    pub fn start(&mut self, len: usize) {
        // A short record uses only the start of the table, which then stays in the fastest cache.
        let bits = (len.next_power_of_two().ilog2()).clamp(8, MAX_HASH_BITS);
        if self.latest.len() < 1 << bits || self.end >= 1 << 31 {
            (self.latest, self.end) = (vec![0; self.latest.len().max(1 << bits)], 0);
        }
        (self.base, self.shift) = (self.end + 1, 32 - bits);
        self.end += len as u32;
    }

    /// Inserts the position `at`, and returns the previous position with the same hash.
    #[inline(always)]
    pub fn insert(&mut self, text: &[u8], at: usize) -> Option<usize> {
        let bytes = *text[at..].first_chunk::<MIN_REPEAT>()?;
        let slot = u32::from_le_bytes(bytes).wrapping_mul(0x9e37_79b1) >> self.shift;
        let earlier = core::mem::replace(&mut self.latest[slot as usize], self.base + at as u32);
        Some(earlier.checked_sub(self.base)? as usize)
    }
}

/// The match of up to `limit` bytes between the text at `at` and the earlier text at `from`.
#[inline(always)]
pub(super) fn repeat(text: &[u8], from: usize, at: usize, limit: usize) -> Option<Repeat> {
    if from >= at || at - from >= WINDOW {
        return None;
    }
    let len = common_prefix(&text[from..], &text[at..], limit);
    (len >= MIN_REPEAT).then_some(Repeat {
        is_passage: false,
        from,
        len,
    })
}
