//! What a search has learnt from the bytes that it has passed: where a block should be, and which
//! checksums one may be chained to.

use std::collections::BTreeSet;

use crate::frame::block::{Link, MAGIC, MAX_HEADER_LEN};
use crate::frame::scan::Position;

/// The most headers that are remembered until the offsets that they point to. Noise has under a
/// thousand at a time.
const MAX_POINTERS: usize = 1 << 16;

pub(super) struct Trail {
    /// Where a header should be.
    pub expected: u64,
    /// What a block anywhere may be chained to: from the latest expected header, and the first.
    pub loose: Vec<Link>,
    /// The part of `loose` that stays, from the header that failed first.
    first: Vec<Link>,
    /// The offset that each header so far points to, with its checksum.
    pointers: BTreeSet<(u64, Link)>,
    /// Where the latest magic is.
    magic: Option<u64>,
}

impl Trail {
    /// Starts where a block that is chained to `previous` has failed.
    pub fn new(start: u64, previous: Link) -> Self {
        Self {
            expected: start,
            loose: Vec::new(),
            first: vec![previous, MAGIC],
            pointers: BTreeSet::from([(start, previous)]),
            magic: None,
        }
    }

    /// Moves on to `at`, which has the bytes `here`. Gives the checksums of what points there.
    pub fn reach(&mut self, at: u64, here: &[u8]) -> Vec<Link> {
        if at == self.expected {
            let near = here.windows(4).filter_map(|four| Link::try_from(four).ok());
            self.loose = near.chain(self.first.iter().copied()).collect();
        }
        if here.starts_with(&MAGIC) {
            (self.expected, self.magic) = (at + MAGIC.len() as u64, Some(at));
            self.pointers.insert((self.expected, MAGIC));
        }
        let mut links = Vec::new();
        while let Some(&(end, link)) = self.pointers.first().filter(|(end, _)| *end <= at) {
            self.pointers.pop_first();
            links.extend((end == at).then_some(link));
        }
        // Forged headers could all point to one place.
        links.truncate(MAX_HEADER_LEN);
        links
    }

    /// Remembers a header that has `checksum`, and whose block ends at `end`.
    pub fn point(&mut self, end: u64, checksum: Link) {
        if self.pointers.len() < MAX_POINTERS {
            self.pointers.insert((end, checksum));
        }
    }

    /// Keeps the loose checksums so far for the rest of the search.
    pub fn keep_loose(&mut self) {
        self.first.clone_from(&self.loose);
    }

    /// The first offset that may still be read, once the search is at `at`.
    pub fn needed_from(&self, at: u64) -> u64 {
        let is_near = |&magic: &u64| at <= magic + MAGIC.len() as u64;
        self.magic.filter(is_near).unwrap_or(at)
    }

    /// The start of the frame, if `found` is a first block that follows the latest magic.
    pub fn with_its_magic(&self, found: Position) -> Position {
        let is_before = |&magic: &u64| found.offset == magic + MAGIC.len() as u64;
        match self.magic.filter(is_before) {
            Some(offset) if found.previous == Some(MAGIC) => Position {
                offset,
                previous: None,
                ..found
            },
            _ => found,
        }
    }
}
