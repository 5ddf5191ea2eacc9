//! The choice of one mode's grams, as a problem for the genetic algorithm.
//!
//! A gene is a candidate gram: the digrams come first, then the trigrams. The fitness is the size
//! of the real parse, and mutation is guided by the number of codes that each gram saves in it.

use std::cmp::Reverse;
use std::ops::Range;

use rand::RngExt;
use rand::seq::SliceRandom;
use syllabary::Section;
use syllabary_core::methods::steca::{Context, Tables};

use super::Mode;
use super::candidates::{Candidates, Gram, Sampled};
use crate::Result;
use crate::evolve::{Genome, Problem, Rng, below};
use crate::models::Job;

/// One mutation makes this share of the changes that would help on their own. Grams compete for the
/// same text, so making them all at once overshoots.
const APPLIED_SHARE: Range<f64> = 0.2..0.8;
const NUMBERS: usize = 1 << 16;

pub(super) struct GramProblem<'a> {
    job: &'a Job<'a>,
    candidates: &'a Candidates,
    mode: &'a Mode,
    genes: Vec<Gram>,
    /// The genes of the digrams, and of the trigrams.
    kinds: [Range<usize>; 2],
    /// The genes that compete for each table, and that table's capacity.
    tables: Vec<(Range<usize>, usize)>,
    /// The most grams in all.
    entries: usize,
}

/// By candidate, the bytes that the parse advances where it matches: its length, or 1 if it is left
/// out.
struct Steps([[u8; NUMBERS]; 2]);

impl Steps {
    fn at(&self, [digram, trigram]: [u16; 2]) -> usize {
        (self.0[0][usize::from(digram)].max(self.0[1][usize::from(trigram)])).into()
    }

    /// The number of codes in the greedy parse.
    fn count(&self, matches: &[[u16; 2]]) -> usize {
        // Count from the end backwards, so that no table lookup has to wait for the one before.
        let mut rest = [0; 3];
        for &found in matches.iter().rev() {
            rest = self.extend(rest, found);
        }
        rest[0] as usize
    }

    /// Given the codes needed from each of the next three positions to the end, returns the same
    /// three counts for one byte earlier.
    fn extend(&self, [one, two, three]: [u32; 3], found: [u16; 2]) -> [u32; 3] {
        let step = self.at(found);
        let after = std::hint::select_unpredictable(step == 2, two, one);
        [
            1 + std::hint::select_unpredictable(step == 3, three, after),
            one,
            two,
        ]
    }
}

impl<'a> GramProblem<'a> {
    pub(super) fn new(job: &'a Job, candidates: &'a Candidates, mode: &'a Mode) -> Self {
        let (mut genes, mut tables) = (Vec::new(), Vec::new());
        let kinds = [0, 1].map(|kind| {
            let (first, capacity) = (genes.len(), mode.capacity[kind]);
            let contexts = candidates.grams[kind].chunk_by(|a, b| a.bytes[0] == b.bytes[0]);
            for grams in contexts.filter(|_| capacity > 0) {
                tables.push((genes.len()..genes.len() + grams.len(), capacity));
                genes.extend_from_slice(grams);
            }
            first..genes.len()
        });
        Self {
            job,
            candidates,
            mode,
            entries: genes.len(),
            genes,
            kinds,
            tables,
        }
        .limited_to(job.options.max_entries.unwrap_or(usize::MAX))
    }

    pub(super) fn limited_to(self, entries: usize) -> Self {
        let entries = entries.min(self.entries);
        Self { entries, ..self }
    }

    /// By gene, how common it is.
    pub(super) fn uses(&self) -> Vec<u32> {
        self.genes.iter().map(|gram| gram.uses).collect()
    }

    /// The paper's tables.
    pub(super) fn by_frequency(&self) -> Genome {
        self.best_of(|_| true, |gene| self.genes[gene].uses.into())
    }

    pub(super) fn by_appearance(&self) -> Genome {
        let least = self.job.options.appearance_share * self.candidates.documents.len() as f64;
        let documents = |gene: usize| self.genes[gene].documents;
        let is_common = |gene| f64::from(documents(gene)) > least;
        self.best_of(is_common, |gene| documents(gene).into())
    }

    pub(super) fn section(&self, genome: &Genome) -> Section {
        let mut contexts = vec![Context::default(); 256];
        for gene in genome.included() {
            let [previous, x, y, z] = self.genes[gene].bytes;
            let context = &mut contexts[usize::from(previous)];
            if self.kinds[0].contains(&gene) {
                context.digrams.push([x, y]);
            } else {
                context.trigrams.push([x, y, z]);
            }
        }
        let finish = |&byte: &u8| {
            let mut context = std::mem::take(&mut contexts[usize::from(byte)]);
            context.digrams.sort_unstable();
            context.trigrams.sort_unstable();
            Context { byte, ..context }
        };
        let tables = Tables(self.candidates.alphabet.iter().map(finish).collect());
        (self.mode.tag, tables.write())
    }

