//! Rates phrases by how often a greedy parse would use them.
//!
//! A count says little: `ed the` is frequent, but of no use if the parse never stops before `ed`.
//! So parse the text with a table, count the phrases that start where its steps do, keep the
//! best of those, and repeat.

use super::Phrases;
use crate::Result;
use crate::evolve::Genome;
use crate::models::syllables::census::NONE;
use crate::models::syllables::choice::Choice;

const ROUNDS: usize = 8;
/// The worth of a phrase's first use in a document. A repeat is worth 1, for the coder may have
/// learnt the phrase by then.
const FIRST_USE: u32 = 4;
/// A syllable saves its spelling, which is worth about this many uses of a phrase.
const SPELLING: u32 = 4;

impl Phrases<'_> {
    /// Each gene's score, and the table of top-scoring genes that does best on the validation set.
    pub(super) fn choose_by_use(&self, choice: &Choice) -> Result<(Vec<u32>, Genome)> {
        let mut worth: Vec<_> = self.frequencies.iter().map(|seen| seen.documents).collect();
        for round in 0..ROUNDS {
            choice.job.step("lzwl phrases", round, ROUNDS)?;
            // A moving average: scores from the last parse alone would oscillate between two
            // parses.
            let uses = self.uses(&self.worthiest(&worth, choice.budget));
            (worth.iter_mut().zip(uses))
                .for_each(|(worth, uses)| *worth = *worth - *worth / 4 + uses);
        }
        // A smaller table has shorter codes.
        let mut best = self.worthiest(&worth, choice.budget);
        let mut least = choice.held_out_cost(&best)?;
        while best.count() > 0 {
            let smaller = self.worthiest(&worth, best.count() * 2 / 3);
            match choice.held_out_cost(&smaller)? {
                cost if cost < least => (best, least) = (smaller, cost),
                _ => break,
            }
        }
        Ok((worth, best))
    }

    fn worthiest(&self, worth: &[u32], count: usize) -> Genome {
        let mut genome = Genome::top(worth, count);
        self.drop_orphans(&mut genome);
        genome
    }

    fn uses(&self, genome: &Genome) -> Vec<u32> {
        let mut uses = vec![0; self.nodes.len()];
        let mut last_seen = vec![NONE; self.nodes.len()];
        for (extent, document) in self.census.documents.iter().zip(0..) {
            let mut at = extent.range.start;
            while at < extent.range.end {
                let mut gene = self.longest[at];
                at += self.step(genome, gene).len;
                while let Some(node) = self.nodes.get(gene as usize) {
                    let is_first =
                        std::mem::replace(&mut last_seen[gene as usize], document) != document;
                    uses[gene as usize] += if is_first { FIRST_USE } else { 1 };
                    gene = node.prefix;
                }
            }
        }
        for (uses, seen) in uses
            .iter_mut()
            .zip(&self.frequencies)
            .take(self.syllables.len())
        {
            *uses += SPELLING * FIRST_USE * (seen.documents - 1);
        }
        uses
    }
}
