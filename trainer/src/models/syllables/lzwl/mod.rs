//! Finds the phrases that LZWL's table may start with.
//!
//! A phrase is a shorter phrase plus a syllable, and a table can hold it only if it holds both. The
//! genes are in the order of the table's codes, so a phrase's parts always come before it.

mod fitness;
mod savings;
mod usage;

use std::cmp::Reverse;

use rustc_hash::FxHashMap;
use syllabary::Tag;
use syllabary_core::methods::lzwl::{MAX_PHRASE_LEN, Model, TAG};
use syllabary_core::methods::syllabic::SmallCode;

use super::census::{Census, Frequency, NONE, Seen};
use super::choice::{Builder, Choice};
use crate::Result;
use crate::evolve::{Genome, Outcome};
pub(super) use fitness::Fitness;

/// The most syllables in a candidate.
const MAX_SYLLABLES: usize = 12;
/// The most candidates with any one number of syllables above 1.
const MAX_PER_LENGTH: usize = 1 << 16;
/// A phrase that occurs less than once in this many syllables would never be worth a code.
const RAREST: usize = 1 << 20;

/// The candidates: every storable syllable, and the frequent phrases.
pub(super) struct Phrases<'a> {
    census: &'a Census,
    /// The census's numbers of the first genes.
    syllables: Vec<u32>,
    nodes: Vec<Node>,
    frequencies: Vec<Frequency>,
    /// For each place in the text, the longest candidate that starts there, if any.
    longest: Vec<u32>,
    kinds: SmallCode<5>,
}

#[derive(Clone, Copy)]
struct Node {
    /// The gene without its last syllable; [`NONE`] if it has just one.
    prefix: u32,
    /// The gene of its last syllable.
    last: u32,
    syllables: u8,
    bytes: u8,
}

/// The step that the parse takes at one position, with a given genome.
struct Match {
    /// The longest included phrase, if any.
    gene: u32,
    /// The syllables that the step covers.
    len: usize,
}

impl<'a> Phrases<'a> {
    pub(super) fn new(census: &'a Census, min_documents: usize) -> Self {
        let mut phrases = Self::of_one_syllable(census, min_documents);
        let genes = census.places_in(&phrases.syllables);
        let mut starts: Vec<_> = (0..census.text.len() as u32).collect();
        for len in 1..MAX_SYLLABLES {
            phrases.lengthen(&mut starts, len, &genes, min_documents.max(2));
        }
        phrases
    }

    /// The paper's table starts with syllables alone.
    pub(super) fn of_one_syllable(census: &'a Census, min_documents: usize) -> Self {
        let mut syllables: Vec<_> = census.storable(min_documents).collect();
        syllables.sort_unstable_by_key(|&number| census.syllable(number));
        let genes = census.places_in(&syllables);
        let node = |(&number, last)| Node {
            prefix: NONE,
            last,
            syllables: 1,
            bytes: census.syllable(number).bytes().len() as u8,
        };
        let mut kinds = [0; 5];
        (census.syllables.iter()).for_each(|&(kind, _)| kinds[kind as usize] += 1);
        Self {
            census,
            nodes: syllables.iter().zip(0..).map(node).collect(),
            frequencies: census.frequencies(&syllables),
            longest: census
                .text
                .iter()
                .map(|&number| genes[number as usize])
                .collect(),
            kinds: SmallCode::train(kinds),
            syllables,
        }
    }

