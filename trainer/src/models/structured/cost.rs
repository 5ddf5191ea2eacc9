//! Costs, in 256ths of a bit. They are integers, so that no sum depends on its order.

use syllabary_core::coding::ans::log2;

pub(super) type Cost = i64;

pub(super) const BIT: Cost = syllabary_core::methods::structured::BIT as Cost;
/// What one occurrence weighs. Parts of it pass from a context to its fallback.
pub(super) const ONE: u32 = 16;
/// The weight that each edge gives up to its context's escape, for what training has not seen.
pub(super) const DISCOUNT: u32 = 12;

// What the parts of a model are charged, for their bytes and for the time that they take. These and
// the other thresholds of training were tuned on held-out records.
/// The charge for a step, and for an escape.
pub(super) const STEP_COST: Cost = 5 * BIT / 2;
pub(super) const EDGE_COST: Cost = 16 * BIT;
pub(super) const STATE_COST: Cost = 12 * BIT;

/// The charge for storing a token of `len` bytes. A long one mostly holds shorter ones, which then
/// need no bytes of their own.
pub(super) fn token_cost(len: usize) -> Cost {
    16 * BIT + len.min(128) as Cost * 3 * BIT / 8
}

/// The cost of a choice that has `part` of the weight `whole`.
pub(super) fn bits(part: u32, whole: u32) -> Cost {
    lg(whole) - lg(part)
}

/// The cost of an edge that `count` of its context's `total` occurrences took.
pub(super) fn edge_bits(count: u32, total: u32) -> Cost {
    bits(count * ONE - DISCOUNT, total * ONE)
}

fn lg(number: u32) -> Cost {
    static SMALL: [u16; 4096] = {
        let (mut table, mut number) = ([0; 4096], 1);
        while number < table.len() {
            table[number] = log2(number as u64) as u16;
            number += 1;
        }
        table
    };
    match SMALL.get(number as usize) {
        Some(&small) => small.into(),
        None => log2(number.into()).into(),
    }
}
