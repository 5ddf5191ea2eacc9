//! The trained model of `structured`: a finite-state machine whose edges write text.
//!
//! A model is validated as it is read, so that the tables built from it need no checks of their
//! own.

use alloc::vec::Vec;

use super::value::{MARKS, Value};
use crate::coding::wire::{Fields, Put};
use crate::{Error, Result, Section};

// Together these keep a prepared codec under 16 MB.
/// The most bytes of tokens and passages.
pub const MAX_TEXT: usize = 1 << 21;
/// The most states.
pub const MAX_STATES: usize = (1 << 14) - 1;
/// The most edges and escapes in all states together, and the most tokens.
pub const MAX_EDGES: usize = 1 << 16;
/// The most slots in all states together.
pub const MAX_SLOTS: usize = 1 << 19;
/// The most values.
pub const MAX_VALUES: usize = (1 << 12) - 2;

/// The most edges of one state.
pub const MAX_STATE_EDGES: usize = 1 << 15;
/// The longest token.
pub const MAX_TOKEN: usize = (1 << 11) - 1;
/// The most alphabets.
pub const MAX_ALPHABETS: usize = 8;
/// A state has at most `2^MAX_PRECISION` slots.
pub const MAX_PRECISION: u8 = 16;
/// The most escapes on the way from any state to the root.
pub const MAX_ESCAPES: u8 = 7;
/// The state that all escapes lead to. It has an edge for each byte.
pub const ROOT: u16 = 0;

/// The trained model, as it is stored.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Model {
    /// The bytes that tokens and passages are cut from.
    pub text: Vec<u8>,
    /// The sets of bytes that runs are made of, each in ascending order.
    pub alphabets: Vec<Vec<u8>>,
    /// The runs and copies that edges write.
    pub values: Vec<Value>,
    /// The tokens that edges write.
    pub tokens: Vec<Token>,
    /// The states, the root first.
    pub states: Vec<State>,
    /// The state that a record starts in.
    pub start: u16,
    /// The field's state at the start of a record.
    pub start_field: u16,
}

/// A part of the model's text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Token {
    /// Where it starts.
    pub start: u32,
    /// Its length, which is not 0.
    pub len: u16,
    /// The mark that it sets, or 0.
    pub mark: u8,
    /// The number of its bytes that come after the mark.
    pub tail: u8,
}

/// A context, with the probabilities of what follows it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct State {
    /// The state has `2^precision` rANS slots. The first ones, which no edge owns, are the
    /// escape's.
    pub precision: u8,
    /// The earlier state that the escape leads to. The root's escape is an error.
    pub fallback: u16,
    /// The edges, in the order of their slots.
    pub edges: Vec<Edge>,
}

/// One step from a state. It writes a value, a token, or the one and then the other.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Edge {
    /// The number of slots that it owns, which is proportional to its probability.
    pub slots: u16,
    /// The number of its value.
    pub value: Option<u16>,
    /// The number of its token.
    pub token: Option<u16>,
    /// The state that it makes the field's state, if it enters a new field.
    pub field: Option<u16>,
    /// The state that it leads to. `None` stands for the field's state.
    pub next: Option<u16>,
}

impl State {
    /// The slots of the escape.
    pub fn escape_slots(&self) -> i64 {
        let owned = self.edges.iter().map(|edge| i64::from(edge.slots));
        (1 << self.precision) - owned.sum::<i64>()
    }
}

impl Model {
    /// The bytes of one of its tokens.
    pub fn text_of(&self, token: Token) -> &[u8] {
        &self.text[token.start as usize..][..token.len.into()]
    }

    /// The dictionary section.
    pub fn section(&self) -> Section {
        let mut out = Vec::new();
        out.put_blob(&self.text);
        out.put_varint(self.alphabets.len() as u64);
        self.alphabets.iter().for_each(|bytes| out.put_blob(bytes));
        out.put_varint(self.values.len() as u64);
        self.values.iter().for_each(|value| value.write(&mut out));
        out.put_varint(self.tokens.len() as u64);
        for token in &self.tokens {
            out.put_varint(token.start.into());
            out.put_varint(token.len.into());
            out.push(token.mark);
            out.extend((token.mark > 0).then_some(token.tail));
        }
        for number in [self.states.len() as u16, self.start, self.start_field] {
            out.put_varint(number.into());
        }
        for state in &self.states {
            out.push(state.precision);
            out.put_varint(state.fallback.into());
            out.put_varint(state.edges.len() as u64);
            for edge in &state.edges {
                out.put_varint(edge.slots.into());
                for number in [edge.value, edge.token, edge.field, edge.next] {
                    out.put_varint(number.map_or(0, |number| u64::from(number) + 1));
                }
            }
        }
        (super::TAG, out)
    }

