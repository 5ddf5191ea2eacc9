//! Builds the model of `best`: a sparse maximum-entropy model of the next byte, held to a size.

mod row;
mod shard;

use std::cmp::Reverse;

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use syllabary::methods::best;
use syllabary::methods::best::history::History;
use syllabary::methods::best::rows::{MAX_SLOT_BITS, Rows, place};
use syllabary::methods::best::tree::Ranking;

use super::{Built, Job, first_bytes};
use crate::Result;
use crate::corpus::Document;
use row::{Penalty, ROW_BITS, WEIGHT_BITS, Weights};
use shard::{Fitted, Shard, Text};

/// About the most bytes that the rows take, which leaves half of a 4 MB dictionary to the rest.
const BUDGET: f64 = 1_880_000.0;
const ROUNDS: usize = 3;
/// Passes over the kinds of context in each round.
const SWEEPS: usize = 2;
const SHARDS: usize = 16;
/// Shards fitted side by side, which bounds memory on any number of cores.
const AT_ONCE: usize = 4;

pub(super) fn build(job: &Job) -> Result<Built> {
    let mut built = Built::default();
    if job.wants(best::TAG) {
        let follows = count_pairs(job.train);
        let ranking = rank(&follows, job.options.min_documents);
        let rows = fit_rows(job, &ranking, &follows)?;
        let mut model = best::Model::new(ranking, rows);
        for rate_bits in [11, 13] {
            (first_bytes(job.choose, 1 << 20).iter())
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

/// Deals the previous bytes out to shards of about equal size, the largest first.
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

/// Fits in rounds. After each, the price of a bit rises until the rows fit their budget, and of
/// rows that want one slot the worthiest keeps it.
fn fit_rows(job: &Job, ranking: &Ranking, follows: &[[(usize, usize); 256]]) -> Result<Rows> {
    let text = Text {
        documents: job.train,
        weights: job.train.par_iter().map(shard::weigh).collect(),
        ranking,
        min_documents: job.options.min_documents,
    };
    let shards = deal(follows);
    // Little text leaves room to spare, so its bits start cheaper.
    let megabytes = job.train.iter().map(Vec::len).sum::<usize>() as f32 / 1e6;
    let mut penalty = Penalty {
        price: (megabytes / 120.0).clamp(0.02, 0.06),
        prior: 0.3,
    };
    let mut kept: FxHashMap<u64, Weights> = FxHashMap::default();
    let (mut taken, mut slot_bits) = (vec![false], 0);
    for round in 0..ROUNDS {
        let barred = |key| taken[place(key, slot_bits).0] && !kept.contains_key(&key);
        let mut fitted: Vec<Fitted> = Vec::new();
        for (index, some) in shards.chunks(AT_ONCE).enumerate() {
            job.step("best", round * SHARDS + index * AT_ONCE, ROUNDS * SHARDS)?;
            let fit = |mine| Shard::new(&text, mine, &kept, &barred).fit(SWEEPS, penalty);
            fitted.par_extend(some.par_iter().flat_map_iter(fit));
        }
        fitted.sort_by(|a, b| b.worth.total_cmp(&a.worth));

        slot_bits = (4 * fitted.len())
            .next_power_of_two()
            .ilog2()
            .min(MAX_SLOT_BITS);
        taken = vec![false; 1 << slot_bits];
        kept.clear();
        let mut bits = 8.0 * BUDGET;
        for row in &fitted {
            if bits < 0.0 || Some(kept.len()) == job.options.max_entries {
                penalty.price = (penalty.price + row.worth) / 2.0;
                break;
            }
            if !std::mem::replace(&mut taken[place(row.key, slot_bits).0], true) {
                kept.insert(row.key, row.weights);
                let weights = row.weights.iter().filter(|&&weight| weight != 0).count();
                bits -= f64::from(ROW_BITS + WEIGHT_BITS * weights as f32);
            }
        }
    }
    Ok(Rows::new(slot_bits, kept.into_iter().collect()))
}
