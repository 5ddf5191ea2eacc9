//! Chooses the contexts for a parse, and estimates its coded size under them.
//!
//! From the most general to the most specific, a step's contexts are: the root; its field, at the
//! start of the value or within it; the previous symbol; and the keys before the field's own. The
//! last two are used only where they improve the prediction enough to pay for their states.

use rustc_hash::FxHashSet;

use super::cost::{
    Cost, DISCOUNT, EDGE_COST, ONE, STATE_COST, STEP_COST, bits, edge_bits, token_cost,
};
use super::counts::{After, Counts, ROOT, Situation};
use super::histories::{Coded, Field, Histories};
use super::keys::START;
use super::parse::{Step, Symbols};
use super::tally::{Numbered, Tally};

/// What a fit depends on, besides the parse.
#[derive(Clone, Copy)]
pub(super) struct Rules<'a> {
    pub symbols: &'a Symbols<'a>,
    /// By candidate key, whether it is used as a key.
    pub keys: &'a [bool],
    /// An edge must be used in at least this many documents.
    pub min_documents: u32,
    /// Multiplies the penalty for a state, to keep a model within its limits.
    pub strictness: Cost,
}

impl Rules<'_> {
    /// The keys in a symbol, each with the number of bytes after it.
    pub fn keys_in(&self, symbol: u32) -> impl DoubleEndedIterator<Item = (u16, usize)> {
        let candidates = self.symbols.get(symbol).keys.iter().copied();
        candidates.filter(|&(key, _)| self.keys[usize::from(key)])
    }

    /// What the step after `symbol` follows, if that symbol has no context of its own.
    pub fn after(&self, symbol: u32) -> After {
        match self.keys_in(symbol).next_back() {
            Some((_, 0)) => After::Key,
            _ => After::Value,
        }
    }
}

pub(super) struct Fit {
    pub counts: Counts,
    pub histories: Histories,
    /// For each step of each document in turn, its entry in its most specific context.
    pub entries: Vec<u32>,
}

/// A step with what came before it.
#[derive(Clone, Copy)]
struct Walked {
    document: u32,
    symbol: u32,
    key: u16,
    /// The symbol before it, if any.
    previous: Option<u32>,
    after: After,
}

impl Fit {
    pub fn new(rules: Rules, parse: &[Vec<Step>]) -> Self {
        let (mut steps, sequence, fields) = walk(rules, parse);
        let mut counts = Counts::new();
        let mut entries = Vec::with_capacity(steps.len());
        for step in &steps {
            let in_root = counts.add_to_root(step.symbol, step.document);
            entries.push(counts.add(step.situation(step.key.into()), in_root, step.document));
        }

        counts.smooth(&entries, rules.min_documents);
        let predictive = predictive_symbols(rules, &steps, &counts, &entries);
        for (step, entry) in steps.iter_mut().zip(&mut entries) {
            if let Some(symbol) = step
                .previous
                .filter(|&s| predictive.contains(&(step.key, s)))
            {
                step.after = After::Symbol(symbol);
                *entry = counts.add(step.situation(step.key.into()), *entry, step.document);
            }
        }

        counts.smooth(&entries, rules.min_documents);
        let coded = |&entry: &u32| Coded {
            context: counts.context_of(entry),
            entry,
            cost: counts.entry(entry).cost,
        };
        let coded: Vec<_> = entries.iter().map(coded).collect();
        let (keys, strictness) = (rules.keys.len(), rules.strictness);
        let histories = Histories::new(keys, &sequence, fields.clone(), &coded, strictness);
        let (mut history, mut passed) = (0, 0);
        for field in fields {
            let keys = sequence[passed..=field.at].iter();
            history = keys.fold(history, |history, &key| histories.after(history, key));
            passed = field.at + 1;
            for at in field
                .steps
                .filter(|&at| history != u32::from(steps[at].key))
            {
                entries[at] = counts.add(
                    steps[at].situation(history),
                    entries[at],
                    steps[at].document,
                );
            }
        }

        counts.smooth(&entries, rules.min_documents);
        Self {
            counts,
            histories,
            entries,
        }
    }

