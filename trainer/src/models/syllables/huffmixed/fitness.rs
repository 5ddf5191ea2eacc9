//! The fitness of `huffmixed`: the entropy of characters and syllables under one code.
//!
//! Including a syllable makes its characters rarer, which lengthens their codes in every syllable
//! that is still spelt out. A syllable's count is taken from the other documents (leave-one-out),
//! so one that occurs in a single document saves nothing.

use std::f64::consts::LOG2_E;
use std::sync::OnceLock;

use libm::log2;

use super::{Code, spared};
use crate::Result;
use crate::evolve::{Genome, Problem, Rng};
use crate::models::syllables::census::NONE;
use crate::models::syllables::choice::{Choice, draw};
use crate::models::syllables::swaps::Swaps;

/// Sums of logarithms are fixed-point, with this many units to a bit.
const BIT: f64 = 16.0;

pub struct Fitness<'a> {
    code: &'a Code<'a>,
    choice: &'a Choice<'a>,
    /// Each syllable's gene, if it has one and occurs in more than one document.
    genes: Vec<u32>,
    documents: Vec<(usize, Vec<Occurrences>)>,
    /// The tally of the training text with no syllable included.
    spelt: Tally,
}

/// One syllable in one document.
struct Occurrences {
    number: u32,
    count: u32,
    /// `count` times the logarithm of its count in the other documents.
    lg_counts: u32,
}

/// The terms of the cost for one genome. Each pair is a count in the training text and a count in
/// the specimen.
#[derive(Clone)]
struct Tally {
    characters: Vec<[i64; 2]>,
    /// The code's weight for its syllables, and the specimen's syllables that have a code.
    syllables: [i64; 2],
    lg_counts: i64,
}

impl Tally {
    /// The weight of the whole code, and the symbols in the specimen.
    fn totals(&self) -> [i64; 2] {
        let add = |sums: [i64; 2], pair: &[i64; 2]| [sums[0] + pair[0], sums[1] + pair[1]];
        self.characters.iter().fold(self.syllables, add)
    }
}

pub struct Specimen {
    bytes: usize,
    /// For each gene, the sums of its [`Occurrences`].
    found: Vec<(u32, i64)>,
    swaps: Swaps,
    /// The empty genome and its tally.
    spelt: (Genome, Tally),
    /// Whichever genome was scored first. The others are much like it, and are scored by their
    /// differences. Tallies are whole numbers, so it does not matter which one it is.
    anchor: OnceLock<(Genome, Tally)>,
}

impl<'a> Fitness<'a> {
    pub(in super::super) fn new(code: &'a Code, choice: &'a Choice) -> Self {
        let census = code.census;
        let mut genes = census.places_in(&code.candidates);
        for (gene, seen) in genes.iter_mut().zip(&census.train) {
            *gene = if seen.frequency.documents > 1 {
                *gene
            } else {
                NONE
            };
        }
        let documents = census.by_document(|syllables, bytes| {
            let occurrences = syllables.iter().map(|&(number, seen)| {
                let count = seen.frequency.count;
                let elsewhere = census.train[number as usize].frequency.count - count;
                let lg_counts =
                    (BIT * f64::from(count) * log2(elsewhere.max(1).into()) + 0.5) as u32;
                Occurrences {
                    number,
                    count,
                    lg_counts,
                }
            });
            (bytes, occurrences.collect())
        });
        let counts = code.character_counts(&Genome::of(choice.genes(), []), &census.train);
        let spelt = Tally {
            characters: counts.into_iter().map(|count| [count as i64, 0]).collect(),
            syllables: [0; 2],
            lg_counts: 0,
        };
        Self {
            code,
            choice,
            genes,
            documents,
            spelt,
        }
    }

