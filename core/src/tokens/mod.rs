//! Tokens: the syllables, words and phrases that `fast` and `balanced` code.

mod sink;
mod sorted;
mod tokenizer;
mod vocabulary;

pub(crate) use sink::{Filled, Sink};
pub(crate) use sorted::SortedTokens;
pub use tokenizer::{Id, Tokenizer};
pub(crate) use vocabulary::FIRST_BYTES;
#[cfg(test)]
pub(crate) use vocabulary::tests;
pub use vocabulary::{MAX_TOKEN_LEN, MAX_TOKENS, Token, Vocabulary};
