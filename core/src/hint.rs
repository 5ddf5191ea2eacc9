//! The hint: hashed 4-gram statistics that cheaply estimate how well a dictionary suits a text.
//!
//! Preparing a codec takes far longer than compressing a short text, so the frame writer cannot try
//! every language. The hint is read in place, and only an encoder reads it.

use crate::Tag;

/// The section: for each slot, what a 4-gram that falls into it costs.
pub const TAG: Tag = *b"HINT";
/// The number of slots, which is the length of the section.
pub const SLOTS: usize = 1 << 15;
/// Costs are in units of `1 / PER_BIT` bits.
pub const PER_BIT: usize = 8;

/// The body of the section. A text more like the training text costs less.
pub type Costs = [u8; SLOTS];

/// The slot of the 4-gram that ends at `text[at]`, as if spaces came before the text.
#[inline]
pub fn slot(text: &[u8], at: usize) -> usize {
    let gram = match text[..=at].last_chunk() {
        Some(&gram) => u32::from_be_bytes(gram),
        None => (text[..=at].iter()).fold(u32::from_be_bytes(*b"    "), |gram, &byte| {
            gram << 8 | u32::from(byte)
        }),
    };
    (gram.wrapping_mul(0x9e37_79b1) >> (32 - SLOTS.ilog2())) as usize
}

/// The slot at each byte of `text`.
pub fn slots(text: &[u8]) -> impl Iterator<Item = usize> {
    (0..text.len()).map(|at| slot(text, at))
}
