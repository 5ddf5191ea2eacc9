//! The genetic algorithm. It chooses a subset of candidates, and knows nothing of text.
//!
//! Each generation is scored on a new sample of the training data, the *specimen*, so costs from
//! different generations cannot be compared. The winner is therefore chosen on the validation set.
//! It is the best of the *baselines*, which simple rules give, and of the *leaders*, the fittest
//! individuals of the generations that are tested at checkpoints.

mod genome;
mod population;
mod problem;
mod settings;

use rand::SeedableRng;
use rayon::prelude::*;

use crate::{Observer, Progress, Result};
pub use genome::Genome;
use population::Scored;
pub use problem::{Problem, below};
pub use settings::{Breeding, Settings};

/// The only random number generator that training uses.
pub type Rng = rand_chacha::ChaCha8Rng;

/// What a search found.
pub struct Outcome {
    /// The individual with the least held-out cost.
    pub winner: Genome,
    /// How it was found.
    pub history: History,
}

/// The history of a search. All costs are in bits per byte.
#[derive(Clone, Debug, Default)]
pub struct History {
    /// The method whose model was searched for.
    pub name: String,
    /// The held-out cost of each baseline.
    pub baselines: Vec<(&'static str, f64)>,
    /// The best fitness of each generation, on that generation's specimen.
    pub fitness: Vec<f64>,
    /// Each checkpoint's generation, and the held-out cost of its fittest individual.
    pub checkpoints: Vec<(usize, f64)>,
    /// The winner's held-out cost.
    pub winner: f64,
}

/// Breeds `settings.generations` generations.
pub fn run(
    name: &str,
    problem: &mut impl Problem,
    settings: &Settings,
    seed: u64,
    observer: &dyn Observer,
) -> Result<Outcome> {
    let rng = &mut Rng::seed_from_u64(seed);
    let mut baselines = problem.baselines();
    for (_, genome) in &mut baselines {
        problem.repair(genome, rng);
    }
    let judge = |(name, genome): &(_, Genome)| Ok((*name, problem.held_out_cost(genome)?));
    let mut outcome = Outcome::new(name, problem.genes());
    outcome.history.baselines = baselines.par_iter().map(judge).collect::<Result<_>>()?;
    if settings.random_start {
        baselines.clear();
    }
    for (index, (_, genome)) in baselines.iter().enumerate() {
        outcome.offer(genome, outcome.history.baselines[index].1);
    }

    let starts: Vec<_> = baselines.into_iter().map(|(_, genome)| genome).collect();
    let mut population = first_generation(problem, &starts, settings, rng);
    let total = settings.generations * usize::from(problem.genes() > 0);
    let interval = total.div_ceil(settings.checkpoints.max(1));
    for done in 1..=total {
        let mut specimen = problem.draw_specimen(settings.specimen, rng);
        let parents = Scored::new(population, problem, &specimen);
        problem.prepare_mutation(&parents.best().1, &mut specimen);
        let next = parents.breed(problem, &specimen, settings, rng);

        let (fitness, leader) = next.best();
        outcome.history.fitness.push(*fitness);
        if done % interval == 0 || done == total {
            let cost = problem.held_out_cost(leader)?;
            outcome.history.checkpoints.push((done, cost));
            if settings.breeding == Breeding::Published {
                outcome.history.winner = f64::INFINITY;
            }
            outcome.offer(leader, cost);
            if done < total {
                problem.adapt(leader);
            }
        }
        let (stage, best) = (name, Some(*fitness));
        Progress {
            stage,
            done,
            total,
            best,
        }
        .tell(observer)?;
        population = next.into_genomes();
    }
    if total == 0 && starts.is_empty() {
        outcome.offer(&population[0], problem.held_out_cost(&population[0])?);
    }
    Ok(outcome)
}

/// The starting individuals and their copies or variants; without any, random ones.
fn first_generation(
    problem: &impl Problem,
    starts: &[Genome],
    settings: &Settings,
    rng: &mut Rng,
) -> Vec<Genome> {
    let size = settings.population;
    if !starts.is_empty() {
        let individual = |(index, start): (usize, &Genome)| {
            if settings.breeding != Breeding::Lineages || index < starts.len() {
                return start.clone();
            }
            let mut genome = problem.vary(start, rng);
            problem.repair(&mut genome, rng);
            genome
        };
        return starts
            .iter()
            .cycle()
            .take(size)
            .enumerate()
            .map(individual)
            .collect();
    }
    let chance = (problem.budget() as f64 / problem.genes().max(1) as f64).min(0.5);
    let individual = |_| {
        let mut genome = Genome::random(problem.genes(), chance, rng);
        problem.repair(&mut genome, rng);
        genome
    };
    (0..size).map(individual).collect()
}

impl Outcome {
    fn new(name: &str, genes: usize) -> Self {
        let history = History {
            name: name.into(),
            winner: f64::INFINITY,
            ..History::default()
        };
        let winner = Genome::of(genes, []);
        Self { winner, history }
    }

    fn offer(&mut self, genome: &Genome, cost: f64) {
        if cost < self.history.winner {
            self.history.winner = cost;
            self.winner.clone_from(genome);
        }
    }
}

#[cfg(test)]
mod tests;
