//! Tokens: the syllables, words and phrases that `fast` and `balanced` code.

mod tokenizer;
mod vocabulary;

pub use tokenizer::{Id, Tokenizer};
pub(crate) use vocabulary::FIRST_BYTES;
pub use vocabulary::{MAX_TOKEN_LEN, MAX_TOKENS, Token, Vocabulary};
