//! Estimates how repetitive a block is, which a sample cannot show, by counting distinct 8-grams.
//!
//! The output of block sorting grows with each new string, and little with one that is repeated.

const GRAM_LEN: usize = size_of::<u64>();
const SLOT_BITS: u32 = 18;
/// In a long text only a fraction of the grams is counted: about this many, or up to twice as many.
const COUNTED: usize = 8 << 10;

/// Estimates the size of `bwt`'s output: within a tenth for prose, and only up to a factor for
/// other data.
pub(super) fn rough_size(text: &[u8]) -> usize {
    let distinct = distinct_grams(text);
    (5 * distinct).min(text.len() / 2 + 3 * distinct) / 8 + 1
}

/// Estimates the number of distinct grams. They are sampled by hash, so that either all of a gram's
/// occurrences are sampled or none is.
fn distinct_grams(text: &[u8]) -> usize {
    let skipped_bits = (text.len() / COUNTED).max(1).ilog2();
    let mut seen = vec![0_u64; (1 << SLOT_BITS) / 64];
    for gram in text.windows(GRAM_LEN).filter_map(<[u8]>::first_chunk) {
        let hash = u64::from_le_bytes(*gram).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let slot = (hash >> (64 - SLOT_BITS - skipped_bits)) as usize;
        if let Some(word) = seen.get_mut(slot / 64) {
            *word |= 1 << (slot % 64);
        }
    }
    let counted: u32 = seen.iter().map(|word| word.count_ones()).sum();
    (counted as usize) << skipped_bits
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    #[test]
    fn the_count_is_within_a_tenth_of_an_exact_one() {
        let mut rng = ChaCha8Rng::seed_from_u64(1);
        for (letters, len, copies) in [(26, 5000, 1), (4, 200_000, 1), (26, 50_000, 9)] {
            let text: Vec<u8> = (0..len).map(|_| rng.random_range(0..letters)).collect();
            let text = text.repeat(copies);
            let exact = text.windows(GRAM_LEN).collect::<HashSet<_>>().len();
            assert!(distinct_grams(&text).abs_diff(exact) < exact / 10, "{len}");
        }
    }
}
