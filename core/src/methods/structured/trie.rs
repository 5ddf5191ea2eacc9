//! A double-array trie, which finds the tokens of a set that are prefixes of a text.
//!
//! Each set is a radix trie, and all of them share one array: a node's child for a byte is at the
//! node's *base* plus that byte. So each branch takes one load. The bytes between two branches are
//! compared only where a token ends.

use alloc::vec;
use alloc::vec::Vec;

use super::model::MAX_TEXT;
use super::scan::{WIDE, common_prefix, prefixes_equal, wide_prefix};
use super::tables::{Tables, Transition};

/// The base of an empty set. No node is stored at this base plus its own byte, so lookups fail.
pub(super) const EMPTY: u32 = 0;
/// Nodes that do not fit below this index are left out, which bounds the memory for any model.
const MAX_NODES: usize = 3 << 16;
/// Only this many entries at the end of the array are searched for room for a node's children.
const SEARCHED: usize = 1024;
const COST_BITS: u32 = 13;

pub(super) struct Trie {
    nodes: Vec<Node>,
}

#[derive(Clone, Copy)]
#[repr(align(16))]
struct Node {
    /// The base of its children in the high bits, and the byte that leads here in the low eight.
    link: u32,
    /// The length of its whole string in the high bits, and its position in the model's text below.
    string: u32,
    /// The edge whose token ends here, or 0, in the high bits, and its cost in the low ones.
    edge: u32,
    transition: Transition,
}

/// An edge that has a token.
#[derive(Clone, Copy, Default)]
pub(super) struct Match {
    pub edge: u32,
    pub len: u32,
    /// The cost of the edge's slots.
    pub cost: u32,
    pub transition: Transition,
}

impl Trie {
    /// Calls `each` with every token of the set at `base` that starts `text`, the shortest first.
    /// Only `len` bytes of `text` count. It and `stored` must end in [`WIDE`] bytes of padding.
    #[inline(always)]
    pub fn matches(
        &self,
        stored: &[u8],
        mut base: u32,
        text: &[u8],
        len: usize,
        mut each: impl FnMut(Match),
    ) {
        let Some(head) = text.first_chunk::<WIDE>() else {
            return;
        };
        let (mut depth, mut checked) = (0, WIDE);
        while let Some(&byte) = text.get(depth) {
            let node = &self.nodes[base as usize + usize::from(byte)];
            depth = node.string as usize / MAX_TEXT;
            if node.link as u8 != byte || depth > len {
                return;
            }
            if node.edge != 0 {
                let start = node.string as usize % MAX_TEXT;
                let Some(own) = stored
                    .get(start..start + WIDE)
                    .and_then(|own| own.first_chunk())
                else {
                    return;
                };
                let alike = wide_prefix(head, own);
                if alike < depth {
                    if alike < WIDE
                        || !prefixes_equal(
                            &text[checked..],
                            &stored[start + checked..],
                            depth - checked,
                        )
                    {
                        return;
                    }
                    checked = depth;
                }
                each(Match {
                    edge: node.edge >> COST_BITS,
                    len: depth as u32,
                    cost: node.edge % (1 << COST_BITS),
                    transition: node.transition,
                });
            }
            base = node.link >> 8;
            if base == EMPTY {
                return;
            }
        }
    }
}

/// Builds a [`Trie`], a set at a time.
pub(super) struct Builder<'a> {
    tables: &'a Tables,
    /// `None` where there is room.
    nodes: Vec<Option<Node>>,
    is_base: Vec<bool>,
    /// Entries before this one are no longer searched for room.
    first_free: usize,
}

impl<'a> Builder<'a> {
    pub fn new(tables: &'a Tables) -> Self {
        Self {
            tables,
            nodes: vec![None; 512],
            is_base: vec![false; 512],
            first_free: 256,
        }
    }

    /// Adds a set, and returns its base. Of equal tokens it keeps the first.
    pub fn add(&mut self, mut tokens: Vec<Match>) -> u32 {
        let tables = self.tables;
        let start = |token: &Match| tables.edge(token.edge).start as usize;
        let text = |token: &Match| &tables.text.bytes()[start(token)..][..token.len as usize];
        tokens.sort_by_key(text);
        tokens.dedup_by_key(|token| text(token));
        // The tokens of each list share their first `depth` bytes, and are longer than that.
        let (mut lists, mut root) = (vec![(None, 0, &tokens[..])], EMPTY);
        while let Some((parent, depth, list)) = lists.pop() {
            let groups = || list.chunk_by(|a, b| text(a)[depth] == text(b)[depth]);
            let Some(base) = self.find_room(groups().map(|group| text(&group[0])[depth])) else {
                continue;
            };
            match parent.and_then(|parent: usize| self.nodes[parent].as_mut()) {
                Some(parent) => parent.link |= (base as u32) << 8,
                None => root = base as u32,
            }
            for group in groups() {
                let (first, last) = (text(&group[0]), text(&group[group.len() - 1]));
                let len = depth + common_prefix(&first[depth..], &last[depth..], usize::MAX);
                let (ending, longer) = group.split_at(usize::from(first.len() == len));
                let (token, place) = (
                    ending.first().copied().unwrap_or_default(),
                    base + usize::from(first[depth]),
                );
                self.nodes[place] = Some(Node {
                    link: first[depth].into(),
                    string: (len * MAX_TEXT + start(&group[0])) as u32,
                    edge: token.edge << COST_BITS | token.cost,
                    transition: token.transition,
                });
                lists.push((Some(place), len, longer));
            }
        }
        root
    }

    /// A new base that has room for a child at each of the ascending `bytes`, if there are any.
    fn find_room(&mut self, bytes: impl Iterator<Item = u8>) -> Option<usize> {
        let bytes: Vec<usize> = bytes.map(usize::from).collect();
        let first = *bytes.first()?;
        self.first_free = self
            .first_free
            .max(self.nodes.len().saturating_sub(SEARCHED));
        while self.nodes.get(self.first_free).is_some_and(Option::is_some) {
            self.first_free += 1;
        }
        let is_free = |place: usize| self.nodes.get(place).is_none_or(Option::is_none);
        let fits = |&base: &usize| {
            bytes.iter().all(|byte| is_free(base + byte)) && self.is_base.get(base) != Some(&true)
        };
        let base = (self.first_free - first..MAX_NODES - 256).find(fits)?;
        let len = self.nodes.len().max(base + 256);
        self.nodes.resize(len, None);
        self.is_base.resize(len, false);
        self.is_base[base] = true;
        Some(base)
    }

    pub fn finish(self) -> Trie {
        // A free entry ends a lookup even if its byte matches, since it has no edge and no
        // children.
        let free = Node {
            link: 0,
            string: 0,
            edge: 0,
            transition: Transition::default(),
        };
        let nodes = self.nodes.iter().map(|node| node.unwrap_or(free)).collect();
        Trie { nodes }
    }
}
