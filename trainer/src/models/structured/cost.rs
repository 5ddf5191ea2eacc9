//! Costs, in 256ths of a bit. They are integers, so that no sum depends on its order.

use syllabary_core::coding::ans::log2;

pub(super) type Cost = i64;

pub(super) const BIT: Cost = syllabary_core::methods::structured::BIT as Cost;
/// The weight of one occurrence. Weights are fixed-point, because smoothing passes fractions of an
/// occurrence from a context to its fallback.
pub(super) const ONE: u32 = 16;
/// The Kneser-Ney discount: the weight that each edge gives to its context's escape, to allow for
/// symbols that training has not seen there.
pub(super) const DISCOUNT: u32 = 12;

// Penalties for the parts of a model, for the bytes and the time that they take. These and the
// other thresholds of training were tuned on held-out records.
/// The penalty for a step, and for an escape.
pub(super) const STEP_COST: Cost = 5 * BIT / 2;
pub(super) const EDGE_COST: Cost = 16 * BIT;
pub(super) const STATE_COST: Cost = 12 * BIT;

/// The penalty for storing a token of `len` bytes. It is low for each byte, since a long token
/// mostly contains shorter ones, which then need no bytes of their own.
pub(super) fn token_cost(len: usize) -> Cost {
    16 * BIT + len.min(128) as Cost * 3 * BIT / 8
}

/// The cost of a choice whose probability is `part / whole`.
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
