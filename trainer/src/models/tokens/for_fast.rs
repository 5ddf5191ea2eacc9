//! Chooses the vocabulary of `fast`.

use std::cmp::Reverse;

use syllabary::{Method, Section};
use syllabary_core::methods::fast;
use syllabary_core::tokens::{Token, Tokenizer, Vocabulary};

use super::estimate::Code;
use super::lattice::Lattice;
use super::search::{Goal, VocabularyProblem};
use super::storage::Storage;
use super::{first, halve, joining};
use crate::models::{Built, Job, fitting};
use crate::{Result, Strategy};

/// A rule of thumb for a size limit: a vocabulary 2.7 (e) times as large saves about this many bits
/// for each byte of text.
const SLOPE: f64 = 0.3;

pub(super) struct Fast<'a> {
    pub job: &'a Job<'a>,
    /// The bits of a code.
    pub width: usize,
}

impl Goal for Fast<'_> {
    fn code(&self, _: &[Token], _: &Lattice) -> Code {
        Code::Fixed(self.width as f64)
    }

    fn held_out_cost(&self, tokens: &[Token]) -> Result<f64> {
        held_out_cost(self.job, tokens)
    }
}

fn held_out_cost(job: &Job, tokens: &[Token]) -> Result<f64> {
    job.real_bpc(Method::FAST, &[sorted(tokens)])
}

/// `grown` is the frequency-built vocabulary, and `limit` the most tokens.
pub(super) fn build(job: &Job, grown: &[Token], limit: usize, built: &mut Built) -> Result<()> {
    let fitting = match job.byte_budget {
        Some(byte_budget) => 256 + within(byte_budget, grown)?.0,
        None => grown.len(),
    };
    let mut tokens = first(
        grown,
        halve(job, fitting, |size| held_out_cost(job, first(grown, size)))?,
    )
    .to_vec();
    // More tokens cost nothing until they need another bit.
    let size = tokens.len().next_power_of_two().min(limit);
    if job.options.strategy == Strategy::Genetic && tokens.len() > 256 {
        let lattice = Lattice::new(joining::candidates(job, &tokens, false), job.train);
        let mut storage = Storage {
            per_token: 8.0,
            per_fresh_byte: 8.0,
            price: 0.0,
            bit_budget: f64::INFINITY,
            entries: size - 256,
        };
        if let Some(byte_budget) = job.byte_budget {
            storage.bit_budget = 8.0 * (byte_budget - sorted(&tokens[..256]).1.len()) as f64;
            let taken = storage.bits(&lattice.pool, &lattice.genome(&tokens));
            // If the code width limits the vocabulary before the budget does, storage is cheaper.
            storage.price =
                SLOPE * libm::pow(taken / storage.bit_budget, 8.0) * job.train_bytes() as f64
                    / storage.bit_budget;
        }
        let goal = Fast {
            job,
            width: fast::width(size),
        };
        let evolved = VocabularyProblem::new(&goal, &lattice, &tokens, storage).run(job, "fast")?;
        tokens = first(&evolved.ranking, evolved.size).to_vec();
        built.searches.push(evolved.history);
    }
    let tiered = tiered(job, &tokens);
    built.sections.push(match job.byte_budget {
        Some(byte_budget) if tiered.1.len() > byte_budget => within(byte_budget, &tokens)?.1,
        _ => tiered,
    });
    Ok(())
}

/// The section for as many of the first tokens as fit.
fn within(byte_budget: usize, tokens: &[Token]) -> Result<(usize, Section)> {
    let most = tokens.len() - 256;
    fitting::largest(byte_budget, most, most, |entries| {
        Ok(sorted(&tokens[..256 + entries]))
    })
}

/// The smallest section for these tokens.
fn sorted(tokens: &[Token]) -> Section {
    let mut tokens = tokens.to_vec();
    tokens.sort_unstable();
    fast::section(&Vocabulary::from_iter(tokens))
}

/// Numbers the tokens in tiers of falling frequency, which keeps the common ones together in the
/// cache, and in sorted order within a tier, which keeps the section small.
fn tiered(job: &Job, tokens: &[Token]) -> Section {
    let tokenizer = Tokenizer::<u16>::new(tokens.iter().copied().collect());
    let mut uses: Vec<_> = tokens.iter().map(|&token| (0u32, token)).collect();
    for text in job.all {
        tokenizer.cut(text, |id, _| uses[usize::from(id)].0 += 1);
    }
    uses.sort_unstable_by_key(|&(uses, token)| (Reverse(uses.max(1).ilog2()), token));
    fast::section(&Vocabulary::from_iter(
        uses.into_iter().map(|(_, token)| token),
    ))
}
