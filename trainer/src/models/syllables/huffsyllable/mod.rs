//! Builds HuffSyllable's model: the starting weights of its five adaptive Huffman trees, one for
//! each type of syllable, and the table that predicts the next syllable's type.

mod fitness;

use std::cmp::Reverse;

use syllabary::Tag;
use syllabary_core::coding::adaptive::MAX_THRESHOLD;
use syllabary_core::methods::huffsyllable::{Model, Priming, TAG};
use syllabary_core::text::Kind;

use super::census::{Census, Frequency, Seen};
use super::choice::{Builder, C65, Choice};
use crate::Result;
use crate::evolve::{Genome, Outcome};
pub(super) use fitness::Fitness;

/// A tree starts with about this much weight for each distinct syllable of its type. With more, it
/// would hardly adapt to a record; with less, too many weights would round up to 1.
const WEIGHT_PER_SYLLABLE: u64 = 16;
/// The bounds on that total weight.
const TOTAL_WEIGHT: (u64, u64) = (1 << 10, 1 << 20);
/// A tree can count at least this many syllables before its weights are first halved, so a short
/// record causes no halving.
const HEADROOM: u32 = 1 << 12;

/// Every storable syllable is a candidate.
pub(super) struct Trees<'a> {
    census: &'a Census,
    candidates: Vec<u32>,
    frequencies: Vec<Frequency>,
    /// For each type, the occurrences that make a weight of 1.
    units: [f64; 5],
    /// For each type, the type that most often follows a rare syllable.
    after_new: [usize; 5],
}

impl<'a> Trees<'a> {
    pub(super) fn new(census: &'a Census, min_documents: usize) -> Self {
        let (mut distinct, mut counts, mut after_rare) = ([0; 5], [0; 5], [[0; 5]; 5]);
        for (seen, number) in census.train.iter().zip(0..) {
            let (
                kind,
                Frequency {
                    count, documents, ..
                },
            ) = (census.kind(number), seen.frequency);
            distinct[kind] += 1;
            counts[kind] += u64::from(count);
            if documents == 1 || count as usize <= census.text.len() / C65 {
                (0..5).for_each(|next| after_rare[kind][next] += seen.followers[next]);
            }
        }
        let unit = |kind: usize| {
            let total =
                (WEIGHT_PER_SYLLABLE * distinct[kind]).clamp(TOTAL_WEIGHT.0, TOTAL_WEIGHT.1);
            (counts[kind] as f64 / total as f64).max(1.0)
        };
        let usual = |kind| {
            if kind == Kind::Other as usize {
                Kind::Small
            } else {
                Kind::Other
            }
        };
        let candidates: Vec<_> = census.storable(min_documents).collect();
        Self {
            census,
            frequencies: census.frequencies(&candidates),
            candidates,
            units: std::array::from_fn(unit),
            after_new: std::array::from_fn(|kind| {
                likeliest(after_rare[kind], usual(kind) as usize)
            }),
        }
    }

    fn weight(&self, kind: usize, count: u32) -> u32 {
        ((f64::from(count) / self.units[kind] + 0.5) as u32).max(1)
    }

    /// The escapes from each type to each, as counts, if `included` syllables are entries.
    fn escapes(&self, included: impl Fn(usize) -> bool, seen: &[Seen]) -> [[u32; 5]; 5] {
        let mut escapes = [[0; 5]; 5];
        for (number, seen) in seen.iter().enumerate() {
            let kind = self.census.kind(number as u32);
            let (mut expected, documents) = (self.after_new[kind], seen.frequency.documents);
            // Syllables that are in only one document stand in for those that training never saw.
            if documents == 1 || !included(number) {
                escapes[kind][kind] += documents;
            } else {
                expected = likeliest(seen.followers, expected);
            }
            for next in (0..5).filter(|&next| next != expected) {
                escapes[expected][next] += seen.followers[next];
            }
        }
        escapes
    }

    fn priming(&self, kind: usize, numbers: &[u32], escapes: [u32; 5], seen: &[Seen]) -> Priming {
        let entry = |&number: &u32| {
            let seen = &seen[number as usize];
            let next = likeliest(seen.followers, self.after_new[kind]);
            (self.weight(kind, seen.frequency.count), Kind::ALL[next])
        };
        let mut entries: Vec<_> = numbers.iter().map(entry).collect();
        let mut escapes = escapes.map(|count| self.weight(kind, count));
        let total = loop {
            let weights = entries
                .iter_mut()
                .map(|entry| &mut entry.0)
                .chain(&mut escapes);
            let weights: Vec<_> = weights.collect();
            match weights.iter().map(|weight| **weight).sum::<u32>() {
                total if total + HEADROOM <= MAX_THRESHOLD => break total,
                // The validation set or the escapes can add far more weight than `units` allowed
                // for.
                _ => weights
                    .into_iter()
                    .for_each(|weight| *weight = weight.div_ceil(2)),
            }
        };
        Priming {
            speller: self.census.spellers[kind].clone(),
            after_new: Kind::ALL[self.after_new[kind]],
            threshold: total + HEADROOM,
            escapes,
            syllables: numbers
                .iter()
                .map(|&number| self.census.syllable(number))
                .collect(),
            entries,
        }
    }
}

/// The type with the highest count; `usual` wins a tie.
fn likeliest(counts: [u32; 5], usual: usize) -> usize {
    let best = (0..5).min_by_key(|&kind| (Reverse(counts[kind]), kind != usual));
    best.unwrap_or(usual)
}

impl Builder for Trees<'_> {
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
        24_000
    }

    fn model(&self, genome: &Genome, seen: &[Seen]) -> Vec<u8> {
        let census = self.census;
        let mut included = vec![false; seen.len()];
        let mut by_kind: [Vec<u32>; 5] = Default::default();
        for number in genome.included().map(|gene| self.candidates[gene]) {
            included[number as usize] = true;
            by_kind[census.kind(number)].push(number);
        }
        for numbers in &mut by_kind {
            numbers.sort_unstable_by_key(|&number| census.syllable(number));
        }
        let mut firsts = [0; 5];
        for extent in census
            .documents
            .iter()
            .filter(|extent| !extent.range.is_empty())
        {
            firsts[census.kind(census.text[extent.range.start])] += 1;
        }
        let first = likeliest(firsts, Kind::Mixed as usize);
        let mut escapes = self.escapes(|number| included[number], seen);
        (0..5)
            .filter(|&kind| kind != first)
            .for_each(|kind| escapes[first][kind] += firsts[kind]);
        let priming = |kind| self.priming(kind, &by_kind[kind], escapes[kind], seen);
        let model = Model {
            splitter: census.splitter.clone(),
            first: Kind::ALL[first],
            trees: (0..5).map(priming).collect(),
        };
        model.section()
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
