//! How often each token follows each other one in the training text.

use syllabary::tokens::Tokenizer;

use crate::corpus::Document;

/// One token after another. The start of a record counts as one more token, after the last.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Pair {
    pub(super) before: u32,
    pub(super) after: u32,
    pub(super) weight: f32,
}

/// The pairs in `documents`, sorted.
pub(super) fn count(tokenizer: &Tokenizer, documents: &[Document]) -> Vec<Pair> {
    let mut all = Vec::new();
    for text in documents {
        let mut before = tokenizer.vocabulary().count() as u64;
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
    all.chunk_by(u64::eq).map(pair).collect()
}
