//! Builds STECA's tables of digrams and trigrams: the most frequent ones, as in the paper, or those
//! that the genetic algorithm chooses.
//!
//! Frequency is a poor guide. A greedy parse skips over many frequent grams, and gains little from
//! others, so the search scores the real parse.

mod candidates;
mod search;
#[cfg(test)]
mod tests;

use syllabary::Tag;
use syllabary_core::methods::steca::{BOTH, DIGRAMS, GRAMS, TRIGRAMS};

use super::fitting::Entries;
use super::{Built, Job};
use crate::evolve::{Genome, Settings};
use crate::{Result, Selection, Strategy};
use candidates::Candidates;
use search::GramProblem;

struct Mode {
    name: &'static str,
    tag: Tag,
    /// The most digrams, and the most trigrams, after one byte.
    capacity: [usize; 2],
}

const MODES: [Mode; 3] = [
    Mode {
        name: "steca-d",
        tag: DIGRAMS,
        capacity: [GRAMS, 0],
    },
    Mode {
        name: "steca-t",
        tag: TRIGRAMS,
        capacity: [0, GRAMS],
    },
    Mode {
        name: "steca-dt",
        tag: BOTH,
        capacity: [GRAMS / 2, GRAMS / 2],
    },
];

/// A guided mutation makes hundreds of good changes at once, but needs much text to find them. So a
/// few individuals scored on all the text do better than many scored on a small sample.
fn settings() -> Settings {
    Settings {
        population: 4,
        generations: 18,
        specimen: usize::MAX,
        selection: Selection::Tournament(4),
        mutations: 2000,
        checkpoints: 6,
        ..Settings::default()
    }
}

pub(super) fn build(job: &Job) -> Result<Built> {
    let mut built = Built::default();
    if !MODES.iter().any(|mode| job.wants(mode.tag)) {
        return Ok(built);
    }
    let candidates = Candidates::count(job)?;
    for mode in MODES.iter().filter(|mode| job.wants(mode.tag)) {
        let search = GramProblem::new(job, &candidates, mode);
        let (scores, section) = (&search.uses(), &|genome: &Genome| search.section(genome));
        let fitting = job.byte_budget.map(|byte_budget| Entries {
            byte_budget,
            scores,
            section,
        });
        let mut genome = match job.options.strategy {
            Strategy::Appearance => search.by_appearance(),
            _ => search.by_frequency(),
        };
        if let Some(fitting) = &fitting {
            genome = fitting.trim(&genome)?;
        }
        let evolve = |entries| {
            let search = &mut GramProblem::new(job, &candidates, mode).limited_to(entries);
            job.evolve(mode.name, search, settings())
        };
        if job.options.strategy == Strategy::Genetic && job.byte_budget != Some(0) {
            let outcome = match &fitting {
                Some(fitting) => fitting.search(genome.count(), evolve)?,
                None => evolve(usize::MAX)?,
            };
            built.searches.push(outcome.history);
            genome = outcome.winner;
        }
        built.sections.push(search.section(&genome));
    }
    Ok(built)
}
