//! Builds the token vocabularies, and with them the models of `fast` and `balanced`.

mod joining;
mod lattice;
mod search;
mod tally;

use std::cmp::Reverse;

use syllabary::methods::{balanced, fast};
use syllabary::tokens::{MAX_TOKENS, Token, Tokenizer, Vocabulary};
use syllabary::{Method, Section};

use super::balanced::fit;
use super::{Built, Job};
use crate::{Result, Strategy};
use search::Goal;

pub(super) fn build(job: &Job) -> Result<Built> {
    let mut built = Built::default();
    if !job.wants(fast::TAG) && !job.wants(balanced::TAG) {
        return Ok(built);
    }
    let entries = job.options.max_entries.unwrap_or(MAX_TOKENS);
    let limit = entries.saturating_add(256).min(MAX_TOKENS);
    let grown = joining::by_frequency(job, limit)?;
    if job.wants(fast::TAG) {
        let judge = |tokens: &[Token]| {
            let section = fast::section(&tokens.iter().copied().collect());
            job.real_bpc(Method::FAST, &[section])
        };
        let goal = Goal {
            name: "fast",
            judge: &judge,
            whole_words: false,
            generations: 24,
        };
        let tokens = select(job, &goal, &grown, limit, &mut built)?;
        built.sections.push(fast_section(job, tokens));
    }
    if job.wants(balanced::TAG) {
        let judge = |tokens: &[Token]| {
            job.real_bpc(Method::BALANCED, &[fit(tokens, job.train, 3).section()])
        };
        let goal = Goal {
            name: "balanced",
            judge: &judge,
            whole_words: true,
            generations: 10,
        };
        let tokens = select(job, &goal, &grown, limit, &mut built)?;
        job.step("balanced", 0, 1)?;
        built.sections.push(fit(&tokens, job.all, 14).section());
    }
    Ok(built)
}

/// Halves the frequency-built vocabulary for as long as that helps, and evolves what is left.
fn select(
    job: &Job,
    goal: &Goal,
    grown: &[Token],
    limit: usize,
    built: &mut Built,
) -> Result<Vec<Token>> {
    let start = |size: usize| &grown[..size.min(grown.len())];
    let mut size = grown.len().next_power_of_two().min(limit);
    let mut cost = (goal.judge)(start(size))?;
    while size > 256 {
        job.step(goal.name, 0, goal.generations)?;
        let half = size.next_power_of_two() / 2;
        match (goal.judge)(start(half))? {
            lower if lower < cost => (size, cost) = (half, lower),
            _ => break,
        }
    }
    if job.options.strategy != Strategy::Genetic {
        return Ok(start(size).to_vec());
    }
    let (tokens, history) = search::evolve(job, goal, start(size), size)?;
    built.searches.push(history);
    Ok(tokens)
}

/// Numbers the tokens in tiers of falling use, which keeps the busy ones together in the cache,
/// and in sorted order within a tier, which keeps the section small.
fn fast_section(job: &Job, tokens: Vec<Token>) -> Section {
    let tokenizer = Tokenizer::<u16>::new(tokens.iter().copied().collect());
    let mut uses: Vec<_> = tokens.into_iter().map(|token| (0u32, token)).collect();
    for text in job.all {
        tokenizer.cut(text, |id, _| uses[usize::from(id)].0 += 1);
    }
    uses.sort_unstable_by_key(|&(uses, token)| (Reverse(uses.max(1).ilog2()), token));
    fast::section(&Vocabulary::from_iter(
        uses.into_iter().map(|(_, token)| token),
    ))
}
