//! The match finder for passages: copies from the model's text.

use alloc::vec;
use alloc::vec::Vec;

use super::candidates::Repeat;
use super::model::MAX_TEXT;
use super::scan::common_prefix;

/// A shorter passage costs about as much as the tokens that it would replace.
pub const MIN_PASSAGE: usize = 12;
const PLACE_BITS: u32 = MAX_TEXT.ilog2();
const MAX_SLOTS: usize = 1 << 19;

/// A hash table of the positions in the model's text that are not inside a word.
pub(super) struct Passages {
    /// A position in the low bits. The high bits hold more of its hash, so that most mismatches are
    /// rejected without reading the text.
    slots: Vec<u32>,
}

impl Passages {
    pub fn new(text: &[u8]) -> Self {
        let len = text.len().next_power_of_two().min(MAX_SLOTS);
        let mut slots = vec![0; len];
        // Inserting backwards lets the earliest position win each slot.
        for at in (0..text.len()).rev() {
            let in_word = at > 0 && text[at - 1..=at].iter().all(u8::is_ascii_alphabetic);
            if let Some((slot, check)) = hash(&text[at..]).filter(|_| !in_word) {
                slots[slot & (len - 1)] = check << PLACE_BITS | at as u32;
            }
        }
        Self { slots }
    }

    /// A passage of `stored`, the model's text, that `text` starts with.
    #[inline(always)]
    pub fn find(&self, stored: &[u8], text: &[u8], limit: usize) -> Option<Repeat> {
        let (slot, check) = hash(text)?;
        let entry = self.slots[slot & (self.slots.len() - 1)];
        if entry >> PLACE_BITS != check {
            return None;
        }
        let from = entry as usize % MAX_TEXT;
        let len = common_prefix(&stored[from..], text, limit);
        (len >= MIN_PASSAGE).then_some(Repeat {
            is_passage: true,
            from,
            len,
        })
    }
}

/// A slot's number, not yet masked to the table's size, and the check bits to store in it.
#[inline(always)]
fn hash(text: &[u8]) -> Option<(usize, u32)> {
    const MULTIPLIER: u64 = 0x9e37_79b9_7f4a_7c15;
    let start: &[u8; MIN_PASSAGE] = text.first_chunk()?;
    let first = u64::from_le_bytes(*start.first_chunk()?).wrapping_mul(MULTIPLIER);
    let last = u64::from_le_bytes(*start.last_chunk()?);
    let hash = (first.rotate_left(32) ^ last).wrapping_mul(MULTIPLIER);
    Some(((hash >> 32) as usize, (hash >> (32 + PLACE_BITS)) as u32))
}
