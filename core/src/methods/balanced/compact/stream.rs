//! Writes and reads the fields of a compact section, and defines the features that predict each.
//!
//! One function, [`walk`], serves both directions, so they cannot disagree. It is given the model
//! to write, or an empty one when reading, and builds a copy from the numbers that the coder
//! returns.

use alloc::vec;
use alloc::vec::Vec;

use super::predictor::{Guess, Predictor, hash};
use super::{COSTS, Compact, Entry, MAX_CLASSES, MAX_RANKS, SHIFTS};
use crate::coding::binary_arithmetic::{BitCoder, Decoder, Encoder};
use crate::coding::wire::{Fields, Put};
use crate::methods::balanced::MAX_CONTEXTS;
use crate::tokens::{MAX_TOKEN_LEN, MAX_TOKENS, Token};
use crate::{Error, Result};

/// The hash of some numbers.
macro_rules! feature {
    ($($part:expr),*) => { hash([$($part as u32),*]) };
}

struct Counts {
    tokens: usize,
    contexts: usize,
    classes: usize,
}

pub(super) fn write(model: &Compact) -> Vec<u8> {
    let counts = Counts {
        tokens: model.entries.len(),
        contexts: model.shifts.len(),
        classes: model.costs.len(),
    };
    let mut out = Vec::new();
    for count in [counts.tokens, counts.contexts, counts.classes] {
        out.put_varint(count as u64);
    }
    let mut predictor = Predictor::new(Encoder::new(&mut out), counts.tokens);
    let copy = walk(&mut predictor, &counts, model);
    assert!(copy.is_ok_and(|copy| copy == *model), "the model is sound");
    predictor.coder.finish();
    out
}

pub(super) fn read(section: &[u8]) -> Result<Compact> {
    let mut fields = Fields::new(section);
    let counts = Counts {
        tokens: fields.at_most(MAX_TOKENS)?,
        contexts: fields.at_most(MAX_CONTEXTS)?,
        classes: fields.at_most(MAX_CLASSES)?,
    };
    if counts.contexts < 2 || counts.classes == 0 {
        return Err(Error::damaged("it has too few contexts or classes"));
    }
    let mut predictor = Predictor::new(Decoder::new(fields.rest()), counts.tokens);
    let model = walk(&mut predictor, &counts, &Compact::default())?;
    predictor.coder.finish()?;
    Ok(model)
}

fn walk(coder: &mut Predictor<impl BitCoder>, counts: &Counts, given: &Compact) -> Result<Compact> {
    let mut model = Compact::default();
    for class in 0..counts.classes {
        let given = given.costs.get(class).map_or(&[][..], Vec::as_slice);
        model.costs.push(costs(coder, given));
    }
    for context in 0..counts.contexts {
        let given = given.shifts.get(context).map_or(&[][..], Vec::as_slice);
        model.shifts.push(shifts(coder, &model, given));
    }
    let mut front_coder = FrontCoder::default();
    let mut endings = vec![0; 1 << 16];
    for index in 0..counts.tokens {
        let given = given.entries.get(index);
        let text = given.map_or(&[][..], |entry| entry.token.text());
        let coded = front_coder.next(coder, model.entries.last(), text)?;
        let entry = labels(coder, &model, &coded, &mut endings, given)?;
        front_coder.prefixes[entry.token.text().len()] = Some(entry);
        model.entries.push(entry);
    }
    if front_coder.single_bytes < 256 {
        return Err(Error::damaged("a single byte has no token"));
    }
    Ok(model)
}

fn at(given: &[u8], index: usize) -> u8 {
    given.get(index).copied().unwrap_or(0)
}

/// Codes the costs of one class's groups, each as its difference from the one before.
fn costs(coder: &mut Predictor<impl BitCoder>, given: &[u8]) -> Vec<u8> {
    let (mut costs, mut cost) = (Vec::new(), 0u8);
    loop {
        let rank = costs.len().min(3);
        let step = at(given, costs.len()).wrapping_sub(cost) % COSTS as u8;
        let features = [feature!(1, rank.min(1)), feature!(2, rank, cost / 8)];
        cost = (cost + coder.number(step, COSTS, &features, &[])) % COSTS as u8;
        costs.push(cost);
        let features = [feature!(3, rank), feature!(4, cost / 8)];
        if costs.len() == MAX_RANKS || !coder.flag(costs.len() < given.len(), &features) {
            return costs;
        }
    }
}

