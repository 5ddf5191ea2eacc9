//! What the engine needs to know of a problem.

use rand::RngExt;
use rand::seq::SliceRandom;

use super::{Genome, Rng};
use crate::Result;

/// A choice of a subset of candidates, with a cost to minimise.
pub trait Problem: Sync {
    /// The part of the data that one generation is scored on.
    type Specimen: Sync;

    /// The number of candidates.
    fn genes(&self) -> usize;

    /// The most candidates that an individual may include.
    fn budget(&self) -> usize {
        self.genes()
    }

    /// Named individuals to start from. The winner is never worse than the best of them.
    fn baselines(&self) -> Vec<(&'static str, Genome)> {
        Vec::new()
    }

    /// Draws a fresh specimen of `size` documents.
    fn draw_specimen(&self, size: usize, rng: &mut Rng) -> Self::Specimen;

    /// The fitness: an estimate of the bits per byte that the specimen takes.
    fn cost(&self, genome: &Genome, specimen: &Self::Specimen) -> f64;

    /// Real bits per byte on data that the search does not see. It picks the winner.
    fn held_out_cost(&self, genome: &Genome) -> Result<f64>;

    /// Sees the best parent before a generation is bred, and may note in the specimen what
    /// [`mutate`](Self::mutate) should try.
    fn study(&self, _leader: &Genome, _specimen: &mut Self::Specimen) {}

    /// Changes about `count` genes: by default at random.
    fn mutate(&self, genome: &mut Genome, _specimen: &Self::Specimen, count: usize, rng: &mut Rng) {
        for _ in 0..count {
            let gene = below(self.genes(), rng);
            genome.set(gene, !genome.has(gene));
        }
    }

    /// Brings an individual within the budget: by default, drops candidates at random.
    fn repair(&self, genome: &mut Genome, rng: &mut Rng) {
        let excess = genome.count().saturating_sub(self.budget());
        if excess > 0 {
            let mut included: Vec<_> = genome.included().collect();
            let (dropped, _) = included.partial_shuffle(rng, excess);
            dropped.iter().for_each(|&gene| genome.set(gene, false));
        }
    }
}

/// A number below `bound`, drawn alike whatever the width of `usize`.
pub fn below(bound: usize, rng: &mut Rng) -> usize {
    rng.random_range(0..bound as u64) as usize
}
