//! Fast sums of values over the genes that a genome includes.
//!
//! Candidates are sorted by count, so most 64-bit words of a good genome are nearly all ones or
//! nearly all zeros. A word is summed by adding its ones, or by subtracting its zeros from a
//! precomputed total, whichever are fewer.

use std::ops::Range;

use crate::evolve::Genome;

/// `N` values for each gene.
pub(super) struct Sums<const N: usize> {
    values: Vec<[i64; N]>,
    /// The sums of each 64 genes.
    totals: Vec<[i64; N]>,
}

impl<const N: usize> Sums<N> {
    pub(super) fn new(mut values: Vec<[i64; N]>) -> Self {
        values.resize(values.len().next_multiple_of(64), [0; N]);
        let totals = values
            .chunks(64)
            .map(|word| add_up(word, u64::MAX))
            .collect();
        Self { values, totals }
    }

    pub(super) fn of(&self, gene: usize) -> [i64; N] {
        self.values[gene]
    }

    /// The sums over the included genes within `genes`.
    pub(super) fn over(&self, genome: &Genome, genes: Range<usize>) -> [i64; N] {
        let mut sums = [0; N];
        for index in genes.start / 64..genes.end.div_ceil(64) {
            let below = |gene: usize| {
                !u64::MAX.unbounded_shl(gene.saturating_sub(64 * index).min(64) as u32)
            };
            let word = genome.words()[index] & below(genes.end) & !below(genes.start);
            let values = &self.values[64 * index..][..64];
            if word.count_ones() <= 32 {
                let included = add_up(values, word);
                (0..N).for_each(|n| sums[n] += included[n]);
            } else {
                let left_out = add_up(values, !word);
                (0..N).for_each(|n| sums[n] += self.totals[index][n] - left_out[n]);
            }
        }
        sums
    }
}

#[inline]
fn add_up<const N: usize>(values: &[[i64; N]], mut word: u64) -> [i64; N] {
    let mut sums = [0; N];
    while word != 0 {
        let value = &values[word.trailing_zeros() as usize];
        (0..N).for_each(|n| sums[n] += value[n]);
        word &= word - 1;
    }
    sums
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;
    use crate::evolve::Rng;

    #[test]
    fn sums_agree_with_plain_addition() {
        let sums = Sums::new((0..300).map(|gene| [gene * gene, 1]).collect());
        for chance in [0.0, 0.1, 0.5, 0.9, 1.0] {
            let genome = Genome::random(300, chance, &mut Rng::seed_from_u64(1));
            for range in [0..300, 3..60, 64..128, 70..70, 100..299] {
                let genes = range.clone().filter(|&gene| genome.has(gene));
                let squares = genes.clone().map(|gene| (gene * gene) as i64).sum();
                assert_eq!(sums.over(&genome, range), [squares, genes.count() as i64]);
            }
        }
    }
}
