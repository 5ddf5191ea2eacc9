//! The encoder's view of the model: each state's edges, grouped by their values, with their costs.
//!
//! Costs are in 256ths of a bit.

use alloc::vec::Vec;
use core::ops::Range;

use super::model::ROOT;
use super::passages::Passages;
use super::tables::Tables;
use super::trie::{self, Match, Trie};
use super::value::{Extent, MAX_UNTIL, Source, Value};
use crate::coding::ans::log2;

/// The cost of one bit.
pub const BIT: u32 = 256;

pub(super) struct Index {
    pub trie: Trie,
    pub passages: Passages,
    pub states: Vec<State>,
    pub groups: Vec<Group>,
    pub members: Vec<Member>,
    /// By byte, a bit for each alphabet that holds it.
    pub alphabets: [u8; 256],
    /// By byte, the root's edge for it.
    pub singles: [Match; 256],
    /// The longest copy that an edge can make.
    pub longest_copy: usize,
}

#[repr(align(32))]
pub(super) struct State {
    /// The trie base of the edges that have no value.
    pub tokens: u32,
    pub fallback: u16,
    pub escape_cost: u16,
    /// A bit for each alphabet that it has runs of.
    pub alphabets: u8,
    /// Whether a quarter or more of its steps are copies that are not from a mark.
    pub expects_repeats: bool,
    /// Whether an eighth or more of its steps are runs over all 256 bytes, as binary numbers are.
    /// The root expects them if one state in sixteen does.
    pub expects_binary: bool,
    /// The bounds in `groups` of its runs, its copies from a mark, and its other copies. Each range
    /// is sorted.
    bounds: [u32; 4],
}

/// The values of one state that differ only in where they end.
pub(super) struct Group {
    /// The source of its copies, or `None` for runs.
    pub source: Option<Source>,
    pub members: Range<u32>,
    /// For runs, a bit for each length. For copies, the longest.
    pub lengths: u64,
}

/// The edges of one state that have the same value.
pub(super) struct Member {
    pub extent: Extent,
    /// The cost of the value's extra bits.
    pub extra: u32,
    /// The edge that has no token. Its number is 0 if there is none.
    pub bare: Match,
    /// The trie base of the edges that have a token.
    pub tokens: u32,
}

impl State {
    #[inline(always)]
    pub fn runs(&self) -> Range<usize> {
        self.bounds[0] as usize..self.bounds[1] as usize
    }

    #[inline(always)]
    pub fn marks(&self) -> Range<usize> {
        self.bounds[1] as usize..self.bounds[2] as usize
    }

    #[inline(always)]
    pub fn repeats(&self) -> Range<usize> {
        self.bounds[2] as usize..self.bounds[3] as usize
    }
}

/// The cost of the slots of an edge of `state`. Its escape is an edge too.
pub(super) fn slot_cost(tables: &Tables, state: u16, edge: u32) -> u32 {
    tables.state(state).address.precision() * BIT - log2(tables.edge(edge).slots.into())
}

/// The cost of a value's extra bits.
pub(super) fn extra_cost(tables: &Tables, value: Value) -> u32 {
    let (source, extent) = match value {
        Value::Run { alphabet, len } => {
            return tables.alphabets[usize::from(alphabet)].bits(len.into()) * BIT;
        }
        Value::Copy { source, extent } => (source, extent),
    };
    let start = match source {
        Source::Mark { .. } => 0,
        Source::Back { bits } => bits.into(),
        Source::Passage => tables.passage_bits,
    };
    (start + u32::from(extent.bits())) * BIT
}

impl Index {
    pub fn new(tables: &Tables) -> Self {
        let mut builder = Builder {
            tables,
            trie: trie::Builder::new(tables),
            groups: Vec::new(),
            members: Vec::new(),
        };
        let mut states: Vec<State> = (0..tables.states.len() as u16)
            .map(|state| builder.add_state(state))
            .collect();
        let binary = states.iter().filter(|state| state.expects_binary).count();
        states[usize::from(ROOT)].expects_binary = 16 * binary >= states.len();
        let (mut alphabets, mut singles) = ([0; 256], [Match::default(); 256]);
        for (number, alphabet) in tables.alphabets.iter().enumerate() {
            (alphabet.members()).for_each(|byte| alphabets[usize::from(byte)] |= 1 << number);
        }
        for (value, found) in builder.edges(ROOT).into_iter().rev() {
            if value.is_none() && found.len == 1 {
                singles[usize::from(tables.text.bytes()[tables.edge(found.edge).start as usize])] =
                    found;
            }
        }
        let copies = builder.groups.iter().filter(|group| group.source.is_some());
        let longest_copy = copies
            .map(|group| group.lengths as usize)
            .max()
            .unwrap_or(0);
        builder.groups.shrink_to_fit();
        builder.members.shrink_to_fit();
        Self {
            trie: builder.trie.finish(),
            passages: Passages::new(tables.text.bytes()),
            states,
            groups: builder.groups,
            members: builder.members,
            alphabets,
            singles,
            longest_copy,
        }
    }
}

