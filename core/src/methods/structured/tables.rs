//! The model as lookup tables, for encoding and decoding.
//!
//! Decoding a step takes two dependent loads: its slot, and then its edge. The edge holds
//! everything else that the step needs, unpacked. An escape is stored as an edge that writes
//! nothing, so that it needs no branch of its own.

use alloc::vec::Vec;
use core::hint::select_unpredictable;
use core::ops::Range;

use super::alphabet::Alphabet;
use super::model::{self, Model, ROOT};
use super::output::Padded;
use super::value::{Source, Value};

pub(super) struct Tables {
    pub text: Padded,
    /// The number of extra bits that give a position in the model's text.
    pub passage_bits: u32,
    pub alphabets: Vec<Alphabet>,
    pub states: Vec<State>,
    /// For each state, its escape and then its edges. An edge's number is its place here.
    edges: Vec<Edge>,
    /// For each slot of each state, the number of the edge that owns it.
    slots: Vec<u16>,
    pub start: Place,
}

/// The machine's current state and current field, as state numbers.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Place {
    pub state: u16,
    pub field: u16,
}

#[derive(Clone, Copy)]
pub(super) struct State {
    pub address: Address,
    pub fallback: u16,
    edges: u16,
    /// The number of its escape. Its edges have higher ones, and its fallback's edges lower.
    pub escape: u32,
}

/// What decoding needs of a state: its first slot in the high bits, its precision in the low byte.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Address(u32);

#[derive(Clone, Copy)]
#[repr(align(32))]
pub(super) struct Edge {
    pub first_slot: u16,
    pub slots: u16,
    /// [`Address::FIELD`] stands for the field's state before the edge.
    next: Address,
    field: Address,
    /// Where its token starts in the model's text, and its length, which may be 0.
    pub start: u32,
    pub len: u16,
    /// The mark that its token sets, or 0, and the number of the token's bytes after the mark.
    pub mark: u8,
    pub tail: u8,
    pub value: Option<Value>,
    pub action: Action,
    /// The extra bits of a [`Chunk`](Action::Chunk) or a [`Mark`](Action::Mark).
    pub bits: u8,
    /// The edge to prefetch, or 0: the next state's first, which the trainer makes its likeliest.
    likely: u16,
}

/// What the decoder must do before it writes an edge's token. The common cases have their own paths.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Action {
    Nothing,
    /// A run of one chunk.
    Chunk,
    /// A copy from a mark.
    Mark,
    /// Any other value, or the error that the root's escape is.
    Other,
}

impl Tables {
    /// Lays out a model that keeps the format's rules.
    pub fn new(model: &Model) -> Self {
        let (mut slots, mut edges) = (0, 0);
        let place = |state: &model::State| {
            let placed = State {
                address: Address(slots << 8 | u32::from(state.precision)),
                fallback: state.fallback,
                edges: state.edges.len() as u16,
                escape: edges,
            };
            slots += 1 << state.precision;
            edges += 1 + state.edges.len() as u32;
            placed
        };
        let mut tables = Self {
            text: Padded::new(&model.text),
            passage_bits: model.text.len().next_power_of_two().ilog2(),
            alphabets: model.alphabets.iter().map(|a| Alphabet::new(a)).collect(),
            states: model.states.iter().map(place).collect(),
            edges: Vec::with_capacity(edges as usize),
            slots: Vec::with_capacity(slots as usize),
            start: Place {
                state: model.start,
                field: model.start_field,
            },
        };
        for state in &model.states {
            let escape = model::Edge {
                slots: state.escape_slots() as u16,
                next: Some(state.fallback),
                ..model::Edge::default()
            };
            let first_slot = tables.slots.len();
            for edge in [escape].iter().chain(&state.edges) {
                let (number, taken) = (tables.edges.len() as u16, tables.slots.len());
                (tables.edges).push(tables.prepare(model, edge, (taken - first_slot) as u16));
                tables.slots.resize(taken + usize::from(edge.slots), number);
            }
        }
        tables.edges[tables.states[usize::from(ROOT)].escape as usize].action = Action::Other;
        tables
    }

