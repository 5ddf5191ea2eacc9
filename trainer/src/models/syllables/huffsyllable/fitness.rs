//! HuffSyllable's fitness: the paper's `N lg N' - S + P`, adapted to match what the coder writes.
//!
//! Each type of syllable has an adaptive Huffman tree. `N'` is the tree's total weight, and `E` the
//! weight of its escape for a new syllable. A syllable that occurs `V` times in a document, and has
//! weight `W` from the other documents, costs
//!
//! ```text
//! included, and W > 0:   lg(N'/W) + lg(N'/(W + 1)) + ...
//! otherwise:             lg(N'/E) + its spelling + lg(N'/1) + lg(N'/2) + ...
//! ```
//!
//! bits, in `V` terms, plus an escape each time that the next syllable's type is mispredicted.
//! Everything except `N'` and `E` is known before the search, so a genome's cost is a few sums.

use std::f64::consts::LOG2_E;
use std::ops::Range;

use libm::log2;

use super::{Trees, likeliest};
use crate::Result;
use crate::evolve::{Genome, Problem, Rng};
use crate::models::syllables::census::{NONE, Seen};
use crate::models::syllables::choice::{Choice, draw};
use crate::models::syllables::sums::Sums;
use crate::models::syllables::swaps::Swaps;

/// Gains are fixed-point, with this many units to a bit.
const BIT: f64 = 64.0;

pub struct Fitness<'a> {
    trees: &'a Trees<'a>,
    choice: &'a Choice<'a>,
    /// The genes of each type.
    genes: [Range<usize>; 5],
    /// The escapes with no entries at all.
    escapes: [[u32; 5]; 5],
    /// Each gene's weight, and what including it takes from the escape's count.
    weights: Vec<[i64; 4]>,
    documents: Vec<(Unprimed, Vec<Gain>)>,
}

/// What some text costs with no entries, leaving out the terms in `N'` and `E`.
#[derive(Default)]
struct Unprimed {
    bytes: usize,
    bits: f64,
    /// By type.
    syllables: [u32; 5],
    /// By type.
    spelt: [u32; 5],
}

/// What including a gene saves in one document, leaving out the term in `E`.
struct Gain {
    gene: u32,
    bits: i32,
}

pub struct Specimen {
    unprimed: Unprimed,
    /// The two figures of `weights`, then each gene's gain and the spellings that it saves.
    sums: Sums<4>,
    swaps: Swaps,
}

/// The parts of one type's cost.
struct Terms {
    /// `N`.
    syllables: f64,
    /// `N'`.
    weight: f64,
    /// The syllables that are spelt.
    spelt: f64,
    /// `E`.
    escape: f64,
    gain: f64,
}

impl<'a> Fitness<'a> {
    pub(in super::super) fn new(trees: &'a Trees, choice: &'a Choice) -> Self {
        let census = trees.census;
        let start = |kind| trees.candidates.partition_point(|&n| census.kind(n) < kind);
        let weights = (trees.candidates.iter().zip(&trees.frequencies)).map(|(&number, seen)| {
            let weight = trees.weight(census.kind(number), seen.count);
            let spared = if seen.documents > 1 {
                seen.documents
            } else {
                0
            };
            [weight.into(), spared.into(), 0, 0]
        });
        Self {
            trees,
            choice,
            genes: std::array::from_fn(|kind| start(kind)..start(kind + 1)),
            escapes: trees.escapes(|_| false, &census.train),
            weights: weights.collect(),
            documents: score_documents(trees),
        }
    }

    fn terms(&self, kind: usize, genome: &Genome, specimen: &Specimen) -> Terms {
        let Specimen { unprimed, sums, .. } = specimen;
        let [weight, spared, gain, spellings] = sums.over(genome, self.genes[kind].clone());
        let (escapes, unit) = (&self.escapes[kind], self.trees.units[kind]);
        let escape = ((i64::from(escapes[kind]) - spared) as f64 / unit).max(1.0);
        let corrections = f64::from(escapes.iter().sum::<u32>() - escapes[kind]) / unit;
        Terms {
            syllables: unprimed.syllables[kind].into(),
            weight: weight as f64 + escape + corrections,
            spelt: (i64::from(unprimed.spelt[kind]) - spellings) as f64,
            escape,
            gain: gain as f64 / BIT,
        }
    }
}

