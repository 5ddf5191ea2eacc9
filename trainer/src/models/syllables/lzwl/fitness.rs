//! LZWL's fitness: the bits of a greedy parse. Each step costs the width of a code for the table's
//! size at that point, and a syllable that the table lacks costs its spelling.
//!
//! It ignores the phrases that the coder adds as it reads a record. They matter only in long texts,
//! where the starting table matters little.

use libm::log2;

use super::Phrases;
use crate::Result;
use crate::evolve::{Genome, Problem, Rng, Settings, below};
use crate::models::syllables::census::{Extent, NONE};
use crate::models::syllables::choice::{Choice, draw};

pub struct Fitness<'a> {
    phrases: &'a Phrases<'a>,
    choice: &'a Choice<'a>,
    worth: Vec<u32>,
    by_use: Genome,
    /// What each syllable costs to spell, with its type.
    spelling: Vec<u32>,
    /// For each place in the text, whether its syllable is new to the document.
    is_new: Vec<bool>,
}

pub struct Specimen<'a> {
    documents: Vec<&'a Extent>,
    /// The genes in which the leader should change, and whether to include each.
    changes: Vec<(u32, bool)>,
}

impl<'a> Fitness<'a> {
    pub(in super::super) fn new(phrases: &'a Phrases, choice: &'a Choice) -> Result<Self> {
        let census = phrases.census;
        let (worth, by_use) = phrases.choose_by_use(choice)?;
        let mut spelling = census.spelling_bits();
        for (bits, number) in spelling.iter_mut().zip(0..) {
            *bits += phrases.kinds.bits(census.kind(number));
        }
        let (mut is_new, mut last_seen) = (Vec::new(), vec![NONE; spelling.len()]);
        for (extent, document) in census.documents.iter().zip(0..) {
            is_new.extend(census.text[extent.range.clone()].iter().map(|&number| {
                std::mem::replace(&mut last_seen[number as usize], document) != document
            }));
        }
        Ok(Self {
            phrases,
            choice,
            worth,
            by_use,
            spelling,
            is_new,
        })
    }

    /// Most entries are too rare to be judged on a part of the text, so a few individuals are
    /// scored on all of it.
    pub(super) fn settings(&self) -> Settings {
        let is_random = self.choice.job.options.search.random_start;
        Settings {
            population: 4,
            generations: if is_random { 40 } else { 20 },
            specimen: usize::MAX,
            mutations: (self.budget() / 8).max(16),
            ..Settings::default()
        }
    }
}

impl<'a> Problem for Fitness<'a> {
    type Specimen = Specimen<'a>;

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

    fn draw_specimen(&self, size: usize, rng: &mut Rng) -> Specimen<'a> {
        Specimen {
            documents: draw(&self.phrases.census.documents, size, rng),
            changes: Vec::new(),
        }
    }

    fn cost(&self, genome: &Genome, specimen: &Specimen) -> f64 {
        let (phrases, entries) = (self.phrases, genome.count() + 1);
        let (mut bits, mut bytes) = (0.0, 0);
        for extent in &specimen.documents {
            let (mut at, mut steps, mut spelling) = (extent.range.start, 0, 0);
            while at < extent.range.end {
                let step = phrases.step(genome, phrases.longest[at]);
                // A syllable that is in only one document stands in for those that training never
                // saw.
                let earns = step.len > 1
                    || (phrases.frequencies.get(step.gene as usize))
                        .is_some_and(|seen| seen.documents > 1);
                if !earns && self.is_new[at] {
                    spelling += self.spelling[phrases.census.text[at] as usize];
                }
                at += step.len;
                steps += 1;
            }
            // The table gains a phrase with each step.
            bits += steps as f64 * log2((entries + steps / 2) as f64) + f64::from(spelling);
            bytes += extent.bytes;
        }
        bits / bytes.max(1) as f64
    }

    fn prepare_mutation(&self, leader: &Genome, specimen: &mut Specimen) {
        let savings = (self.phrases).savings(leader, &specimen.documents, &self.spelling);
        let wanted = self.phrases.most_saving(&savings, self.budget());
        let change = |gene: usize| (gene as u32, wanted.has(gene));
        specimen.changes = wanted.differences(leader).map(change).collect();
    }

    /// Makes a random subset of the changes that would improve the fittest individual's parse.
    /// Making them all would change the parse that their savings were calculated for.
    fn mutate(&self, genome: &mut Genome, specimen: &Specimen, count: usize, rng: &mut Rng) {
        let changes = &specimen.changes;
        for _ in 0..count.min(changes.len().div_ceil(3)) {
            let (mut gene, include) = changes[below(changes.len(), rng)];
            genome.set(gene as usize, include);
            while let Some(node) = self.phrases.nodes.get(gene as usize).filter(|_| include) {
                genome.set(gene as usize, true);
                genome.set(node.last as usize, true);
                gene = node.prefix;
            }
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
