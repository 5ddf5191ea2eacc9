//! What each candidate saves in a greedy parse, and the table that would save the most.
//!
//! A longer step saves nothing if the parse needs as many steps from where it ends. So a phrase's
//! saving is measured against its prefix: the difference in the steps that remain after each. The
//! phrases form a trie, and these savings add up along its paths, so the best table is found by
//! pruning the subtrees that save less than they cost.

use std::f64::consts::LOG2_E;

use libm::log2;

use super::Phrases;
use crate::evolve::Genome;
use crate::models::syllables::census::{Extent, NONE};

/// The weight of a phrase's repeats in one document, where the coder may have learnt it.
const REPEAT: f32 = 0.25;
/// The number of bisection steps in the search for the price of an entry.
const HALVINGS: usize = 10;

/// Savings and costs, measured in steps of the parse.
pub(super) struct Savings {
    /// By gene.
    saved: Vec<f32>,
    /// What one more entry costs, by making every code wider.
    crowding: f32,
}

impl Phrases<'_> {
    /// Rates the candidates where the steps of `genome`'s parse start. `spelling` has the bits
    /// that each syllable of the census takes if it is no entry.
    pub(super) fn savings(
        &self,
        genome: &Genome,
        documents: &[&Extent],
        spelling: &[u32],
    ) -> Savings {
        // Each gene's saving, and the last document that it was seen in.
        let mut found = vec![(0.0, NONE); self.nodes.len()];
        let (mut steps, mut bits, mut crowding) = (0.0, 0.0, 0.0);
        let (entries, mut syllables, mut rest) = (genome.count() + 2, 0, Vec::new());
        for (extent, document) in documents.iter().zip(0..) {
            let longest = &self.longest[extent.range.clone()];
            // From each place: the steps to the end, and the length of the first.
            rest.clear();
            rest.extend(longest.iter().map(|&gene| (0, self.step(genome, gene).len)));
            rest.push((0, 0));
            for at in (0..longest.len()).rev() {
                rest[at].0 = 1 + rest[at + rest[at].1].0;
            }
            let mut at = 0;
            while let Some(mut gene) = longest.get(at).copied() {
                while let Some(node) = self.nodes.get(gene as usize) {
                    let end = at + usize::from(node.syllables);
                    let (saved, last) = &mut found[gene as usize];
                    let weight = if *last == document { REPEAT } else { 1.0 };
                    *saved += weight * (rest[end - 1].0 - rest[end].0) as f32;
                    (*last, gene) = (document, node.prefix);
                }
                at += rest[at].1;
            }
            // The table gains a phrase with each step.
            let taken = f64::from(rest[0].0);
            let size = entries as f64 + taken / 2.0;
            steps += taken;
            bits += taken * log2(size);
            crowding += taken * LOG2_E / size;
            syllables += longest.len();
        }

        let width = (bits / steps).max(1.0);
        let share = syllables as f64 / self.census.text.len().max(1) as f64;
        let saved = |(gene, &(saved, _)): (usize, &(f32, _))| {
            // It became a candidate by occurring in one document, so only the others are evidence
            // that it will recur.
            let others = self.frequencies[gene].documents - 1;
            match self.syllables.get(gene) {
                Some(&number) => {
                    let spelt = f64::from(spelling[number as usize]) / width;
                    (share * f64::from(others) * spelt) as f32
                }
                None => saved * others as f32 / (others + 1) as f32,
            }
        };
        Savings {
            saved: found.iter().enumerate().map(saved).collect(),
            crowding: (crowding / width) as f32,
        }
    }

    /// The table of at most `budget` entries that saves the most.
    pub(super) fn most_saving(&self, savings: &Savings, budget: usize) -> Genome {
        let (mut low, mut high) = (savings.crowding, savings.crowding);
        let mut table = self.worth_their_price(savings, high);
        while table.count() > budget {
            (low, high) = (high, 2.0 * high + 1.0);
            table = self.worth_their_price(savings, high);
        }
        for _ in 0..if low < high { HALVINGS } else { 0 } {
            let price = low.midpoint(high);
            match self.worth_their_price(savings, price) {
                cheaper if cheaper.count() <= budget => (table, high) = (cheaper, price),
                _ => low = price,
            }
        }
        table
    }

    /// The entries that save more than `price` each, counting the net savings of the longer phrases
    /// that depend on them.
    fn worth_their_price(&self, savings: &Savings, price: f32) -> Genome {
        let mut profits: Vec<_> = savings.saved.iter().map(|saved| saved - price).collect();
        for (gene, node) in self.nodes.iter().enumerate().rev() {
            if profits[gene] > 0.0 && node.prefix != NONE {
                profits[node.prefix as usize] += profits[gene];
            }
        }
        let genes = self.nodes.len();
        let mut table = Genome::of(genes, (0..genes).filter(|&gene| profits[gene] > 0.0));
        self.drop_orphans(&mut table);
        table
    }
}

#[cfg(test)]
mod tests {
    use syllabary_core::text::{Hyphenation, Profile, Splitter};

    use super::*;
    use crate::Options;
    use crate::corpus::Document;
    use crate::models::Job;
    use crate::models::syllables::Census;

    #[test]
    fn a_phrase_saves_nothing_if_it_breaks_up_the_next() {
        let (documents, options) = (["a b", "a b."].map(Document::from), Options::default());
        let splitter = Splitter::new(Profile::default(), Hyphenation::Left);
        let census = Census::take(&Job::new(&documents, 0, &options, &()), splitter);
        let phrases = Phrases::new(&census, 2);
        // The genes are " ", ".", "a", "b", then " b", "a " and "a b".
        assert_eq!(phrases.nodes.len(), 7);
        let saved = |included: &[usize]| {
            let genome = Genome::of(7, included.iter().copied());
            let documents: Vec<_> = census.documents.iter().collect();
            phrases.savings(&genome, &documents, &[0; 4]).saved[4..].to_vec()
        };
        // A step in each of two documents, of which one counts.
        assert_eq!(saved(&[0, 1, 2, 3]), [1.0, 1.0, 1.0]);
        assert_eq!(saved(&[0, 1, 2, 3, 4]), [1.0, 0.0, 1.0]);
    }
}
