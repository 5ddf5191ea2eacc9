//! Finds the keys: the strings that show which field comes next.
//!
//! No format is parsed. A candidate is a name that occurs in many records, with the punctuation
//! that nearly always follows it. It can also be a byte that occurs equally often in most records,
//! such as the comma in a table's rows.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::atoms::span;
use super::tally::Tally;
use crate::corpus::Document;

/// An empty key that comes before the first byte of every record.
pub(super) const START: u16 = 0;
const MAX_KEYS: usize = 2000;
const MAX_NAME: usize = 64;
const MAX_PUNCTUATION: usize = 4;

pub(super) struct Keys {
    /// By number, the key's bytes.
    texts: Vec<Vec<u8>>,
    by_name: FxHashMap<Vec<u8>, u16>,
    by_byte: [Option<u16>; 256],
    /// By number, whether the candidate looks like a key before any search.
    pub likely: Vec<bool>,
}

/// A key in a text.
#[derive(Clone, Copy)]
pub(super) struct Found {
    pub key: u16,
    pub start: usize,
    pub end: usize,
}

fn is_in_name(byte: &u8) -> bool {
    byte.is_ascii_alphanumeric() || b"_-".contains(byte)
}

/// The places and lengths of the names in `text`, and of the single bytes between them.
fn pieces(text: &[u8]) -> impl Iterator<Item = (usize, usize)> {
    let mut at = 0;
    std::iter::from_fn(move || {
        let len = match text.get(at)? {
            first if first.is_ascii_alphanumeric() => span(&text[at..], is_in_name),
            _ => 1,
        };
        at += len;
        Some((at - len, len))
    })
}

impl Keys {
    /// Finds the candidates, each in at least `min_documents` documents.
    pub fn new(documents: &[Document], min_documents: usize) -> Self {
        let mut keys = Self {
            texts: vec![Vec::new()],
            by_name: FxHashMap::default(),
            by_byte: [None; 256],
            likely: Vec::new(),
        };
        let enough = (documents.len() / 50).clamp(4, 100).max(min_documents);
        for (name, text) in common_names(documents, enough) {
            keys.by_name.insert(name, keys.texts.len() as u16);
            keys.texts.push(text);
        }
        for byte in keys.regular_bytes(documents) {
            keys.by_byte[usize::from(byte)] = Some(keys.texts.len() as u16);
            keys.texts.push(vec![byte]);
        }
        // If most records have no line end, one in a file separates two records.
        if documents
            .iter()
            .filter(|text| text.contains(&b'\n'))
            .count()
            * 2
            < documents.len()
        {
            keys.by_byte[usize::from(b'\n')] = Some(START);
        }
        keys.likely = keys.likely_keys(documents);
        keys
    }

    pub fn count(&self) -> usize {
        self.texts.len()
    }

    pub fn text(&self, key: u16) -> &[u8] {
        &self.texts[usize::from(key)]
    }

    /// A key less the punctuation after its name.
    pub fn name(&self, key: u16) -> &[u8] {
        let text = self.text(key);
        &text[..span(text, is_in_name).max(1)]
    }

    /// Whether a line end starts a new record.
    pub fn joins_lines(&self) -> bool {
        self.by_byte[usize::from(b'\n')] == Some(START)
    }

    /// The candidates in `text`, in order. They do not overlap.
    pub fn find(&self, text: &[u8]) -> impl Iterator<Item = Found> {
        let mut end = 0;
        pieces(text).filter_map(move |(start, len)| {
            let (key, len) = match &text[start..start + len] {
                _ if start < end => return None,
                &[byte] => (self.by_byte[usize::from(byte)]?, 1),
                name => {
                    let key = *self.by_name.get(name)?;
                    let whole = self.text(key);
                    text[start..]
                        .starts_with(whole)
                        .then_some((key, whole.len()))?
                }
            };
            end = start + len;
            Some(Found { key, start, end })
        })
    }

