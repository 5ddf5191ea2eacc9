//! The index that batches use: it finds the longest token by a binary search over the length.
//!
//! That asks a Bloom filter four questions in place of fifteen. Each depends on the one before, so
//! it pays only with several texts in flight. The method is Waldvogel's, for routing tables: a
//! *node* is a token, or a prefix of one at which the search must go on to greater lengths. Each
//! node knows the longest token that it starts with, so the search never goes back.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::hint::select_unpredictable;

use wide::{u8x16, u32x4};

use super::{MULTIPLIER, PATTERNS};
use crate::cpu::prefetch;
use crate::pages::array;
use crate::tokens::{MAX_TOKEN_LEN, MAX_TOKENS, Vocabulary};

/// The search starts at length 1, and tries to add each of these in turn.
pub(super) const STEPS: [u32; 4] = [8, 4, 2, 1];
const BUCKETS: usize = 1 << 16;
/// A vocabulary with a node that finds no room within this many buckets gets no index.
const MAX_PROBES: usize = 32;

/// Sixteen bytes of text.
pub(super) type Window = [u8; MAX_TOKEN_LEN];

/// A hash of each prefix of a window. The low `n` bytes of a product depend only on the first `n`
/// bytes of the text, so the four bytes that end there are its hash.
#[derive(Clone, Copy, Default)]
#[repr(align(32))]
pub(super) struct Hashes([u8; 32]);

impl Hashes {
    #[inline(always)]
    pub(super) fn set(&mut self, window: &Window) {
        let product = u128::from_le_bytes(*window).wrapping_mul(MULTIPLIER);
        self.0[8..24].copy_from_slice(&product.to_le_bytes());
    }

    fn of(window: &Window) -> Self {
        let mut hashes = Self::default();
        hashes.set(window);
        hashes
    }

    /// The hash of the prefix whose last byte is at `last`.
    #[inline(always)]
    pub(super) fn up_to(&self, last: u32) -> u32 {
        let at = last as usize % MAX_TOKEN_LEN + 5;
        u32::from_le_bytes(*self.0[at..].first_chunk().unwrap_or(&[0; 4]))
    }
}

/// From the highest bits: the shortest token that starts with the node (16 bits), the length minus
/// 1 of the longest token that the node starts with (4), and a tag (12). A free slot is 0.
#[derive(Clone, Copy, Default)]
pub(super) struct Node(u32);

impl Node {
    const TAG: u32 = 0xfff;

    /// The node's length minus 1, seven bits of its hash, and a set bit.
    #[inline(always)]
    fn tag(hash: u32, last: u32) -> u32 {
        hash >> 4 & 0x7f0 | 0x800 | last
    }

    #[inline(always)]
    pub(super) fn witness(self) -> u16 {
        (self.0 >> 16) as u16
    }

    #[inline(always)]
    fn token_last(self) -> u32 {
        self.0 >> 12 & 15
    }
}

pub(super) struct Bisection {
    /// Stored inverted: inserting a node clears the bits of its pattern.
    filter: Box<[u32; BUCKETS]>,
    buckets: Box<[u32x4; BUCKETS]>,
    /// For each token, the longest other token that it starts with.
    parents: Box<[u16; MAX_TOKENS]>,
}

impl Bisection {
    /// Indexes the tokens, and for single bytes those in `singles`. Of equal tokens, the first is
    /// found.
    pub(super) fn new(vocabulary: &Vocabulary, singles: &[u16; 256]) -> Option<Self> {
        let mut index = Self {
            filter: array(u32::MAX),
            buckets: array(u32x4::ZERO),
            parents: array(0),
        };
        // Shorter tokens go first, so that each finds its parent, and each node its witness.
        let mut by_last: [Vec<u16>; MAX_TOKEN_LEN] = Default::default();
        for (id, &len) in vocabulary.lens.iter().enumerate() {
            by_last[usize::from(len - 1)].push(id as u16);
        }
        by_last[0] = singles.to_vec();
        for (last, ids) in (0..).zip(by_last) {
            for id in ids {
                index.add_token(vocabulary, id, last)?;
            }
        }
        Some(index)
    }

    /// Adds a token that ends at `last`, and is no shorter than any so far.
    fn add_token(&mut self, vocabulary: &Vocabulary, id: u16, last: u32) -> Option<()> {
        let text = &vocabulary.texts[usize::from(id)].0;
        let hashes = Hashes::of(text);
        if last > 0 {
            let (parent, parent_last) = self.longest_up_to(vocabulary, text, last);
            if parent_last == last {
                return Some(());
            }
            self.parents[usize::from(id)] = parent;
            // The search reaches `last` through the numbers that lack its lower bits. Those within
            // the parent are nodes already, and so is every one before a node.
            let mut prefix = last & (last - 1);
            while prefix > parent_last && self.find(vocabulary, text, &hashes, prefix).is_none() {
                self.insert(&hashes, prefix, id, parent_last)?;
                prefix &= prefix - 1;
            }
        }
        self.insert(&hashes, last, id, last)
    }

