//! The choice of a vocabulary, as a problem for the genetic algorithm.
//!
//! The fitness is the [estimated](Estimate) size of the text, plus the price of storing the tokens.
//! Mutation [swaps](Trades) the least useful tokens for the most useful candidates. Crossover takes
//! each [family](Lattice::families) of competing tokens from the parent whose choice saves more.

use rand::RngExt;
use rand::seq::SliceRandom;
use syllabary_core::tokens::Token;

use super::estimate::{Code, Estimate};
use super::lattice::Lattice;
use super::storage::Storage;
use super::trades::Trades;
use crate::evolve::{Breeding, Genome, History, Problem, Rng, Settings, below};
use crate::models::Job;
use crate::{Result, Selection};

/// The probability that a child takes a family that is better in its second parent. It takes only
/// some, because each family's saving was calculated on its own.
const INHERITED: f64 = 0.7;
/// An individual may exceed the budget by this factor. The estimate of storage is rough, and the
/// finished model is trimmed to its budget anyway.
const LEEWAY: f64 = 1.02;

/// The method that a vocabulary is chosen for.
pub(super) trait Goal: Sync {
    /// How the candidates would be coded, if the vocabulary were `tokens`.
    fn code(&self, tokens: &[Token], lattice: &Lattice) -> Code;

    /// Real bits per byte on the validation set.
    fn held_out_cost(&self, tokens: &[Token]) -> Result<f64>;
}

/// Single bytes are in every vocabulary, so their genes stay unset.
pub(super) struct VocabularyProblem<'a> {
    goal: &'a dyn Goal,
    lattice: &'a Lattice,
    code: Code,
    storage: Storage,
    start: Genome,
}

pub(super) struct Specimen {
    documents: Vec<usize>,
    bytes: usize,
    /// The bits of these documents that a stored bit must save.
    price: f64,
}

/// What a search found.
pub(super) struct Evolved {
    /// The single bytes, then the winner's tokens, then the other useful candidates. Both lists
    /// have the most useful first.
    pub ranking: Vec<Token>,
    /// How many of them are the winner's.
    pub size: usize,
    pub history: History,
}

impl<'a> VocabularyProblem<'a> {
    pub fn new(
        goal: &'a dyn Goal,
        lattice: &'a Lattice,
        start: &[Token],
        storage: Storage,
    ) -> Self {
        let (code, start) = (goal.code(start, lattice), lattice.genome(start));
        Self {
            goal,
            lattice,
            code,
            storage,
            start,
        }
    }

    pub fn run(mut self, job: &Job, name: &str) -> Result<Evolved> {
        // Most tokens of a large vocabulary compete with no other, so two individuals are enough.
        let size = self.start.count();
        let defaults = Settings {
            population: if size > 1 << 14 { 2 } else { 4 },
            generations: 20,
            specimen: usize::MAX,
            selection: Selection::Tournament(2),
            mutations: size / 8 + 1,
            breeding: Breeding::Lineages,
            checkpoints: 4,
            ..Settings::default()
        };
        let outcome = job.evolve(name, &mut self, defaults)?;
        let all = self.specimen((0..self.lattice.longest.len()).collect());
        let estimate = self.estimate(&outcome.winner, &all);
        let trades = Trades::new(&estimate, &outcome.winner, &self.storage, all.price);
        let offers = trades.held.iter().rev().chain(&trades.wanted);
        Ok(Evolved {
            ranking: self.lattice.tokens(offers.map(|offer| offer.gene)),
            size: 256 + trades.held.len(),
            history: outcome.history,
        })
    }

    fn specimen(&self, documents: Vec<usize>) -> Specimen {
        let longest = &self.lattice.longest;
        let bytes: usize = documents
            .iter()
            .map(|&document| longest[document].len())
            .sum();
        let all: usize = longest.iter().map(Vec::len).sum();
        let price = self.storage.price * bytes as f64 / all.max(1) as f64;
        Specimen {
            documents,
            bytes,
            price,
        }
    }

