//! The first parse: keys, recurring words, numbers, runs for IDs, and single bytes for the rest.
//!
//! This is the only stage that makes a token of a number. Counters and timestamps change after
//! training, so a number or its leading digits become a token only if they save much, or occur in
//! many records.

use rustc_hash::FxHashMap;
use syllabary_core::methods::structured::MAX_RUN;

use super::atoms::{self, ANY_BYTE, DIGITS, letter_len, span, word_len};
use super::cost::{BIT, Cost, EDGE_COST, STEP_COST, bits, edge_bits, token_cost};
use super::keys::{Keys, START};
use super::parse::{Parse, Step, Symbols};
use super::tally::Tally;
use crate::corpus::Document;

const MAX_WORD: usize = 48;
const MAX_NUMBER: usize = 24;
/// The base-2 logarithm of ten.
const DIGIT_COST: Cost = 850;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Kind {
    Key,
    Word,
    /// With the key that it stands after, and the alphabet of its digits.
    Number(u16, u8),
    /// With the alphabet that it seems to be drawn from.
    Id(u8),
    Byte,
}

/// How often each word and ID occurs, and each prefix of a number after each key.
struct Census<'a> {
    tallies: FxHashMap<(Kind, &'a [u8]), Tally>,
    min_documents: u32,
}

pub(super) fn parse(documents: &[Document], min_documents: u32, symbols: &mut Symbols) -> Parse {
    let alphabets = atoms::alphabets();
    let keys = symbols.keys;
    let mut census = Census {
        tallies: FxHashMap::default(),
        min_documents,
    };
    for (document, text) in (0..).zip(documents) {
        for (kind, atom) in cut(text, keys, &alphabets) {
            let shortest = match kind {
                Kind::Key | Kind::Byte => continue,
                Kind::Number(..) => 0,
                Kind::Word | Kind::Id(_) => atom.len(),
            };
            for len in shortest..=atom.len() {
                (census.tallies.entry((kind, &atom[..len])).or_default()).add(document);
            }
        }
    }
    let steps = |text: &Document| {
        let mut steps = Vec::new();
        for (kind, atom) in cut(text, keys, &alphabets) {
            census.spell(kind, atom, symbols, &mut steps);
        }
        steps
    };
    documents.iter().map(steps).collect()
}

impl Census<'_> {
    fn spell(&self, kind: Kind, atom: &[u8], symbols: &mut Symbols, steps: &mut Vec<Step>) {
        let recurs = || self.tallies[&(kind, atom)].documents >= self.min_documents;
        match kind {
            Kind::Byte => steps.push(symbols.step(atom[0].into())),
            Kind::Key => steps.push(symbols.token(atom)),
            Kind::Word | Kind::Id(_) if recurs() => steps.push(symbols.token(atom)),
            Kind::Word => {
                let mut rest = atom;
                while let Some(letter) = rest.split_off(..letter_len(rest).max(1)) {
                    steps.push(symbols.token(letter));
                }
            }
            Kind::Id(alphabet) => steps.push(symbols.run(alphabet, atom.len())),
            Kind::Number(_, alphabet) => {
                let digit = if alphabet == DIGITS {
                    DIGIT_COST
                } else {
                    8 * BIT
                };
                let (start, rest) = atom.split_at(self.steady_digits(kind, atom, digit));
                steps.extend((!start.is_empty()).then(|| symbols.token(start)));
                steps.extend((!rest.is_empty()).then(|| symbols.run(alphabet, rest.len())));
            }
        }
    }

    /// How many of a number's first digits to take as a token, if one costs `digit` in a run.
    fn steady_digits(&self, kind: Kind, number: &[u8], digit: Cost) -> usize {
        /// The cost of choosing a run's edge, and the penalty for using no token at all.
        const RUN: Cost = BIT;
        const NO_TOKEN: Cost = 2 * BIT;
        const MOST_RISK: Cost = 3 * BIT;
        let all = self.tallies[&(kind, &number[..0])];
        let cost = |&len: &usize| {
            let (tally, rest) = (self.tallies[&(kind, &number[..len])], number.len() - len);
            let run = rest as Cost * digit + Cost::from(rest > 0) * RUN;
            if len == 0 {
                return run + NO_TOKEN;
            }
            if len > 1 && tally.documents < self.min_documents {
                return Cost::MAX;
            }
            // The fewer of the field's records have this prefix, the likelier it is to be out of
            // date in later ones.
            let rarity = bits(tally.documents, all.documents).min(MOST_RISK);
            let risk = if len > 1 || rest > 0 { rarity } else { 0 };
            let stored = (EDGE_COST + token_cost(len)) / Cost::from(tally.count);
            let steps = Cost::from(rest > 0) * STEP_COST;
            edge_bits(tally.count, all.count) + stored + risk + run + steps
        };
        (0..=number.len()).min_by_key(cost).unwrap_or(0)
    }
}