    /// Adds the candidates that have one syllable more than `len`. They can only start at
    /// `starts`, which is narrowed to where they do.
    fn lengthen(&mut self, starts: &mut Vec<u32>, len: usize, genes: &[u32], min_documents: usize) {
        let census = self.census;
        let is_frequent = |frequency: &Frequency| {
            frequency.documents as usize >= min_documents
                && frequency.count as usize > census.text.len() / RAREST
        };
        let frequent: Vec<_> = self.frequencies.iter().map(is_frequent).collect();
        let (mut slots, mut found) = (FxHashMap::default(), Vec::new());
        let (mut document, mut slot_at) = (0, Vec::with_capacity(starts.len()));
        starts.retain(|&start| {
            let start = start as usize;
            while census.documents[document].range.end <= start {
                document += 1;
            }
            if start + len >= census.documents[document].range.end {
                return false;
            }
            let parts = (
                self.longest[start],
                genes[census.text[start + len] as usize],
            );
            let usable = |gene: u32| frequent.get(gene as usize) == Some(&true);
            if !usable(parts.0) || !usable(parts.1) {
                return false;
            }
            let slot = *slots.entry(parts).or_insert_with(|| {
                found.push((parts, Frequency::default()));
                found.len() as u32 - 1
            });
            found[slot as usize].1.note(document);
            slot_at.push(slot);
            true
        });

        let bytes = |(prefix, last): (u32, u32)| {
            self.nodes[prefix as usize].bytes + self.nodes[last as usize].bytes
        };
        let mut kept: Vec<_> = (found.iter().enumerate())
            .filter(|(_, found)| is_frequent(&found.1))
            .map(|(slot, &(parts, frequency))| (parts, frequency, bytes(parts), slot))
            .filter(|kept| usize::from(kept.2) <= MAX_PHRASE_LEN)
            .collect();
        kept.sort_unstable_by_key(|&(parts, frequency, ..)| (Reverse(frequency.documents), parts));
        kept.truncate(MAX_PER_LENGTH);
        kept.sort_unstable_by_key(|&(parts, ..)| parts);
        let mut gene_of_slot = vec![NONE; found.len()];
        for ((prefix, last), frequency, bytes, slot) in kept {
            gene_of_slot[slot] = self.nodes.len() as u32;
            let syllables = len as u8 + 1;
            self.nodes.push(Node {
                prefix,
                last,
                syllables,
                bytes,
            });
            self.frequencies.push(frequency);
        }
        let mut new_genes = slot_at.into_iter().map(|slot| gene_of_slot[slot as usize]);
        starts.retain(|&start| {
            let gene = new_genes.next().filter(|&gene| gene != NONE);
            gene.inspect(|&gene| self.longest[start as usize] = gene)
                .is_some()
        });
    }

    /// The coder's greedy step, at a place whose longest candidate is `gene`.
    #[inline]
    fn step(&self, genome: &Genome, mut gene: u32) -> Match {
        while gene != NONE && !genome.has(gene as usize) {
            gene = self.nodes[gene as usize].prefix;
        }
        let len = self
            .nodes
            .get(gene as usize)
            .map_or(1, |node| node.syllables.into());
        Match { gene, len }
    }

    /// Leaves out every phrase that lacks one of its parts.
    fn drop_orphans(&self, genome: &mut Genome) {
        let before = genome.clone();
        before.included().for_each(|gene| {
            let Node { prefix, last, .. } = self.nodes[gene];
            if prefix != NONE && !(genome.has(prefix as usize) && genome.has(last as usize)) {
                genome.set(gene, false);
            }
        });
    }
}

impl Builder for Phrases<'_> {
    fn tag(&self) -> Tag {
        TAG
    }

    fn census(&self) -> &Census {
        self.census
    }

    fn syllables(&self) -> &[u32] {
        &self.syllables
    }

    fn frequencies(&self) -> &[Frequency] {
        &self.frequencies
    }

    fn usual_budget(&self) -> usize {
        80_000
    }

    fn model(&self, genome: &Genome, _: &[Seen]) -> Vec<u8> {
        let mut model = Model {
            splitter: self.census.splitter.clone(),
            kinds: self.kinds.clone(),
            spellers: self.census.spellers.clone(),
            syllables: Vec::new(),
            phrases: Vec::new(),
        };
        let mut numbers = vec![0; self.nodes.len()];
        for (gene, number) in genome.included().zip(1..) {
            numbers[gene] = number;
            let Node { prefix, last, .. } = self.nodes[gene];
            match self.syllables.get(gene) {
                Some(&syllable) => model.syllables.push(self.census.syllable(syllable)),
                None => model
                    .phrases
                    .push((numbers[prefix as usize], numbers[last as usize])),
            }
        }
        model.section()
    }

    fn search(&self, choice: &Choice) -> Result<Outcome> {
        let mut fitness = Fitness::new(self, choice)?;
        let settings = fitness.settings();
        (choice.job).evolve(&choice.method().to_string(), &mut fitness, settings)
    }
}
