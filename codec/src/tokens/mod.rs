//! Tokens: the syllables, words and phrases that `fast` and `balanced` code.

mod tokenizer;
mod vocabulary;

pub use tokenizer::{Id, Tokenizer};
pub use vocabulary::{MAX_TOKEN_LEN, MAX_TOKENS, Token, Vocabulary};