/// Splits `text` into *atoms*: keys, words, numbers, IDs and single bytes.
fn cut<'a>(text: &'a [u8], keys: &Keys, alphabets: &[Vec<u8>]) -> Vec<(Kind, &'a [u8])> {
    let (mut atoms, mut at, mut field) = (Vec::new(), 0, START);
    let ends = keys.find(text).map(Some).chain([None]);
    for found in ends {
        let is_likely = |key: u16| keys.likely[usize::from(key)];
        if found.is_some_and(|found| !is_likely(found.key)) {
            continue;
        }
        let mut rest = &text[at..found.map_or(text.len(), |found| found.start)];
        if let Some(len) = atoms::binary_number(rest) {
            atoms.push((Kind::Number(field, ANY_BYTE), &rest[..len]));
            rest = &rest[len..];
        }
        // This many of the next bytes are already known not to be an ID.
        let mut plain = 0;
        while !rest.is_empty() {
            let (kind, len) = match (plain == 0).then(|| id(rest, alphabets)) {
                Some(Ok(found)) => found,
                Some(Err(len)) => {
                    plain = len;
                    word_or_number(rest, field)
                }
                None => word_or_number(rest, field),
            };
            plain = plain.saturating_sub(len);
            atoms.push((kind, &rest[..len]));
            rest = &rest[len..];
        }
        if let Some(found) = found {
            atoms.push((Kind::Key, &text[found.start..found.end]));
            (at, field) = (found.end, found.key);
        }
    }
    atoms
}

fn word_or_number(text: &[u8], field: u16) -> (Kind, usize) {
    let near = crate::corpus::head(text, MAX_WORD);
    let space = usize::from(text[0] == b' ');
    match (word_len(&near[space..]), span(near, u8::is_ascii_digit)) {
        (letters @ 1.., _) => (Kind::Word, space + letters),
        (_, digits @ 1..) => (Kind::Number(field, DIGITS), digits.min(MAX_NUMBER)),
        _ => (Kind::Byte, 1),
    }
}

/// The ID that `text` starts with: letters and digits in an order that no word has. If there is
/// none, the length of the letters and digits.
fn id(text: &[u8], alphabets: &[Vec<u8>]) -> Result<(Kind, usize), usize> {
    let near = &text[..text.len().min(MAX_RUN)];
    let plain = &near[..span(near, u8::is_ascii_alphanumeric)];
    let class = |byte: u8| byte >> 5;
    let is_change = |pair: &&[u8]| {
        class(pair[0]) != class(pair[1]) && !matches!(pair, [b'A'..=b'Z', b'a'..=b'z'])
    };
    let changes = plain.windows(2).filter(is_change).count();
    let holds = |alphabet: &Vec<u8>, byte: &u8| alphabet.binary_search(byte).is_ok();
    let fits = |alphabet: &Vec<u8>| plain.iter().all(|byte| holds(alphabet, byte));
    let narrowest = alphabets.iter().position(fits).unwrap_or(0);
    let is_hexadecimal = alphabets[narrowest].len() == 16;
    match is_hexadecimal {
        true if plain.len() >= 4 && changes >= 1 => Ok((Kind::Id(narrowest as u8), plain.len())),
        false if plain.len() >= 6 && changes >= 3 && changes * 5 >= plain.len() => {
            let reach = |number: usize| span(near, |byte| holds(&alphabets[number], byte));
            let number = match alphabets[narrowest].len() {
                64 if reach(narrowest + 1) > reach(narrowest) => narrowest + 1,
                _ => narrowest,
            };
            Ok((Kind::Id(number as u8), reach(number)))
        }
        _ => Err(plain.len()),
    }
}
