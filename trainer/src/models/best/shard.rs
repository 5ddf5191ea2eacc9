//! A shard of the training samples, and the passes that fit its rows. A shard holds the samples
//! whose previous byte is in a given set.
//!
//! Every row's context includes the previous byte, so shards share no row, and the order in which
//! threads take them cannot change the result.

use rustc_hash::{FxHashMap, FxHashSet};
use syllabary_core::methods::best::history::{History, TRAINED};
use syllabary_core::methods::best::tree::{LANES, Ranking, path};

use super::row::{self, Factors, Lanes, Penalty, Weights};
use crate::corpus::Document;

/// Keeps memory bounded when nearly all of the text follows one byte.
const MAX_SAMPLES: usize = 3 << 20;
/// The weight, in 255ths, of a byte that has already followed the same five bytes in its document.
const REPEATED: u8 = 100;
const NO_ROW: u32 = u32::MAX;

/// A row that is worth storing.
#[derive(Clone, Copy)]
pub(super) struct Fitted {
    pub(super) key: u64,
    pub(super) weights: Weights,
    /// Nats saved for each bit stored.
    pub(super) worth: f32,
}

/// The training text, with a weight for each byte.
pub(super) struct Text<'a> {
    pub(super) documents: &'a [Document],
    /// For each byte, its weight in 255ths.
    pub(super) weights: Vec<Vec<u8>>,
    pub(super) ranking: &'a Ranking,
    pub(super) min_documents: usize,
}

/// One choice of a lane.
struct Sample {
    history: History,
    document: u32,
    node: u8,
    lane: u8,
    weight: u8,
}

/// The rows of one kind of context.
struct Kind {
    /// For each sample, its row.
    of_sample: Vec<u32>,
    rows: Vec<Fitted>,
}

pub(super) struct Shard {
    /// For each sample, its lane and its weight.
    taken: Vec<(u8, u8)>,
    kinds: Vec<Kind>,
}

impl Shard {
    /// Gathers the samples whose previous byte is marked in `mine`. Rows start with their weights
    /// in `earlier`, and keys that are `barred` get no row.
    pub(super) fn new(
        text: &Text,
        mine: &[bool; 256],
        earlier: &FxHashMap<u64, Weights>,
        barred: &(impl Fn(u64) -> bool + Sync),
    ) -> Self {
        let samples = gather(text, mine);
        let kind = |kind| Kind::new(&samples, kind, text.min_documents, earlier, barred);
        Self {
            kinds: (0..TRAINED).map(kind).collect(),
            taken: samples.iter().map(|s| (s.lane, s.weight)).collect(),
        }
    }

    /// Fits each kind of context in turn, `sweeps` times over.
    pub(super) fn fit(mut self, sweeps: usize, penalty: Penalty) -> Vec<Fitted> {
        let factors = &Factors::new();
        let even = std::array::from_fn(|lane| {
            if lane < LANES {
                1.0 / LANES as f32
            } else {
                0.0
            }
        });
        let mut chances = vec![even; self.taken.len()];
        for kind in &self.kinds {
            let changes = kind.rows.iter().map(|row| ([0; LANES], row.weights));
            kind.apply(changes, factors, &mut chances);
        }
        for _ in 0..sweeps {
            for kind in &mut self.kinds {
                kind.fit(&self.taken, &mut chances, penalty, factors);
            }
        }
        let rows = self.kinds.into_iter().flat_map(|kind| kind.rows);
        rows.filter(|row| row.weights != [0; LANES]).collect()
    }
}

fn gather(text: &Text, mine: &[bool; 256]) -> Vec<Sample> {
    let mut samples = Vec::new();
    for (document, (bytes, weights)) in text.documents.iter().zip(&text.weights).enumerate() {
        let mut history = History::default();
        for (&byte, &weight) in bytes.iter().zip(weights) {
            if mine[usize::from(history.previous())] && samples.len() < MAX_SAMPLES {
                let rank = text.ranking.rank(history.previous(), byte);
                samples.extend(path(rank).map(|(node, lane)| Sample {
                    history,
                    document: document as u32,
                    node,
                    lane: lane as u8,
                    weight,
                }));
            }
            history.push(byte);
        }
    }
    samples
}

