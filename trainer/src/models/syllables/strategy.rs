//! Follows the job's strategy: a rule, our search, or the search as it was published.

use super::choice::Choice;
use super::published;
use crate::evolve::{Genome, History};
use crate::{Preset, Result, Strategy};

/// The entries of the model. A search also gives its history.
pub fn choose(choice: &Choice) -> Result<(Genome, Option<History>)> {
    let without_search = choice.without_search()?;
    if choice.job.options.strategy != Strategy::Genetic || choice.job.byte_budget == Some(0) {
        return Ok((without_search, None));
    }
    let search = |budget: usize| {
        let budget = budget.min(choice.budget);
        match choice.job.options.preset() {
            Some(Preset::Paper) => published::search(&Choice { budget, ..*choice }),
            None => choice.builder.search(&Choice { budget, ..*choice }),
        }
    };
    let outcome = match choice.job.byte_budget {
        Some(byte_budget) => choice.within(byte_budget, |fitting| {
            fitting.search(without_search.count(), search)
        })?,
        None => search(choice.budget)?,
    };
    Ok((outcome.winner, Some(outcome.history)))
}