struct Builder<'a> {
    tables: &'a Tables,
    trie: trie::Builder<'a>,
    groups: Vec<Group>,
    members: Vec<Member>,
}

type Listed = (Option<Value>, Match);

impl Builder<'_> {
    /// A state's edges, in the order of their values.
    fn edges(&self, state: u16) -> Vec<Listed> {
        let tables = self.tables;
        let listed = |number: u32| {
            let edge = tables.edge(number);
            let found = Match {
                edge: number,
                len: u32::from(edge.len),
                cost: slot_cost(tables, state, number),
                transition: tables.transition(edge),
            };
            (edge.value, found)
        };
        let mut edges: Vec<_> = tables.edges_of(state).map(listed).collect();
        edges.sort_by_key(|&(value, _)| value);
        edges
    }

    fn add_state(&mut self, number: u16) -> State {
        let own = *self.tables.state(number);
        let mut state = State {
            tokens: trie::EMPTY,
            fallback: own.fallback,
            escape_cost: slot_cost(self.tables, number, own.escape) as u16,
            alphabets: 0,
            expects_repeats: false,
            expects_binary: false,
            bounds: [self.groups.len() as u32; 4],
        };
        let family = |&(value, _): &Listed| match value? {
            Value::Run { alphabet, .. } => Some(Err(alphabet)),
            Value::Copy { source, .. } => Some(Ok(source)),
        };
        let (mut repeats, mut binary) = (0, 0);
        for edges in self.edges(number).chunk_by(|a, b| family(a) == family(b)) {
            let slots = edges
                .iter()
                .map(|(_, found)| self.tables.edge(found.edge).slots);
            let slots: u32 = slots.map(u32::from).sum();
            let (part, source) = match family(&edges[0]) {
                None => {
                    state.tokens = self.add_tokens(edges);
                    continue;
                }
                Some(Err(alphabet)) => {
                    state.alphabets |= 1 << alphabet;
                    if self.tables.alphabets[usize::from(alphabet)]
                        .members()
                        .count()
                        == 256
                    {
                        binary += slots;
                    }
                    (1, None)
                }
                Some(Ok(source @ Source::Mark { .. })) => (2, Some(source)),
                Some(Ok(source)) => {
                    repeats += slots;
                    (3, Some(source))
                }
            };
            self.add_group(source, edges);
            state.bounds[part..].fill(self.groups.len() as u32);
        }
        state.expects_binary = 8 * binary >= 1 << own.address.precision();
        state.expects_repeats = 4 * repeats >= 1 << own.address.precision();
        state
    }

    fn add_group(&mut self, source: Option<Source>, edges: &[Listed]) {
        let (first, mut lengths) = (self.members.len() as u32, 0);
        for edges in edges.chunk_by(|a, b| a.0 == b.0) {
            let value = edges[0].0.expect("a group's edges have values");
            let extent = match value {
                Value::Run { len, .. } => Extent::Length {
                    least: len.into(),
                    bits: 0,
                },
                Value::Copy { extent, .. } => extent,
            };
            lengths = match (source, extent) {
                (None, Extent::Length { least, .. }) => lengths | 1 << least,
                (_, Extent::Length { least, bits }) => {
                    lengths.max(u64::from(least) + (1 << bits) - 1)
                }
                (_, Extent::Until(_)) => lengths.max(MAX_UNTIL as u64),
            };
            let bare = edges
                .iter()
                .map(|&(_, found)| found)
                .find(|found| found.len == 0);
            let tokens = self.add_tokens(edges);
            self.members.push(Member {
                extent,
                extra: extra_cost(self.tables, value),
                bare: bare.unwrap_or_default(),
                tokens,
            });
        }
        self.groups.push(Group {
            source,
            members: first..self.members.len() as u32,
            lengths,
        });
    }

    fn add_tokens(&mut self, edges: &[Listed]) -> u32 {
        let tokens = edges
            .iter()
            .map(|&(_, found)| found)
            .filter(|found| found.len > 0);
        self.trie.add(tokens.collect())
    }
}
