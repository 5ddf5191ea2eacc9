//! Writes and reads a record: the rANS-coded edges of one walk through the machine, each with its
//! extra bits.
//!
//! The walk ends when the ANS state reaches zero, so a record needs no end marker. That is
//! unambiguous because every state's first slots belong to its escape, so decoding any step that
//! writes text lowers the ANS state.

use alloc::vec::Vec;

use super::model::MAX_ESCAPES;
use super::output::{Output, Target};
use super::scan::find;
use super::tables::{Action, Tables};
use super::value::{Extent, MARKS, MAX_UNTIL, Source, Value};
use crate::coding::ans::{Reader, Writer};
use crate::{Error, Result};

const OUTSIDE: Error = Error::damaged("a copy starts or ends outside its source");

/// One step of a parse: an edge, and the piece of text that it covers.
#[derive(Clone, Copy, Default)]
pub(super) struct Step {
    /// The state that the step starts in.
    pub state: u16,
    /// An edge of that state, or of one that its escapes lead to.
    pub edge: u32,
    pub len: u32,
    /// Where a copy starts, in the text or in the model's.
    pub from: u32,
}

/// Appends the record of `text`, which `steps` cover.
#[inline(always)]
pub(super) fn write(tables: &Tables, text: &[u8], steps: &[Step], out: &mut Vec<u8>) {
    let (mut writer, mut at) = (Writer::new(out), text.len());
    for step in steps.iter().rev() {
        let edge = tables.edge(step.edge);
        at -= step.len as usize;
        match edge.value {
            None => {}
            Some(Value::Run { alphabet, len }) => tables.alphabets[usize::from(alphabet)]
                .write(&text[at..][..len.into()], &mut writer),
            Some(Value::Copy { source, extent }) => {
                if let Extent::Length { least, bits } = extent {
                    writer.put_bits(
                        step.len - u32::from(edge.len) - u32::from(least),
                        bits.into(),
                    );
                }
                match source {
                    Source::Mark { .. } => {}
                    Source::Back { bits } => {
                        writer.put_bits(at as u32 - step.from - (1 << bits), bits.into())
                    }
                    Source::Passage => writer.put_bits(step.from, tables.passage_bits),
                }
            }
        }
        let state = tables.state(step.state);
        if step.edge > state.escape {
            writer.put(
                edge.first_slot.into(),
                edge.slots.into(),
                state.address.precision(),
            );
        } else {
            put_with_escapes(tables, step, &mut writer);
        }
    }
    writer.finish();
}

#[inline(always)]
fn put_with_escapes(tables: &Tables, step: &Step, writer: &mut Writer) {
    let mut state = tables.state(step.state);
    let (mut escaped, mut count) = ([state; MAX_ESCAPES as usize], 0);
    while step.edge < state.escape {
        (escaped[count], count) = (state, count + 1);
        state = tables.state(state.fallback);
    }
    let edge = tables.edge(step.edge);
    writer.put(
        edge.first_slot.into(),
        edge.slots.into(),
        state.address.precision(),
    );
    for state in escaped[..count].iter().rev() {
        writer.put(
            0,
            tables.edge(state.escape).slots.into(),
            state.address.precision(),
        );
    }
}

/// Writes the text of `packed` for as long as `goes_on` says so of the text so far, and gives its
/// length.
#[inline(always)]
pub(super) fn read(
    tables: &Tables,
    packed: &[u8],
    target: Target,
    mut goes_on: impl FnMut(&[u8]) -> bool,
) -> Result<usize> {
    let (mut reader, mut output) = (Reader::new(packed)?, Output::new(target));
    let mut state = tables.state(tables.start.state).address;
    let mut field = tables.state(tables.start.field).address;
    let mut marks = [0; MARKS];
    while !reader.is_empty() && goes_on(output.text()) {
        let edge = tables.owner(state, reader.slot(state.precision()));
        reader.take(edge.first_slot.into(), edge.slots.into(), state.precision());
        (state, field) = edge.follow(field);
        if edge.action != Action::Nothing {
            let extra = reader.bits(edge.bits.into());
            match (edge.action, &edge.value) {
                (Action::Chunk, &Some(Value::Run { alphabet, len })) => {
                    let chunk = tables.alphabets[usize::from(alphabet)].spell(extra, edge.bits);
                    output.append_pairs(chunk, len.into())?;
                }
                (
                    Action::Mark,
                    &Some(Value::Copy {
                        source: Source::Mark { mark, skip },
                        extent,
                    }),
                ) => {
                    let from = marks[usize::from(mark) % MARKS] + usize::from(skip);
                    repeat(from, extent, extra, &mut output)?;
                }
                _ => read_value(tables, edge.value, &mut reader, &mut output)?,
            }
        }
        output.append(&tables.text, edge.start, edge.len.into())?;
        marks[usize::from(edge.mark) % MARKS] = output.text().len() - usize::from(edge.tail);
    }
    Ok(output.finish())
}

/// Appends the value of an edge whose action is [`Action::Other`].
#[inline(always)]
fn read_value(
    tables: &Tables,
    value: Option<Value>,
    reader: &mut Reader,
    output: &mut Output,
) -> Result<()> {
    match value {
        Some(Value::Run { alphabet, len }) => {
            let (alphabet, mut left) = (&tables.alphabets[usize::from(alphabet)], len.into());
            while left > 0 {
                let (chunk, len) = alphabet.read(left, reader);
                output.append_pairs(chunk, len)?;
                left -= len;
            }
            Ok(())
        }
        Some(Value::Copy {
            source: Source::Back { bits },
            extent,
        }) => {
            let distance = (1 << bits) + reader.bits(bits.into()) as usize;
            let from = output.text().len().wrapping_sub(distance);
            repeat(from, extent, reader.bits(extent.bits().into()), output)
        }
        Some(Value::Copy {
            source: Source::Passage,
            extent,
        }) => {
            let from = reader.bits(tables.passage_bits) as usize;
            let source = tables.text.bytes().get(from..).unwrap_or_default();
            match copy_len(extent, reader.bits(extent.bits().into()), source) {
                Some(len) if len <= source.len() => {
                    output.append(&tables.text, from as u32, len as u32)
                }
                _ => Err(OUTSIDE),
            }
        }
        _ => Err(Error::damaged("a code names no step")),
    }
}

/// Appends a copy from the text so far.
#[inline(always)]
fn repeat(from: usize, extent: Extent, extra: u32, output: &mut Output) -> Result<()> {
    let source = output.text().get(from..).unwrap_or_default();
    match copy_len(extent, extra, source) {
        Some(len) if !source.is_empty() => output.repeat(from, len),
        _ => Err(OUTSIDE),
    }
}

#[inline(always)]
fn copy_len(extent: Extent, extra: u32, source: &[u8]) -> Option<usize> {
    match extent {
        Extent::Until(byte) => until(source, byte),
        Extent::Length { least, .. } => Some(usize::from(least) + extra as usize),
    }
}

/// The length of a copy from `source` that ends before `byte`.
#[inline(always)]
pub fn until(source: &[u8], byte: u8) -> Option<usize> {
    Some(1 + find(source.get(1..)?, byte, MAX_UNTIL)?)
}
