//! The genetic algorithm's parameters, with a value for each: the user's, or else the model's
//! default.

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
    /// How many times in a run the fittest individual is tested on the validation set.
    pub checkpoints: usize,
}

/// How one generation gives the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Breeding {
    /// Both parents are picked by selection. The individuals start as copies of the baselines, and
    /// soon converge.
    Pooled,
    /// Each individual is the first parent of the child that replaces it, and only the second
    /// parent is picked by selection. The individuals start far apart and stay diverse, which gives
    /// crossover something to combine.
    Lineages,
    /// The paper's Algorithm 1. The two parents differ, mutation comes after elitism and may change
    /// any individual, and the winner is the fittest of the last generation.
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
