//! Estimates the bits that store a vocabulary.
//!
//! Every section uses front coding: it lists its tokens in sorted order, each as the length of the
//! prefix that it shares with the one before, and its remaining (*fresh*) bytes. So a token costs
//! less if it shares a prefix with a neighbour.

use syllabary_core::tokens::Token;

use crate::evolve::Genome;

/// The bits that it takes to store tokens, and the limits on them.
#[derive(Clone, Copy)]
pub(super) struct Storage {
    pub per_token: f64,
    pub per_fresh_byte: f64,
    /// The bits of training text that a stored bit must save.
    pub price: f64,
    /// The most bits for the tokens.
    pub bit_budget: f64,
    /// The most tokens, beside the single bytes.
    pub entries: usize,
}

impl Storage {
    /// The bits that the genome's tokens take.
    pub fn bits(&self, pool: &[Token], genome: &Genome) -> f64 {
        let (tokens, mut before) = (genome.included().map(|gene| pool[gene]), None);
        tokens
            .map(|token| self.beside(token, [before.replace(token), None]))
            .sum()
    }

    /// For each of the sorted candidates, the extra bits that it takes to store, given the genome's
    /// other tokens.
    pub fn of_each(&self, pool: &[Token], genome: &Genome) -> Vec<f64> {
        let mut later = genome.included().peekable();
        let mut before = None;
        let bits = |(gene, &token): (usize, &Token)| {
            let is_included = later.next_if_eq(&gene).is_some();
            let bits = self.beside(token, [before, later.peek().map(|&next| pool[next])]);
            before = if is_included { Some(token) } else { before };
            bits
        };
        pool.iter().enumerate().map(bits).collect()
    }

    fn beside(&self, token: Token, neighbours: [Option<Token>; 2]) -> f64 {
        let text = token.text();
        let common = |other: Token| {
            text.iter()
                .zip(other.text())
                .take_while(|(a, b)| a == b)
                .count()
        };
        let shared = neighbours
            .into_iter()
            .flatten()
            .map(common)
            .fold(1, usize::max);
        self.per_token + self.per_fresh_byte * (text.len() - shared) as f64
    }
}
