//! Builds a vocabulary by frequency, as in byte-pair encoding: each round merges the most frequent
//! pairs of adjacent tokens.
//!
//! Any pair within a word may merge, but a merge across words must join whole words. The pairs that
//! were counted but not merged are the candidates that the genetic algorithm may add.

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};
use syllabary_core::tokens::{MAX_TOKEN_LEN, Token, Tokenizer};

use super::tally::Tally;
use crate::Result;
use crate::corpus::Document;
use crate::models::{Job, first_bytes};

/// This much text for each token is enough to choose a vocabulary, so a small one needs only a
/// sample.
const BYTES_PER_TOKEN: usize = 600;

/// Each stage gives at least this many candidates, if it has them.
const FEWEST_JOINS: usize = 8192;

/// Merges until there are `size` tokens or no pair recurs. The single bytes come first, so the
/// result can be cut short and still be a vocabulary.
pub(super) fn by_frequency(job: &Job, size: usize) -> Result<Vec<Token>> {
    let mut tokens: Vec<_> = Token::single_bytes().collect();
    let mut known: FxHashSet<_> = tokens.iter().copied().collect();
    while tokens.len() < size {
        job.step("tokens", tokens.len(), size)?;
        let wanted = (tokens.len() / 6).min(size - tokens.len());
        let text = first_bytes(job.train, tokens.len() * BYTES_PER_TOKEN);
        let found = neighbours(&tokens, text, job.options.min_documents, true);
        let before = tokens.len();
        tokens.extend(found.into_iter().filter(|&t| known.insert(t)).take(wanted));
        if tokens.len() == before {
            break;
        }
    }
    Ok(tokens)
}

/// The candidates for a vocabulary that starts as `start`, in sorted order: its own tokens, and
/// the commonest joins at several stages of its growth.
pub(super) fn candidates(job: &Job, start: &[Token], whole_words: bool) -> Vec<Token> {
    let mut pool = start.to_vec();
    for shrink in [1, 4, 16, 64] {
        let stage = &start[..(start.len() / shrink).max(256)];
        let text = first_bytes(job.train, stage.len() * BYTES_PER_TOKEN * 4);
        let found = neighbours(stage, text, job.options.min_documents, whole_words);
        pool.extend(found.into_iter().take((2 * start.len()).max(FEWEST_JOINS)));
    }
    pool.sort_unstable();
    pool.dedup();
    pool
}

/// The pairs of tokens that stand side by side in enough documents, joined, the commonest first.
fn neighbours(
    tokens: &[Token],
    documents: &[Document],
    min_documents: usize,
    whole_words: bool,
) -> Vec<Token> {
    let tokenizer = Tokenizer::<u16>::new(tokens.iter().copied().collect());
    let mut pairs: FxHashMap<u32, Tally> = FxHashMap::default();
    for (document, text) in documents.iter().enumerate() {
        let (mut previous, mut start, mut middle) = (0, 0, 0);
        tokenizer.cut(text, |id, len| {
            let end = middle + len;
            let allowed = || {
                !whole_words
                    || !is_break(text, middle)
                    || is_break(text, start) && is_break(text, end)
            };
            if middle > 0 && end - start <= MAX_TOKEN_LEN && allowed() {
                let pair = u32::from(previous) << 16 | u32::from(id);
                pairs.entry(pair).or_default().add(document, 1);
            }
            (previous, start, middle) = (id, middle, end);
        });
    }
    let recurring = pairs.iter().filter(|(_, t)| t.documents() >= min_documents);
    let mut ranked: Vec<_> = recurring
        .map(|(&pair, t)| (Reverse(t.sum()), pair))
        .collect();
    ranked.sort_unstable();
    let text = |id: u32| tokens[id as usize].text();
    let join = |(_, pair): (_, u32)| Token::new(&[text(pair >> 16), text(pair & 0xffff)].concat());
    ranked.into_iter().filter_map(join).collect()
}

/// Whether a word ends before `text[at]`. A space belongs to the word after it.
fn is_break(text: &[u8], at: usize) -> bool {
    let in_word = |byte: u8| byte.is_ascii_alphanumeric() || !byte.is_ascii();
    match text.get(at.wrapping_sub(1)..at + 1) {
        Some(&[before, after]) => before != b' ' && !(in_word(before) && in_word(after)),
        _ => true,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn joins(words: &[&str], documents: &[&str], whole_words: bool) -> Vec<String> {
        let words = words.iter().filter_map(|word| Token::new(word.as_bytes()));
        let tokens: Vec<_> = Token::single_bytes().chain(words).collect();
        let documents: Vec<_> = documents.iter().map(|d| d.as_bytes().to_vec()).collect();
        let found = neighbours(&tokens, &documents, 2, whole_words);
        let text = |token: &Token| String::from_utf8_lossy(token.text()).into_owned();
        found.iter().map(text).collect()
    }

    #[test]
    fn a_word_joins_part_of_the_next_only_as_a_candidate() {
        let (words, documents) = (["of", " the", " se"], ["of the sea", "of the set"]);
        assert_eq!(joins(&words, &documents, true), ["of the"]);
        assert_eq!(joins(&words, &documents, false), ["of the", " the se"]);
    }

    #[test]
    fn what_one_document_repeats_is_not_joined() {
        assert_eq!(joins(&[], &["zqzqzqzq", "ab", "abc"], true), ["ab"]);
    }
}
