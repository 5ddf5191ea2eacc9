//! Keeps the work on blocks that fail in proportion to the input.

use crate::frame::block::{Block, MAX_SIZE, MAX_UNSIZED};

/// Blocks may claim this many bytes in all, and more for each byte of input and of text.
const BASE: u64 = 8 * MAX_SIZE as u64;
/// Noise claims up to about 600.
const PER_INPUT_BYTE: u64 = 4096;
const PER_TEXT_BYTE: u64 = 4;

/// The bytes that the blocks which were tried have claimed.
#[derive(Default)]
pub(super) struct Allowance(u64);

impl Allowance {
    /// Whether any is left at `offset` of the input, after `text_len` bytes of text.
    pub fn is_left(&self, offset: u64, text_len: u64) -> bool {
        self.0 <= BASE + PER_INPUT_BYTE * offset + PER_TEXT_BYTE * text_len
    }

    /// Counts a block with a payload of `len` bytes.
    pub fn spend(&mut self, block: &Block, len: usize) {
        // Plain text is full of short headers with no size, and they fail at once.
        let guess = (64 * len).min(MAX_UNSIZED);
        self.0 += block.method.map_or(len, |_| block.size.unwrap_or(guess)) as u64;
    }
}
