//! The training text as syllable numbers, and how often each syllable occurs.

use std::cmp::Reverse;
use std::ops::Range;

use rustc_hash::FxHashMap;
use syllabary_core::methods::syllabic::{Speller, Syllable, syllables};
use syllabary_core::text::{Hyphenation, Kind, Splitter};

use crate::models::Job;

/// The syllables of a job under one hyphenation, numbered by type and then by falling count.
pub struct Census {
    pub(super) splitter: Splitter,
    pub(super) syllables: Vec<(Kind, Syllable)>,
    /// The syllables of `job.train`.
    pub(super) text: Vec<u32>,
    pub(super) documents: Vec<Extent>,
    /// Each syllable's counts in `job.train`.
    pub(super) train: Vec<Seen>,
    /// Each syllable's counts in `job.all`.
    pub(super) all: Vec<Seen>,
    /// By type, the code that spells out a syllable that the model lacks. It is trained on each
    /// distinct syllable once, because new syllables resemble the rare ones.
    pub(super) spellers: Vec<Speller>,
}

/// A document's part of [`Census::text`], and its length in bytes.
pub(super) struct Extent {
    pub(super) range: Range<usize>,
    pub(super) bytes: usize,
}

/// How common a candidate is.
#[derive(Clone, Copy, Default)]
pub struct Frequency {
    pub(super) count: u32,
    pub(super) documents: u32,
    /// The last document that it was seen in, counted from 1.
    last: u32,
}

impl Frequency {
    /// Notes an occurrence. Those of one document come together.
    #[inline]
    pub(super) fn note(&mut self, document: usize) {
        self.count += 1;
        self.documents += u32::from(self.last != document as u32 + 1);
        self.last = document as u32 + 1;
    }
}

/// How common a syllable is, and how often each type follows it.
#[derive(Clone, Copy, Default)]
pub struct Seen {
    pub(super) frequency: Frequency,
    pub(super) followers: [u32; 5],
}

impl Census {
    /// Splits and counts the job's text.
    pub fn take(job: &Job, splitter: Splitter) -> Self {
        let mut counter = Counter::default();
        job.train
            .iter()
            .for_each(|text| counter.add(&splitter, text));
        let (mut train, train_len) = (counter.seen.clone(), counter.text.len());
        job.validation
            .iter()
            .for_each(|text| counter.add(&splitter, text));
        let Counter {
            found,
            seen,
            mut text,
            mut documents,
            ..
        } = counter;
        train.resize(seen.len(), Seen::default());
        text.truncate(train_len);
        documents.truncate(job.train.len());

        let mut order: Vec<_> = (0..found.len()).collect();
        order.sort_unstable_by_key(|&old| {
            (
                found[old].0,
                Reverse(train[old].frequency.count),
                found[old].1,
            )
        });
        let mut numbers = vec![0; order.len()];
        (order.iter().zip(0..)).for_each(|(&old, new)| numbers[old] = new);
        text.iter_mut()
            .for_each(|number| *number = numbers[*number as usize]);

        let speller = |kind| {
            let trained = found
                .iter()
                .zip(&train)
                .filter(|(_, seen)| seen.frequency.count > 0);
            Speller::train(trained.filter_map(|(found, _)| (found.0 == kind).then_some(found.1)))
        };
        Self {
            splitter,
            spellers: Kind::ALL.map(speller).into(),
            syllables: order.iter().map(|&old| found[old]).collect(),
            train: order.iter().map(|&old| train[old]).collect(),
            all: order.iter().map(|&old| seen[old]).collect(),
            text,
            documents,
        }
    }

    /// How the text was cut.
    pub fn hyphenation(&self) -> Hyphenation {
        self.splitter.hyphenation()
    }

    /// The syllables that a model may store, in order. A single character reveals no private text,
    /// so it needs to occur in just one document.
    pub(super) fn storable(&self, min_documents: usize) -> impl Iterator<Item = u32> {
        (0..self.syllables.len() as u32).filter(move |&number| {
            let documents = self.train[number as usize].frequency.documents as usize;
            documents > 0 && (documents >= min_documents || self.syllable(number).is_character())
        })
    }

    pub(super) fn syllable(&self, number: u32) -> Syllable {
        self.syllables[number as usize].1
    }

    /// The index of a syllable's type.
    pub(super) fn kind(&self, number: u32) -> usize {
        self.syllables[number as usize].0 as usize
    }

    pub(super) fn frequencies(&self, numbers: &[u32]) -> Vec<Frequency> {
        numbers
            .iter()
            .map(|&number| self.train[number as usize].frequency)
            .collect()
    }

    /// What each syllable costs to spell, once its type is known.
    pub(super) fn spelling_bits(&self) -> Vec<u32> {
        let bits = |(kind, syllable): &(Kind, _)| self.spellers[*kind as usize].bits(syllable);
        self.syllables.iter().map(bits).collect()
    }

    /// Each syllable's place in `numbers`, or [`NONE`].
    pub(super) fn places_in(&self, numbers: &[u32]) -> Vec<u32> {
        let mut places = vec![NONE; self.syllables.len()];
        (numbers.iter().zip(0..)).for_each(|(&number, place)| places[number as usize] = place);
        places
    }

    /// Calls `map` for each training document, with its distinct syllables and their counts in it,
    /// and with its length in bytes.
    pub(super) fn by_document<T>(&self, mut map: impl FnMut(&[(u32, Seen)], usize) -> T) -> Vec<T> {
        let mut places = vec![NONE; self.syllables.len()];
        let mut distinct: Vec<(u32, Seen)> = Vec::new();
        let document = |extent: &Extent| {
            distinct
                .drain(..)
                .for_each(|(number, _)| places[number as usize] = NONE);
            let text = &self.text[extent.range.clone()];
            for (at, &number) in text.iter().enumerate() {
                let place = &mut places[number as usize];
                if *place == NONE {
                    *place = distinct.len() as u32;
                    distinct.push((number, Seen::default()));
                }
                let seen = &mut distinct[*place as usize].1;
                seen.frequency.note(0);
                if let Some(&next) = text.get(at + 1) {
                    seen.followers[self.kind(next)] += 1;
                }
            }
            map(&distinct, extent.bytes)
        };
        self.documents.iter().map(document).collect()
    }
}

/// No syllable, gene or place.
pub(super) const NONE: u32 = u32::MAX;

/// Numbers syllables as they come.
#[derive(Default)]
struct Counter {
    numbers: FxHashMap<Syllable, u32>,
    found: Vec<(Kind, Syllable)>,
    seen: Vec<Seen>,
    text: Vec<u32>,
    documents: Vec<Extent>,
}

impl Counter {
    fn add(&mut self, splitter: &Splitter, document: &[u8]) {
        let start = self.text.len();
        for (kind, syllable) in syllables(splitter, document) {
            let number = *self.numbers.entry(syllable).or_insert_with(|| {
                self.found.push((kind, syllable));
                self.seen.push(Seen::default());
                self.found.len() as u32 - 1
            });
            self.seen[number as usize]
                .frequency
                .note(self.documents.len());
            if let Some(&previous) = self.text[start..].last() {
                self.seen[previous as usize].followers[kind as usize] += 1;
            }
            self.text.push(number);
        }
        let (range, bytes) = (start..self.text.len(), document.len());
        self.documents.push(Extent { range, bytes });
    }
}
