//! STECA's alphabet, its candidate *grams* (digrams and trigrams), and where each of them matches
//! in the text.

use std::cmp::Reverse;
use std::ops::Range;

use rustc_hash::FxHashMap;
use syllabary_core::methods::steca::ALPHABET_LEN;

use crate::Result;
use crate::corpus::Document;
use crate::models::Job;

/// The most text that is counted and searched on. The tables are small, and more text barely
/// changes them.
const SAMPLE_LEN: usize = 8 << 20;
/// To keep within the sample, a long document is cut short, but not to less than this.
const LEAST_CUT: usize = 4 << 10;
/// The most candidates of one length after one byte. All of that length then number under 2^16.
const PER_CONTEXT: usize = 680;
/// Marks a position where no candidate matches.
pub(super) const NO_MATCH: u16 = u16::MAX;

pub(super) struct Candidates {
    /// The commonest byte first.
    pub(super) alphabet: Vec<u8>,
    /// The digrams, then the trigrams. Each kind is grouped by previous byte, the commonest first.
    pub(super) grams: [Vec<Gram>; 2],
    /// For each byte of the sample, the digram and the trigram that start there.
    pub(super) matches: Vec<[u16; 2]>,
    pub(super) documents: Vec<Sampled>,
}

pub(super) struct Sampled {
    /// Its place in [`Candidates::matches`].
    pub(super) range: Range<usize>,
    /// Its bytes outside the alphabet.
    pub(super) escapes: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Gram {
    /// The previous byte, then the gram's own; a digram ends in 0.
    pub(super) bytes: [u8; 4],
    pub(super) uses: u32,
    pub(super) documents: u32,
}

impl Candidates {
    pub(super) fn count(job: &Job) -> Result<Self> {
        let sample = sample(job.train);
        let alphabet = alphabet(&sample);
        let mut known = [false; 256];
        (alphabet.iter()).for_each(|&byte| known[usize::from(byte)] = true);

        let mut end = 0;
        let locate = |text: &&[u8]| {
            end += text.len();
            Sampled {
                range: end - text.len()..end,
                escapes: text.iter().filter(|&&b| !known[usize::from(b)]).count(),
            }
        };
        let documents: Vec<_> = sample.iter().map(locate).collect();
        let mut matches = vec![[NO_MATCH; 2]; end];

        job.step("steca", 0, 2)?;
        let digrams = commonest::<3>(&sample, &known, job.options.min_documents);
        mark::<3>(&digrams, &sample, &mut matches);
        job.step("steca", 1, 2)?;
        let trigrams = commonest::<4>(&sample, &known, job.options.min_documents);
        mark::<4>(&trigrams, &sample, &mut matches);
        job.step("steca", 2, 2)?;
        Ok(Self {
            alphabet,
            grams: [digrams, trigrams],
            matches,
            documents,
        })
    }
}

/// As many documents as fit, the longest of them cut to one length.
fn sample(documents: &[Document]) -> Vec<&[u8]> {
    let total = |cut: usize| -> usize { documents.iter().map(|text| text.len().min(cut)).sum() };
    let mut cut = SAMPLE_LEN;
    while cut > LEAST_CUT && total(cut) > SAMPLE_LEN {
        cut -= cut / 8;
    }
    let mut bytes_left = SAMPLE_LEN;
    let fitting = documents.iter().map_while(|text| {
        let text = &text[..text.len().min(cut)];
        bytes_left = bytes_left.checked_sub(text.len())?;
        Some(text)
    });
    fitting.collect()
}

/// The commonest bytes. Where the text has too few, printable ASCII fills the places.
fn alphabet(sample: &[&[u8]]) -> Vec<u8> {
    let mut counts = [0_u32; 256];
    for &byte in sample.iter().copied().flatten() {
        counts[usize::from(byte)] += 1;
    }
    let mut bytes = Vec::from_iter(0..=u8::MAX);
    bytes.sort_by_key(|&byte| {
        let printable = byte.is_ascii_graphic() || byte == b' ' || byte == b'\n';
        Reverse((counts[usize::from(byte)], printable))
    });
    bytes.truncate(ALPHABET_LEN);
    bytes
}

/// Each run of `N` bytes in `text`, padded to four.
fn windows<const N: usize>(text: &[u8]) -> impl Iterator<Item = [u8; 4]> {
    (text.windows(N)).map(|window| std::array::from_fn(|i| if i < N { window[i] } else { 0 }))
}

/// The commonest grams of `N - 1` bytes after each byte.
fn commonest<const N: usize>(
    sample: &[&[u8]],
    known: &[bool; 256],
    min_documents: usize,
) -> Vec<Gram> {
    let mut tallies = FxHashMap::<u32, [u32; 3]>::default();
    for (number, text) in (1..).zip(sample) {
        for bytes in windows::<N>(text) {
            if bytes[..N].iter().all(|&byte| known[usize::from(byte)]) {
                let [uses, documents, last] = tallies.entry(u32::from_le_bytes(bytes)).or_default();
                *uses += 1;
                *documents += u32::from(*last != number);
                *last = number;
            }
        }
    }
    let gram = |(key, [uses, documents, _]): (u32, [u32; 3])| Gram {
        bytes: key.to_le_bytes(),
        uses,
        documents,
    };
    let is_shared = |gram: &Gram| gram.documents as usize >= min_documents;
    let mut grams: Vec<_> = tallies.into_iter().map(gram).filter(is_shared).collect();
    grams.sort_unstable_by_key(|gram| (gram.bytes[0], Reverse(gram.uses), gram.bytes));
    let contexts = grams.chunk_by(|a, b| a.bytes[0] == b.bytes[0]);
    let commonest = contexts.flat_map(|grams| grams.iter().take(PER_CONTEXT));
    commonest.copied().collect()
}

/// Notes where each of `grams`, which have `N - 1` bytes, matches.
fn mark<const N: usize>(grams: &[Gram], sample: &[&[u8]], mut matches: &mut [[u16; 2]]) {
    let keys = grams.iter().map(|gram| u32::from_le_bytes(gram.bytes));
    let numbers: FxHashMap<u32, u16> = keys.zip(0..).collect();
    for text in sample {
        for (bytes, found) in windows::<N>(text).zip(matches.iter_mut().skip(1)) {
            found[N - 3] = *numbers.get(&u32::from_le_bytes(bytes)).unwrap_or(&NO_MATCH);
        }
        matches = &mut matches[text.len()..];
    }
}
