//! One generation: scoring, selection, crossover, mutation and elitism.
//!
//! Each child has its own stream of random numbers, so the number of threads cannot change the
//! result.

use rand::{RngExt, SeedableRng};
use rayon::prelude::*;

use super::{Breeding, Genome, Problem, Rng, Settings, below};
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

    /// The next generation.
    pub(super) fn breed<P: Problem>(
        self,
        problem: &P,
        specimen: &P::Specimen,
        settings: &Settings,
        rng: &mut Rng,
    ) -> Self {
        let seed: u64 = rng.random();
        let mutants = settings.individuals(settings.mutation_rate).max(1);
        let mutate = |genome: &mut Genome, rng: &mut Rng| match settings.blind_mutation {
            true => genome.flip_at_random(settings.mutations, rng),
            false => problem.mutate(genome, specimen, settings.mutations, rng),
        };
        let child = |index: usize| {
            let rng = &mut Rng::seed_from_u64(seed);
            rng.set_stream(index as u64);
            let parents = self.parents(index, settings, rng);
            let mut child = match settings.crossover_points {
                Some(points) => parents[0].cross_at_random(parents[1], points, rng),
                None => problem.cross(parents, specimen, rng),
            };
            if index < mutants && settings.breeding != Breeding::Published {
                mutate(&mut child, rng);
            }
            problem.repair(&mut child, rng);
            (problem.cost(&child, specimen), child)
        };
        let children = (0..settings.population)
            .into_par_iter()
            .map(child)
            .collect();
        let elite = settings.individuals(settings.elitism);
        match settings.breeding {
            Breeding::Pooled => Self::ranked(children).with_elite(self, elite),
            Breeding::Lineages => self.succeeded_by(children, elite),
            Breeding::Published => {
                let mut next = Self::ranked(children).with_elite(self, elite).0;
                for _ in 0..mutants {
                    let (cost, genome) = &mut next[below(settings.population, rng)];
                    mutate(genome, rng);
                    problem.repair(genome, rng);
                    *cost = problem.cost(genome, specimen);
                }
                Self::ranked(next)
            }
        }
    }

    /// Lets up to `elite` of the best parents displace children that are worse.
    fn with_elite(mut self, parents: Self, elite: usize) -> Self {
        let size = self.0.len();
        self.0.extend(parents.0.into_iter().take(elite));
        let mut all = Self::ranked(self.0);
        all.0.truncate(size);
        all
    }

    /// Each child replaces its first parent, unless that parent is among the `elite` best and the
    /// child is worse.
    fn succeeded_by(self, mut children: Vec<(f64, Genome)>, elite: usize) -> Self {
        for (child, mother) in children.iter_mut().zip(self.0).take(elite) {
            if mother.0 < child.0 {
                *child = mother;
            }
        }
        Self::ranked(children)
    }

    fn parents(&self, child: usize, settings: &Settings, rng: &mut Rng) -> [&Genome; 2] {
        let mother = match settings.breeding {
            Breeding::Lineages => child,
            _ => self.select(None, settings.selection, rng),
        };
        let differ = settings.breeding != Breeding::Pooled && self.0.len() > 1;
        let father = self.select(differ.then_some(mother), settings.selection, rng);
        [&self.0[mother].1, &self.0[father].1]
    }

    /// Selects a parent other than `barred`, and returns its rank.
    fn select(&self, barred: Option<usize>, selection: Selection, rng: &mut Rng) -> usize {
        let size = self.0.len() - usize::from(barred.is_some());
        let rank = |place: usize| place + usize::from(barred.is_some_and(|barred| place >= barred));
        rank(match selection {
            Selection::Tournament(entrants) => {
                (1..entrants).fold(below(size, rng), |best, _| best.min(below(size, rng)))
            }
            Selection::Proportional => {
                // Rejection sampling: draw a rank uniformly, and accept it with a probability in
                // proportion to its weight. The first has the greatest weight.
                let sum = self.0[0].0 + self.0[self.0.len() - 1].0;
                let weight = |place: usize| sum - self.0[rank(place)].0;
                loop {
                    let place = below(size, rng);
                    if place == 0 || rng.random::<f64>() * weight(0) <= weight(place) {
                        break place;
                    }
                }
            }
        })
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
            shares[population.select(None, selection, rng)] += 1.0 / 40_000.0;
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
    fn a_second_parent_is_never_the_first() {
        let (population, rng) = (scored(&[1.0, 2.0, 5.0]), &mut Rng::seed_from_u64(1));
        let mut shares = vec![0.0; 3];
        for _ in 0..40_000 {
            shares[population.select(Some(0), Selection::Proportional, rng)] += 1.0 / 40_000.0;
        }
        assert_close(shares, [0.0, 0.8, 0.2]);
    }

    #[test]
    fn only_an_elite_mother_outlives_a_worse_child() {
        let children = vec![(3.0, Genome::of(8, [])), (9.0, Genome::of(8, []))];
        let next = scored(&[1.0, 2.0]).succeeded_by(children, 1);
        assert_eq!([next.0[0].0, next.0[1].0], [1.0, 9.0]);
    }

    #[test]
    fn elites_displace_only_worse_children() {
        let next = scored(&[2.0, 3.0, 9.0]).with_elite(scored(&[1.0, 4.0, 5.0]), 2);
        let costs: Vec<_> = next.0.iter().map(|(cost, _)| *cost).collect();
        assert_eq!(costs, [1.0, 2.0, 3.0]);
    }
}
