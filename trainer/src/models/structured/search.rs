//! The choice of tokens and keys, as a problem for the genetic algorithm.
//!
//! An individual's parse is the training parse, with each token that it lacks split into its parts.
//! Its fitness is the estimated size of that parse, under contexts fitted to it, plus the penalties
//! for the model.
//!
//! Mutation is guided by a *probe*: a copy of the fittest individual with a random share of its
//! genes flipped. Each flip is credited with the change in the cost of the steps that it affects,
//! so one scoring estimates the effect of many flips.

use std::ops::Range;

use rand::{RngExt, SeedableRng};

use super::cost::{BIT, Cost};
use super::fit::{Fit, Rules};
use super::keys::START;
use super::parse::{Parse, Step};
use super::training::Training;
use crate::Result;
use crate::evolve::{Genome, History, Problem, Rng, Settings, below};
use crate::models::Job;

/// A specimen holds about this many steps, unless the user has chosen its size.
const SPECIMEN_STEPS: usize = 300_000;
/// The share of the genes that a probe flips.
const PROBED: f64 = 0.25;

/// The first genes are the candidate keys, and the others the candidate tokens.
struct EntryProblem<'a> {
    job: &'a Job<'a>,
    training: &'a Training<'a>,
    /// For each gene after the keys, its symbol and how often the parse or a longer token uses it.
    tokens: Vec<(u32, u32)>,
    /// By symbol, its gene.
    genes: Vec<Option<usize>>,
}

struct Specimen {
    documents: Vec<usize>,
    seed: u64,
    /// The genes that the probe found worth flipping, with the value to give each, the best first.
    flips: Vec<(usize, bool)>,
}

/// Evolves the keys and the tokens, and leaves the winner's in `training`.
pub(super) fn evolve(job: &Job, training: &mut Training) -> Result<History> {
    let mut problem = EntryProblem::new(job, training);
    let steps: usize = training.parse.iter().map(Vec::len).sum();
    let defaults = Settings {
        population: 4,
        generations: 8,
        specimen: (training.parse.len() as u64 * SPECIMEN_STEPS as u64
            / steps.max(SPECIMEN_STEPS) as u64)
            .max(1) as usize,
        mutations: problem.genes().div_ceil(4),
        checkpoints: 2,
        ..Settings::default()
    };
    let outcome = job.evolve("structured", &mut problem, defaults)?;
    let (keys, parse) = (
        problem.keys(&outcome.winner),
        problem.parse(&outcome.winner, 0..training.parse.len()),
    );
    (training.keys, training.parse) = (keys, parse);
    Ok(outcome.history)
}

impl<'a> EntryProblem<'a> {
    fn new(job: &'a Job, training: &'a Training) -> Self {
        let symbols = &training.symbols;
        let uses = symbols.uses(&training.parse);
        let mut tokens: Vec<_> = (0..).zip(uses).collect();
        tokens.retain(|&(symbol, uses)| uses > 0 && symbols.is_entry(symbol));
        // Tokens with a common prefix compete. Sorting makes them adjacent, so that crossover
        // seldom separates them.
        tokens.sort_by_key(|&(symbol, _)| symbols.text(symbol));
        let mut genes = vec![None; symbols.count()];
        for (gene, &(symbol, _)) in (training.keys.len()..).zip(&tokens) {
            genes[symbol as usize] = Some(gene);
        }
        Self {
            job,
            training,
            tokens,
            genes,
        }
    }

    fn keys(&self, genome: &Genome) -> Vec<bool> {
        (0..self.training.keys.len())
            .map(|key| genome.has(key) || key == usize::from(START))
            .collect()
    }

    fn rules<'b>(&'b self, keys: &'b [bool]) -> Rules<'b> {
        Rules {
            keys,
            ..self.training.rules()
        }
    }

