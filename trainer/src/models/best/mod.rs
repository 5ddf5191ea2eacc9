//! Builds the model of `best`: a sparse maximum-entropy model (a multinomial logistic regression)
//! of the next byte, within a byte budget.
//!
//! A byte is coded as one or more choices among fifteen outcomes, the *lanes*. A *row* holds one
//! context's weight for each lane, and lives in one slot of a hash table. Savings are measured in
//! nats, the unit of information that goes with natural logarithms.

mod row;
mod shard;

use std::cmp::Reverse;

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use syllabary_core::methods::best;
use syllabary_core::methods::best::history::History;
use syllabary_core::methods::best::rows::{MAX_SLOT_BITS, Rows, place};
use syllabary_core::methods::best::tree::Ranking;

use super::{Built, Job, first_bytes, fitting};
use crate::Result;
use crate::corpus::Document;
use row::{Penalty, ROW_BITS, WEIGHT_BITS, Weights};
use shard::{Fitted, Shard, Text};

/// About the most bytes that the rows take, which leaves half of a 4 MB dictionary to the rest.
const BUDGET: f64 = 1_880_000.0;
/// A rule of thumb for a size limit: 2.7 (e) times as many rows save about this many nats for each
/// byte of text.
const SLOPE: f32 = 0.12;
const ROUNDS: usize = 3;
/// Passes over the kinds of context in each round.
const SWEEPS: usize = 2;
const SHARDS: usize = 16;
/// The number of shards that are fitted in parallel. It bounds memory on any number of cores.
const AT_ONCE: usize = 4;

pub(super) fn build(job: &Job) -> Result<Built> {
    let mut built = Built::default();
    if job.wants(best::TAG) {
        let follows = count_pairs(job.train);
        let ranking = rank(&follows, job.options.min_documents);
        let model = |slot_bits, rows: &[Fitted]| {
            let keyed = rows.iter().map(|row| (row.key, row.weights)).collect();
            best::Model::new(ranking.clone(), Rows::new(slot_bits, keyed))
        };
        let least = model(0, &[]).section().1.len();
        let byte_budget = job
            .byte_budget
            .map(|byte_budget| byte_budget.saturating_sub(least));
        let (slot_bits, rows) = match byte_budget {
            Some(0) => (0, Vec::new()),
            _ => fit_rows(job, &ranking, &follows, byte_budget)?,
        };
        // Calibrating changes the mixer's weights, and not their size.
        let section = |count| Ok(model(slot_bits, &rows[..count]).section());
        let count = match job.byte_budget {
            Some(byte_budget) => fitting::largest(byte_budget, rows.len(), rows.len(), section)?.0,
            None => rows.len(),
        };
        let mut model = model(slot_bits, &rows[..count]);
        for rate_bits in [11, 13] {
            (first_bytes(job.validation, 1 << 20).iter())
                .for_each(|text| model.calibrate(text, rate_bits));
        }
        built.sections.push(model.section());
    }
    Ok(built)
}

/// How often each byte follows each byte, and in how many documents.
fn count_pairs(documents: &[Document]) -> Vec<[(usize, usize); 256]> {
    let (mut counts, mut last) = (vec![[(0, 0); 256]; 256], vec![[usize::MAX; 256]; 256]);
    for (document, text) in documents.iter().enumerate() {
        let mut previous = usize::from(History::default().previous());
        for byte in text.iter().map(|&byte| usize::from(byte)) {
            let (times, documents) = &mut counts[previous][byte];
            *times += 1;
            *documents +=
                usize::from(std::mem::replace(&mut last[previous][byte], document) != document);
            previous = byte;
        }
    }
    counts
}

fn rank(follows: &[[(usize, usize); 256]], min_documents: usize) -> Ranking {
    let list = |counts: &[(usize, usize); 256]| {
        let known = |byte: &u8| counts[usize::from(*byte)].1 >= min_documents.max(1);
        let mut bytes: Vec<u8> = (0..=255).filter(known).collect();
        bytes.sort_by_key(|&byte| Reverse(counts[usize::from(byte)].0));
        bytes
    };
    Ranking::new(follows.iter().map(list).collect())
}

