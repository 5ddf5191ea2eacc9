//! Builds the token vocabularies, and with them the models of `fast` and `balanced`.

mod estimate;
mod for_balanced;
mod for_fast;
mod joining;
mod lattice;
mod plan;
pub mod ranking;
mod savings;
mod search;
mod storage;
mod tally;
#[cfg(test)]
mod tests;
mod trades;

use syllabary_core::methods::{balanced, fast};
use syllabary_core::tokens::{MAX_TOKENS, Token};

use super::{Built, Job};
use crate::Result;

pub(super) fn build(job: &Job) -> Result<Built> {
    let mut built = Built::default();
    if !job.wants(fast::TAG) && !job.wants(balanced::TAG) {
        return Ok(built);
    }
    // No token is stored in less than a byte.
    let entries = [job.options.max_entries, job.byte_budget]
        .into_iter()
        .flatten()
        .min();
    let limit = entries.unwrap_or(MAX_TOKENS).min(MAX_TOKENS - 256) + 256;
    let grown = joining::by_frequency(job, limit)?;
    if job.wants(fast::TAG) {
        for_fast::build(job, &grown, limit, &mut built)?;
    }
    if job.wants(balanced::TAG) {
        for_balanced::build(job, &grown, limit, &mut built)?;
    }
    Ok(built)
}

/// The first `size` tokens, or all if there are fewer.
fn first(tokens: &[Token], size: usize) -> &[Token] {
    &tokens[..size.min(tokens.len())]
}

/// Goes down from `size` through the powers of two, for as long as that lowers the `cost`.
fn halve(job: &Job, mut size: usize, cost: impl Fn(usize) -> Result<f64>) -> Result<usize> {
    let mut least = cost(size)?;
    while size > 256 {
        job.step("tokens", 0, 1)?;
        let half = size.next_power_of_two() / 2;
        match cost(half)? {
            lower if lower < least => (size, least) = (half, lower),
            _ => break,
        }
    }
    Ok(size)
}