/// The shifts of the next context.
fn shifts(coder: &mut Predictor<impl BitCoder>, model: &Compact, given: &[u8]) -> Vec<u8> {
    let context = model.shifts.len();
    let earlier = |back: usize| (context.checked_sub(back)).map_or(&[][..], |c| &model.shifts[c]);
    let mut row = Vec::new();
    for class in 0..model.costs.len() {
        let left = |row: &[u8], back: usize| at(row, class.wrapping_sub(back));
        let (above, beside) = (at(earlier(1), class), left(&row, 1));
        let features = [
            feature!(5, context),
            feature!(6, class),
            feature!(7, above),
            feature!(8, beside),
            feature!(9, at(earlier(2), class)),
            feature!(10, left(&row, 2)),
            feature!(11, (above + beside + 64 - left(earlier(1), 1)) / 2),
        ];
        row.push(coder.number(at(given, class), SHIFTS, &features, &[]));
    }
    row
}

/// Front-codes the tokens: each is a prefix of the previous token, followed by new bytes.
#[derive(Default)]
struct FrontCoder {
    /// How many tokens of one byte there have been. Each comes before all that start with it.
    single_bytes: usize,
    /// By length, the entries that are prefixes of the last token.
    prefixes: [Option<Entry>; MAX_TOKEN_LEN + 1],
}

struct FrontCoded {
    token: Token,
    /// The length of the prefix that it shares with the previous token.
    shared: usize,
    /// The longest earlier token that it starts with.
    parent: Option<Entry>,
}

impl FrontCoder {
    fn next(
        &mut self,
        coder: &mut Predictor<impl BitCoder>,
        last: Option<&Entry>,
        given: &[u8],
    ) -> Result<FrontCoded> {
        let before = last.map_or(&[][..], |entry| entry.token.text());
        let common = before.iter().zip(given).take_while(|(a, b)| a == b).count();
        let mut shared = before.len().min(MAX_TOKEN_LEN - 1);
        while shared > 0 {
            let (kept, sibling) = (&before[..shared], sibling(before, shared));
            let rank = self.prefixes[shared].map_or(0, |entry| 1 + entry.rank.min(7));
            let dropped = (before.len() - shared).min(3);
            let features = [
                feature!(12, shared, dropped),
                feature!(13, sibling, shared.min(4)),
                feature!(14, sibling, tail(kept, 1)),
                feature!(15, dropped.min(1), tail(kept, 2)),
                feature!(16, dropped.min(1), rank),
                feature!(17, sibling, word(kept)),
            ];
            if coder.flag(common >= shared, &features) {
                break;
            }
            shared -= 1;
        }
        self.prefixes[shared + 1..].fill(None);
        let mut text = before[..shared].to_vec();
        if shared == 0 {
            let byte = u8::try_from(self.single_bytes);
            text.push(byte.map_err(|_| Error::damaged("it has over 256 single bytes"))?);
            self.single_bytes += 1;
        } else {
            code_suffix(coder, &mut text, sibling(before, shared), given);
        }
        Ok(FrontCoded {
            token: Token::new(&text).expect("it has 1 to 16 bytes"),
            shared,
            parent: self.prefixes.iter().rev().find_map(|entry| *entry),
        })
    }
}

/// Codes a token's new bytes, and adds them to `text`. The first of them sorts after `sibling`.
fn code_suffix(
    coder: &mut Predictor<impl BitCoder>,
    text: &mut Vec<u8>,
    mut sibling: usize,
    given: &[u8],
) {
    let shared = text.len();
    loop {
        let features = [
            feature!(18, sibling),
            feature!(19, tail(text, 1)),
            feature!(20, tail(text, 2)),
            feature!(21, tail(text, 3)),
            feature!(22, word(text)),
            feature!(23, sibling, tail(text, 1)),
        ];
        let guess = Guess {
            kind: feature!(24, sibling / 256),
            value: sibling as u8,
        };
        text.push(coder.number(at(given, text.len()), 256, &features, &[guess]));
        let features = [
            feature!(25, text.len(), (text.len() - shared).min(3)),
            feature!(26, tail(text, 1)),
            feature!(27, tail(text, 2)),
            feature!(28, tail(text, 3)),
            feature!(29, word(text)),
        ];
        if text.len() == MAX_TOKEN_LEN || !coder.flag(text.len() < given.len(), &features) {
            return;
        }
        sibling = 257;
    }
}