impl Kind {
    fn new(
        samples: &[Sample],
        kind: usize,
        min_documents: usize,
        earlier: &FxHashMap<u64, Weights>,
        barred: &impl Fn(u64) -> bool,
    ) -> Self {
        let mut numbers: FxHashMap<u64, u32> = FxHashMap::default();
        // Each context's key, its last document, and the number of its documents.
        let mut contexts: Vec<(u64, u32, u32)> = Vec::new();
        let number = |sample: &Sample| {
            let history = &sample.history;
            let key = history.key(kind, history.trained()[kind], sample.node);
            let number = *numbers.entry(key).or_insert_with(|| {
                contexts.push((key, u32::MAX, 0));
                contexts.len() as u32 - 1
            });
            let (_, last, documents) = &mut contexts[number as usize];
            *documents += u32::from(std::mem::replace(last, sample.document) != sample.document);
            number
        };
        let mut of_sample: Vec<u32> = samples.iter().map(number).collect();

        let mut rows = Vec::new();
        let row = |&(key, _, documents): &(u64, u32, u32)| {
            if (documents as usize) < min_documents || barred(key) {
                return NO_ROW;
            }
            let (weights, worth) = (earlier.get(&key).copied().unwrap_or_default(), 0.0);
            rows.push(Fitted {
                key,
                weights,
                worth,
            });
            rows.len() as u32 - 1
        };
        let of_context: Vec<u32> = contexts.iter().map(row).collect();
        (of_sample.iter_mut()).for_each(|row| *row = of_context[*row as usize]);
        Self { of_sample, rows }
    }

    fn fit(
        &mut self,
        taken: &[(u8, u8)],
        chances: &mut [Lanes],
        penalty: Penalty,
        factors: &Factors,
    ) {
        let mut sums = vec![([0.0; 16], [0.0; 16]); self.rows.len()];
        for ((&row, &(lane, weight)), chances) in self.of_sample.iter().zip(taken).zip(&*chances) {
            if let Some((seen, expected)) = sums.get_mut(row as usize) {
                let weight = f32::from(weight) / 255.0;
                seen[usize::from(lane & 15)] += weight;
                (expected.iter_mut().zip(chances))
                    .for_each(|(sum, chance)| *sum += weight * chance);
            }
        }
        let refit = |(row, (seen, expected)): (&mut Fitted, &(Lanes, Lanes))| {
            let old = row.weights;
            (row.weights, row.worth) = row::fit(seen, expected, &old, penalty, factors);
            (old, row.weights)
        };
        let changes: Vec<_> = self.rows.iter_mut().zip(&sums).map(refit).collect();
        self.apply(changes.into_iter(), factors, chances);
    }

    /// Updates the samples' probabilities for each row's change from old weights to new.
    fn apply(
        &self,
        changes: impl Iterator<Item = (Weights, Weights)>,
        factors: &Factors,
        chances: &mut [Lanes],
    ) {
        let mut scales: Vec<Lanes> = Vec::new();
        let scale = |(old, new): (Weights, Weights)| {
            if old == new {
                return NO_ROW;
            }
            let factor = |lane: usize| factors.of(i32::from(new[lane]) - i32::from(old[lane]));
            scales.push(std::array::from_fn(|lane| {
                if lane < LANES { factor(lane) } else { 0.0 }
            }));
            scales.len() as u32 - 1
        };
        let of_row: Vec<u32> = changes.map(scale).collect();
        for (&row, chances) in self.of_sample.iter().zip(chances) {
            if let Some(scale) = (of_row.get(row as usize)).and_then(|&at| scales.get(at as usize))
            {
                let odds: Lanes = std::array::from_fn(|lane| chances[lane] * scale[lane]);
                let quarter = |lane: usize| {
                    (odds[lane] + odds[lane + 4]) + (odds[lane + 8] + odds[lane + 12])
                };
                let share = 1.0 / ((quarter(0) + quarter(2)) + (quarter(1) + quarter(3)));
                *chances = odds.map(|odds| (odds * share).max(1e-20));
            }
        }
    }
}

/// The training weight of each byte. A repeat within the document weighs less, since the coder's
/// adaptive part will predict it anyway.
pub(super) fn weigh(text: &Document) -> Vec<u8> {
    let (mut history, mut shown) = (History::default(), FxHashSet::default());
    let weigh = |&byte: &u8| {
        history.push(byte);
        if shown.insert(history.order(6)) {
            u8::MAX
        } else {
            REPEATED
        }
    };
    text.iter().map(weigh).collect()
}
