//! The interface between the genetic algorithm and a model: the fitness function, and any operators
//! that the model supplies in place of the defaults.

use rand::RngExt;
use rand::seq::SliceRandom;

use super::{Genome, Rng};
use crate::Result;

/// A choice of a subset of candidates, with a cost to minimise.
pub trait Problem: Sync {
    /// The sample of the training data that one generation is scored on.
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

    /// The fitness: the estimated compressed size of the specimen, in bits per byte. Lower is
    /// better.
    fn cost(&self, genome: &Genome, specimen: &Self::Specimen) -> f64;

    /// The real compressed size of the validation set, in bits per byte. The fitness never sees
    /// that data. This cost picks the winner.
    fn held_out_cost(&self, genome: &Genome) -> Result<f64>;

    /// Called with the fittest parent before a generation is bred. It may store in the specimen the
    /// changes that [`mutate`](Self::mutate) should try.
    fn prepare_mutation(&self, _leader: &Genome, _specimen: &mut Self::Specimen) {}

    /// Called with the fittest individual at each checkpoint but the last, so that the problem can
    /// refit the estimates that its fitness uses.
    fn adapt(&mut self, _leader: &Genome) {}

    /// A starting individual for [`Lineages`](super::Breeding::Lineages) that differs widely from
    /// `start`. By default it has a random half of the candidates in `start`.
    fn vary(&self, start: &Genome, rng: &mut Rng) -> Genome {
        Genome::of(self.genes(), start.included().filter(|_| rng.random()))
    }

    /// The problem's own crossover: by default, ten-point crossover.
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

/// A random number below `bound`. It is the same on 32-bit and 64-bit machines.
pub fn below(bound: usize, rng: &mut Rng) -> usize {
    rng.random_range(0..bound as u64) as usize
}
