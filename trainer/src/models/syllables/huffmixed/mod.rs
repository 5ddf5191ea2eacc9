//! Builds the model of `huffmixed`: one Huffman code for both syllables and single characters.

mod fitness;

use std::collections::BTreeMap;

use syllabary::Tag;
use syllabary_core::methods::huffmixed::{TAG, section};
use syllabary_core::methods::syllabic::{Alphabet, Syllable};
use syllabary_core::text::characters;

use super::census::{Census, Frequency, Seen};
use super::choice::{Builder, Choice};
use crate::Result;
use crate::evolve::{Genome, Outcome};
pub(super) use fitness::Fitness;

/// Every storable syllable of more than one character is a candidate.
pub(super) struct Code<'a> {
    census: &'a Census,
    candidates: Vec<u32>,
    frequencies: Vec<Frequency>,
    /// The distinct characters.
    characters: Vec<Syllable>,
    /// For each syllable, the places of its characters among those.
    spellings: Vec<Vec<u32>>,
}

impl<'a> Code<'a> {
    pub(super) fn new(census: &'a Census, min_documents: usize) -> Self {
        let (mut places, mut distinct) = (BTreeMap::new(), Vec::new());
        let mut place = |(_, bytes): (_, &[u8])| {
            *places
                .entry(Syllable::new(bytes))
                .or_insert_with_key(|&character| {
                    distinct.push(character);
                    distinct.len() as u32 - 1
                })
        };
        let spellings: Vec<Vec<_>> = (census.syllables.iter())
            .map(|(_, syllable)| characters(syllable.bytes()).map(&mut place).collect())
            .collect();
        let storable = census.storable(min_documents);
        let candidates: Vec<_> = storable
            .filter(|&n| spellings[n as usize].len() > 1)
            .collect();
        Self {
            census,
            frequencies: census.frequencies(&candidates),
            candidates,
            characters: distinct,
            spellings,
        }
    }

    /// How often each character occurs in syllables that are spelt out, given the `genome`'s
    /// entries.
    fn character_counts(&self, genome: &Genome, seen: &[Seen]) -> Vec<u64> {
        let mut spelt: Vec<_> = seen.iter().map(|seen| seen.frequency.count).collect();
        for number in genome.included().map(|gene| self.candidates[gene] as usize) {
            spelt[number] -= spared(seen[number].frequency);
        }
        let mut counts = vec![0; self.characters.len()];
        for (spelling, times) in self.spellings.iter().zip(spelt) {
            spelling
                .iter()
                .for_each(|&place| counts[place as usize] += u64::from(times));
        }
        counts
    }
}

/// The occurrences that no longer add to the characters' counts once a syllable is included. A
/// syllable that is in only one document still adds to them, as a stand-in for the syllables that
/// training never saw.
fn spared(frequency: Frequency) -> u32 {
    if frequency.documents > 1 {
        frequency.count
    } else {
        0
    }
}

impl Builder for Code<'_> {
    fn tag(&self) -> Tag {
        TAG
    }

    fn census(&self) -> &Census {
        self.census
    }

    fn syllables(&self) -> &[u32] {
        &self.candidates
    }

    fn frequencies(&self) -> &[Frequency] {
        &self.frequencies
    }

    fn usual_budget(&self) -> usize {
        20_000
    }

    fn model(&self, genome: &Genome, seen: &[Seen]) -> Vec<u8> {
        // A character that occurs only inside entries still gets a code, since new syllables may
        // need it.
        let occurrences = self.character_counts(&Genome::of(genome.genes(), []), seen);
        let characters = (self.character_counts(genome, seen).into_iter().enumerate())
            .filter(|&(place, _)| occurrences[place] > 0)
            .map(|(place, count)| (self.characters[place], count.max(1)));
        let syllables = genome
            .included()
            .map(|gene| self.candidates[gene])
            .map(|number| {
                let count = seen[number as usize].frequency.count;
                (self.census.syllable(number), count.into())
            });
        let alphabet = Alphabet::train(&characters.chain(syllables).collect());
        section(&self.census.splitter, &alphabet)
    }

    fn search(&self, choice: &Choice) -> Result<Outcome> {
        let mut fitness = Fitness::new(self, choice);
        choice.job.evolve(
            &choice.method().to_string(),
            &mut fitness,
            choice.settings_for_syllables(),
        )
    }
}