    /// The bytes that most documents hold equally often, and far from any name.
    fn regular_bytes(&self, documents: &[Document]) -> Vec<u8> {
        const NEAR: usize = 3;
        let sample = &documents[..documents.len().min(500)];
        let mut counts = vec![vec![0u32; sample.len()]; 256];
        for (document, text) in sample.iter().enumerate() {
            let mut is_near = vec![false; text.len() + NEAR];
            for found in self.find(text) {
                is_near[found.start.saturating_sub(NEAR)..found.end].fill(true);
            }
            for (at, _) in pieces(text).filter(|&(at, _)| !is_near[at]) {
                counts[usize::from(text[at])][document] += 1;
            }
        }
        let is_regular = |byte: &u8| {
            let mut counts = counts[usize::from(*byte)].clone();
            counts.sort_unstable();
            let median = counts[counts.len() / 2];
            let usual = counts.iter().filter(|&&count| count == median).count();
            !byte.is_ascii_alphanumeric() && median > 0 && usual * 10 >= counts.len() * 6
        };
        (0..=255).filter(is_regular).collect()
    }

    /// Which candidates look like keys. Being common is not enough, since words of free text are
    /// too. A key is also predictable from the candidate before it, or is one byte, or is
    /// punctuated as a label.
    fn likely_keys(&self, documents: &[Document]) -> Vec<bool> {
        let mut uses = vec![0u32; self.count()];
        let mut pairs = FxHashMap::<(u16, u16), u32>::default();
        for text in documents {
            let mut before = START;
            uses[usize::from(START)] += 1;
            for Found { key, .. } in self.find(text) {
                uses[usize::from(key)] += 1;
                *pairs.entry((before, key)).or_default() += 1;
                before = key;
            }
        }
        // For each candidate, its uses after a key that it follows at least 30% of the time.
        let mut predicted = vec![0; self.count()];
        for (&(before, key), &count) in &pairs {
            if count * 10 >= uses[usize::from(before)] * 3 {
                predicted[usize::from(key)] += count;
            }
        }
        let is_likely = |key: usize| {
            let text = &self.texts[key];
            let is_label = text.ends_with(b":")
                || text.ends_with(b": ")
                || text.ends_with(b"=")
                || text.windows(2).any(|w| w == b"\":");
            key == usize::from(START)
                || text.len() == 1
                || predicted[key] * 2 >= uses[key]
                || is_label
        };
        (0..self.count()).map(is_likely).collect()
    }
}

/// The names in `enough` documents, the commonest first, each alone and with its punctuation.
fn common_names(documents: &[Document], enough: usize) -> Vec<(Vec<u8>, Vec<u8>)> {
    let names = || {
        documents.iter().enumerate().flat_map(|(document, text)| {
            let is_name = |&(at, len): &(usize, usize)| {
                let letters = text[at..at + len]
                    .iter()
                    .filter(|b| b.is_ascii_alphabetic());
                (2..=MAX_NAME).contains(&len) && letters.count() * 2 >= len
            };
            (pieces(text).filter(is_name)).map(move |(at, len)| (document, &text[at..], len))
        })
    };
    let mut tallies = FxHashMap::<&[u8], Tally>::default();
    for (document, text, len) in names() {
        tallies
            .entry(&text[..len])
            .or_default()
            .add(document as u32);
    }
    tallies.retain(|_, tally| tally.documents as usize >= enough);
    let mut longer = FxHashMap::<&[u8], Tally>::default();
    for (document, text, len) in
        names().filter(|(_, text, len)| tallies.contains_key(&text[..*len]))
    {
        let punctuation = span(&text[len..], u8::is_ascii_punctuation).min(MAX_PUNCTUATION);
        let space = punctuation > 0 && text.get(len + punctuation) == Some(&b' ');
        for more in 1..=punctuation + usize::from(space) {
            longer
                .entry(&text[..len + more])
                .or_default()
                .add(document as u32);
        }
    }
    let mut keys: FxHashMap<&[u8], &[u8]> = tallies.keys().map(|&name| (name, name)).collect();
    for (&text, tally) in &longer {
        let name = &text[..span(text, is_in_name)];
        let is_usual = tally.count * 10 >= tallies[name].count * 9;
        if is_usual && tally.documents as usize >= enough && text.len() > keys[name].len() {
            keys.insert(name, text);
        }
    }
    let mut keys = Vec::from_iter(keys);
    keys.sort_unstable_by_key(|&(name, _)| (Reverse(tallies[name].documents), name));
    keys.truncate(MAX_KEYS);
    Vec::from_iter(
        keys.iter()
            .map(|(name, text)| (name.to_vec(), text.to_vec())),
    )
}
