//! Data augmentation against drift: later records will differ from the training records.
//!
//! A model that has only seen its long tokens match has no edges for their parts. So before the
//! last fit, a random share of the tokens in the parse is broken up. A token is split at its keys
//! or into its parts, as it would be around a new key. Or its digits become runs, as they would
//! with a later date or a larger count.

use rand::RngExt;
use syllabary_core::methods::structured::{MAX_RUN, Value};

use super::atoms::{ANY_BYTE, DIGITS, binary_number};
use super::keys::Keys;
use super::parse::{Parse, Step, Symbols};
use crate::evolve::{Rng, below};

/// The probabilities that a token's digits become runs, that a token is split into its parts, and
/// that such a part is split again.
const DIGITS_SHARE: f64 = 0.2;
const PARTS_SHARE: f64 = 0.02;
const AGAIN_SHARE: f64 = 0.4;
/// The share of the tokens that are cut at their keys.
const KEYS_SHARE: f64 = 0.03;
/// The share of the records that get a line end, as they have when they come from a file.
const LINE_END_SHARE: f64 = 0.125;

pub(super) fn apply(parse: &mut Parse, symbols: &mut Symbols, rng: &mut Rng) {
    for steps in parse {
        let mut new = Vec::with_capacity(steps.len() + steps.len() / 4);
        for &step in &*steps {
            match rng.random_bool(KEYS_SHARE) {
                true => cut_at_keys(step, symbols, &mut new),
                false => take_apart(step, false, symbols, rng, &mut new),
            }
        }
        join_digits(&mut new, symbols);
        if symbols.keys.joins_lines() && rng.random_bool(LINE_END_SHARE) {
            new.push(symbols.step(b'\n'.into()));
        }
        *steps = new;
    }
}

/// Splits a token into its keys, each with the punctuation before it, and the text between them.
fn cut_at_keys(step: Step, symbols: &mut Symbols, out: &mut Vec<Step>) {
    const MOST_SIGNS: usize = 4;
    let Some(text) = symbols.text(step.symbol).map(<[u8]>::to_vec) else {
        return out.push(step);
    };
    let (keys, mut cuts) = (symbols.keys, vec![0]);
    for found in keys
        .find(&text)
        .filter(|found| keys.likely[usize::from(found.key)])
    {
        let before = text[cuts[cuts.len() - 1]..found.start].iter().rev();
        let signs = before
            .take(MOST_SIGNS)
            .take_while(|byte| !byte.is_ascii_alphanumeric() && byte.is_ascii());
        cuts.extend([found.start - signs.count(), found.end]);
    }
    cuts.push(text.len());
    cuts.dedup();
    out.extend(
        cuts.windows(2)
            .map(|cut| symbols.token(&text[cut[0]..cut[1]])),
    );
}

fn take_apart(step: Step, again: bool, symbols: &mut Symbols, rng: &mut Rng, out: &mut Vec<Step>) {
    let Some(text) = symbols.text(step.symbol) else {
        return out.push(step);
    };
    let parts = &symbols.get(step.symbol).parts;
    let alphabets = match !again && rng.random_bool(DIGITS_SHARE) {
        true => digit_alphabets(text, symbols.keys),
        false => Vec::new(),
    };
    let digits = Vec::from_iter((0..alphabets.len()).filter(|&at| alphabets[at].is_some()));
    if !digits.is_empty() {
        // The last digits change first.
        let first = digits[below(digits.len(), rng).max(below(digits.len(), rng))];
        let text = text.to_vec();
        let (head, mut rest) = text.split_at(first);
        out.extend((!head.is_empty()).then(|| symbols.token(head)));
        for alike in alphabets[first..].chunk_by(|a, b| a == b) {
            let (piece, after) = rest.split_at(alike.len());
            out.push(match alike[0] {
                Some(alphabet) if piece.len() <= MAX_RUN => symbols.run(alphabet, piece.len()),
                _ => symbols.token(piece),
            });
            rest = after;
        }
    } else if parts.len() < text.len()
        && parts.len() > 1
        && rng.random_bool(if again { AGAIN_SHARE } else { PARTS_SHARE })
    {
        for part in parts.clone() {
            take_apart(symbols.step(part), true, symbols, rng, out);
        }
    } else {
        out.push(step);
    }
}

/// For each byte of a token that is a digit of a text or binary number, the alphabet of its run.
fn digit_alphabets(text: &[u8], keys: &Keys) -> Vec<Option<u8>> {
    let mut alphabets = Vec::from_iter(
        text.iter()
            .map(|byte| byte.is_ascii_digit().then_some(DIGITS)),
    );
    let mut start = 0;
    for found in keys.find(text) {
        if let Some(len) = binary_number(&text[start..found.start]) {
            alphabets[start + usize::from(start > 0)..start + len].fill(Some(ANY_BYTE));
        }
        start = found.end;
    }
    alphabets
}

/// Makes one run of two runs of the same kind of digits side by side.
fn join_digits(steps: &mut Vec<Step>, symbols: &mut Symbols) {
    steps.dedup_by(|second, first| {
        let alphabet = |step: &Step| match symbols.value(step.symbol)? {
            Value::Run {
                alphabet: own @ (DIGITS | ANY_BYTE),
                ..
            } => Some(own),
            _ => None,
        };
        let len = (first.len + second.len) as usize;
        let shared = alphabet(first).filter(|&own| Some(own) == alphabet(second) && len <= MAX_RUN);
        if let Some(own) = shared {
            *first = symbols.run(own, len);
        }
        shared.is_some()
    });
}