    fn prepare(&self, model: &Model, edge: &model::Edge, first_slot: u16) -> Edge {
        let address = |state: Option<u16>| state.map_or(Address::FIELD, |s| self.state(s).address);
        let token = (edge.token).map_or_else(Default::default, |t| model.tokens[usize::from(t)]);
        let value = edge.value.map(|value| model.values[usize::from(value)]);
        let (action, bits) = match value {
            None => (Action::Nothing, 0),
            Some(Value::Run { alphabet, len }) => {
                let bits = self.alphabets[usize::from(alphabet)].chunk_bits(len.into());
                bits.map_or((Action::Other, 0), |bits| (Action::Chunk, bits))
            }
            Some(Value::Copy { source, extent }) => match source {
                Source::Mark { .. } => (Action::Mark, extent.bits()),
                _ => (Action::Other, 0),
            },
        };
        Edge {
            first_slot,
            slots: edge.slots,
            next: address(edge.next.or(edge.field)),
            field: address(edge.field),
            start: token.start,
            len: token.len,
            mark: token.mark,
            tail: token.tail,
            value,
            action,
            bits,
            likely: edge
                .next
                .or(edge.field)
                .map_or(0, |next| self.state(next).escape as u16 + 1),
        }
    }

    #[inline(always)]
    pub fn state(&self, number: u16) -> &State {
        &self.states[usize::from(number)]
    }

    #[inline(always)]
    pub fn edge(&self, number: u32) -> &Edge {
        &self.edges[number as usize]
    }

    /// The edge that owns a slot of a state.
    #[inline(always)]
    pub fn owner(&self, state: Address, slot: u32) -> &Edge {
        let edge = self.edge(self.slots[(state.0 >> 8) as usize + slot as usize].into());
        crate::cpu::prefetch(&self.edges, edge.likely.into());
        edge
    }

    /// The numbers of a state's edges, excluding its escape.
    pub fn edges_of(&self, state: u16) -> Range<u32> {
        let &State { escape, edges, .. } = self.state(state);
        escape + 1..escape + 1 + u32::from(edges)
    }

    /// Where an edge leads, by the states' numbers.
    pub fn transition(&self, edge: &Edge) -> Transition {
        let number = |address: Address| {
            let found = (self.states).binary_search_by_key(&address, |state| state.address);
            found.map_or(Transition::FIELD, |number| number as u16)
        };
        Transition(Place {
            state: number(edge.next),
            field: number(edge.field),
        })
    }
}

impl Address {
    /// No state has this address, since none has a single slot.
    const FIELD: Self = Self(0);

    #[inline(always)]
    pub fn precision(self) -> u32 {
        self.0 & 31
    }
}

impl Edge {
    /// The state and the field's state after it, if `field` was the field's state before it.
    #[inline(always)]
    pub fn follow(&self, field: Address) -> (Address, Address) {
        let or_field = |own| select_unpredictable(own == Address::FIELD, field, own);
        (or_field(self.next), or_field(self.field))
    }
}

/// The state and field after an edge. Either may refer to the field before the edge.
#[derive(Clone, Copy, Default)]
pub(super) struct Transition(Place);

impl Transition {
    /// In place of a state's number: the field's state.
    const FIELD: u16 = u16::MAX;

    #[inline(always)]
    pub fn enters_field(self) -> bool {
        self.0.field != Self::FIELD
    }

    /// The state and field after the edge, if `field` was the field's state before it.
    #[inline(always)]
    pub fn from(self, field: u16) -> Place {
        let or_field = |own| select_unpredictable(own == Self::FIELD, field, own);
        Place {
            state: or_field(self.0.state),
            field: or_field(self.0.field),
        }
    }
}

const _: () = assert!(size_of::<Edge>() == 32);