    fn insert(&mut self, hashes: &Hashes, last: u32, witness: u16, token_last: u32) -> Option<()> {
        let hash = hashes.up_to(last);
        self.filter[home(hash)] &= !pattern(hash);
        (0..MAX_PROBES).find_map(|step| {
            let slots = self.buckets[(home(hash) + step) % BUCKETS].as_mut_array();
            let free = slots.iter_mut().find(|slot| **slot == 0)?;
            *free = u32::from(witness) << 16 | token_last << 12 | Node::tag(hash, last);
            Some(())
        })
    }

    /// One step of the search: `last + step` if that prefix may be a node, and otherwise `last`.
    #[inline(always)]
    pub(super) fn step(&self, hashes: &Hashes, last: u32, step: u32) -> u32 {
        // A select would be compiled to a branch here.
        last + step * u32::from(self.may_hold(hashes.up_to(last + step)))
    }

    #[inline(always)]
    fn may_hold(&self, hash: u32) -> bool {
        self.filter[home(hash)] & pattern(hash) == 0
    }

    #[inline(always)]
    pub(super) fn prefetch_bucket(&self, hash: u32) {
        prefetch(&*self.buckets, home(hash));
    }

    /// The node in its home bucket that is most likely that of a prefix.
    #[inline(always)]
    pub(super) fn candidate(&self, hash: u32, last: u32) -> Node {
        let bucket = &self.buckets[home(hash)];
        let tags = *bucket & u32x4::splat(Node::TAG);
        let found = tags
            .simd_eq(u32x4::splat(Node::tag(hash, last)))
            .to_bitmask();
        Node(bucket.as_array()[(found | 8).trailing_zeros() as usize])
    }

    /// Whether `node` is the prefix of `window` that ends at `last`.
    #[inline(always)]
    pub(super) fn is_at(vocabulary: &Vocabulary, node: Node, window: &Window, last: u32) -> bool {
        let witness = u8x16::from_array(vocabulary.texts[usize::from(node.witness())].0);
        let common = witness
            .simd_eq(u8x16::from_array(*window))
            .to_bitmask()
            .trailing_ones();
        (common > last) & (node.0 & 0x80f == 0x800 | last)
    }

    /// The longest token that a node starts with, and the place of its last byte.
    #[inline(always)]
    pub(super) fn token(&self, node: Node, last: u32) -> (u16, u32) {
        let (witness, token_last) = (node.witness(), node.token_last());
        // Most nodes are tokens, and for those this reads an entry that is in the cache.
        let parent = self.parents[usize::from(witness) * usize::from(token_last != last)];
        let id = select_unpredictable(token_last == last, witness, parent);
        (id, token_last)
    }

    /// The longest token that starts `window` and ends at or before `last`, by trying each length.
    #[inline(never)]
    pub(super) fn longest_up_to(
        &self,
        vocabulary: &Vocabulary,
        window: &Window,
        last: u32,
    ) -> (u16, u32) {
        let hashes = Hashes::of(window);
        let token = |last| Some(self.token(self.find(vocabulary, window, &hashes, last)?, last));
        let found = (0..=last).rev().find_map(token);
        found.expect("every byte is a node")
    }

    #[inline(always)]
    fn find(
        &self,
        tokens: &Vocabulary,
        window: &Window,
        hashes: &Hashes,
        last: u32,
    ) -> Option<Node> {
        let hash = hashes.up_to(last);
        if !self.may_hold(hash) {
            return None;
        }
        for step in 0..MAX_PROBES {
            for &slot in self.buckets[(home(hash) + step) % BUCKETS].as_array() {
                if slot == 0 {
                    return None;
                }
                let is_tagged = slot & Node::TAG == Node::tag(hash, last);
                if is_tagged && Self::is_at(tokens, Node(slot), window, last) {
                    return Some(Node(slot));
                }
            }
        }
        None
    }
}

/// A hash's word of the filter, and its first bucket.
#[inline(always)]
fn home(hash: u32) -> usize {
    (hash >> 16) as usize
}

#[inline(always)]
fn pattern(hash: u32) -> u32 {
    PATTERNS[hash as usize % PATTERNS.len()]
}