    /// The `eligible` genes with the highest `worth` that fit the tables and the budget.
    fn best_of(&self, eligible: impl Fn(usize) -> bool, worth: impl Fn(usize) -> i64) -> Genome {
        let keep_best = |genes: &mut Vec<usize>, capacity: usize| {
            if genes.len() > capacity {
                let order = |&gene: &usize| (Reverse((worth(gene), self.genes[gene].uses)), gene);
                genes.select_nth_unstable_by_key(capacity, order);
                genes.truncate(capacity);
            }
        };
        let mut chosen = Vec::new();
        for (genes, capacity) in &self.tables {
            let mut genes = genes.clone().filter(|&gene| eligible(gene)).collect();
            keep_best(&mut genes, *capacity);
            chosen.append(&mut genes);
        }
        keep_best(&mut chosen, self.budget());
        Genome::of(self.genes.len(), chosen)
    }

    fn steps(&self, genome: &Genome) -> Box<Steps> {
        let mut steps = Box::new(Steps([[1; NUMBERS]; 2]));
        for gene in genome.included() {
            let kind = usize::from(gene >= self.kinds[1].start);
            steps.0[kind][gene - self.kinds[kind].start] = kind as u8 + 2;
        }
        steps
    }

    /// For each gene, how many fewer codes the specimen takes with it than without it, if the rest
    /// of `genome` stays the same. Each occurrence is calculated exactly, but as if it were the
    /// only one.
    pub(super) fn worth(&self, genome: &Genome, specimen: &[&Sampled]) -> Vec<i64> {
        let steps = self.steps(genome);
        let mut worth = [vec![0_i32; NUMBERS], vec![0; NUMBERS]];
        let mut needed = Vec::new();
        for document in specimen {
            let matches = &self.candidates.matches[document.range.clone()];
            needed.clear();
            needed.resize(matches.len() + 3, 0);
            let mut rest = [0; 3];
            for (needed, &found) in needed.iter_mut().zip(matches).rev() {
                rest = steps.extend(rest, found);
                *needed = rest[0] as i32;
            }
            let mut position = 0;
            while let Some(&found) = matches.get(position) {
                let [digram, trigram] = found.map(usize::from);
                let after = |step: usize| needed[position + step];
                let step = steps.at(found);
                worth[0][digram] += i32::from(step < 3) * (after(1) - after(2));
                worth[1][trigram] += after(steps.0[0][digram].into()) - after(3);
                position += step;
            }
        }
        let kinds = worth.iter().zip(&self.kinds);
        let genes = kinds.flat_map(|(worth, genes)| &worth[..genes.len()]);
        genes.map(|&worth| worth.into()).collect()
    }
}

impl<'a> Problem for GramProblem<'a> {
    type Specimen = Vec<&'a Sampled>;

    fn genes(&self) -> usize {
        self.genes.len()
    }

    fn budget(&self) -> usize {
        self.entries
    }

    fn baselines(&self) -> Vec<(&'static str, Genome)> {
        vec![("cumulative", self.by_frequency())]
    }

    fn draw_specimen(&self, size: usize, rng: &mut Rng) -> Self::Specimen {
        let documents = &self.candidates.documents;
        if size >= documents.len() {
            return documents.iter().collect();
        }
        let draw = |_| &documents[below(documents.len(), rng)];
        (0..size).map(draw).collect()
    }

    fn cost(&self, genome: &Genome, specimen: &Self::Specimen) -> f64 {
        let steps = self.steps(genome);
        let (mut packed, mut bytes) = (0, 0);
        for document in specimen {
            let matches = &self.candidates.matches[document.range.clone()];
            packed += steps.count(matches) + document.escapes;
            bytes += matches.len();
        }
        8.0 * packed as f64 / bytes.max(1) as f64
    }

    fn held_out_cost(&self, genome: &Genome) -> Result<f64> {
        (self.job).real_bpc(self.mode.name.parse()?, &[self.section(genome)])
    }

    /// Adds some of the grams that save enough to deserve a place, and drops some that do harm.
    fn mutate(&self, genome: &mut Genome, specimen: &Self::Specimen, count: usize, rng: &mut Rng) {
        let worth = self.worth(genome, specimen);
        let ideal = self.best_of(|gene| worth[gene] >= 0, |gene| worth[gene]);
        let wanted = ideal.included().filter(|&gene| !genome.has(gene));
        let harmful = genome.included().filter(|&gene| worth[gene] < 0);
        let mut changes: Vec<_> = wanted.chain(harmful).collect();
        let share = (changes.len() as f64 * rng.random_range(APPLIED_SHARE)).ceil() as usize;
        for &gene in &*changes.partial_shuffle(rng, share.min(count)).0 {
            genome.set(gene, !genome.has(gene));
        }
        *genome = self.best_of(|gene| genome.has(gene), |gene| worth[gene]);
    }

    fn repair(&self, genome: &mut Genome, _: &mut Rng) {
        *genome = self.best_of(|gene| genome.has(gene), |gene| self.genes[gene].uses.into());
    }
}