    /// The tally of `genome`, from that of another.
    fn tally(&self, genome: &Genome, anchor: &(Genome, Tally), found: &[(u32, i64)]) -> Tally {
        let mut tally = anchor.1.clone();
        for gene in genome.differences(&anchor.0) {
            let sign = if genome.has(gene) { 1 } else { -1 };
            let (frequency, (count, lg_counts)) = (self.code.frequencies[gene], found[gene]);
            let (spared, count) = (sign * i64::from(spared(frequency)), sign * i64::from(count));
            for &place in &self.code.spellings[self.code.candidates[gene] as usize] {
                let [trained, spelt] = &mut tally.characters[place as usize];
                *trained -= spared;
                *spelt -= count;
            }
            tally.syllables[0] += sign * i64::from(frequency.count);
            tally.syllables[1] += count;
            tally.lg_counts += sign * lg_counts;
        }
        tally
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
        self.choice.baselines()
    }

    fn held_out_cost(&self, genome: &Genome) -> Result<f64> {
        self.choice.held_out_cost(genome)
    }

    fn draw_specimen(&self, size: usize, rng: &mut Rng) -> Specimen {
        let (mut bytes, mut sums) = (0, vec![(0, 0); self.genes.len()]);
        for (len, syllables) in draw(&self.documents, size, rng) {
            bytes += len;
            for occurrences in syllables {
                let sum = &mut sums[occurrences.number as usize];
                *sum = (
                    sum.0 + occurrences.count,
                    sum.1 + i64::from(occurrences.lg_counts),
                );
            }
        }
        let (mut spelt, mut found) = (self.spelt.clone(), vec![(0, 0); self.genes()]);
        for (number, &sum) in sums.iter().enumerate().filter(|(_, sum)| sum.0 > 0) {
            for &place in &self.code.spellings[number] {
                spelt.characters[place as usize][1] += i64::from(sum.0);
            }
            if let Some(found) = found.get_mut(self.genes[number] as usize) {
                *found = sum;
            }
        }
        Specimen {
            bytes,
            swaps: Swaps::default(),
            found,
            spelt: (Genome::of(self.genes(), []), spelt),
            anchor: OnceLock::new(),
        }
    }

    fn cost(&self, genome: &Genome, specimen: &Specimen) -> f64 {
        let anchor = specimen.anchor.get_or_init(|| {
            (
                genome.clone(),
                self.tally(genome, &specimen.spelt, &specimen.found),
            )
        });
        let tally = self.tally(genome, anchor, &specimen.found);
        let [weight, symbols] = tally.totals();
        let characters = (tally.characters.iter().filter(|&&[_, spelt]| spelt > 0))
            .map(|&[trained, spelt]| spelt as f64 * log2(trained.max(1) as f64));
        let lg_counts = tally.lg_counts as f64 / BIT + characters.sum::<f64>();
        (symbols as f64 * log2(weight.max(1) as f64) - lg_counts) / specimen.bytes.max(1) as f64
    }

    fn prepare_mutation(&self, leader: &Genome, specimen: &mut Specimen) {
        let tally = self.tally(leader, &specimen.spelt, &specimen.found);
        let [weight, symbols] = tally.totals().map(|total| total.max(1) as f64);
        let lg_weight = log2(weight);
        let bits = |&[trained, _]: &[i64; 2]| lg_weight - log2(trained.max(1) as f64);
        let character_bits: Vec<_> = tally.characters.iter().map(bits).collect();
        specimen.swaps = Swaps::new(leader, |gene| {
            let spelling = &self.code.spellings[self.code.candidates[gene] as usize];
            let spelt: f64 = spelling
                .iter()
                .map(|&place| character_bits[place as usize])
                .sum();
            let (count, lg_counts) = specimen.found[gene];
            // Giving it a share of the probability lengthens the codes of all the other symbols.
            let crowding = symbols / weight * f64::from(self.code.frequencies[gene].count) * LOG2_E;
            f64::from(count) * (spelt - lg_weight) + lg_counts as f64 / BIT - crowding
        });
    }

    fn mutate(&self, genome: &mut Genome, specimen: &Specimen, count: usize, rng: &mut Rng) {
        specimen.swaps.mutate(genome, count, self.budget(), rng);
    }
}