    fn spell(&self, genome: &Genome, step: Step, out: &mut Vec<Step>) {
        let symbols = &self.training.symbols;
        match self.genes[step.symbol as usize] {
            Some(gene) if !genome.has(gene) => {
                for &part in &symbols.get(step.symbol).parts {
                    self.spell(genome, symbols.step(part), out);
                }
            }
            _ => out.push(step),
        }
    }

    fn parse(&self, genome: &Genome, documents: impl IntoIterator<Item = usize>) -> Parse {
        let steps = |document: usize| {
            let mut steps = Vec::with_capacity(self.training.parse[document].len());
            (self.training.parse[document].iter())
                .for_each(|&step| self.spell(genome, step, &mut steps));
            steps
        };
        documents.into_iter().map(steps).collect()
    }

    /// The specimen's steps, each with its bits plus its share of the penalties.
    fn charged(&self, genome: &Genome, specimen: &Specimen) -> Vec<(Step, Cost)> {
        let (keys, parse) = (
            self.keys(genome),
            self.parse(genome, specimen.documents.iter().copied()),
        );
        let charges = Fit::new(self.rules(&keys), &parse).charges(&self.training.symbols);
        parse.into_iter().flatten().zip(charges).collect()
    }

    /// What flipping each of a random share of the tokens saves. A flip changes its own steps, and
    /// the context of the step after them.
    fn probe_tokens(
        &self,
        leader: &Genome,
        before: &[(Step, Cost)],
        specimen: &Specimen,
        rng: &mut Rng,
    ) -> Vec<Cost> {
        let probe = flip_some(leader, self.training.keys.len()..self.genes(), rng);
        let after = self.charged(&probe, specimen);
        let (mut saved, mut old, mut new) = (vec![0; self.genes()], before, &after[..]);
        let mut last = None;
        while let (Some(a), Some(b)) = (old.first(), new.first()) {
            let longer = if a.0.len > b.0.len
                || (a.0.len == b.0.len && self.genes[b.0.symbol as usize].is_none())
            {
                a.0
            } else {
                b.0
            };
            let gene = self.genes[longer.symbol as usize].filter(|_| a.0.symbol != b.0.symbol);
            let change = take(&mut old, longer.len) - take(&mut new, longer.len);
            if let Some(gene) = gene.or(last) {
                saved[gene] += change;
            }
            last = gene;
        }
        saved
    }

    /// What flipping each of a random share of the keys saves. A flip changes the steps up to the
    /// next key that both individuals have.
    fn probe_keys(
        &self,
        leader: &Genome,
        before: &[(Step, Cost)],
        specimen: &Specimen,
        rng: &mut Rng,
    ) -> Vec<Cost> {
        let probe = flip_some(leader, 1..self.training.keys.len(), rng);
        let (mut saved, mut flipped) = (vec![0; self.genes()], None);
        for (&(step, old), (_, new)) in before.iter().zip(self.charged(&probe, specimen)) {
            if let Some(key) = flipped {
                saved[key] += old - new;
            }
            for key in self
                .training
                .symbols
                .get(step.symbol)
                .keys
                .iter()
                .map(|&(key, _)| usize::from(key))
            {
                match (leader.has(key), probe.has(key)) {
                    (false, false) => {}
                    (old, new) => flipped = (old != new).then_some(key),
                }
            }
        }
        saved
    }
}

/// The leader with a random share of these genes flipped.
fn flip_some(leader: &Genome, genes: Range<usize>, rng: &mut Rng) -> Genome {
    let mut probe = leader.clone();
    for gene in genes.filter(|_| rng.random_bool(PROBED)) {
        probe.set(gene, !leader.has(gene));
    }
    probe
}

/// Takes the steps of the next `len` bytes, and sums their costs.
fn take(steps: &mut &[(Step, Cost)], len: u32) -> Cost {
    let (mut taken, mut cost) = (0, 0);
    while taken < len
        && let Some((step, own)) = steps.split_off_first()
    {
        (taken, cost) = (taken + step.len, cost + own);
    }
    cost
}

