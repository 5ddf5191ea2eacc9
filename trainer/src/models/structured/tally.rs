//! Counts of occurrences and of the documents that they are in, and a map that numbers its keys.

use std::hash::Hash;

use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Default)]
pub(super) struct Tally {
    pub count: u32,
    pub documents: u32,
    /// The last document seen, counted from 1.
    last: u32,
}

impl Tally {
    /// Counts one occurrence in `document`. Documents come in order.
    #[inline]
    pub fn add(&mut self, document: u32) {
        self.count += 1;
        self.documents += u32::from(self.last != document + 1);
        self.last = document + 1;
    }
}

/// Numbers keys in the order of their insertion, so that no result depends on the hash function.
#[derive(Clone)]
pub(super) struct Numbered<K, V> {
    numbers: FxHashMap<K, u32>,
    pub items: Vec<(K, V)>,
}

impl<K, V> Default for Numbered<K, V> {
    fn default() -> Self {
        Self {
            numbers: FxHashMap::default(),
            items: Vec::new(),
        }
    }
}

impl<K: Copy + Eq + Hash, V: Default> Numbered<K, V> {
    /// The number of `key`, and its value. A new key gets the next number and the default.
    #[inline]
    pub fn entry(&mut self, key: K) -> (u32, &mut V) {
        let number = *self.numbers.entry(key).or_insert_with(|| {
            self.items.push((key, V::default()));
            self.items.len() as u32 - 1
        });
        (number, &mut self.items[number as usize].1)
    }

    pub fn number(&self, key: K) -> Option<u32> {
        self.numbers.get(&key).copied()
    }
}