/// Assigns each value of the previous byte to a shard, so that the shards are about equally large.
/// The most frequent are assigned first.
fn deal(follows: &[[(usize, usize); 256]]) -> Vec<[bool; 256]> {
    let size = |byte: usize| follows[byte].iter().map(|count| count.0).sum::<usize>();
    let mut bytes: Vec<_> = (0..256).collect();
    bytes.sort_by_key(|&byte| Reverse(size(byte)));
    let mut shards = vec![(0, [false; 256]); SHARDS];
    for byte in bytes {
        let lightest = shards.iter_mut().min_by_key(|shard| shard.0);
        let (total, mine) = lightest.expect("there are shards");
        (*total, mine[byte]) = (*total + size(byte), true);
    }
    shards.into_iter().map(|(_, mine)| mine).collect()
}

/// Fits the rows in rounds. After each, the price of a stored bit is adjusted so that the rows fit
/// their budget, and of rows that hash to the same slot, the one that saves the most for its size
/// is kept. Returns the bits of a slot's index, and the rows, the most valuable first.
fn fit_rows(
    job: &Job,
    ranking: &Ranking,
    follows: &[[(usize, usize); 256]],
    byte_budget: Option<usize>,
) -> Result<(u32, Vec<Fitted>)> {
    let text = Text {
        documents: job.train,
        weights: job.train.par_iter().map(shard::weigh).collect(),
        ranking,
        min_documents: job.options.min_documents,
    };
    let shards = deal(follows);
    // A small training set does not fill the budget, so it starts with a lower price.
    let megabytes = job.train_bytes() as f32 / 1e6;
    let mut penalty = Penalty {
        price: (megabytes / 120.0).clamp(0.02, 0.06),
        prior: 0.3,
    };
    let budget = byte_budget.map_or(BUDGET, |byte_budget| BUDGET.min(byte_budget as f64));
    // A tight budget needs a higher price, and an extra round to find it.
    let scarce = SLOPE * 1e6 * megabytes / (8.0 * budget as f32);
    let (cheapest, is_tight) = (
        penalty.price,
        budget < BUDGET && scarce > penalty.price / 2.0,
    );
    let rounds = ROUNDS + usize::from(is_tight);
    if is_tight {
        penalty.price = scarce.max(cheapest);
    }
    let (mut kept, mut rows) = (FxHashMap::<u64, Weights>::default(), Vec::new());
    let (mut taken, mut slot_bits) = (vec![false], 0);
    for round in 0..rounds {
        // If many rows were dropped, the last round admits no new ones, and refits the rest to make
        // up for them.
        let is_closed = is_tight && round + 1 == rounds;
        let barred =
            |key| (is_closed || taken[place(key, slot_bits).0]) && !kept.contains_key(&key);
        let mut fitted: Vec<Fitted> = Vec::new();
        for (index, some) in shards.chunks(AT_ONCE).enumerate() {
            job.step("best", round * SHARDS + index * AT_ONCE, rounds * SHARDS)?;
            let fit = |mine| Shard::new(&text, mine, &kept, &barred).fit(SWEEPS, penalty);
            fitted.par_extend(some.par_iter().flat_map_iter(fit));
        }
        fitted.sort_by(|a, b| b.worth.total_cmp(&a.worth));

        if !is_closed {
            let most = (8.0 * budget / f64::from(ROW_BITS + WEIGHT_BITS)) as usize;
            let slots = 4 * if is_tight {
                fitted.len().min(most)
            } else {
                fitted.len()
            };
            slot_bits = slots.next_power_of_two().ilog2().min(MAX_SLOT_BITS);
        }
        taken = vec![false; 1 << slot_bits];
        kept.clear();
        rows.clear();
        let mut bits = 8.0 * budget;
        for row in &fitted {
            if bits < 0.0 || Some(kept.len()) == job.options.max_entries {
                penalty.price = (penalty.price + row.worth) / 2.0;
                break;
            }
            if !std::mem::replace(&mut taken[place(row.key, slot_bits).0], true) {
                kept.insert(row.key, row.weights);
                rows.push(*row);
                let weights = row.weights.iter().filter(|&&weight| weight != 0).count();
                bits -= f64::from(ROW_BITS + WEIGHT_BITS * weights as f32);
            }
        }
        if is_tight && bits > 0.0 {
            let used = (1.0 - bits / (8.0 * budget)) as f32;
            penalty.price = (penalty.price * used.max(0.3)).max(cheapest);
        }
    }
    Ok((slot_bits, rows))
}
