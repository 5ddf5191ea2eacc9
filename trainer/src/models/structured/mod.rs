//! Builds the model of `structured`: a finite-state machine whose edges write a record's text.
//!
//! Training keeps a *parse* of the records: each as a list of *steps*, which are tokens, runs of
//! bytes from one alphabet, and copies. It repeatedly fits contexts to the parse, improves the
//! parse with their probabilities, and has the encoder parse the records again with the model so
//! far. The contexts become the states. `docs/methods/structured.md` describes the stages.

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
/// The percentage of its penalty that a join must save: all of it, or less if the search will
/// decide afterwards whether to keep it.
const STRICT: cost::Cost = 100;
const GENEROUS: cost::Cost = 60;

/// A model that exceeds its budget by at most this factor is trimmed. One that is too large or too
/// small by more is trained again.
const TRIMMED: f64 = 1.15;
/// Edges for every kind of run and copy take 7 kB. With a byte budget below this, the root gets
/// only some of them.
const FRUGAL: usize = 24 << 10;

pub(super) fn build(job: &Job) -> Result<Built> {
    if !job.wants(TAG) {
        return Ok(Built::default());
    }
    let mut options = job.options.clone();
    if let Some(byte_budget) = job.byte_budget.filter(|&byte_budget| byte_budget > 0) {
        options.min_documents = min_documents_for(job, byte_budget)?;
    }
    build_with(
        job,
        &options,
        options.strategy == Strategy::Genetic,
        job.byte_budget,
    )
}

/// A small budget is met by storing only what occurs in more documents. This finds about how many,
/// by training trial models.
fn min_documents_for(job: &Job, byte_budget: usize) -> Result<usize> {
    let size = |min_documents, byte_budget| -> Result<f64> {
        let options = Options {
            min_documents,
            ..job.options.clone()
        };
        Ok(build_with(job, &options, false, byte_budget)?.sections[0]
            .1
            .len() as f64)
    };
    // Only the bytes beyond the smallest model's can be saved.
    let least = size(job.options.min_documents, Some(0))?;
    let excess = |count| -> Result<f64> {
        Ok((size(count, None)? - least) / (byte_budget as f64 - least).max(1.0))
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

/// Trains with `options` in place of the job's own, and trims the model to the `byte_budget`.
fn build_with(
    job: &Job,
    options: &Options,
    is_searched: bool,
    byte_budget: Option<usize>,
) -> Result<Built> {
    let documents = first_bytes(job.train, MAX_BYTES);
    let keys = Keys::new(documents, options.min_documents);
    let is_frugal = job
        .byte_budget
        .is_some_and(|byte_budget| byte_budget < FRUGAL);
    let mut training = Training::new(documents, &keys, options, is_frugal);
    let search = match byte_budget {
        Some(0) => None,
        _ => train(job, &mut training, is_searched, byte_budget)?,
    };
    Ok(Built {
        sections: vec![training.within(byte_budget)?],
        searches: search.into_iter().collect(),
    })
}

/// Takes `training` from its first parse to its last.
fn train<'a>(
    job: &Job<'a>,
    training: &mut Training<'a>,
    is_searched: bool,
    byte_budget: Option<usize>,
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
        training.reparse(training.documents, Effort::Thorough);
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

    // The choices are made, so the validation set can be trained on too.
    report(4)?;
    training.reparse(first_bytes(job.all, MAX_BYTES), Effort::Thorough);
    training.collect_passages();
    training.reparse(training.documents, Effort::Thorough);
    report(5)?;
    training.find_copies();
    training.keep_parts();
    // The edges must be there for the steps that the quick parse will want.
    training.parse_within(byte_budget, Effort::Quick)?;
    let rng = &mut Rng::seed_from_u64(job.options.seed);
    drift::apply(&mut training.parse, &mut training.symbols, rng);
    training.attach_endings();
    report(6)?;
    Ok(history)
}
