//! Merges adjacent tokens into longer ones, as byte-pair encoding does, where that saves bits or
//! steps. Such a merge is called a *join*.
//!
//! Each join is evaluated and made in one context at a time, so a key is merged with a value only
//! where that value is common. Any parts of one word may be joined, but a join across words must
//! cover whole words.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;
use syllabary_core::methods::structured::MAX_TOKEN;

use super::atoms::is_inside_word;
use super::cost::{BIT, Cost, DISCOUNT, EDGE_COST, ONE, STEP_COST, bits, token_cost};
use super::fit::Fit;
use super::parse::{Parse, Step, Symbols, placed};
use super::tally::{Numbered, Tally};
use crate::corpus::Document;

/// A join may extend across steps that cost less than this, to reach a costlier one that the first
/// token may predict.
const CHEAP: Cost = 2 * BIT;
const MAX_PARTS: usize = 4;

/// A token's entry, and the bytes that may join it.
type Join<'a> = (u32, &'a [u8]);

#[derive(Default)]
struct Evidence {
    tally: Tally,
    /// What the steps after the first cost now.
    cost: Cost,
    steps: u32,
}

/// Where a join can be made.
struct Site {
    join: u32,
    document: u32,
    first: u32,
    parts: u32,
}

/// Makes one round of joins. A join must save `charge` per cent of the penalties for its token and
/// its edge.
pub(super) fn join(
    documents: &[Document],
    parse: &mut Parse,
    symbols: &mut Symbols,
    fit: &Fit,
    min_documents: u32,
    charge: Cost,
) {
    let mut uses = vec![0u32; fit.counts.entries.items.len()];
    let mut joins = Numbered::<Join, Evidence>::default();
    let mut sites = Vec::new();
    for ((document, text), (steps, entries)) in (0..).zip(documents).zip(fit.documents(parse)) {
        for (first, (start, step)) in placed(steps).enumerate() {
            let entry = fit.counts.entry(entries[first]).coded_by;
            uses[entry as usize] += 1;
            let (mut end, mut cost) = (start + step.len as usize, 0);
            let (mut is_one_word, is_token) = (true, symbols.text(step.symbol).is_some());
            for last in (first + 1..steps.len().min(first + MAX_PARTS)).filter(|_| is_token) {
                let Some(part) = symbols.text(steps[last].symbol) else {
                    break;
                };
                let own = fit.cost(symbols, entries[last]);
                is_one_word &= is_inside_word(text, end) || text[start..end] == *b" ";
                (end, cost) = (end + part.len(), cost + own);
                let is_whole = !is_inside_word(text, start) && !is_inside_word(text, end);
                let is_proposed = last == first + 1 || own >= CHEAP;
                if is_proposed && (is_one_word || is_whole) && end - start <= MAX_TOKEN {
                    let (join, evidence) = joins.entry((entry, &text[start..end]));
                    evidence.tally.add(document);
                    evidence.cost += cost;
                    evidence.steps += (last - first) as u32;
                    sites.push(Site {
                        join,
                        document,
                        first: first as u32,
                        parts: (last + 1 - first) as u32,
                    });
                }
                if own >= CHEAP {
                    break;
                }
            }
        }
    }

    let gain = |((entry, _), evidence): &(Join, Evidence)| match evidence.tally.documents {
        documents if documents < min_documents => 0,
        _ => evidence.gain(uses[*entry as usize], charge).max(0),
    };
    let gains: Vec<Cost> = joins.items.iter().map(gain).collect();
    let mut totals = FxHashMap::<&[u8], Cost>::default();
    for (((_, text), _), &gain) in joins
        .items
        .iter()
        .zip(&gains)
        .filter(|(_, gain)| **gain > 0)
    {
        *totals.entry(text).or_default() += gain;
    }
    let pays = |(((_, text), _), &gain): (&(Join, Evidence), &Cost)| {
        gain > 0 && totals[text] > token_cost(text.len()) * charge / 100
    };
    let pays: Vec<bool> = joins.items.iter().zip(&gains).map(pays).collect();
    sites.retain(|site| pays[site.join as usize]);
    sites.sort_by_key(|site| (site.document, Reverse(gains[site.join as usize]), site.join));

    let mut tokens = vec![None; gains.len()];
    for sites in sites.chunk_by(|a, b| a.document == b.document) {
        let steps = &mut parse[sites[0].document as usize];
        let mut is_taken = vec![false; steps.len()];
        for site in sites {
            let parts = site.first as usize..(site.first + site.parts) as usize;
            if is_taken[parts.clone()].contains(&true) {
                continue;
            }
            is_taken[parts.clone()].fill(true);
            let (parts, text) = (&mut steps[parts], joins.items[site.join as usize].0.1);
            let token: Step =
                *tokens[site.join as usize].get_or_insert_with(|| symbols.join(text, parts));
            parts.iter_mut().for_each(|part| part.len = 0);
            parts[0] = token;
        }
        steps.retain(|step| step.len > 0);
    }
}

impl Evidence {
    /// What the join saves, if its first token has `uses` in the context.
    fn gain(&self, uses: u32, charge: Cost) -> Cost {
        let (count, others) = (self.tally.count, uses - self.tally.count);
        // The joined token is chosen from among the first token's uses.
        let mut chosen = Cost::from(count) * bits(count * ONE - DISCOUNT, uses * ONE - DISCOUNT);
        if others > 0 {
            // The first token's other uses become less probable, and so cost more. They regain some
            // of that, since the context after them no longer needs to allow for the joined steps.
            let likely = libm::exp2(-(self.cost as f64) / f64::from(count) / BIT as f64);
            let freed = (-libm::log2(1.0 - likely.min(0.999)) * BIT as f64) as Cost;
            chosen += Cost::from(others) * (bits(others, uses) - freed).max(0);
            chosen += EDGE_COST * charge / 100;
        }
        self.cost + Cost::from(self.steps) * STEP_COST - chosen
    }
}
