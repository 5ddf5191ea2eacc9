//! A table of short strings, looked up by number or by content. It holds both words and codes.
//!
//! Nearly all have at most 16 bytes, and are hashed, compared and copied as one `u128`. The hash is
//! seeded at random, so that no list can be crafted to collide; no output depends on it. The hash
//! table is built on first use, since only the encoder looks up words.

use alloc::vec;
use alloc::vec::Vec;

use crate::hashing::random_seed;
use crate::reuse::Lazy;
use crate::tokens::{FIRST_BYTES, MAX_TOKEN_LEN};

const HEAD: usize = MAX_TOKEN_LEN;
const EMPTY: u32 = u32::MAX;

pub(super) struct Strings {
    entries: Vec<Entry>,
    /// The strings that are longer than a head, whole.
    long: Vec<u8>,
    slots: Lazy<Vec<u32>>,
    seeds: [u64; 2],
}

#[derive(Clone, Copy)]
struct Entry {
    /// The first bytes, then zeros.
    head: [u8; HEAD],
    len: u32,
    /// Where it starts in `long`, if it is there.
    start: u32,
}

/// The first `len` of `bytes`, up to 16, padded with zeros. It is quickest if 16 can be read.
#[inline(always)]
fn head(bytes: &[u8], len: usize) -> u128 {
    let window = bytes.first_chunk().copied().unwrap_or_else(|| {
        let mut padded = [0; HEAD];
        padded[..bytes.len()].copy_from_slice(bytes);
        padded
    });
    u128::from_le_bytes(window) & FIRST_BYTES[len.min(HEAD)]
}

impl Strings {
    /// Room for `capacity` strings.
    pub(super) fn new(capacity: usize) -> Self {
        Self {
            entries: Vec::with_capacity(capacity),
            long: Vec::new(),
            slots: Lazy::new(),
            seeds: [random_seed(), random_seed()],
        }
    }

    pub(super) fn len(&self) -> usize {
        self.entries.len()
    }

    /// Gives `string` the next number. All strings are pushed before the first is looked for.
    pub(super) fn push(&mut self, string: &[u8]) {
        self.entries.push(Entry {
            head: head(string, string.len()).to_le_bytes(),
            len: string.len() as u32,
            start: self.long.len() as u32,
        });
        if string.len() > HEAD {
            self.long.extend_from_slice(string);
        }
    }

    /// Whether any two strings are equal. A bitmap of hash values finds the few possible
    /// duplicates, and only those are sorted.
    pub(super) fn has_repeats(&self) -> bool {
        let words = (self.len() / 2).next_power_of_two();
        let bits: Vec<_> = (0..self.len())
            .map(|number| self.hash_of(number) as u32 & (64 * words as u32 - 1))
            .collect();
        let (mut once, mut twice) = (vec![0u64; words], vec![0u64; words]);
        let place = |bit: u32| (bit as usize / 64, 1 << (bit % 64));
        for (word, mask) in bits.iter().copied().map(place) {
            twice[word] |= once[word] & mask;
            once[word] |= mask;
        }
        let is_shared = |(word, mask): (usize, u64)| twice[word] & mask != 0;
        let suspects = (bits.iter().enumerate()).filter(|&(_, &bit)| is_shared(place(bit)));
        let mut suspects: Vec<_> =
            (suspects.map(|(number, bit)| (bit, self.get(number)))).collect();
        suspects.sort_unstable();
        suspects.windows(2).any(|pair| pair[0] == pair[1])
    }

    /// The hash table, for [`find`](Self::find). Ask for it once for each record.
    pub(super) fn table(&self) -> &[u32] {
        self.slots.get_or_init(|| self.index())
    }

    /// The number of the string that is the first `len` of `bytes`. `slots` is this list's table.
    #[inline(always)]
    pub(super) fn find(&self, slots: &[u32], bytes: &[u8], len: usize) -> Option<usize> {
        let first = head(bytes, len);
        let mut slot = self.hash(first, bytes, len);
        loop {
            slot &= slots.len() - 1;
            let number = slots[slot] as usize;
            let entry = self.entries.get(number)?;
            let alike = u128::from_le_bytes(entry.head) == first && entry.len as usize == len;
            if alike && (len <= HEAD || self.get(number) == &bytes[..len]) {
                return Some(number);
            }
            slot += 1;
        }
    }

    #[inline]
    pub(super) fn get(&self, number: usize) -> &[u8] {
        let entry = &self.entries[number];
        let len = entry.len as usize;
        (entry.head.get(..len)).unwrap_or_else(|| &self.long[entry.start as usize..][..len])
    }

    #[inline(always)]
    pub(super) fn append(&self, number: usize, out: &mut Vec<u8>) {
        let entry = &self.entries[number];
        if entry.len as usize <= HEAD {
            let end = out.len() + entry.len as usize;
            out.extend_from_slice(&entry.head);
            out.truncate(end);
        } else {
            out.extend_from_slice(self.get(number));
        }
    }

    /// A table for linear probing, at most half full.
    fn index(&self) -> Vec<u32> {
        let mut slots = vec![EMPTY; (2 * self.len() + 1).next_power_of_two()];
        let mask = slots.len() - 1;
        for number in 0..self.len() {
            let mut slot = self.hash_of(number) & mask;
            while slots[slot] != EMPTY {
                slot = (slot + 1) & mask;
            }
            slots[slot] = number as u32;
        }
        slots
    }

    fn hash_of(&self, number: usize) -> usize {
        let (first, string) = (
            u128::from_le_bytes(self.entries[number].head),
            self.get(number),
        );
        self.hash(first, string, string.len())
    }

    /// The hash of the first `len` of `bytes`, whose head is `first`.
    #[inline(always)]
    fn hash(&self, first: u128, bytes: &[u8], len: usize) -> usize {
        let mut hash = self.mix(0, first);
        if len > HEAD {
            for chunk in bytes[HEAD..len].chunks(HEAD) {
                hash = self.mix(hash, head(chunk, chunk.len()));
            }
        }
        hash as usize
    }

    #[inline(always)]
    fn mix(&self, hash: u64, chunk: u128) -> u64 {
        let fold = |a: u64, b: u64| {
            let product = u128::from(a) * u128::from(b);
            product as u64 ^ (product >> 64) as u64
        };
        let [low, high] = [chunk as u64 ^ hash, (chunk >> 64) as u64];
        // The second round spreads what an unlucky seed leaves in clusters.
        fold(
            fold(low ^ self.seeds[0], high ^ self.seeds[1]),
            0x9e37_79b9_7f4a_7c15,
        )
    }
}
