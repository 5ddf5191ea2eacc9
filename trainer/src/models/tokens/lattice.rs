//! The token lattice: every match of every candidate in the training text, stored as the longest
//! match at each position and a link from each candidate to its longest prefix.
//!
//! With it, the greedy parse for any subset of the candidates needs no tokenizer.

use rayon::prelude::*;
use syllabary_core::tokens::{Token, Tokenizer};

use crate::corpus::Document;
use crate::evolve::Genome;

pub(super) struct Lattice {
    /// The candidates, sorted, so that each comes after its prefixes.
    pub pool: Vec<Token>,
    /// For each candidate, the longest other one that it starts with; itself for a single byte.
    pub prefixes: Vec<Match>,
    /// For each document and position, the longest candidate that starts there.
    pub longest: Vec<Vec<Match>>,
}

/// A candidate's number and its length, in one word.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Match(u32);

impl Match {
    fn new((gene, len): (u32, usize)) -> Self {
        Self(gene << 5 | len as u32)
    }

    pub fn gene(self) -> usize {
        (self.0 >> 5) as usize
    }

    pub fn len(self) -> usize {
        (self.0 & 31) as usize
    }
}

impl Lattice {
    pub fn new(pool: Vec<Token>, documents: &[Document]) -> Self {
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

    /// For each candidate, the token that `genome` takes where that candidate is the longest.
    pub fn taken(&self, genome: &Genome) -> Vec<Match> {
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

    /// For each candidate, the first gene of its family, if it is in one.
    ///
    /// A family is a token that just one of the two genomes has, with the candidates that start
    /// with it, down to the next tokens that both have. Its members compete for the same positions
    /// in the text, where no other family can be used. The pool is sorted, so they lie close
    /// together.
    pub fn families(&self, [ours, theirs]: [&Genome; 2]) -> Vec<Option<u32>> {
        let mut families = vec![None; self.pool.len()];
        for (gene, prefix) in self.prefixes.iter().enumerate() {
            let above = families[prefix.gene()];
            families[gene] = match (ours.has(gene), theirs.has(gene)) {
                (true, true) => None,
                (false, false) => above,
                _ => above.or(Some(gene as u32)),
            };
        }
        families
    }

    /// The vocabulary of the single bytes and of these candidates.
    pub fn tokens(&self, genes: impl Iterator<Item = usize>) -> Vec<Token> {
        let longer = (genes.map(|gene| self.pool[gene])).filter(|token| token.text().len() > 1);
        Token::single_bytes().chain(longer).collect()
    }

    /// The genome of those of `tokens` that are candidates, less the single bytes.
    pub fn genome(&self, tokens: &[Token]) -> Genome {
        let longer = tokens.iter().filter(|token| token.text().len() > 1);
        let genes = longer.filter_map(|token| self.pool.binary_search(token).ok());
        Genome::of(self.pool.len(), genes)
    }
}
