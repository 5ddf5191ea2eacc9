//! Checks the fitness of `balanced` against real compressed sizes, to show whether both rank
//! vocabularies in the same order.

use rand::SeedableRng;
use syllabary_core::tokens::MAX_TOKENS;

use super::estimate::{Code, Estimate};
use super::for_balanced::STORAGE;
use super::lattice::Lattice;
use super::plan::Plan;
use super::search::{Goal, VocabularyProblem};
use super::storage::Storage;
use super::{for_fast, joining};
use crate::Result;
use crate::evolve::{Genome, Problem, Rng};
use crate::models::Job;

/// How one vocabulary does.
pub struct Measured {
    /// How it was made.
    pub name: String,
    /// Tokens for each byte of the training text, which is what `fast` minimises.
    pub tokens: f64,
    /// The fitness in bits per byte, with the clusters of the vocabulary built by frequency.
    pub estimate: f64,
    /// The same with the vocabulary's own contexts and classes, as after a checkpoint.
    pub adapted: f64,
    /// Real bits per byte on held-out text.
    pub real: f64,
}

/// Measures vocabularies of at most `entries` tokens: the one built by frequency, and those that
/// guided mutation under either fitness, or random mutation, derives from it.
pub fn measure_vocabularies(job: &Job, entries: usize) -> Result<Vec<Measured>> {
    let start = joining::by_frequency(job, entries.min(MAX_TOKENS - 256) + 256)?;
    let (plan, entries) = (Plan::free(job), start.len() - 256);
    let lattice = Lattice::new(joining::candidates(job, &start, true), job.train);
    let storage = Storage { entries, ..STORAGE };
    let (fast, rng) = (
        for_fast::Fast { job, width: 16 },
        &mut Rng::seed_from_u64(job.options.seed),
    );
    let [ours, counting] = [&plan as &dyn Goal, &fast]
        .map(|goal| VocabularyProblem::new(goal, &lattice, &start, storage));
    let specimen = ours.draw_specimen(usize::MAX, rng);
    let documents = Vec::from_iter(0..job.train.len());
    let measure = |name: String, genome: &Genome| -> Result<Measured> {
        let uses = Estimate::new(&lattice, &Code::Fixed(1.0), genome, &documents).uses;
        Ok(Measured {
            name,
            tokens: uses.iter().map(|uses| f64::from(uses.count)).sum::<f64>()
                / job.train_bytes() as f64,
            estimate: ours.cost(genome, &specimen),
            adapted: VocabularyProblem::new(
                &plan,
                &lattice,
                &lattice.tokens(genome.included()),
                storage,
            )
            .cost(genome, &specimen),
            real: ours.held_out_cost(genome)?,
        })
    };

    let mut all = vec![measure("by frequency".into(), &lattice.genome(&start))?];
    for (name, search) in [
        ("for entropy", Some(&ours)),
        ("for fewer tokens", Some(&counting)),
        ("blind", None),
    ] {
        let mut genome = lattice.genome(&start);
        for step in 1..=16_usize {
            match search {
                Some(search) => search.mutate(&mut genome, &specimen, entries / 16, rng),
                None => genome.flip_at_random(entries / 100 + 1, rng),
            }
            ours.repair(&mut genome, rng);
            if step.is_power_of_two() {
                all.push(measure(format!("{name}, {step}"), &genome)?);
            }
        }
    }
    Ok(all)
}

/// The share of the pairs of vocabularies that `fitness` puts in the order of their real sizes.
/// Pairs whose sizes are within the share `tie` of each other are left out.
pub fn agreement(all: &[Measured], tie: f64, fitness: fn(&Measured) -> f64) -> f64 {
    let pairs = all.iter().flat_map(|a| all.iter().map(move |b| (a, b)));
    let apart = Vec::from_iter(pairs.filter(|(a, b)| a.real < (1.0 - tie) * b.real));
    apart
        .iter()
        .filter(|(a, b)| fitness(a) < fitness(b))
        .count() as f64
        / apart.len() as f64
}
