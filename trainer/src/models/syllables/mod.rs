//! Builds the models of `huffsyllable`, `huffmixed` and `lzwl`: counts the syllables, lists the
//! candidates, and chooses among them.

mod builders;
mod census;
mod choice;
mod huffmixed;
mod huffsyllable;
mod lzwl;
mod published;
mod strategy;
mod sums;
mod swaps;
mod vowels;

use syllabary::Method;
use syllabary_core::text::{Hyphenation, Profile, Splitter};

use super::{Built, Job};
use crate::Result;
pub use builders::{builder, methods};
pub use census::Census;
pub use choice::{Builder, Choice};
pub use strategy::choose;
pub use vowels::profile;

pub(super) fn build(job: &Job) -> Result<Built> {
    let mut built = Built::default();
    let methods: Vec<_> = (builders::methods().into_iter())
        .filter(|method| method.sections().any(|tag| job.wants(tag)))
        .collect();
    if methods.is_empty() {
        return Ok(built);
    }
    let profile = profile(job.options.language.as_deref(), job.train);
    let hyphenations = match job.options.hyphenation.fixed() {
        Some(hyphenation) => vec![hyphenation; methods.len()],
        None if job.byte_budget == Some(0) => vec![Hyphenation::Left; methods.len()],
        None => best_hyphenations(job, &profile, &methods)?,
    };
    let mut census = None;
    for (method, hyphenation) in methods.into_iter().zip(hyphenations) {
        job.step(&method.to_string(), 0, 1)?;
        census.take_if(|census: &mut Census| census.hyphenation() != hyphenation);
        let take = || Census::take(job, Splitter::new(profile.clone(), hyphenation));
        let builder = builder(method, census.get_or_insert_with(take), job.options);
        let choice = Choice::new(job, &*builder);
        let (genome, search) = choose(&choice)?;
        built.sections.push(choice.section(&genome));
        built.searches.extend(search);
    }
    Ok(built)
}

/// For each method, the hyphenation whose model compresses the validation set best. The trial
/// models come from a rule, since four searches would cost much more and rank them alike.
fn best_hyphenations(job: &Job, profile: &Profile, methods: &[Method]) -> Result<Vec<Hyphenation>> {
    let mut best = vec![(f64::INFINITY, Hyphenation::Left); methods.len()];
    for (done, hyphenation) in Hyphenation::ALL.into_iter().enumerate() {
        job.step("hyphenation", done, Hyphenation::ALL.len())?;
        let census = Census::take(job, Splitter::new(profile.clone(), hyphenation));
        for (&method, best) in methods.iter().zip(&mut best) {
            let builder = builder(method, &census, job.options);
            let choice = Choice::new(job, &*builder);
            let cost = choice.held_out_cost(&choice.without_search()?)?;
            if cost < best.0 {
                *best = (cost, hyphenation);
            }
        }
    }
    Ok(best
        .into_iter()
        .map(|(_, hyphenation)| hyphenation)
        .collect())
}

#[cfg(test)]
mod tests;
