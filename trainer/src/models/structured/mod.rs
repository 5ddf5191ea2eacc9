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
use syllabary::Effort;
use syllabary::methods::structured::TAG;

use super::{Built, Job, first_bytes};
use crate::evolve::Rng;
use crate::{Result, Strategy};
use keys::Keys;
use training::Training;

/// More text than this would fill no more edges, and only take longer.
const MAX_BYTES: usize = 8 << 20;
/// The percentage of its charge that a join must earn: all, or less if the search will judge it.
const STRICT: cost::Cost = 100;
const GENEROUS: cost::Cost = 60;

pub(super) fn build(job: &Job) -> Result<Built> {
    let mut built = Built::default();
    if !job.wants(TAG) {
        return Ok(built);
    }
    let report = |done| job.step("structured", done, 6);
    report(0)?;
    let documents = first_bytes(job.train, MAX_BYTES);
    let keys = Keys::new(documents, job.options.min_documents);
    let mut training = Training::new(documents, &keys, job.options);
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
    if job.options.strategy == Strategy::Genetic {
        (0..2).for_each(|_| training.join(GENEROUS));
        built.searches.push(search::evolve(job, &mut training)?);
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
    training.parse_afresh(training.documents, Effort::Quick);
    let rng = &mut Rng::seed_from_u64(job.options.seed);
    drift::apply(&mut training.parse, &mut training.symbols, rng);
    training.attach_endings();
    let machine = training.machine(training.rules(), &training.parse);
    built.sections.push(machine.model.section());
    report(6)?;
    Ok(built)
}
