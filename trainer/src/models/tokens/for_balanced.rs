//! Chooses the vocabulary of `balanced`.

use syllabary_core::tokens::Token;

use super::estimate::Code;
use super::lattice::Lattice;
use super::plan::{Plan, TRIAL_ROUNDS};
use super::search::{Goal, VocabularyProblem};
use super::storage::Storage;
use super::{first, joining};
use crate::models::balanced::Pairs;
use crate::models::{Built, Job};
use crate::{Result, Strategy};

/// Rounds of clustering for the finished model.
const FINAL_ROUNDS: usize = 14;
/// In the search, a token with fewer uses takes its class and context from its spelling, as a new
/// candidate does. Labels fitted to so few uses would overfit, and overstate its saving.
const FEWEST_USES: f32 = 10.0;

/// About the bits that store a token in a compact section, with its labels. Even with no size
/// limit, a stored bit must save a little.
pub(super) const STORAGE: Storage = Storage {
    per_token: 12.0,
    per_fresh_byte: 4.5,
    price: 0.1,
    bit_budget: f64::INFINITY,
    entries: usize::MAX,
};

impl Goal for Plan<'_> {
    fn code(&self, tokens: &[Token], lattice: &Lattice) -> Code {
        let tokens = &Pairs::count(tokens, self.job.train).common(FEWEST_USES);
        Code::entropy(&self.labels(tokens, self.job.train, TRIAL_ROUNDS), lattice)
    }

    fn held_out_cost(&self, tokens: &[Token]) -> Result<f64> {
        Ok(self.cost(self.trial(tokens)?))
    }
}

/// `grown` is the frequency-built vocabulary, and `limit` the most tokens.
pub(super) fn build(job: &Job, grown: &[Token], limit: usize, built: &mut Built) -> Result<()> {
    let (plan, mut size) = Plan::choose(job, grown)?;
    let most = match plan.is_tight {
        true => limit,
        false => size.next_power_of_two().min(limit),
    };
    let mut ranking = grown.to_vec();
    if job.options.strategy == Strategy::Genetic && size > 256 {
        let start = first(grown, size);
        // Whole words only: a token that ends inside the next word makes the context less
        // predictive.
        let lattice = Lattice::new(joining::candidates(job, start, true), job.train);
        let mut storage = Storage {
            entries: most - 256,
            ..STORAGE
        };
        if plan.is_tight {
            // The starting vocabulary fills the budget, so its estimated size is the limit.
            storage.bit_budget = storage.bits(&lattice.pool, &lattice.genome(start));
            storage.price = plan.shape.price;
        }
        let evolved =
            VocabularyProblem::new(&plan, &lattice, start, storage).run(job, "balanced")?;
        (ranking, size) = (evolved.ranking, evolved.size);
        built.searches.push(evolved.history);
    }
    ranking.truncate(if plan.is_tight { most } else { size });
    built
        .sections
        .push(plan.fit(&ranking, size, job.all, FINAL_ROUNDS)?.1);
    Ok(())
}
