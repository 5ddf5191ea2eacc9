//! Chooses the *histories*: the sequences of recent keys that get contexts of their own, as in a
//! variable-order Markov model.
//!
//! The same key can occur in many places of a record, as a comma does in a table's row, and the
//! keys before it show which place it is. A longer history is kept where it saves more than its
//! states cost.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::cost::{BIT, Cost, DISCOUNT, EDGE_COST, ONE, STATE_COST, bits, edge_bits};
use super::keys::START;

const MAX_DEPTH: usize = 64;
const FEWEST_USES: usize = 8;
/// The penalty for each key of a history, since a longer one is likelier to stop matching when the
/// records change.
const KEY_COST: Cost = 8 * BIT;

/// An Aho-Corasick automaton over the histories. A history of one key has that key's number.
pub(super) struct Histories {
    longer: FxHashMap<(u32, u16), u32>,
    /// By history: its last key, and its longest proper suffix that is a history too (the failure
    /// link).
    nodes: Vec<Node>,
    keys: u32,
}

#[derive(Clone, Copy)]
struct Node {
    key: u16,
    shorter: u32,
}

/// A key in the training text, with the steps that follow it.
#[derive(Clone)]
pub(super) struct Field {
    /// Its place among all the keys of the text.
    pub at: usize,
    pub steps: Range<usize>,
}

/// A step, as it is coded when histories are not used.
#[derive(Clone, Copy)]
pub(super) struct Coded {
    pub context: u32,
    /// Numbers the pair of its context and its symbol.
    pub entry: u32,
    pub cost: Cost,
}

impl Histories {
    /// `sequence` is all the keys of the text. `strictness` multiplies the penalty for a state.
    pub fn new(
        keys: usize,
        sequence: &[u16],
        mut fields: Vec<Field>,
        steps: &[Coded],
        strictness: Cost,
    ) -> Self {
        let alone = |key| Node { key, shorter: 0 };
        let mut histories = Self {
            longer: FxHashMap::default(),
            nodes: (0..keys as u16).map(alone).collect(),
            keys: keys as u32,
        };
        let most = |number: fn(&Coded) -> u32| steps.iter().map(number).max().unwrap_or(0) as usize;
        let mut selector = HistorySelector {
            sequence,
            steps,
            costs: steps.iter().map(|step| step.cost).collect(),
            entries: vec![0; most(|step| step.entry) + 1],
            contexts: vec![(0, 0); most(|step| step.context) + 1],
            kept: Vec::new(),
            state_cost: STATE_COST * strictness,
        };
        fields.sort_by_key(|field| sequence[field.at]);
        for group in fields.chunk_by_mut(|a, b| sequence[a.at] == sequence[b.at]) {
            selector.divide(group, 1, group.len());
        }
        // Breadth first, so that the suffix that each history links to already exists.
        let mut growing: Vec<_> = (selector.kept.iter())
            .map(|keys| {
                (
                    u32::from(sequence[keys.start]),
                    &sequence[keys.start + 1..keys.end],
                )
            })
            .collect();
        while !growing.is_empty() {
            for (history, rest) in &mut growing {
                (*history, *rest) = (histories.extend(*history, rest[0]), &rest[1..]);
            }
            growing.retain(|(_, rest)| !rest.is_empty());
        }
        histories
    }

    fn extend(&mut self, before: u32, key: u16) -> u32 {
        if let Some(&known) = self.longer.get(&(before, key)) {
            return known;
        }
        let shorter = match before < self.keys {
            true => key.into(),
            false => self.after(self.nodes[before as usize].shorter, key),
        };
        self.longer.insert((before, key), self.nodes.len() as u32);
        self.nodes.push(Node { key, shorter });
        self.nodes.len() as u32 - 1
    }

    /// The longest history that matches once `key` has followed `history`.
    pub fn after(&self, mut history: u32, key: u16) -> u32 {
        loop {
            match self.longer.get(&(history, key)) {
                Some(&longer) => return longer,
                None if history < self.keys => return key.into(),
                None => history = self.nodes[history as usize].shorter,
            }
        }
    }

    /// A history's last key.
    pub fn key(&self, history: u32) -> u16 {
        self.nodes[history as usize].key
    }
}

struct HistorySelector<'a> {
    sequence: &'a [u16],
    steps: &'a [Coded],
    /// By step, its cost under the longest history tried so far.
    costs: Vec<Cost>,
    /// Scratch counts, all zero between uses: by entry, and by context with its escape's weight.
    entries: Vec<u32>,
    contexts: Vec<(u32, u32)>,
    /// Places in `sequence` of the histories that are worth keeping.
    kept: Vec<Range<usize>>,
    state_cost: Cost,
}

impl HistorySelector<'_> {
    /// Partitions fields that share their last `depth` keys by the key before those, and returns
    /// what that saves. `weighed` is the number of fields under the last history that was
    /// evaluated.
    fn divide(&mut self, fields: &mut [Field], depth: usize, weighed: usize) -> Cost {
        let sequence = self.sequence;
        if depth == MAX_DEPTH || sequence[fields[0].at + 1 - depth] == START {
            return 0;
        }
        let key = |field: &Field| sequence[field.at - depth];
        if fields.iter().any(|field| key(field) != key(&fields[0])) {
            fields.sort_by_key(key);
        }
        let mut saved = 0;
        for group in fields.chunk_by_mut(|a, b| key(a) == key(b)) {
            if group.len() < FEWEST_USES {
                continue;
            }
            // A history that leaves out only a few fields predicts as the shorter one does.
            if group.len() * 8 > weighed * 7 {
                saved += self.divide(group, depth + 1, weighed);
                continue;
            }
            let (kept, end) = (self.kept.len(), group[0].at + 1);
            let (own, left) = self.weigh(group);
            let own = own - depth as Cost * KEY_COST;
            let longer = if left + own > 2 * self.state_cost {
                self.divide(group, depth + 1, group.len())
            } else {
                0
            };
            if own + longer > 0 {
                self.kept.push(end - depth - 1..end);
                saved += own + longer;
            } else {
                self.kept.truncate(kept);
            }
        }
        saved
    }

    /// Gives these fields states of their own. Returns what that saves, and what they then cost.
    fn weigh(&mut self, fields: &[Field]) -> (Cost, Cost) {
        let all = || fields.iter().flat_map(|field| field.steps.clone());
        let (mut saved, mut left) = (0, 0);
        for step in all().map(|at| self.steps[at]) {
            let count = &mut self.entries[step.entry as usize];
            let (total, escape) = &mut self.contexts[step.context as usize];
            (*count, *total) = (*count + 1, *total + 1);
            match *count {
                1 => *escape += ONE,
                2 => (*escape, saved) = (*escape + DISCOUNT - ONE, saved - EDGE_COST),
                _ => {}
            }
            saved -= if *total == 2 { self.state_cost } else { 0 };
        }
        for at in all() {
            let step = self.steps[at];
            let (total, escape) = self.contexts[step.context as usize];
            let cost = match self.entries[step.entry as usize] {
                1 => bits(escape, total * ONE) + step.cost,
                count => edge_bits(count, total),
            };
            saved += std::mem::replace(&mut self.costs[at], cost) - cost;
            left += cost;
        }
        for step in all().map(|at| self.steps[at]) {
            self.entries[step.entry as usize] = 0;
            self.contexts[step.context as usize] = (0, 0);
        }
        (saved, left)
    }
}
