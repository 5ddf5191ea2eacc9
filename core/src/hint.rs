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

/// The slot of the 4-gram that ends at each byte of `text`, as if spaces came before it.
pub fn slots(text: &[u8]) -> impl Iterator<Item = usize> {
    text.iter()
        .scan(u32::from_be_bytes(*b"    "), |gram, &byte| {
            *gram = *gram << 8 | u32::from(byte);
            Some((gram.wrapping_mul(0x9e37_79b1) >> (32 - SLOTS.ilog2())) as usize)
        })
}

/// What `text` costs by the hint in `section`: less for a text more like the training text. `None`
/// if the section is no hint.
pub fn cost(section: &[u8], text: &[u8]) -> Option<usize> {
    let costs: &[u8; SLOTS] = section.try_into().ok()?;
    Some(slots(text).map(|slot| usize::from(costs[slot])).sum())
}
