//! Adaptive Huffman coding (the FGK algorithm, of Faller, Gallager and Knuth), starting from
//! trained weights.
//!
//! Nodes are stored in an array by descending weight, with the root at 1 and siblings at `2k` and
//! `2k + 1`. A tree that can be ordered so is a Huffman tree (the sibling property), and every
//! update keeps the order. A node's index is called its *place*. A working tree logs its changes,
//! so that undoing a short record costs no more than coding it did.

use alloc::vec;
use alloc::vec::Vec;

use super::bits::{BitReader, BitWriter};
use crate::{Error, Result};

/// The highest threshold. With [`MAX_SYMBOLS`] it keeps the total weight below the 35th
/// Fibonacci number, and so every code within 32 bits.
pub const MAX_THRESHOLD: u32 = 1 << 22;
/// The most symbols in a tree.
pub const MAX_SYMBOLS: usize = 1 << 21;

const ROOT: usize = 1;
/// Set in the content of a leaf, whose other bits are its symbol. The content of an inner node
/// is the place of its first child, which is even.
const LEAF: u32 = 1;

/// A Huffman tree with its weights.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Tree {
    /// The weight at each place. Place 0 is a sentinel that outweighs every node.
    weights: Vec<u32>,
    /// The content at each place: see [`LEAF`].
    contents: Vec<u32>,
    /// The parent of each pair of siblings.
    parents: Vec<u32>,
    /// The place of each symbol.
    leaves: Vec<u32>,
    threshold: u32,
}

impl Tree {
    /// The tree for two weights or more, none of them 0 and their sum within `threshold`.
    ///
    /// The weights are halved whenever their sum reaches `threshold` plus two for each symbol.
    pub fn new(weights: &[u32], threshold: u32) -> Result<Self> {
        let total: u64 = weights.iter().copied().map(u64::from).sum();
        if !(2..=MAX_SYMBOLS).contains(&weights.len())
            || weights.contains(&0)
            || total > threshold.into()
            || threshold > MAX_THRESHOLD
        {
            return Err(Error::damaged("a tree's weights are out of range"));
        }
        let mut leaves: Vec<_> = weights.iter().copied().zip(0..).collect();
        leaves.sort_unstable();
        Ok(Self::build(&leaves, threshold))
    }

    /// Huffman's construction from weights and symbols, the lightest first.
    fn build(leaves: &[(u32, u32)], threshold: u32) -> Self {
        let places = 2 * leaves.len();
        let mut tree = Self {
            weights: vec![u32::MAX; places],
            contents: vec![0; places],
            parents: vec![0; leaves.len()],
            leaves: vec![0; leaves.len()],
            threshold,
        };
        let mut leaves = leaves.iter().peekable();
        // The lightest two siblings that have no parent yet, if they are past `place`.
        let mut pair = places - 2;
        for place in (ROOT..places).rev() {
            let joined = match pair > place {
                true => tree.weights[pair] + tree.weights[pair + 1],
                false => u32::MAX,
            };
            let (weight, content) = match leaves.next_if(|leaf| leaf.0 <= joined) {
                Some(&(weight, symbol)) => (weight, symbol << 1 | LEAF),
                None => {
                    pair -= 2;
                    (joined, pair as u32 + 2)
                }
            };
            tree.weights[place] = weight;
            tree.settle(place, content);
        }
        tree
    }

    fn halved(&self) -> Self {
        let nodes = self.weights.iter().zip(&self.contents).rev();
        let leaves: Vec<_> = (nodes.filter(|&(_, content)| content & LEAF != 0))
            .map(|(weight, content)| (weight.div_ceil(2), content >> 1))
            .collect();
        Self::build(&leaves, self.threshold)
    }

    /// Puts a leaf or a subtree at `place`.
    #[inline]
    fn settle(&mut self, place: usize, content: u32) {
        self.contents[place] = content;
        let links = match content & LEAF {
            0 => &mut self.parents,
            _ => &mut self.leaves,
        };
        links[content as usize >> 1] = place as u32;
    }

    /// The first place with the same weight as `place`. It is mostly near, but thousands of
    /// rare symbols may share a weight.
    #[inline]
    fn leader(&self, place: usize) -> usize {
        let weight = self.weights[place];
        let mut reach = 4;
        while self.weights[place.saturating_sub(reach)] == weight {
            reach *= 8;
        }
        let start = place.saturating_sub(reach);
        start + self.weights[start..place].partition_point(|&other| other > weight)
    }
}