    /// Each document's steps, each with its entry.
    pub fn documents<'a>(
        &'a self,
        parse: &'a [Vec<Step>],
    ) -> impl Iterator<Item = (&'a [Step], &'a [u32])> {
        parse.iter().scan(&self.entries[..], |rest, steps| {
            Some((&steps[..], rest.split_off(..steps.len())?))
        })
    }

    /// The bits that a step with this entry is coded in.
    pub fn cost(&self, symbols: &Symbols, entry: u32) -> Cost {
        let ((_, symbol), entry) = &self.counts.entries.items[entry as usize];
        entry.cost + symbols.get(*symbol).extra
    }

    /// For each step, its bits plus its share of the penalties for the model.
    pub fn charges(&self, symbols: &Symbols) -> Vec<Cost> {
        let mut shares: Vec<Cost> = Vec::with_capacity(self.counts.entries.items.len());
        for &((number, symbol), entry) in &self.counts.entries.items {
            let (context, count) = (self.counts.context(number), Cost::from(entry.tally.count));
            shares.push(match symbols.text(symbol) {
                Some(text) if number == ROOT && text.len() > 1 => token_cost(text.len()) / count,
                _ if number == ROOT => 0,
                _ => {
                    let edge = Cost::from(entry.weight > 0) * EDGE_COST / count;
                    let state =
                        Cost::from(context.edges > 0) * STATE_COST / Cost::from(context.count);
                    edge + state + shares[entry.fallback as usize]
                }
            });
        }
        let charge = |&entry: &u32| self.cost(symbols, entry) + STEP_COST + shares[entry as usize];
        self.entries.iter().map(charge).collect()
    }
}

impl Walked {
    fn situation(&self, history: u32) -> Situation {
        let after = self.after;
        Situation { history, after }
    }
}

/// All the steps, all the keys, and the keys that steps follow.
fn walk(rules: Rules, parse: &[Vec<Step>]) -> (Vec<Walked>, Vec<u16>, Vec<Field>) {
    let mut walked = Vec::with_capacity(parse.iter().map(Vec::len).sum());
    let (mut sequence, mut fields) = (Vec::new(), Vec::<Field>::new());
    for (document, steps) in (0..).zip(parse) {
        sequence.push(START);
        let mut previous = None;
        for step in steps {
            let (at, end) = (sequence.len() - 1, walked.len() + 1);
            match fields.last_mut().filter(|field| field.at == at) {
                Some(field) => field.steps.end = end,
                None => fields.push(Field {
                    at,
                    steps: end - 1..end,
                }),
            }
            walked.push(Walked {
                document,
                symbol: step.symbol,
                key: sequence[at],
                previous,
                after: previous.map_or(After::Key, |symbol| rules.after(symbol)),
            });
            sequence.extend(rules.keys_in(step.symbol).map(|(key, _)| key));
            previous = Some(step.symbol);
        }
    }
    (walked, sequence, fields)
}

/// The pairs of a key and a symbol that deserve a context: within that key's field, the symbol
/// predicts the next step well enough to pay for a state.
fn predictive_symbols(
    rules: Rules,
    steps: &[Walked],
    counts: &Counts,
    entries: &[u32],
) -> FxHashSet<(u16, u32)> {
    #[derive(Default)]
    struct Candidate {
        count: u32,
        escape: u32,
        escaped: u32,
        saved: Cost,
    }
    let mut candidates = Numbered::<(u16, u32), Candidate>::default();
    let mut followers = Numbered::<(u32, u32), Tally>::default();
    for (step, &entry) in steps.iter().zip(entries) {
        if let Some(previous) = step.previous {
            let (number, candidate) = candidates.entry((step.key, previous));
            candidate.count += 1;
            followers.entry((number, entry)).1.add(step.document);
        }
    }
    for &((number, entry), tally) in &followers.items {
        let candidate = &mut candidates.items[number as usize].1;
        if tally.documents < rules.min_documents {
            candidate.escape += tally.count * ONE;
            candidate.escaped += tally.count;
        } else {
            let each = counts.entry(entry).cost - edge_bits(tally.count, candidate.count);
            candidate.escape += DISCOUNT;
            candidate.saved += each * Cost::from(tally.count) - EDGE_COST;
        }
    }
    let pays = |(_, candidate): &&(_, Candidate)| {
        let escape = bits(candidate.escape, candidate.count * ONE) + STEP_COST;
        candidate.saved - escape * Cost::from(candidate.escaped) > STATE_COST * rules.strictness
    };
    candidates
        .items
        .iter()
        .filter(pays)
        .map(|(key, _)| *key)
        .collect()
}
