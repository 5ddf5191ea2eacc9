//! Bigram counts: how often each token follows each other one in the training text.

use syllabary_core::tokens::{Token, Tokenizer};

use crate::corpus::Document;

/// One token after another. The start of a record counts as an extra token, with the highest
/// number.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Pair {
    pub(super) before: u32,
    pub(super) after: u32,
    pub(super) weight: f32,
}

/// A vocabulary, and the pairs of adjacent tokens in a text that it has split. Both are sorted.
pub(in crate::models) struct Pairs {
    pub(super) tokens: Vec<Token>,
    pub(super) pairs: Vec<Pair>,
}

impl Pairs {
    pub fn count(tokens: &[Token], documents: &[Document]) -> Self {
        let mut tokens = tokens.to_vec();
        tokens.sort_unstable();
        let tokenizer = Tokenizer::<u16>::new(tokens.iter().copied().collect());
        let mut all = Vec::new();
        for text in documents {
            let mut before = tokens.len() as u64;
            tokenizer.cut(text, |id, _| {
                all.push(before << 32 | u64::from(id));
                before = id.into();
            });
        }
        all.sort_unstable();
        let pair = |same: &[u64]| Pair {
            before: (same[0] >> 32) as u32,
            after: same[0] as u32,
            weight: same.len() as f32,
        };
        let pairs = all.chunk_by(u64::eq).map(pair).collect();
        Self { tokens, pairs }
    }

    /// The single bytes, and the other tokens that are used at least `least` times.
    pub fn common(&self, least: f32) -> Vec<Token> {
        let mut uses = vec![0.0; self.tokens.len()];
        (self.pairs.iter()).for_each(|pair| uses[pair.after as usize] += pair.weight);
        let is_kept = |&(token, uses): &(&Token, f32)| uses >= least || token.text().len() == 1;
        (self
            .tokens
            .iter()
            .zip(uses)
            .filter(is_kept)
            .map(|(&token, _)| token))
        .collect()
    }
}
