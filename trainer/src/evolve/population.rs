//! One generation: scoring, selection, crossover, mutation and elitism.
//!
//! Each child has a random stream of its own, so threads cannot change the result.

use rand::{RngExt, SeedableRng};
use rayon::prelude::*;

use super::{Genome, Problem, Rng, Settings, below};
use crate::Selection;

/// Individuals with their costs on one specimen, the best first.
pub(super) struct Scored(Vec<(f64, Genome)>);

impl Scored {
    pub(super) fn new<P: Problem>(
        genomes: Vec<Genome>,
        problem: &P,
        specimen: &P::Specimen,
    ) -> Self {
        let score = |genome| (problem.cost(&genome, specimen), genome);
        Self::ranked(genomes.into_par_iter().map(score).collect())
    }

    fn ranked(mut individuals: Vec<(f64, Genome)>) -> Self {
        individuals.sort_by(|a, b| a.0.total_cmp(&b.0));
        Self(individuals)
    }

    pub(super) fn best(&self) -> &(f64, Genome) {
        &self.0[0]
    }

    pub(super) fn into_genomes(self) -> Vec<Genome> {
        self.0.into_iter().map(|(_, genome)| genome).collect()
    }

    pub(super) fn breed<P: Problem>(
        &self,
        problem: &P,
        specimen: &P::Specimen,
        settings: &Settings,
        rng: &mut Rng,
    ) -> Vec<Genome> {
        let seed: u64 = rng.random();
        let mutants = settings.individuals(settings.mutation_rate).max(1);
        let child = |index: usize| {
            let rng = &mut Rng::seed_from_u64(seed);
            rng.set_stream(index as u64);
            let mother = self.select(settings.selection, rng);
            let father = self.select(settings.selection, rng);
            let cut = |_| below(problem.genes(), rng);
            let mut cuts: Vec<_> = (0..settings.crossover_points).map(cut).collect();
            cuts.sort_unstable();
            let mut child = mother.cross(father, &cuts);
            if index < mutants {
                problem.mutate(&mut child, specimen, settings.mutations, rng);
            }
            problem.repair(&mut child, rng);
            child
        };
        (0..settings.population)
            .into_par_iter()
            .map(child)
            .collect()
    }

    /// Lets up to `elite` of the best parents displace children that are worse.
    pub(super) fn with_elite(mut self, parents: Self, elite: usize) -> Self {
        let size = self.0.len();
        self.0.extend(parents.0.into_iter().take(elite));
        let mut all = Self::ranked(self.0);
        all.0.truncate(size);
        all
    }

    fn select(&self, selection: Selection, rng: &mut Rng) -> &Genome {
        let size = self.0.len();
        let rank = match selection {
            Selection::Tournament(entrants) => {
                (1..entrants).fold(below(size, rng), |best, _| best.min(below(size, rng)))
            }
            Selection::Proportional => {
                // A rank is drawn evenly and kept in proportion to its weight. The best
                // individual weighs the most, and its weight is the worst cost.
                let (best, worst) = (self.0[0].0, self.0[size - 1].0);
                loop {
                    let rank = below(size, rng);
                    let weight = worst + best - self.0[rank].0;
                    if rank == 0 || rng.random::<f64>() * worst <= weight {
                        break rank;
                    }
                }
            }
        };
        &self.0[rank].1
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn scored(costs: &[f64]) -> Scored {
        let individual = |(gene, &cost)| (cost, Genome::of(8, [gene]));
        Scored::ranked(costs.iter().enumerate().map(individual).collect())
    }

    fn shares(population: &Scored, selection: Selection) -> Vec<f64> {
        let rng = &mut Rng::seed_from_u64(1);
        let mut shares = vec![0.0; population.0.len()];
        for _ in 0..40_000 {
            shares[population.select(selection, rng).included().next().unwrap()] += 1.0 / 40_000.0;
        }
        shares
    }

    fn assert_close(found: Vec<f64>, expected: [f64; 3]) {
        let close = (found.iter().zip(expected)).all(|(a, b)| (a - b).abs() < 0.01);
        assert!(close, "{found:?} should be {expected:?}");
    }

    #[test]
    fn proportional_selection_follows_the_papers_equation() {
        // k = 1 + 5, so the weights are 5, 4 and 1.
        let found = shares(&scored(&[1.0, 2.0, 5.0]), Selection::Proportional);
        assert_close(found, [0.5, 0.4, 0.1]);
    }

    #[test]
    fn a_tournament_of_two_takes_the_better() {
        let found = shares(&scored(&[1.0, 2.0, 5.0]), Selection::Tournament(2));
        assert_close(found, [5.0 / 9.0, 3.0 / 9.0, 1.0 / 9.0]);
    }

    #[test]
    fn elites_displace_only_worse_children() {
        let next = scored(&[2.0, 3.0, 9.0]).with_elite(scored(&[1.0, 4.0, 5.0]), 2);
        let costs: Vec<_> = next.0.iter().map(|(cost, _)| *cost).collect();
        assert_eq!(costs, [1.0, 2.0, 3.0]);
    }
}
