//! Every way in which a pool of candidates matches the training text.
//!
//! With it, the greedy parse of any subset of the pool needs no tokenizer, and one pass tells
//! how many tokens each single change to the subset would save.

use rayon::prelude::*;
use syllabary::tokens::{Token, Tokenizer};

use super::tally::Tally;
use crate::corpus::Document;
use crate::evolve::Genome;

pub(super) struct Lattice {
    /// The candidates, sorted, so that each comes after its prefixes.
    pub(super) pool: Vec<Token>,
    /// For each candidate, the longest other one that it starts with; itself for a single byte.
    prefixes: Vec<Match>,
    /// For each document and position, the longest candidate that starts there.
    longest: Vec<Vec<Match>>,
}

/// A candidate's number and its length, in one word.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Match(u32);

impl Match {
    fn new((gene, len): (u32, usize)) -> Self {
        Self(gene << 5 | len as u32)
    }

    fn gene(self) -> usize {
        (self.0 >> 5) as usize
    }

    fn len(self) -> usize {
        (self.0 & 31) as usize
    }
}

impl Lattice {
    pub(super) fn new(pool: Vec<Token>, documents: &[Document]) -> Self {
        let tokenizer = Tokenizer::<u32>::new(pool.iter().copied().collect());
        let find = |text: &[u8]| Match::new(tokenizer.longest(text));
        let prefix = |token: &Token| find(&token.text()[..(token.text().len() - 1).max(1)]);
        let positions = |text: &Document| (0..text.len()).map(|at| find(&text[at..])).collect();
        Self {
            prefixes: pool.iter().map(prefix).collect(),
            longest: documents.par_iter().map(positions).collect(),
            pool,
        }
    }

    pub(super) fn documents(&self) -> usize {
        self.longest.len()
    }

    /// Tokens for each byte, when `genome` cuts these documents.
    pub(super) fn tokens_per_byte(&self, genome: &Genome, documents: &[usize]) -> f64 {
        let taken = self.taken(genome);
        let (mut tokens, mut bytes) = (0u64, 0);
        for longest in documents.iter().map(|&document| &self.longest[document]) {
            let mut at = 0;
            while let Some(found) = longest.get(at) {
                at += taken[found.gene()].len();
                tokens += 1;
            }
            bytes += at;
        }
        tokens as f64 / bytes.max(1) as f64
    }

    /// For each candidate, the tokens that having it saves over not having it, the rest of
    /// `genome` being as it is.
    pub(super) fn worth(&self, genome: &Genome) -> Vec<i64> {
        let taken = self.taken(genome);
        let lens: Vec<_> = taken.iter().map(|found| found.len() as u8).collect();
        let share = self
            .documents()
            .div_ceil(rayon::current_num_threads().min(4));
        let shares = self.longest.par_chunks(share.max(1));
        let tallies: Vec<_> = shares
            .map(|share| self.tally(&taken, &lens, share))
            .collect();
        let total = |gene: usize| tallies.iter().map(|share| share[gene].sum()).sum();
        (0..self.pool.len()).map(total).collect()
    }

    fn tally(&self, taken: &[Match], lens: &[u8], documents: &[Vec<Match>]) -> Vec<Tally> {
        let mut tallies = vec![Tally::default(); self.pool.len()];
        // The tokens that the greedy parse takes from each position to the end.
        let mut remaining: Vec<i32> = Vec::new();
        for (document, longest) in documents.iter().enumerate() {
            remaining.clear();
            remaining.resize(longest.len() + 1, 0);
            for (at, found) in longest.iter().enumerate().rev() {
                remaining[at] = 1 + remaining[at + usize::from(lens[found.gene()])];
            }
            let mut at = 0;
            while let Some(&(mut found)) = longest.get(at) {
                let after = |found: Match| remaining[at + found.len()];
                let used = taken[found.gene()];
                while found != used {
                    tallies[found.gene()].add(document, after(used) - after(found));
                    found = self.prefixes[found.gene()];
                }
                let fallback = taken[self.prefixes[used.gene()].gene()];
                tallies[used.gene()].add(document, after(fallback) - after(used));
                at += used.len();
            }
        }
        tallies
    }

    /// For each candidate, the token that `genome` takes where that candidate is the longest.
    fn taken(&self, genome: &Genome) -> Vec<Match> {
        let mut taken: Vec<Match> = Vec::with_capacity(self.pool.len());
        for (gene, (token, prefix)) in self.pool.iter().zip(&self.prefixes).enumerate() {
            let len = token.text().len();
            taken.push(match genome.has(gene) || len == 1 {
                true => Match::new((gene as u32, len)),
                false => taken[prefix.gene()],
            });
        }
        taken
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn worth_is_what_a_single_change_does_to_the_real_parse() {
        let words = ["ab", "abc", "abcd", "bc", "cde", "def", "efg"];
        let words = words.iter().filter_map(|word| Token::new(word.as_bytes()));
        let mut pool: Vec<_> = Token::single_bytes().chain(words).collect();
        pool.sort_unstable();
        let text = b"abcdefg".to_vec();
        let lattice = Lattice::new(pool.clone(), std::slice::from_ref(&text));
        let longer: Vec<_> = (0..pool.len())
            .filter(|&g| pool[g].text().len() > 1)
            .collect();
        let count = |genome: &Genome| {
            let kept = Token::single_bytes().chain(genome.included().map(|gene| pool[gene]));
            let mut count = 0;
            Tokenizer::<u16>::new(kept.collect()).cut(&text, |_, _| count += 1);
            count
        };
        for subset in 0..1 << longer.len() {
            let chosen = (0..longer.len()).filter(|bit| subset >> bit & 1 == 1);
            let genome = Genome::of(pool.len(), chosen.map(|bit| longer[bit]));
            assert_eq!(
                lattice.tokens_per_byte(&genome, &[0]),
                count(&genome) as f64 / 7.0
            );
            let worth = lattice.worth(&genome);
            for &gene in &longer {
                let (mut with, mut without) = (genome.clone(), genome.clone());
                with.set(gene, true);
                without.set(gene, false);
                assert_eq!(worth[gene], 16 * (count(&without) - count(&with)));
            }
        }
    }
}
