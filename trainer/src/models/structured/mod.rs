//! Builds the model of `structured`.
//!
//! Training holds a parse of its text. In turns it fits contexts to the parse, improves the parse
//! under them, and lets the codec parse the text afresh with the model so far.

mod atoms;
mod copies;
mod cost;
mod counts;
mod drift;
mod endings;
mod fit;
mod histories;
mod joins;
mod keys;
mod machine;
mod parse;
mod passages;
mod quotes;
mod runs;
mod search;
mod seed;
mod sharing;
mod slots;
mod tally;
mod training;

use rand::SeedableRng;
use syllabary_core::Effort;
use syllabary_core::methods::structured::TAG;

use super::{Built, Job, first_bytes};
use crate::evolve::{History, Rng};
use crate::{Options, Result, Strategy};
use keys::Keys;
use training::Training;

/// More text than this would fill no more edges, and only take longer.
const MAX_BYTES: usize = 8 << 20;
/// The percentage of its charge that a join must earn: all, or less if the search will judge it.
const STRICT: cost::Cost = 100;
const GENEROUS: cost::Cost = 60;

/// A model that is at most this many times too large is trimmed. A larger one is trained again, and
/// so is one that is as much too small.
const TRIMMED: f64 = 1.15;
/// Edges for every run and copy take 7 kB, which is too much of a smaller room than this.
const FRUGAL: usize = 24 << 10;

pub(super) fn build(job: &Job) -> Result<Built> {
    if !job.wants(TAG) {
        return Ok(Built::default());
    }
    let mut options = job.options.clone();
    if let Some(room) = job.room.filter(|&room| room > 0) {
        options.min_documents = min_documents_for(job, room)?;
    }
    build_with(
        job,
        &options,
        options.strategy == Strategy::Genetic,
        job.room,
    )
}

/// Where room is short, what is stored must be in more documents. Trials find in about how many.
fn min_documents_for(job: &Job, room: usize) -> Result<usize> {
    let size = |min_documents, room| -> Result<f64> {
        let options = Options {
            min_documents,
            ..job.options.clone()
        };
        Ok(build_with(job, &options, false, room)?.sections[0].1.len() as f64)
    };
    // Only what the smallest model lacks can give way.
    let least = size(job.options.min_documents, Some(0))?;
    let excess = |count| -> Result<f64> {
        Ok((size(count, None)? - least) / (room as f64 - least).max(1.0))
    };
    let mut enough = job.options.min_documents.max(2);
    let (mut too_few, mut found) = (enough, excess(enough)?);
    while found > TRIMMED && enough <= job.train.len() {
        let raised = (enough as f64 * (found * found).max(1.5)) as usize;
        (too_few, enough) = (enough, raised.min(job.train.len() + 1));
        found = excess(enough)?;
    }
    while found < 1.0 / TRIMMED && enough > too_few.saturating_add(too_few / 4 + 1) {
        let middle = too_few.saturating_mul(enough).isqrt().max(too_few + 1);
        match excess(middle)? {
            over if over > TRIMMED => too_few = middle,
            fitting => (enough, found) = (middle, fitting),
        }
    }
    Ok(enough)
}

/// Trains under `options` in place of the job's own, and trims the model to the `room`.
fn build_with(
    job: &Job,
    options: &Options,
    is_searched: bool,
    room: Option<usize>,
) -> Result<Built> {
    let documents = first_bytes(job.train, MAX_BYTES);
    let keys = Keys::new(documents, options.min_documents);
    let is_frugal = job.room.is_some_and(|room| room < FRUGAL);
    let mut training = Training::new(documents, &keys, options, is_frugal);
    let search = match room {
        Some(0) => None,
        _ => train(job, &mut training, is_searched, room)?,
    };
    Ok(Built {
        sections: vec![training.within(room)?],
        searches: search.into_iter().collect(),
    })
}

/// Takes `training` from its first parse to its last.
fn train<'a>(
    job: &Job<'a>,
    training: &mut Training<'a>,
    is_searched: bool,
    room: Option<usize>,
) -> Result<Option<History>> {
    let report = |done| job.step("structured", done, 6);
    report(0)?;
    training.find_quotes();
    for round in 1..=2 {
        report(round)?;
        training.find_copies();
        (0..3).for_each(|_| training.join(STRICT));
        training.gather_runs();
        training.join(STRICT);
        training.parse_afresh(training.documents, Effort::Thorough);
    }

    report(3)?;
    training.find_copies();
    training.join(STRICT);
    let mut history = None;
    if is_searched {
        (0..2).for_each(|_| training.join(GENEROUS));
        history = Some(search::evolve(job, training)?);
    } else {
        training.join(STRICT);
    }

    // The choices are made, so the held-out documents count too.
    report(4)?;
    training.parse_afresh(first_bytes(job.all, MAX_BYTES), Effort::Thorough);
    training.collect_passages();
    training.parse_afresh(training.documents, Effort::Thorough);
    report(5)?;
    training.find_copies();
    training.keep_parts();
    // The edges must be there for the steps that the quick parse will want.
    training.parse_within(room, Effort::Quick)?;
    let rng = &mut Rng::seed_from_u64(job.options.seed);
    drift::apply(&mut training.parse, &mut training.symbols, rng);
    training.attach_endings();
    report(6)?;
    Ok(history)
}
