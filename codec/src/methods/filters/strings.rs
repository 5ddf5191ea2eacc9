//! Short strings, found by their number or by their bytes. Words and codes are both kept so.
//!
//! Nearly all have at most 16 bytes, and are hashed, compared and copied as one number. The hash
//! is seeded at random, so that no list can be made to collide; it decides no output.

use std::hash::{BuildHasher, RandomState};

use crate::tokens::{FIRST_BYTES, MAX_TOKEN_LEN};

const HEAD: usize = MAX_TOKEN_LEN;
const EMPTY: u32 = u32::MAX;

pub(super) struct Strings {
    entries: Vec<Entry>,
    /// The strings that are longer than a head, whole.
    long: Vec<u8>,
    slots: Vec<u32>,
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

/// The head of the first `len` of `bytes`. It is quickest if 16 can be read.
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
    /// Room for `most` strings, and no more.
    pub(super) fn new(most: usize) -> Self {
        let random = RandomState::new();
        Self {
            entries: Vec::with_capacity(most),
            long: Vec::new(),
            slots: vec![EMPTY; (2 * most + 1).next_power_of_two()],
            seeds: [0, 1].map(|index| random.hash_one(index)),
        }
    }

    pub(super) fn len(&self) -> usize {
        self.entries.len()
    }

    /// Gives `string` the next number, unless it has one already.
    pub(super) fn insert(&mut self, string: &[u8]) -> bool {
        let Err(slot) = self.probe(string, string.len()) else {
            return false;
        };
        self.slots[slot] = self.entries.len() as u32;
        self.entries.push(Entry {
            head: head(string, string.len()).to_le_bytes(),
            len: string.len() as u32,
            start: self.long.len() as u32,
        });
        if string.len() > HEAD {
            self.long.extend_from_slice(string);
        }
        true
    }

    /// The number of the string that is the first `len` of `bytes`.
    #[inline(always)]
    pub(super) fn find(&self, bytes: &[u8], len: usize) -> Option<usize> {
        self.probe(bytes, len).ok()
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

    /// The string's number, or else the empty slot where it belongs.
    #[inline(always)]
    fn probe(&self, bytes: &[u8], len: usize) -> Result<usize, usize> {
        let first = head(bytes, len);
        let mut slot = self.mix(0, first);
        if len > HEAD {
            for chunk in bytes[HEAD..len].chunks(HEAD) {
                slot = self.mix(slot, head(chunk, chunk.len()));
            }
        }
        let mut slot = slot as usize;
        loop {
            slot &= self.slots.len() - 1;
            let number = self.slots[slot] as usize;
            let Some(entry) = self.entries.get(number) else {
                return Err(slot);
            };
            let alike = u128::from_le_bytes(entry.head) == first && entry.len as usize == len;
            if alike && (len <= HEAD || self.get(number) == &bytes[..len]) {
                return Ok(number);
            }
            slot += 1;
        }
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
