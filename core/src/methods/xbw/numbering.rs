//! Interns units: numbers the distinct ones in the order of their first appearance.
//!
//! With many distinct words, the hash table outgrows the cache. So units are looked up in batches
//! whose slots have been prefetched, which a ready-made hash table does not allow.

use alloc::vec;
use alloc::vec::Vec;

use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::units::Units;
use crate::blocksort::AHEAD;
use crate::cpu::prefetch;
use crate::hashing::random_seed;

/// Masks the unit's number in a slot. No block has this many distinct units.
const NUMBER: u32 = (1 << 24) - 1;
const FREE: u32 = u32::MAX;

pub(super) struct Numbering<'a> {
    units: Units,
    stream: Vec<u32>,
    /// The units not yet looked up, with their hashes.
    batch: Vec<(&'a [u8], u32)>,
    /// Probed linearly, and at most half full. A slot holds a hash's top bits above a number.
    slots: Vec<u32>,
    /// Random, so that no text can be crafted to collide. The numbers do not depend on it.
    seed: u64,
}

impl<'a> Numbering<'a> {
    /// Makes room for a text of `len` units.
    pub(super) fn new(len: usize) -> Self {
        Self {
            units: Units::new(),
            stream: Vec::with_capacity(len),
            batch: Vec::with_capacity(AHEAD),
            slots: vec![FREE; 1024],
            seed: random_seed(),
        }
    }

    /// Takes the text's next unit.
    #[inline]
    pub(super) fn push(&mut self, unit: &'a [u8]) {
        self.batch.push((unit, self.hash(unit)));
        if self.batch.len() == AHEAD {
            self.look_up_batch();
        }
    }

    /// The distinct units, and the text as their numbers.
    pub(super) fn finish(mut self) -> (Units, Vec<u32>) {
        self.look_up_batch();
        self.stream.shrink_to_fit();
        (self.units, self.stream)
    }

    /// Hashes `unit`, and prefetches the slot where its probe starts.
    #[inline]
    fn hash(&self, unit: &[u8]) -> u32 {
        let hash = xxh3_64_with_seed(unit, self.seed) as u32;
        prefetch(&self.slots, hash as usize & (self.slots.len() - 1));
        hash
    }

    /// The first slot in the search for `hash` that is free or `is_wanted`.
    #[inline]
    fn probe(&self, hash: u32, is_wanted: impl Fn(u32) -> bool) -> usize {
        let mask = self.slots.len() - 1;
        let mut place = hash as usize & mask;
        while self.slots[place] != FREE && !is_wanted(self.slots[place]) {
            place = (place + 1) & mask;
        }
        place
    }

    fn look_up_batch(&mut self) {
        if 2 * (self.units.len() + AHEAD) > self.slots.len() {
            self.grow();
        }
        for &(unit, hash) in &self.batch {
            let holds_it =
                |slot| slot ^ hash <= NUMBER && self.units.get(slot & NUMBER).iter().eq(unit);
            let place = self.probe(hash, holds_it);
            if self.slots[place] == FREE {
                self.slots[place] = hash & !NUMBER | self.units.len() as u32;
                self.units.push(unit.iter().copied());
            }
            self.stream.push(self.slots[place] & NUMBER);
        }
        self.batch.clear();
    }

    #[cold]
    fn grow(&mut self) {
        let len = 2 * core::mem::take(&mut self.slots).len();
        self.slots = vec![FREE; len];
        let (count, mut hashes) = (self.units.len() as u32, Vec::with_capacity(AHEAD));
        for first in (0..count).step_by(AHEAD) {
            let numbers = (first..count).take(AHEAD);
            hashes.extend(numbers.map(|number| self.hash(self.units.get(number))));
            for (hash, number) in hashes.drain(..).zip(first..) {
                let place = self.probe(hash, |_| false);
                self.slots[place] = hash & !NUMBER | number;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_unit_keeps_its_number_as_the_table_grows() {
        let words: Vec<_> = (0..20_000).map(|number| number.to_string()).collect();
        let mut numbering = Numbering::new(0);
        for word in words.iter().chain(&words) {
            numbering.push(word.as_bytes());
        }
        let (units, stream) = numbering.finish();
        assert!(units.iter().eq(words.iter().map(String::as_bytes)));
        assert!(stream.into_iter().eq((0..20_000).chain(0..20_000)));
    }
}
