//! LZWL's fitness: the steps of a greedy parse, each at the width of the table as it then is,
//! plus the spelling of what the table lacks.
//!
//! It leaves out the phrases that a record teaches the coder. They matter only in long texts,
//! where the starting table matters little.

use libm::log2;
use rustc_hash::FxHashSet;

use super::Phrases;
use crate::Result;
use crate::evolve::{Genome, Problem, Rng, Settings, below};
use crate::models::syllables::census::NONE;
use crate::models::syllables::choice::{Choice, draw};

/// The most syllables that a specimen takes from one document.
const EXCERPT: usize = 1000;
/// A mutation adds the worthiest, and drops the least worthy, of this many drawn at random.
const ENTRANTS: usize = 16;

pub struct Fitness<'a> {
    phrases: &'a Phrases<'a>,
    choice: &'a Choice<'a>,
    worth: Vec<u32>,
    by_use: Genome,
    /// What each syllable costs to spell, with its type.
    spelling: Vec<u32>,
}

pub struct Specimen {
    bytes: usize,
    excerpts: Vec<Vec<Place>>,
    /// The candidates that would have lengthened a step of the leader's parse.
    missed: Vec<u32>,
}

struct Place {
    /// The longest candidate that starts here and stands in another document too.
    longest: u32,
    /// What it costs if the syllable here is no entry: nothing, once the coder has learnt it.
    spelling: u32,
}

impl<'a> Fitness<'a> {
    pub(in super::super) fn new(phrases: &'a Phrases, choice: &'a Choice) -> Result<Self> {
        let (worth, by_use) = phrases.choose_by_use(choice)?;
        let mut spelling = phrases.census.spelling_bits();
        for (bits, number) in spelling.iter_mut().zip(0..) {
            *bits += phrases.kinds.bits(phrases.census.kind(number));
        }
        Ok(Self {
            phrases,
            choice,
            worth,
            by_use,
            spelling,
        })
    }

    pub(super) fn settings(&self) -> Settings {
        // A random table is wrong nearly everywhere.
        let is_random = self.choice.job.options.search.random_start;
        Settings {
            population: 24,
            generations: (self.genes() / 500).clamp(10, 100),
            specimen: 100,
            mutations: if is_random {
                (self.budget() / 16).max(16)
            } else {
                16
            },
            ..Settings::default()
        }
    }

    /// An included gene of little worth, if one turns up.
    fn weak_gene(&self, genome: &Genome, rng: &mut Rng) -> Option<usize> {
        let drawn = (0..ENTRANTS * ENTRANTS).map(|_| below(self.genes(), rng));
        let included = drawn.filter(|&gene| genome.has(gene)).take(ENTRANTS);
        included.min_by_key(|&gene| self.worth[gene])
    }
}

impl Problem for Fitness<'_> {
    type Specimen = Specimen;

    fn genes(&self) -> usize {
        self.choice.genes()
    }

    fn budget(&self) -> usize {
        self.choice.budget
    }

    fn baselines(&self) -> Vec<(&'static str, Genome)> {
        let mut baselines = self.choice.baselines();
        baselines.insert(0, ("use", self.by_use.clone()));
        baselines
    }

    fn held_out_cost(&self, genome: &Genome) -> Result<f64> {
        self.choice.held_out_cost(genome)
    }

    fn draw_specimen(&self, size: usize, rng: &mut Rng) -> Specimen {
        let Phrases {
            census,
            longest,
            frequencies,
            ..
        } = self.phrases;
        let (mut bytes, mut excerpts) = (0, Vec::new());
        for extent in draw(&census.documents, size, rng) {
            let len = extent.range.len().min(EXCERPT);
            let start = extent.range.start + below(extent.range.len() - len + 1, rng);
            let mut learnt = FxHashSet::default();
            let place = |at: usize| {
                let (number, gene) = (census.text[at], longest[at]);
                bytes += census.syllable(number).bytes().len();
                let earns = frequencies
                    .get(gene as usize)
                    .is_some_and(|seen| seen.documents > 1);
                Place {
                    longest: if earns { gene } else { NONE },
                    spelling: u32::from(learnt.insert(number)) * self.spelling[number as usize],
                }
            };
            excerpts.push((start..start + len).map(place).collect());
        }
        Specimen {
            bytes,
            excerpts,
            missed: Vec::new(),
        }
    }

    fn cost(&self, genome: &Genome, specimen: &Specimen) -> f64 {
        let entries = genome.count() + 1;
        let of_excerpt = |places: &Vec<Place>| {
            let (mut at, mut steps, mut spelling) = (0, 0, 0);
            while let Some(place) = places.get(at) {
                let step = self.phrases.step(genome, place.longest);
                spelling += if step.gene == NONE { place.spelling } else { 0 };
                at += step.len;
                steps += 1;
            }
            // The table gains a phrase with each step.
            steps as f64 * log2((entries + steps / 2) as f64) + f64::from(spelling)
        };
        specimen.excerpts.iter().map(of_excerpt).sum::<f64>() / specimen.bytes.max(1) as f64
    }

    fn study(&self, leader: &Genome, specimen: &mut Specimen) {
        for places in &specimen.excerpts {
            let mut at = 0;
            while let Some(place) = places.get(at) {
                let step = self.phrases.step(leader, place.longest);
                specimen
                    .missed
                    .extend(Some(step.missed).filter(|&gene| gene != NONE));
                at += step.len;
            }
        }
    }

    /// Swaps entries of little worth for candidates that the parse has missed.
    fn mutate(&self, genome: &mut Genome, specimen: &Specimen, count: usize, rng: &mut Rng) {
        let missed = &specimen.missed;
        for _ in 0..count.div_ceil(2) {
            let drawn = (0..ENTRANTS.min(missed.len())).map(|_| missed[below(missed.len(), rng)]);
            let Some(added) = drawn.max_by_key(|&gene| self.worth[gene as usize]) else {
                return;
            };
            if let Some(dropped) = self.weak_gene(genome, rng) {
                genome.set(dropped, false);
            }
            genome.set(added as usize, true);
            genome.set(self.phrases.nodes[added as usize].last as usize, true);
        }
    }

    fn repair(&self, genome: &mut Genome, _: &mut Rng) {
        self.phrases.drop_orphans(genome);
        let excess = genome.count().saturating_sub(self.budget());
        if excess > 0 {
            let mut included: Vec<_> = genome.included().collect();
            included.select_nth_unstable_by_key(excess - 1, |&gene| (self.worth[gene], !gene));
            included[..excess]
                .iter()
                .for_each(|&gene| genome.set(gene, false));
            self.phrases.drop_orphans(genome);
        }
    }
}