    /// Reads and checks a section.
    pub fn read(section: &[u8]) -> Result<Self> {
        let mut fields = Fields::new(section);
        let text_len = fields.at_most(MAX_TEXT)?;
        let mut model = Self {
            text: fields.take(text_len)?.to_vec(),
            ..Self::default()
        };
        for _ in 0..fields.at_most(MAX_ALPHABETS)? {
            let bytes = fields.blob()?;
            if bytes.len() < 2 || !bytes.is_sorted_by(|a, b| a < b) {
                return Err(Error::damaged("an alphabet is too short or out of order"));
            }
            model.alphabets.push(bytes.to_vec());
        }
        for _ in 0..fields.at_most(MAX_VALUES)? {
            (model.values).push(Value::read(&mut fields, model.alphabets.len())?);
        }
        for _ in 0..fields.at_most(MAX_EDGES)? {
            model.tokens.push(read_token(&mut fields, text_len)?);
        }
        model.read_states(&mut fields)?;
        fields.finish()?;
        model.check_root()?;
        Ok(model)
    }

    fn read_states(&mut self, fields: &mut Fields) -> Result<()> {
        let count = fields.at_most(MAX_STATES)?;
        let last = (count.checked_sub(1)).ok_or(Error::damaged("it has no states"))?;
        self.start = fields.at_most(last)? as u16;
        self.start_field = fields.at_most(last)? as u16;
        let (mut edges_left, mut slots, mut escapes) = (MAX_EDGES - count, 0, Vec::new());
        for number in 0..count {
            let state = State {
                precision: fields.at_most(MAX_PRECISION.into())? as u8,
                fallback: fields.at_most(number.saturating_sub(1))? as u16,
                edges: (0..fields.at_most(edges_left.min(MAX_STATE_EDGES))?)
                    .map(|_| self.read_edge(fields, count))
                    .collect::<Result<_>>()?,
            };
            edges_left -= state.edges.len();
            slots += 1 << state.precision;
            if slots > MAX_SLOTS || state.edges.is_empty() || state.escape_slots() < 1 {
                return Err(Error::damaged("a state's slots do not add up"));
            }
            let below = escapes.get(usize::from(state.fallback));
            escapes.push(below.map_or(0, |below| below + 1));
            if escapes[number] > MAX_ESCAPES {
                return Err(Error::damaged("a state is too far from the root"));
            }
            self.states.push(state);
        }
        Ok(())
    }

    fn read_edge(&self, fields: &mut Fields, states: usize) -> Result<Edge> {
        let slots = fields.at_most(u16::MAX.into())? as u16;
        let mut one_of = |count: usize| -> Result<_> {
            Ok((fields.at_most(count)?.checked_sub(1)).map(|number| number as u16))
        };
        let edge = Edge {
            slots,
            value: one_of(self.values.len())?,
            token: one_of(self.tokens.len())?,
            field: one_of(states)?,
            next: one_of(states)?,
        };
        match slots == 0 || edge.value.or(edge.token).is_none() {
            true => Err(Error::damaged("an edge has no slot, or writes nothing")),
            false => Ok(edge),
        }
    }

    fn check_root(&self) -> Result<()> {
        let mut has_edge = [false; 256];
        let edges = self.states[usize::from(ROOT)].edges.iter();
        for token in edges.filter_map(|edge| edge.token.filter(|_| edge.value.is_none())) {
            if let &[byte] = self.text_of(self.tokens[usize::from(token)]) {
                has_edge[usize::from(byte)] = true;
            }
        }
        match has_edge.contains(&false) {
            true => Err(Error::damaged("a single byte has no token")),
            false => Ok(()),
        }
    }
}

fn read_token(fields: &mut Fields, text_len: usize) -> Result<Token> {
    let start = fields.at_most(text_len)?;
    let len = fields.at_most(MAX_TOKEN.min(text_len - start))? as u16;
    let mark = fields.at_most(MARKS - 1)? as u8;
    let tail = if mark > 0 { fields.byte()? } else { 0 };
    if len == 0 || u16::from(tail) > len {
        return Err(Error::damaged(
            "a token is empty, or its mark is outside it",
        ));
    }
    Ok(Token {
        start: start as u32,
        len,
        mark,
        tail,
    })
}
