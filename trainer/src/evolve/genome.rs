//! The genome of an individual: a bit string with one bit (a gene) for each candidate, which is set
//! if the candidate is included.

use std::cmp::Reverse;

use rand::RngExt;

use super::{Rng, below};

/// A subset of a problem's candidates.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Genome {
    words: Vec<u64>,
    genes: usize,
}

impl Genome {
    /// The subset of `genes` candidates that holds just `included`.
    pub fn of(genes: usize, included: impl IntoIterator<Item = usize>) -> Self {
        let words = vec![0; genes.div_ceil(64)];
        let mut genome = Self { words, genes };
        included.into_iter().for_each(|gene| genome.set(gene, true));
        genome
    }

    /// The `count` genes with the highest scores. Ties go to the earlier gene.
    pub fn top(scores: &[u32], count: usize) -> Self {
        let mut genes: Vec<_> = (0..scores.len()).collect();
        if count < genes.len() {
            genes.select_nth_unstable_by_key(count, |&gene| (Reverse(scores[gene]), gene));
        }
        Self::of(scores.len(), genes.into_iter().take(count))
    }

    /// Includes each candidate with probability `chance`.
    pub fn random(genes: usize, chance: f64, rng: &mut Rng) -> Self {
        Self::of(genes, (0..genes).filter(|_| rng.random_bool(chance)))
    }

    /// The number of candidates.
    pub fn genes(&self) -> usize {
        self.genes
    }

    /// Whether the candidate is included.
    #[inline]
    pub fn has(&self, gene: usize) -> bool {
        self.words[gene / 64] >> (gene % 64) & 1 == 1
    }

    /// Includes or excludes the candidate.
    #[inline]
    pub fn set(&mut self, gene: usize, included: bool) {
        debug_assert!(gene < self.genes);
        let word = &mut self.words[gene / 64];
        *word = *word & !(1 << (gene % 64)) | u64::from(included) << (gene % 64);
    }

    /// Flips `count` genes drawn at random, with replacement.
    pub fn flip_at_random(&mut self, count: usize, rng: &mut Rng) {
        for _ in 0..count {
            let gene = below(self.genes, rng);
            self.set(gene, !self.has(gene));
        }
    }

    /// The number of candidates included.
    pub fn count(&self) -> usize {
        self.words.iter().map(|w| w.count_ones() as usize).sum()
    }

    /// The included candidates, in order.
    pub fn included(&self) -> impl Iterator<Item = usize> {
        ones(self.words.iter().copied())
    }

    /// The candidates that just one of the two includes, in order.
    pub fn differences(&self, other: &Self) -> impl Iterator<Item = usize> {
        ones(self.words.iter().zip(&other.words).map(|(a, b)| a ^ b))
    }

    /// The bits, 64 genes to a word with the first gene lowest.
    pub fn words(&self) -> &[u64] {
        &self.words
    }

    /// Multi-point crossover, at `points` random positions.
    pub fn cross_at_random(&self, other: &Self, points: usize, rng: &mut Rng) -> Self {
        let mut cuts: Vec<_> = (0..points).map(|_| below(self.genes, rng)).collect();
        cuts.sort_unstable();
        self.cross(other, &cuts)
    }

    /// Multi-point crossover: the child copies `self` at first, and switches to the other parent at
    /// each of the sorted `cuts`.
    pub fn cross(&self, other: &Self, cuts: &[usize]) -> Self {
        let mut child = self.clone();
        for pair in cuts.chunks(2) {
            let (start, end) = (pair[0], pair.get(1).copied().unwrap_or(self.genes));
            for index in start / 64..end.div_ceil(64) {
                let below = |gene: usize| match gene.saturating_sub(index * 64) {
                    64.. => u64::MAX,
                    bits => (1 << bits) - 1,
                };
                let mask = below(end) & !below(start);
                child.words[index] = child.words[index] & !mask | other.words[index] & mask;
            }
        }
        child
    }
}

fn ones(words: impl Iterator<Item = u64>) -> impl Iterator<Item = usize> {
    words.enumerate().flat_map(|(index, word)| {
        let rest = |word: &u64| Some(word & (word - 1)).filter(|&rest| rest != 0);
        std::iter::successors(Some(word).filter(|&word| word != 0), rest)
            .map(move |word| index * 64 + word.trailing_zeros() as usize)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn crossover_changes_parent_at_each_cut() {
        let (none, all) = (Genome::of(200, []), Genome::of(200, 0..200));
        let child = none.cross(&all, &[3, 5, 62, 130, 198]);
        let expected: Vec<_> = (3..5).chain(62..130).chain(198..200).collect();
        assert_eq!(child.included().collect::<Vec<_>>(), expected);
        assert_eq!(child.count(), expected.len());
    }
}
