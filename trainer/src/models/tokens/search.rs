//! The vocabulary as a problem for the genetic algorithm.
//!
//! Fitness is the length of the real greedy parse. A mutation is guided: it trades tokens that
//! the leader hardly needs for candidates that would save it the most. Each figure holds for one
//! change alone, and candidates compete for the same text, so each child tries its own part of
//! the trades and selection keeps those that go together.

use std::cmp::Reverse;

use rand::RngExt;
use syllabary::methods::fast;
use syllabary::tokens::Token;

use super::joining;
use super::lattice::Lattice;
use crate::evolve::{Genome, History, Problem, Rng, Settings, below};
use crate::models::Job;
use crate::{Result, Selection};

/// What a vocabulary is for.
pub(super) struct Goal<'a> {
    pub(super) name: &'static str,
    /// Gives real bits per byte on held-out text.
    pub(super) judge: &'a (dyn Fn(&[Token]) -> Result<f64> + Sync),
    /// Whether a phrase must consist of whole words. A token that ends within the next word
    /// saves codes of fixed width, but only blurs what a context would have foretold.
    pub(super) whole_words: bool,
    pub(super) generations: usize,
}

/// Evolves a vocabulary of at most `size` tokens from `start`.
pub(super) fn evolve(
    job: &Job,
    goal: &Goal,
    start: &[Token],
    size: usize,
) -> Result<(Vec<Token>, History)> {
    let problem = Search {
        lattice: Lattice::new(joining::candidates(job, start, goal.whole_words), job.train),
        start,
        size,
        goal,
    };
    let defaults = Settings {
        population: 4,
        generations: goal.generations,
        specimen: 1500,
        selection: Selection::Tournament(4),
        mutations: size / 24,
        checkpoints: goal.generations / 5,
        ..Settings::default()
    };
    let outcome = job.evolve(goal.name, &problem, defaults)?;
    Ok((problem.tokens(&outcome.winner), outcome.history))
}

/// Single bytes are in every vocabulary, so their genes count for nothing.
struct Search<'a> {
    lattice: Lattice,
    start: &'a [Token],
    size: usize,
    goal: &'a Goal<'a>,
}

struct Specimen {
    documents: Vec<usize>,
    /// The leader's tokens with their worth, the least first.
    weakest: Vec<(i64, usize)>,
    /// The candidates that would save the leader something, the most first.
    strongest: Vec<(i64, usize)>,
}

impl Search<'_> {
    fn tokens(&self, genome: &Genome) -> Vec<Token> {
        let chosen = genome.included().map(|gene| self.lattice.pool[gene]);
        let longer = chosen.filter(|token| token.text().len() > 1);
        Token::single_bytes().chain(longer).collect()
    }
}

impl Problem for Search<'_> {
    type Specimen = Specimen;

    fn genes(&self) -> usize {
        self.lattice.pool.len()
    }

    fn budget(&self) -> usize {
        self.size - 256
    }

    fn baselines(&self) -> Vec<(&'static str, Genome)> {
        let gene = |token| self.lattice.pool.binary_search(token).ok();
        let genes = self.start[256..].iter().filter_map(gene);
        vec![("frequency", Genome::of(self.genes(), genes))]
    }

    fn draw_specimen(&self, size: usize, rng: &mut Rng) -> Specimen {
        let all = self.lattice.documents();
        Specimen {
            documents: (0..size.min(all)).map(|_| below(all, rng)).collect(),
            weakest: Vec::new(),
            strongest: Vec::new(),
        }
    }

    fn cost(&self, genome: &Genome, specimen: &Specimen) -> f64 {
        self.lattice.tokens_per_byte(genome, &specimen.documents) * fast::width(self.size) as f64
    }

    fn held_out_cost(&self, genome: &Genome) -> Result<f64> {
        (self.goal.judge)(&self.tokens(genome))
    }

    fn study(&self, leader: &Genome, specimen: &mut Specimen) {
        for (gene, worth) in self.lattice.worth(leader).into_iter().enumerate() {
            if leader.has(gene) {
                specimen.weakest.push((worth, gene));
            } else if worth > 0 {
                specimen.strongest.push((worth, gene));
            }
        }
        specimen.weakest.sort_unstable();
        specimen
            .strongest
            .sort_unstable_by_key(|&pair| Reverse(pair));
    }

    fn mutate(&self, genome: &mut Genome, specimen: &Specimen, count: usize, rng: &mut Rng) {
        let mut room = self.budget().saturating_sub(genome.count());
        let (mut weakest, mut left) = (specimen.weakest.iter(), count);
        let boldness = rng.random_range(0.2..0.7);
        for &(gain, newcomer) in &specimen.strongest {
            if genome.has(newcomer) || !rng.random_bool(boldness) {
                continue;
            }
            if left == 0 {
                return;
            }
            if room > 0 {
                room -= 1;
            } else {
                match weakest.find(|&&(_, gene)| genome.has(gene) && rng.random_bool(boldness)) {
                    Some(&(loss, gene)) if loss < gain => genome.set(gene, false),
                    _ => return,
                }
            }
            genome.set(newcomer, true);
            left -= 1;
        }
    }
}