fn score_documents(trees: &Trees) -> Vec<(Unprimed, Vec<Gain>)> {
    let census = trees.census;
    let (genes, spelling) = (census.places_in(&trees.candidates), census.spelling_bits());
    let escape_bits = escape_bits(trees);
    let mut factorials = vec![0.0];
    let mut lg_factorial = |n: u32| {
        for next in factorials.len()..=n as usize {
            factorials.push(factorials[next - 1] + log2(next as f64));
        }
        factorials[n as usize]
    };
    census.by_document(|syllables, bytes| {
        let (mut unprimed, mut gains) = (
            Unprimed {
                bytes,
                ..Unprimed::default()
            },
            Vec::new(),
        );
        for &(
            number,
            Seen {
                frequency,
                followers,
            },
        ) in syllables
        {
            let (kind, count) = (census.kind(number), frequency.count);
            let misses = |expected: usize| -> f64 {
                (0..5)
                    .map(|next| f64::from(followers[next]) * escape_bits[expected][next])
                    .sum()
            };
            let left_out = f64::from(spelling[number as usize]) - lg_factorial(count - 1)
                + misses(trees.after_new[kind]);
            unprimed.bits += left_out;
            unprimed.syllables[kind] += count;
            unprimed.spelt[kind] += 1;

            let (gene, everywhere) = (genes[number as usize], &census.train[number as usize]);
            if gene != NONE && everywhere.frequency.count > count {
                let weight = trees.weight(kind, everywhere.frequency.count - count);
                let elsewhere = std::array::from_fn(|n| everywhere.followers[n] - followers[n]);
                let included = lg_factorial(weight - 1) - lg_factorial(weight - 1 + count)
                    + misses(likeliest(elsewhere, trees.after_new[kind]));
                let bits = (BIT * (left_out - included)) as i32;
                gains.push(Gain { gene, bits });
            }
        }
        (unprimed, gains)
    })
}

/// What it costs to correct each prediction to each type. The genome hardly changes that.
fn escape_bits(trees: &Trees) -> [[f64; 5]; 5] {
    let census = trees.census;
    let escapes = trees.escapes(|_| true, &census.train);
    let mut totals = escapes.map(|counts| counts.iter().sum::<u32>());
    for (seen, number) in census.train.iter().zip(0..) {
        totals[census.kind(number)] += seen.frequency.count;
    }
    let bits = |from: usize, to: usize| match from == to {
        true => 0.0,
        false => log2(f64::from(totals[from] + 2) / f64::from(escapes[from][to] + 1)),
    };
    std::array::from_fn(|from| std::array::from_fn(|to| bits(from, to)))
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
        let (mut unprimed, mut values) = (Unprimed::default(), self.weights.clone());
        for (document, gains) in draw(&self.documents, size, rng) {
            unprimed.bytes += document.bytes;
            unprimed.bits += document.bits;
            for kind in 0..5 {
                unprimed.syllables[kind] += document.syllables[kind];
                unprimed.spelt[kind] += document.spelt[kind];
            }
            for gain in gains {
                let [_, _, bits, spellings] = &mut values[gain.gene as usize];
                *bits += i64::from(gain.bits);
                *spellings += 1;
            }
        }
        Specimen {
            unprimed,
            sums: Sums::new(values),
            swaps: Swaps::default(),
        }
    }

    fn cost(&self, genome: &Genome, specimen: &Specimen) -> f64 {
        let of_kind = |kind: usize| {
            let terms = self.terms(kind, genome, specimen);
            terms.syllables * log2(terms.weight) - terms.spelt * log2(terms.escape) - terms.gain
        };
        let Unprimed { bits, bytes, .. } = specimen.unprimed;
        (bits + (0..5).map(of_kind).sum::<f64>()) / bytes.max(1) as f64
    }

    fn prepare_mutation(&self, leader: &Genome, specimen: &mut Specimen) {
        // The cost's partial derivatives: what one more unit of each of a gene's four sums saves.
        let slopes: [_; 5] = std::array::from_fn(|kind| {
            let terms = self.terms(kind, leader, specimen);
            let crowding = terms.syllables / terms.weight * LOG2_E;
            let spared = (crowding - terms.spelt / terms.escape * LOG2_E) / self.trees.units[kind];
            [-crowding, spared, 1.0 / BIT, -log2(terms.escape)]
        });
        specimen.swaps = Swaps::new(leader, |gene| {
            let slopes = &slopes[self.trees.census.kind(self.trees.candidates[gene])];
            let figures = specimen.sums.of(gene);
            (0..4).map(|n| slopes[n] * figures[n] as f64).sum()
        });
    }

    fn mutate(&self, genome: &mut Genome, specimen: &Specimen, count: usize, rng: &mut Rng) {
        specimen.swaps.mutate(genome, count, self.budget(), rng);
    }
}