/// A copy of a trained (*primed*) tree, which adapts to one record at a time.
#[derive(Debug)]
pub struct Adaptive {
    tree: Tree,
    /// The places whose weight has changed.
    raised: Vec<u32>,
    /// The places whose content has changed.
    moved: Vec<u32>,
    /// So much has changed that the two lists were abandoned, and restoring needs a full copy.
    overhauled: bool,
}

impl Adaptive {
    /// Copies `primed`.
    pub fn new(primed: &Tree) -> Self {
        Self {
            tree: primed.clone(),
            raised: Vec::new(),
            moved: Vec::new(),
            overhauled: false,
        }
    }

    /// Writes a symbol and counts it.
    #[inline]
    pub fn put(&mut self, writer: &mut BitWriter, symbol: u32) {
        let leaf = self.tree.leaves[symbol as usize] as usize;
        let (mut place, mut code, mut len) = (leaf, 0, 0);
        while place != ROOT {
            code |= (place as u32 & 1) << len;
            len += 1;
            place = self.tree.parents[place / 2] as usize;
        }
        writer.put(code, len);
        self.count(leaf);
    }

    /// Reads a symbol and counts it.
    #[inline]
    pub fn get(&mut self, reader: &mut BitReader) -> Result<u32> {
        let mut bits = reader.peek();
        let (mut place, mut content, mut len) = (ROOT, self.tree.contents[ROOT], 0);
        while content & LEAF == 0 {
            place = (content | bits >> 31) as usize;
            content = self.tree.contents[place];
            bits <<= 1;
            len += 1;
        }
        reader.skip(len)?;
        self.count(place);
        Ok(content >> 1)
    }

    /// Adds a symbol with weight 1, and gives its number: the next one free. The caller keeps
    /// the tree within [`MAX_SYMBOLS`].
    pub fn add(&mut self) -> u32 {
        let tree = &mut self.tree;
        let (last, symbol) = (tree.weights.len() - 1, tree.leaves.len() as u32);
        let (weight, lightest) = (tree.weights[last], tree.contents[last]);
        tree.weights.extend([weight, 0]);
        tree.contents.extend([0, 0]);
        tree.parents.push(0);
        tree.leaves.push(0);
        tree.settle(last, last as u32 + 1);
        tree.settle(last + 1, lightest);
        tree.settle(last + 2, symbol << 1 | LEAF);
        self.moved.push(last as u32);
        self.count(last + 2);
        symbol
    }

    /// Increments the weights from `place` up to the root. Each node is first swapped with the
    /// first node of equal weight, which keeps the order.
    #[inline]
    fn count(&mut self, mut place: usize) {
        let tree = &mut self.tree;
        while place != 0 {
            let weight = tree.weights[place];
            if tree.weights[place - 1] == weight {
                let leader = tree.leader(place);
                let (ours, theirs) = (tree.contents[place], tree.contents[leader]);
                tree.settle(place, theirs);
                tree.settle(leader, ours);
                self.moved.extend([place as u32, leader as u32]);
                place = leader;
            }
            tree.weights[place] = weight + 1;
            self.raised.push(place as u32);
            place = tree.parents[place / 2] as usize;
        }
        let places = tree.weights.len();
        if tree.weights[ROOT] >= tree.threshold + places as u32 {
            *tree = tree.halved();
            self.overhaul();
        } else if self.raised.len() > places.max(1 << 12) {
            self.overhaul();
        }
    }

    #[cold]
    fn overhaul(&mut self) {
        self.overhauled = true;
        self.raised.clear();
        self.moved.clear();
    }

    /// Becomes `primed` again, which is the tree that it was copied from.
    pub fn restore(&mut self, primed: &Tree) {
        let tree = &mut self.tree;
        if core::mem::take(&mut self.overhauled) {
            *tree = primed.clone();
        } else {
            let places = primed.weights.len();
            tree.weights.truncate(places);
            tree.contents.truncate(places);
            tree.parents.truncate(places / 2);
            tree.leaves.truncate(places / 2);
            let is_primed = |place: &usize| *place < places;
            for place in self.raised.iter().map(|&p| p as usize).filter(is_primed) {
                tree.weights[place] = primed.weights[place];
            }
            for place in self.moved.iter().map(|&p| p as usize).filter(is_primed) {
                tree.settle(place, primed.contents[place]);
            }
        }
        self.raised.clear();
        self.moved.clear();
    }
}

#[cfg(test)]
#[path = "adaptive_tests.rs"]
mod tests;
