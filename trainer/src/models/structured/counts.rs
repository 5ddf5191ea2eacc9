//! Counts the symbols that follow each context, with Kneser-Ney smoothing.
//!
//! Each context escapes to a more general one, its *fallback*. A symbol that occurs in a context in
//! too few documents gets no edge there, and its whole weight passes to the fallback. A symbol with
//! an edge passes on only the discount. So a fallback models what the more specific contexts miss.

use super::cost::{Cost, DISCOUNT, ONE, STEP_COST, bits};
use super::tally::{Numbered, Tally};

pub(super) const ROOT: u32 = 0;

/// What identifies a context: the keys before a step, and what comes directly before it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Situation {
    /// The number of the history: as many of the latest keys as help to predict the step.
    pub history: u32,
    pub after: After,
}

/// What a step follows.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum After {
    /// The field's key, so the step is the first of the value.
    Key,
    /// Any part of the value.
    Value,
    /// This symbol.
    Symbol(u32),
}

#[derive(Clone, Copy, Default)]
pub(super) struct Context {
    /// The context that this one escapes to, which always has a lower number.
    pub fallback: u32,
    /// The number of steps in it, or in a context that falls back to it.
    pub count: u32,
    /// The weight of its edges and its escape together, and of the escape alone.
    pub weight: u32,
    pub escape: u32,
    pub edges: u32,
}

/// A symbol in a context.
#[derive(Clone, Copy, Default)]
pub(super) struct Entry {
    /// The same symbol in the fallback. It has a lower number.
    pub fallback: u32,
    /// The symbol's occurrences, here or in a context that falls back to this one.
    pub tally: Tally,
    /// The weight of its edge, or 0 if it has none.
    pub weight: u32,
    /// Its cost from this context on, with any escapes, and the entry whose edge it takes.
    pub cost: Cost,
    pub coded_by: u32,
}

#[derive(Clone)]
pub(super) struct Counts {
    /// The root's situation is `None`.
    pub contexts: Numbered<Option<Situation>, Context>,
    /// By context and symbol.
    pub entries: Numbered<(u32, u32), Entry>,
}

impl Counts {
    pub fn new() -> Self {
        let mut contexts = Numbered::default();
        contexts.entry(None);
        let entries = Numbered::default();
        Self { contexts, entries }
    }

    /// Counts a step in the root, and returns its entry.
    pub fn add_to_root(&mut self, symbol: u32, document: u32) -> u32 {
        let (number, entry) = self.entries.entry((ROOT, symbol));
        entry.tally.add(document);
        self.contexts.items[ROOT as usize].1.count += 1;
        number
    }

    /// Counts a step in a more specific context, after the entry `fallback` has counted it. Returns
    /// its entry there.
    pub fn add(&mut self, situation: Situation, fallback: u32, document: u32) -> u32 {
        let (wider, symbol) = self.entries.items[fallback as usize].0;
        let (number, context) = self.contexts.entry(Some(situation));
        (context.fallback, context.count) = (wider, context.count + 1);
        let (number, entry) = self.entries.entry((number, symbol));
        entry.fallback = fallback;
        entry.tally.add(document);
        number
    }

    pub fn context(&self, number: u32) -> &Context {
        &self.contexts.items[number as usize].1
    }

    pub fn entry(&self, number: u32) -> &Entry {
        &self.entries.items[number as usize].1
    }

    pub fn context_of(&self, entry: u32) -> u32 {
        self.entries.items[entry as usize].0.0
    }

    /// Decides the edges, their weights and every entry's cost. `steps` gives each step's entry in
    /// its most specific context.
    pub fn smooth(&mut self, steps: &[u32], min_documents: u32) {
        let (contexts, entries) = (&mut self.contexts.items, &mut self.entries.items);
        let mut weights = vec![0; entries.len()];
        steps
            .iter()
            .for_each(|&entry| weights[entry as usize] += ONE);
        for (_, context) in contexts.iter_mut() {
            (context.weight, context.escape, context.edges) = (0, 0, 0);
        }
        for (number, ((context, _), entry)) in entries.iter_mut().enumerate().rev() {
            let (weight, is_root) = (weights[number], *context == ROOT);
            let kept = weight - DISCOUNT.min(weight / 2);
            entry.weight = match is_root {
                true => kept.max(1),
                false if entry.tally.documents >= min_documents && kept >= ONE / 4 => kept,
                false => 0,
            };
            let context = &mut contexts[*context as usize].1;
            context.edges += u32::from(entry.weight > 0);
            context.weight += entry.weight;
            if !is_root {
                context.escape += weight - entry.weight;
                weights[entry.fallback as usize] += weight - entry.weight;
            }
        }
        for (_, context) in &mut contexts[1..] {
            // Future records will need more escapes than the training records suggest.
            context.escape += 1 + context.weight / 200;
            context.weight += context.escape;
        }
        for number in 0..entries.len() {
            let ((context, _), entry) = entries[number];
            let (context, fallback) = (
                contexts[context as usize].1,
                entries[entry.fallback as usize].1,
            );
            let entry = &mut entries[number].1;
            (entry.cost, entry.coded_by) = match entry.weight {
                0 => (
                    bits(context.escape, context.weight)
                        + fallback.cost
                        + Cost::from(context.edges > 0) * STEP_COST,
                    fallback.coded_by,
                ),
                weight => (bits(weight, context.weight), number as u32),
            };
        }
    }
}
