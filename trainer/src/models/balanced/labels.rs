//! Each token's two cluster labels: its class, by which it is coded, and the context that it sets
//! for the next token.

use syllabary_core::methods::balanced::compact::MAX_CLASSES;
use syllabary_core::methods::balanced::{MAX_CONTEXTS, MIDDLE};
use syllabary_core::tokens::Token;

use super::clusters::Side;
use super::pairs::{Pair, Pairs};

/// The weight of a similar spelling, relative to one neighbour, when there is no size limit.
const SPELLING_WEIGHT: f64 = 0.5;
/// A label takes fewer bits to store if the token's spelling predicts it, or if its cluster is
/// large. These are the weights of the two, for each unit of the price of storage.
const SPELLING_WEIGHT_PER_PRICE: f64 = 0.7;
const SIZE_WEIGHT_PER_PRICE: f64 = 0.4;

/// How finely tokens are clustered.
#[derive(Clone, Copy)]
pub(in crate::models) struct Shape {
    /// The most contexts, and the most classes.
    pub clusters: usize,
    /// The bits of training text that a stored bit must save.
    pub price: f64,
}

impl Shape {
    /// For a model that may have any size.
    pub const FREE: Self = Self {
        clusters: MAX_CLASSES,
        price: 0.0,
    };
}

/// The clusters of one vocabulary.
pub(in crate::models) struct Labels {
    /// Sorted.
    tokens: Vec<Token>,
    /// For each token, its class and the context that it sets for the next token.
    labels: Vec<(u8, u8)>,
    pub classes: usize,
    /// Includes the context for the middle of a record, which no token sets.
    pub contexts: usize,
}

impl Labels {
    /// Clusters the tokens in `rounds`.
    pub fn fit(pairs: &Pairs, shape: Shape, rounds: usize) -> Self {
        let (mut contexts, mut classes) = sides(&pairs.tokens, &pairs.pairs, shape.clusters);
        let (spelling_weight, size_weight) = (
            (SPELLING_WEIGHT + SPELLING_WEIGHT_PER_PRICE * shape.price) as f32,
            (SIZE_WEIGHT_PER_PRICE * shape.price) as f32,
        );
        for _ in 0..rounds {
            classes.improve(&contexts, spelling_weight, size_weight);
            contexts.improve(&classes, spelling_weight, size_weight);
        }
        // The start of a record is clustered as one extra token, and its context must be number 0.
        // Number 1 is for the middle of a record, where the previous token is unknown.
        let (start, count) = (contexts.clusters[pairs.tokens.len()], contexts.count as u16);
        let label = |(&class, &context): (&u16, &u16)| {
            let context = (context + count - start) % count;
            (
                class as u8,
                (context + u16::from(context >= MIDDLE.into())) as u8,
            )
        };
        Self {
            tokens: pairs.tokens.clone(),
            labels: (classes.clusters.iter().zip(&contexts.clusters))
                .map(label)
                .collect(),
            classes: classes.count,
            contexts: contexts.count + 1,
        }
    }

    /// The class and the context of any token. One that was not clustered takes the class of its
    /// longest prefix that was, and the context of its longest such suffix.
    pub fn of(&self, token: Token) -> (u8, u8) {
        let text = token.text();
        let find =
            |part: &[u8]| Some(self.labels[self.tokens.binary_search(&Token::new(part)?).ok()?]);
        let start = (1..=text.len()).rev().find_map(|len| find(&text[..len]));
        let ending = (0..text.len()).find_map(|at| find(&text[at..]));
        let (start, ending) = start.zip(ending).expect("every byte is a token");
        (start.0, ending.1)
    }
}

/// The initial contexts and classes. Their numbers grow with the square root of the amount of text.
fn sides(tokens: &[Token], pairs: &[Pair], most: usize) -> (Side, Side) {
    let (mut after, mut before) = (vec![vec![]; tokens.len() + 1], vec![vec![]; tokens.len()]);
    for pair in pairs {
        after[pair.before as usize].push((pair.after, pair.weight));
        before[pair.after as usize].push((pair.before, pair.weight));
    }
    let starts: Vec<_> = tokens.iter().map(|token| token.text().to_vec()).collect();
    let reversed = |start: &Vec<u8>| start.iter().rev().copied().collect();
    let ends: Vec<_> = starts.iter().map(reversed).chain([Vec::new()]).collect();
    let weight: f64 = pairs.iter().map(|pair| f64::from(pair.weight)).sum();
    let count = (libm::sqrt(weight) as usize / 2).clamp(1, most);
    (
        Side::new(&ends, after, count.min(MAX_CONTEXTS - 1)),
        Side::new(&starts, before, count.min(MAX_CLASSES)),
    )
}
