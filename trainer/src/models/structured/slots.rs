//! Quantises a state's weights for rANS. A state's table has a power of two of *slots*, and each
//! edge gets a number of them in proportion to its probability.

use syllabary_core::methods::structured::MAX_PRECISION;

use super::cost::{Cost, ONE, bits};

/// The precision (the base-2 logarithm of the table's size) and the slots for each of `weights`. A
/// larger table codes more exactly but takes more cache, so each slot must save `slot_cost`.
pub(super) fn divide(weights: &[u32], slot_cost: Cost) -> (u8, Vec<u16>) {
    let least = (weights.len() + weights.len() / 4)
        .next_power_of_two()
        .ilog2() as u8;
    let least = least.clamp(3, MAX_PRECISION);
    let priced = |precision: u8| {
        let slots = round(weights, 1 << precision);
        let coded = |(&weight, &slots): (&u32, &u16)| {
            Cost::from(weight) * bits(slots.into(), 1 << precision)
        };
        let coded: Cost = weights.iter().zip(&slots).map(coded).sum();
        (
            coded / Cost::from(ONE) + (slot_cost << precision),
            precision,
            slots,
        )
    };
    let mut best = priced(least);
    for precision in least + 1..=MAX_PRECISION {
        match priced(precision) {
            finer if finer.0 < best.0 => best = finer,
            _ => break,
        }
    }
    (best.1, best.2)
}

/// Numbers in proportion to the two or more `weights`, each at least 1, that add up to `total`.
fn round(weights: &[u32], total: u32) -> Vec<u16> {
    let mut order: Vec<usize> = (0..weights.len()).collect();
    order.sort_by_key(|&index| weights[index]);
    let mut weight_left: u64 = weights.iter().map(|&weight| u64::from(weight)).sum();
    let (mut slots, mut left) = (vec![0; weights.len()], u64::from(total));
    // The lightest first, so that the heaviest takes up what rounding leaves.
    for (done, &index) in order.iter().enumerate() {
        let (weight, waiting) = (u64::from(weights[index]), (order.len() - done - 1) as u64);
        let share = ((weight * left + weight_left / 2) / weight_left).clamp(1, left - waiting);
        slots[index] = share as u16;
        (left, weight_left) = (left - share, weight_left - weight);
    }
    slots
}
