//! The guided mutation: it swaps a vocabulary's least useful tokens for the most useful candidates.
//!
//! Each saving is calculated for one change on its own, but candidates compete for the same text.
//! So a mutation makes a random subset of the swaps, and changes at most one of the tokens that
//! compete with each other.

use std::ops::Range;

use rand::RngExt;

use super::estimate::Estimate;
use super::storage::Storage;
use crate::evolve::{Genome, Rng};

/// One mutation makes this share of the changes that would help on their own.
const APPLIED_SHARE: Range<f64> = 0.3..0.8;

/// What each candidate saves, or would save, for one genome.
pub(super) struct Trades<'a> {
    estimate: &'a Estimate<'a>,
    /// The genome's tokens, the least profitable first.
    pub held: Vec<Offer>,
    /// The other candidates that are worth having, the most profitable first.
    pub wanted: Vec<Offer>,
}

#[derive(Clone, Copy)]
pub(super) struct Offer {
    pub gene: usize,
    /// The bits of text that it saves, less the price of those that store it.
    profit: f64,
    /// The bits that store it.
    bits: f64,
    /// Whether having it is better than leaving its bytes unused.
    is_useful: bool,
}

impl<'a> Trades<'a> {
    /// `price` is the bits of the estimate's text that a stored bit must save.
    pub fn new(estimate: &'a Estimate, genome: &Genome, storage: &Storage, price: f64) -> Self {
        let bits = storage.of_each(&estimate.lattice.pool, genome);
        let offer = |(gene, (worth, bits)): (usize, (f64, f64))| {
            let profit = worth - price * bits;
            // Under a fixed budget, unused bytes gain nothing, so any saving is useful.
            let gain = if storage.bit_budget.is_finite() {
                worth
            } else {
                profit
            };
            let is_useful = gain > 0.0 || gain == 0.0 && genome.has(gene);
            (is_useful || genome.has(gene)).then_some(Offer {
                gene,
                profit,
                bits,
                is_useful,
            })
        };
        let offers = estimate
            .worth()
            .into_iter()
            .zip(bits)
            .enumerate()
            .filter_map(offer);
        let (mut held, mut wanted): (Vec<_>, Vec<_>) =
            offers.partition(|offer| genome.has(offer.gene));
        held.sort_by(|a, b| a.profit.total_cmp(&b.profit));
        wanted.sort_by(|a, b| b.profit.total_cmp(&a.profit));
        Self {
            estimate,
            held,
            wanted,
        }
    }

    /// Adds up to `count` candidates. Drops tokens to stay within the limits, and those that do
    /// harm.
    pub fn make(&self, genome: &mut Genome, storage: &Storage, mut count: usize, rng: &mut Rng) {
        let mut entries = storage.entries as f64 - self.held.len() as f64;
        let mut bits_left = storage.bit_budget - storage.bits(&self.estimate.lattice.pool, genome);
        let (applied_share, mut conflicts) = (
            rng.random_range(APPLIED_SHARE),
            Conflicts::new(self.estimate),
        );
        let (mut held, mut wanted) = (self.held.iter().peekable(), self.wanted.iter().peekable());
        loop {
            let strongest = wanted.peek().filter(|_| count > 0);
            let fits = strongest.is_some_and(|offer| entries >= 1.0 && bits_left >= offer.bits);
            let must_go = |weakest: &&Offer| {
                let is_outbid =
                    !fits && strongest.is_some_and(|offer| offer.profit > weakest.profit);
                entries < 0.0 || bits_left < 0.0 || is_outbid || count > 0 && !weakest.is_useful
            };
            let (offer, sign) = match held.next_if(must_go) {
                Some(weakest) => (weakest, -1.0),
                None => match wanted.next().filter(|_| fits) {
                    Some(strongest) => (strongest, 1.0),
                    None => return,
                },
            };
            if rng.random_bool(applied_share) && conflicts.claim(offer.gene) {
                genome.set(offer.gene, sign > 0.0);
                (entries, bits_left) = (entries - sign, bits_left - sign * offer.bits);
                count -= usize::from(sign > 0.0);
            }
        }
    }
}

/// Tracks which calculated savings the earlier changes have invalidated.
struct Conflicts<'a> {
    estimate: &'a Estimate<'a>,
    /// By gene, whether it has changed or lies between a changed gene and its fallback.
    changed: Vec<bool>,
    /// By gene, whether an earlier change assumed that it stays as it is.
    relied_on: Vec<bool>,
}

impl<'a> Conflicts<'a> {
    fn new(estimate: &'a Estimate) -> Self {
        let none = vec![false; estimate.taken.len()];
        Self {
            estimate,
            changed: none.clone(),
            relied_on: none,
        }
    }

    /// Whether the saving calculated for `gene` is still valid. If so, marks the gene as changed.
    fn claim(&mut self, mut gene: usize) -> bool {
        let fallback = self.estimate.fallback(gene).gene();
        if self.relied_on[gene] || self.changed[fallback] {
            return false;
        }
        while gene != fallback {
            (self.changed[gene], self.relied_on[gene]) = (true, true);
            gene = self.estimate.lattice.prefixes[gene].gene();
        }
        self.relied_on[fallback] = true;
        true
    }
}
