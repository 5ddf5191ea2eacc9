//! The engine's parameters, all decided.

use crate::{Search, Selection};

/// A model's defaults for [`Search`], whose fields these mirror.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub struct Settings {
    pub population: usize,
    pub generations: usize,
    pub specimen: usize,
    pub selection: Selection,
    /// `None` for the problem's own crossover.
    pub crossover_points: Option<usize>,
    pub elitism: f64,
    pub mutations: usize,
    pub mutation_rate: f64,
    pub blind_mutation: bool,
    pub random_start: bool,
    pub breeding: Breeding,
    /// How often in a run the leader's held-out cost is measured.
    pub checkpoints: usize,
}

/// How one generation gives the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Breeding {
    /// Both parents are selected. The individuals start as the baselines, and soon are all alike.
    Pooled,
    /// Each individual is the mother of its successor, and only the father is selected. The
    /// individuals start far apart and stay so, which gives crossover something to combine.
    Lineages,
    /// The paper's Algorithm 1. The two parents differ, mutation comes after elitism and may hit
    /// anyone, and the winner is the leader of the last generation.
    Published,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            population: 100,
            generations: 1000,
            specimen: 50,
            selection: Selection::Tournament(4),
            crossover_points: None,
            elitism: 0.01,
            mutations: 16,
            mutation_rate: 1.0,
            blind_mutation: false,
            random_start: false,
            breeding: Breeding::Pooled,
            checkpoints: 10,
        }
    }
}

impl Settings {
    /// These settings, with whatever the user chose in their place.
    pub fn overridden_by(self, chosen: &Search) -> Self {
        Self {
            population: chosen.population.unwrap_or(self.population).max(1),
            generations: chosen.generations.unwrap_or(self.generations),
            specimen: chosen.specimen.unwrap_or(self.specimen).max(1),
            selection: chosen.selection.unwrap_or(self.selection),
            crossover_points: chosen.crossover_points.or(self.crossover_points),
            elitism: chosen.elitism.unwrap_or(self.elitism),
            mutations: chosen.mutations.unwrap_or(self.mutations),
            mutation_rate: chosen.mutation_rate.unwrap_or(self.mutation_rate),
            random_start: chosen.random_start || self.random_start,
            blind_mutation: chosen.blind_mutation || self.blind_mutation,
            ..self
        }
    }

    /// A share of the population, as a number of individuals.
    pub(super) fn individuals(&self, share: f64) -> usize {
        ((self.population as f64 * share).ceil() as usize).min(self.population)
    }
}
