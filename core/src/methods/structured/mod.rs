//! `structured`: codes a machine-made record as a walk through a trained finite-state machine.
//!
//! A state stands for a position in a record: the field, the keys before it, and the previous step.
//! Its edges write a token, a run of bytes such as digits, or a copy, and are entropy-coded with
//! rANS. If a state has no edge for the text, an escape falls back to a more general state.

mod alphabet;
mod candidates;
mod history;
mod index;
mod model;
mod output;
mod passages;
mod quick;
mod record;
mod scan;
mod tables;
#[cfg(test)]
mod tests;
mod thorough;
mod trie;
mod value;

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::batch::{BatchCoder, Needle, Start, offer};
use super::{Coder, Unit};
use crate::cpu::tuned;
use crate::reuse::{Lazy, per_thread};
use crate::{Effort, Result, Tag};
pub use alphabet::Alphabet;
pub use candidates::LONGEST_BINARY;
use candidates::{Matcher, PADDING};
pub use history::{MIN_REPEAT, WINDOW};
pub use index::BIT;
use index::Index;
pub use model::{
    Edge, MAX_EDGES, MAX_PRECISION, MAX_SLOTS, MAX_STATE_EDGES, MAX_STATES, MAX_TEXT, MAX_TOKEN,
    MAX_VALUES, Model, State, Token,
};
use output::Target;
pub use passages::MIN_PASSAGE;
use record::Step;
pub use record::until;
pub use scan::common_prefix;
use tables::Tables;
pub use value::{Extent, MARKS, MAX_LENGTH_BITS, MAX_RUN, Source, Value};

/// The section that holds the model.
pub const TAG: Tag = *b"STRU";

/// A longer text is stored uncompressed, so that the parsers can count in 32 bits.
const MAX_LEN: usize = i32::MAX as usize;
/// A thread keeps its scratch space for the next record, unless it has grown past this.
const MAX_KEPT: usize = 2 << 20;
/// A slice this many times as long as a record has room for almost any record's text.
const ROOMY: usize = 32;

/// Prepares the method from the body of its section.
pub fn load(section: &[u8]) -> Result<Box<dyn Coder>> {
    let model = Model::read(section)?;
    Ok(Box::new(Structured::new(&model)))
}

/// A prepared model.
pub struct Structured {
    tables: Tables,
    /// Built by the first call that compresses.
    index: Lazy<Index>,
    entries: usize,
    /// What the thorough parse charges for a step or an escape, besides its bits.
    pub step_cost: u32,
}

/// A step of a parse, as the trainer sees it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Parsed {
    /// The state that has the step's edge.
    pub state: u16,
    /// The edge's place among that state's.
    pub edge: usize,
    /// The bytes that the step covers.
    pub len: u32,
    /// Where a copy starts, in the text or in the model's.
    pub from: u32,
    /// What it costs with its escapes, in 256ths of a bit.
    pub cost: u32,
}

/// Buffers that a thread reuses from record to record, to avoid allocating.
#[derive(Default)]
struct Scratch {
    padded: Vec<u8>,
    steps: Vec<Step>,
    history: history::History,
    optimal: thorough::OptimalParser,
}

per_thread!(mod kept: Box<Scratch>);

impl Structured {
    /// Prepares a model. It may panic, now or later, on one that [`Model::read`] would refuse.
    pub fn new(model: &Model) -> Self {
        Self {
            tables: Tables::new(model),
            index: Lazy::new(),
            step_cost: BIT / 4,
            entries: model.tokens.iter().filter(|token| token.len > 1).count(),
        }
    }

    /// The steps that `text` is coded in.
    pub fn parse(&self, text: &[u8], effort: Effort) -> Vec<Parsed> {
        let tables = &self.tables;
        let parsed = |step: &Step| {
            let (mut state, mut cost) = (step.state, 0);
            while let own = tables.state(state)
                && step.edge < own.escape
            {
                cost += index::slot_cost(tables, state, own.escape);
                state = own.fallback;
            }
            Parsed {
                state,
                edge: (step.edge - tables.edges_of(state).start) as usize,
                len: step.len,
                from: step.from,
                cost: cost
                    + index::slot_cost(tables, state, step.edge)
                    + tables
                        .edge(step.edge)
                        .value
                        .map_or(0, |value| index::extra_cost(tables, value)),
            }
        };
        self.with_steps(text, effort, |steps| steps.iter().map(parsed).collect())
    }

    fn write(&self, effort: Effort, text: &[u8], out: &mut Vec<u8>) {
        self.with_steps(text, effort, |steps| {
            tuned!(record::write(&self.tables, text, steps, out))
        });
    }

