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

    /// Sees the leader at each checkpoint but the last, and may bring its estimates up to date.
    fn adapt(&mut self, _leader: &Genome) {}

    /// Another individual to start a lineage from, far from `start`: by default, half of it.
    fn vary(&self, start: &Genome, rng: &mut Rng) -> Genome {
        Genome::of(self.genes(), start.included().filter(|_| rng.random()))
    }

    /// The problem's own crossover: by default ten cuts.
    fn cross(&self, parents: [&Genome; 2], _specimen: &Self::Specimen, rng: &mut Rng) -> Genome {
        parents[0].cross_at_random(parents[1], 10, rng)
    }

    /// Changes about `count` genes: by default at random.
    fn mutate(&self, genome: &mut Genome, _specimen: &Self::Specimen, count: usize, rng: &mut Rng) {
        genome.flip_at_random(count, rng);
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