/// The byte of `before` at which the new token differs, or 256 if the token extends `before`.
fn sibling(before: &[u8], shared: usize) -> usize {
    before.get(shared).map_or(256, |&byte| byte.into())
}

/// The hash of the last `len` bytes, or of all if there are fewer.
fn tail(text: &[u8], len: usize) -> u32 {
    hash(
        text[text.len().saturating_sub(len)..]
            .iter()
            .map(|&byte| 256 + u32::from(byte)),
    )
}

/// The hash of the bytes from the last space on, or of all if there is none.
fn word(text: &[u8]) -> u32 {
    let start = text.iter().rposition(|&byte| byte == b' ').unwrap_or(0);
    tail(text, text.len() - start)
}

/// Codes a token's class, rank and context. `endings` maps the hash of a suffix to one more than
/// the context of the last token with that suffix.
fn labels(
    coder: &mut Predictor<impl BitCoder>,
    model: &Compact,
    coded: &FrontCoded,
    endings: &mut [u16],
    given: Option<&Entry>,
) -> Result<Entry> {
    let parts = |entry: Option<&Entry>| entry.map_or([0; 3], |e| [e.class, e.rank, e.context]);
    let [class, rank, context] = parts(given);
    let [last_class, last_rank, last_context] = parts(model.entries.last());
    let [parent_class, parent_rank, _] = parts(coded.parent.as_ref());
    let text = coded.token.text();
    let parent_len = coded.parent.map_or(0, |parent| parent.token.text().len());
    let is_phrase = text[parent_len] == b' ';
    let missing = || Error::damaged("a token's group or context does not exist");

    let features = [
        feature!(30, tail(&text[..text.len().min(2)], 2)),
        feature!(31, parent_class),
        feature!(32, tail(text, 2)),
        feature!(33, word(text)),
    ];
    let guesses = [
        (
            feature!(34, coded.shared, last_class == parent_class),
            last_class,
        ),
        (feature!(35, parent_len, is_phrase), parent_class),
    ];
    let guesses = guesses.map(|(kind, value)| Guess { kind, value });
    let class = coder.number(class, model.costs.len(), &features, &guesses);
    let ranks = model
        .costs
        .get(usize::from(class))
        .ok_or_else(missing)?
        .len();

    // Ranks are coded in unary from the last, where most tokens are.
    let mut found = ranks - 1;
    while found > 0 {
        let above = (ranks - 1 - found).min(3);
        let features = [
            feature!(36, class, found),
            feature!(37, above, text.len(), is_phrase),
            feature!(38, above, parent_rank.min(7), class == parent_class),
            feature!(39, found == usize::from(last_rank), class == last_class),
            feature!(40, word(text)),
        ];
        if coder.flag(usize::from(rank) == found, &features) {
            break;
        }
        found -= 1;
    }

    let keys = [tail(text, 2), tail(text, 4), word(text)];
    let places = [0, 1, 2].map(|kind| (feature!(41, kind, keys[kind]) >> 16) as usize);
    let known = places.map(|place| endings[place]);
    let guess = |kind: usize| Guess {
        kind: feature!(
            42,
            kind,
            known[kind] == 0,
            known[kind] == known[(kind + 1) % 3]
        ),
        value: known[kind].wrapping_sub(1) as u8,
    };
    let after_last = Guess {
        kind: feature!(43, text.len() == 1, class == last_class),
        value: last_context,
    };
    let features = [
        feature!(44, class),
        feature!(45, tail(text, 1)),
        feature!(46, tail(text, 2)),
        feature!(47, tail(text, 3)),
        feature!(48, word(text)),
    ];
    let guesses = [guess(0), guess(1), guess(2), after_last];
    let context = coder.number(context, model.shifts.len(), &features, &guesses);
    if usize::from(context) >= model.shifts.len() {
        return Err(missing());
    }
    (places.iter()).for_each(|&place| endings[place] = u16::from(context) + 1);
    Ok(Entry {
        token: coded.token,
        class,
        rank: found as u8,
        context,
    })
}