    #[inline(never)]
    fn read(&self, packed: &[u8], target: Target) -> Result<usize> {
        tuned!(record::read(&self.tables, packed, target, |_| true))
    }

    /// Hands the steps of `text` to `work`. A text that is too long has none.
    #[inline(always)]
    fn with_steps<R>(&self, text: &[u8], effort: Effort, work: impl FnOnce(&[Step]) -> R) -> R {
        if text.len() > MAX_LEN {
            return work(&[]);
        }
        let mut scratch = kept::take();
        self.find_steps(text, effort, &mut scratch);
        let result = work(&scratch.steps);
        let steps = scratch.steps.capacity() * size_of::<Step>();
        if scratch.padded.capacity() + steps + scratch.optimal.size() <= MAX_KEPT {
            kept::keep(scratch);
        }
        result
    }

    /// Not inlined, so that a program has one copy of the parsers.
    #[inline(never)]
    fn find_steps(&self, text: &[u8], effort: Effort, scratch: &mut Scratch) {
        let index = self.index.get_or_init(|| Index::new(&self.tables));
        let Scratch {
            padded,
            steps,
            history,
            optimal,
        } = scratch;
        padded.clear();
        padded.extend_from_slice(text);
        padded.extend([0; PADDING]);
        let matcher = Matcher {
            tables: &self.tables,
            index,
            text: &padded[..text.len()],
            padded,
        };
        steps.clear();
        optimal.step_cost = self.step_cost;
        match effort {
            Effort::Quick => tuned!(quick::parse(matcher, history, steps)),
            Effort::Thorough => tuned!(optimal.parse(matcher, history, steps)),
        }
    }
}

impl Coder for Structured {
    fn encode(&self, text: &[u8], out: &mut Vec<u8>) {
        self.write(Effort::Quick, text, out);
    }

    fn encode_with(&self, effort: Effort, text: &[u8], out: &mut Vec<u8>) {
        let start = out.len();
        self.write(Effort::Quick, text, out);
        if effort == Effort::Thorough {
            // The optimal parser prunes, and so can miss what the quick parse finds.
            let middle = out.len();
            self.write(effort, text, out);
            match out.len() - middle < middle - start {
                true => drop(out.drain(start..middle)),
                false => out.truncate(middle),
            }
        }
    }

    fn decode(&self, packed: &[u8], max_len: usize, out: &mut Vec<u8>) -> Result<()> {
        self.read(packed, Target::Vector(out, max_len)).map(drop)
    }

    fn decode_in_place(&self, packed: &[u8], out: &mut [u8]) -> Option<usize> {
        // A text that turns out not to fit is decoded twice, so this is only for a roomy slice.
        if out.len().saturating_sub(output::PIECE) / ROOMY <= packed.len() {
            return None;
        }
        self.read(packed, Target::Slice(out)).ok()
    }

    fn for_batches(&self) -> Option<&dyn BatchCoder> {
        offer(self)
    }

    fn explain(&self, text: &[u8]) -> Option<Vec<Unit>> {
        let mut units = Vec::new();
        for step in self.parse(text, Effort::Quick) {
            let edge = self
                .tables
                .edge(self.tables.edges_of(step.state).start + step.edge as u32);
            // An edge's cost goes to its value, if it has one.
            let mut cost = step.cost;
            if let Some(value) = edge.value {
                units.push(Unit {
                    len: step.len as usize - usize::from(edge.len),
                    cost: core::mem::take(&mut cost),
                    trained: matches!(
                        value,
                        Value::Copy {
                            source: Source::Passage,
                            ..
                        }
                    ),
                });
            }
            let (len, trained) = (usize::from(edge.len), usize::from(edge.len) > 1);
            units.extend((len > 0).then_some(Unit { len, cost, trained }));
        }
        Some(units)
    }

    fn entries(&self) -> Option<usize> {
        Some(self.entries)
    }
}

/// It codes no groups. Its branches follow the fields of a record, and with several records in
/// flight the processor mispredicts so many that this costs more than the overlapped loads save.
impl BatchCoder for Structured {
    fn compare(&self, packed: &[u8], needle: &Needle, text: &mut Vec<u8>) -> Option<Start> {
        text.clear();
        let target = Target::Vector(text, usize::MAX);
        tuned!(record::read(
            &self.tables,
            packed,
            target,
            needle.follower()
        ))
        .ok()?;
        Some(Start::of(text, needle.bytes()))
    }
}