    fn estimate<'b>(&'b self, genome: &Genome, specimen: &'b Specimen) -> Estimate<'b> {
        Estimate::new(self.lattice, &self.code, genome, &specimen.documents)
    }

    fn may_be_set(&self, gene: usize) -> bool {
        self.lattice.pool[gene].text().len() > 1
    }
}

impl Problem for VocabularyProblem<'_> {
    type Specimen = Specimen;

    fn genes(&self) -> usize {
        self.lattice.pool.len()
    }

    fn budget(&self) -> usize {
        self.storage.entries
    }

    fn baselines(&self) -> Vec<(&'static str, Genome)> {
        vec![("frequency", self.start.clone())]
    }

    fn draw_specimen(&self, size: usize, rng: &mut Rng) -> Specimen {
        let mut all: Vec<_> = (0..self.lattice.longest.len()).collect();
        if size < all.len() {
            all = all.partial_shuffle(rng, size).0.to_vec();
        }
        self.specimen(all)
    }

    fn cost(&self, genome: &Genome, specimen: &Specimen) -> f64 {
        let stored = specimen.price * self.storage.bits(&self.lattice.pool, genome);
        (self.estimate(genome, specimen).bits() + stored) / specimen.bytes.max(1) as f64
    }

    fn held_out_cost(&self, genome: &Genome) -> Result<f64> {
        self.goal
            .held_out_cost(&self.lattice.tokens(genome.included()))
    }

    fn adapt(&mut self, leader: &Genome) {
        self.code = (self.goal).code(&self.lattice.tokens(leader.included()), self.lattice);
    }

    /// Replaces about half of the tokens with candidates drawn at random.
    fn vary(&self, start: &Genome, rng: &mut Rng) -> Genome {
        let drawn = start.count() as f64 / self.genes() as f64 / 2.0;
        let is_kept = |&gene: &usize| rng.random_bool(if start.has(gene) { 0.5 } else { drawn });
        Genome::of(self.genes(), (0..self.genes()).filter(is_kept))
    }

    fn cross(&self, parents: [&Genome; 2], specimen: &Specimen, rng: &mut Rng) -> Genome {
        let [mother, father] = parents;
        let mut child = mother.clone();
        if mother == father {
            return child;
        }
        let families = self.lattice.families(parents);
        let first = |gene: usize| families[gene].expect("a difference is in a family") as usize;
        let mut saved = self
            .estimate(mother, specimen)
            .family_savings(&families, father);
        let [hers, his] = parents.map(|genome| self.storage.of_each(&self.lattice.pool, genome));
        for gene in mother.differences(father) {
            saved[first(gene)] += specimen.price
                * if mother.has(gene) {
                    hers[gene]
                } else {
                    -his[gene]
                };
        }
        for gene in mother.differences(father) {
            if first(gene) == gene && !rng.random_bool(INHERITED) {
                saved[gene] = 0.0;
            }
            if saved[first(gene)] > 0.0 {
                child.set(gene, father.has(gene));
            }
        }
        child
    }

    fn mutate(&self, genome: &mut Genome, specimen: &Specimen, count: usize, rng: &mut Rng) {
        let estimate = self.estimate(genome, specimen);
        Trades::new(&estimate, genome, &self.storage, specimen.price).make(
            genome,
            &self.storage,
            count,
            rng,
        );
    }

    fn repair(&self, genome: &mut Genome, rng: &mut Rng) {
        let mut included: Vec<_> = genome
            .included()
            .filter(|&gene| self.may_be_set(gene))
            .collect();
        let share = LEEWAY * self.storage.bit_budget
            / self.storage.bits(&self.lattice.pool, genome).max(1.0);
        let most = self.budget().min((included.len() as f64 * share) as usize);
        while included.len() > most {
            included.swap_remove(below(included.len(), rng));
        }
        *genome = Genome::of(self.genes(), included);
    }
}