impl Problem for EntryProblem<'_> {
    type Specimen = Specimen;

    fn genes(&self) -> usize {
        self.training.keys.len() + self.tokens.len()
    }

    fn baselines(&self) -> Vec<(&'static str, Genome)> {
        let keys = &self.training.keys;
        let genes = (0..self.genes()).filter(|&gene| keys.get(gene) != Some(&false));
        vec![("joins", Genome::of(self.genes(), genes))]
    }

    fn draw_specimen(&self, size: usize, rng: &mut Rng) -> Specimen {
        // Consecutive documents are a representative sample, and none is drawn twice.
        let all = self.training.parse.len();
        let first = below(all, rng);
        Specimen {
            documents: (first..first + size.min(all)).map(|at| at % all).collect(),
            seed: rng.random(),
            flips: Vec::new(),
        }
    }

    fn cost(&self, genome: &Genome, specimen: &Specimen) -> f64 {
        let charged = self.charged(genome, specimen);
        let bytes: u64 = charged.iter().map(|(step, _)| u64::from(step.len)).sum();
        charged.iter().map(|(_, cost)| cost).sum::<Cost>() as f64 / BIT as f64 / bytes as f64
    }

    fn held_out_cost(&self, genome: &Genome) -> Result<f64> {
        let (keys, parse) = (
            self.keys(genome),
            self.parse(genome, 0..self.training.parse.len()),
        );
        let section = self
            .training
            .machine(self.rules(&keys), &parse)
            .model
            .section();
        self.job.real_bpc(syllabary::Method::STRUCTURED, &[section])
    }

    fn prepare_mutation(&self, leader: &Genome, specimen: &mut Specimen) {
        let before = self.charged(leader, specimen);
        let rng = |stream: u64| Rng::seed_from_u64(specimen.seed ^ stream);
        let (tokens, keys) = rayon::join(
            || self.probe_tokens(leader, &before, specimen, &mut rng(0)),
            || self.probe_keys(leader, &before, specimen, &mut rng(1)),
        );
        let saved = |gene: usize| tokens[gene] + keys[gene];
        let mut genes: Vec<_> = (0..self.genes()).filter(|&gene| saved(gene) > 0).collect();
        genes.sort_by_key(|&gene| -saved(gene));
        specimen.flips = genes
            .into_iter()
            .map(|gene| (gene, !leader.has(gene)))
            .collect();
    }

    fn mutate(&self, genome: &mut Genome, specimen: &Specimen, count: usize, rng: &mut Rng) {
        // One wrong key can cost more than all the tokens save, so keys and tokens are tried apart.
        let keys = self.training.keys.len();
        let (of_keys, of_tokens) = match below(4, rng) {
            0 => (0.0, rng.random_range(0.3..1.0)),
            1 => (rng.random_range(0.3..1.0), 0.0),
            _ => (rng.random_range(0.1..1.0), rng.random_range(0.3..1.0)),
        };
        let is_tried = |flip: &&(usize, bool)| {
            rng.random_bool(if flip.0 < keys { of_keys } else { of_tokens })
        };
        for &(gene, value) in specimen.flips.iter().filter(is_tried).take(count) {
            genome.set(gene, value);
        }
    }

    fn repair(&self, genome: &mut Genome, _: &mut Rng) {
        let keys = self.training.keys.len();
        let mut included: Vec<_> = genome.included().filter(|&gene| gene >= keys).collect();
        if let Some(excess) = included.len().checked_sub(self.training.max_entries) {
            let worth = |&gene: &usize| {
                let (symbol, uses) = self.tokens[gene - keys];
                u64::from(uses) * u64::from(self.training.symbols.step(symbol).len.min(16))
            };
            included.sort_by_key(worth);
            included[..excess]
                .iter()
                .for_each(|&gene| genome.set(gene, false));
        }
    }
}
