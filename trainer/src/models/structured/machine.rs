//! Builds the state machine from a fit: a state for each context that has edges.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;
use syllabary_core::methods::structured::{
    Edge, MAX_EDGES, MAX_SLOTS, MAX_STATE_EDGES, MAX_STATES, MAX_TEXT, MAX_VALUES, Model, Source,
    State, Token, Value,
};

use super::cost::{BIT, Cost, ONE};
use super::counts::{After, ROOT, Situation};
use super::fit::{Fit, Rules};
use super::keys::START;
use super::{atoms, slots};

/// Fewer than the root has slots, so that frequent edges can have more slots than rare ones.
pub(super) const MAX_ENTRIES: usize = 24_000;
/// The encoder tries each of a state's copies from marks in turn, so one is kept only if it is used
/// for at least one in this many of the state's steps.
const RAREST_MARK: u32 = 64;
/// The weight of a symbol that the root must have, though training has not used it.
const UNSEEN_WEIGHT: u32 = ONE / 8;
/// The penalty for a slot of a state's rANS table. It is lower for the root, which new records use
/// more than the training records do.
const SLOT_COST: Cost = BIT / 16;
const ROOT_SLOT_COST: Cost = SLOT_COST / 8;

/// What a model is made of, besides its fit.
#[derive(Clone, Copy)]
pub(super) struct Parts<'a> {
    /// By key, its mark.
    pub marks: &'a [u8],
    pub passages: &'a [u8],
    /// The symbols that the root has, however rare they are, in ascending order.
    pub general: &'a [u32],
    pub max_entries: usize,
}

/// A model, and the symbol of each edge of each of its states.
pub(super) struct Machine {
    pub model: Model,
    pub symbols: Vec<Vec<u32>>,
}

struct Builder<'a> {
    rules: Rules<'a>,
    fit: &'a Fit,
    /// By context, its own state or else that of its nearest fallback.
    states: Vec<u16>,
}

/// `None` if the model would exceed a limit of the format.
pub(super) fn build(rules: Rules, fit: &Fit, parts: Parts) -> Option<Machine> {
    let is_kept = kept_symbols(rules, fit, parts);
    let edges = edges(rules, fit, &is_kept, parts.general);
    let mut builder = Builder {
        rules,
        fit,
        states: Vec::new(),
    };
    let mut contexts = Vec::new();
    for (number, (_, context)) in fit.counts.contexts.items.iter().enumerate() {
        builder.states.push(match edges[number].is_empty() {
            true => builder.states[context.fallback as usize],
            false => contexts.len() as u16,
        });
        contexts.extend((!edges[number].is_empty()).then_some(number));
    }
    let counts = || edges.iter().map(Vec::len);
    if contexts.len() > MAX_STATES
        || contexts.len() + counts().sum::<usize>() > MAX_EDGES
        || counts().any(|count| count > MAX_STATE_EDGES)
    {
        return None;
    }

    let mut model = Model {
        alphabets: atoms::alphabets(),
        start: builder.state(START.into(), After::Key),
        start_field: builder.state(START.into(), After::Value),
        ..Model::default()
    };
    let numbers = lay_out(rules, parts, edges.iter().flatten().copied(), &mut model);
    model.states = Vec::from_iter(
        contexts
            .iter()
            .map(|&c| builder.build_state(c, &edges[c], &numbers)),
    );
    let slots: usize = model.states.iter().map(|state| 1 << state.precision).sum();
    let symbols = Vec::from_iter(
        contexts
            .iter()
            .map(|&c| edges[c].iter().map(|edge| edge.0).collect()),
    );
    let fits =
        slots <= MAX_SLOTS && model.text.len() <= MAX_TEXT && model.values.len() <= MAX_VALUES;
    fits.then_some(Machine { model, symbols })
}

/// By symbol, whether the model keeps it. Tokens of several bytes are limited to those that save
/// the most, and all other symbols are kept.
fn kept_symbols(rules: Rules, fit: &Fit, parts: Parts) -> Vec<bool> {
    let symbols = rules.symbols;
    let mut is_kept: Vec<bool> = (0..symbols.count() as u32)
        .map(|s| !symbols.is_entry(s))
        .collect();
    let mut uses = vec![0u64; symbols.count()];
    for &((context, symbol), entry) in &fit.counts.entries.items {
        if let (ROOT, (_, Some(token))) = (context, symbols.halves(symbol)) {
            uses[token as usize] += u64::from(entry.tally.count);
        }
    }
    for &symbol in parts.general {
        uses[symbol as usize] += 2;
    }
    let worth = |(symbol, uses): (u32, u64)| {
        let text = symbols
            .text(symbol)
            .filter(|text| text.len() > 1 && uses > 1)?;
        Some((
            Reverse((uses - 1) * (text.len().min(16) + text.len() / 4) as u64),
            symbol,
        ))
    };
    let mut entries: Vec<_> = (0..).zip(uses).filter_map(worth).collect();
    entries.sort_unstable();
    entries.truncate(parts.max_entries);
    entries
        .iter()
        .for_each(|&(_, symbol)| is_kept[symbol as usize] = true);
    is_kept
}

/// By context, the symbols and weights of its edges, the heaviest first.
fn edges(rules: Rules, fit: &Fit, is_kept: &[bool], general: &[u32]) -> Vec<Vec<(u32, u32)>> {
    let mut edges = vec![Vec::new(); fit.counts.contexts.items.len()];
    for &((context, symbol), entry) in &fit.counts.entries.items {
        let (value, token) = rules.symbols.halves(symbol);
        let is_useful = match value.and_then(|value| rules.symbols.value(value)) {
            None => true,
            Some(Value::Copy {
                source: Source::Mark { .. },
                ..
            }) => {
                context != ROOT && entry.weight >= fit.counts.context(context).weight / RAREST_MARK
            }
            Some(_) if context != ROOT => true,
            Some(_) => {
                let recurs = entry.tally.documents >= rules.min_documents;
                token.is_none() && (recurs || general.binary_search(&symbol).is_ok())
            }
        };
        if entry.weight > 0 && is_kept[token.unwrap_or(symbol) as usize] && is_useful {
            edges[context as usize].push((symbol, entry.weight));
        }
    }
    let is_unseen = |&symbol: &u32| fit.counts.entries.number((ROOT, symbol)).is_none();
    let unseen = (0..256)
        .chain(general.iter().copied())
        .filter(is_unseen)
        .filter(|&symbol| is_kept[symbol as usize]);
    edges[ROOT as usize].extend(unseen.map(|symbol| (symbol, UNSEEN_WEIGHT)));
    edges
        .iter_mut()
        .for_each(|list| list.sort_by_key(|&(_, weight)| Reverse(weight)));
    edges
}

/// Fills in the model's text, values and tokens, and gives the number of each by its symbol. A
/// token that the text holds already is not added to it.
fn lay_out(
    rules: Rules,
    parts: Parts,
    edges: impl Iterator<Item = (u32, u32)>,
    model: &mut Model,
) -> Vec<u16> {
    const HASHED: usize = 8;
    const TRIES: usize = 24;
    // The commonest first, since small numbers take fewer bytes.
    let mut uses = vec![0u32; rules.symbols.count()];
    let mut weights = uses.clone();
    for (symbol, weight) in edges {
        let (value, token) = rules.symbols.halves(symbol);
        for half in value.into_iter().chain(token) {
            uses[half as usize] += 1;
            weights[half as usize] += weight;
        }
    }
    let mut symbols: Vec<u32> = (0..uses.len() as u32)
        .filter(|&s| uses[s as usize] > 0)
        .collect();
    symbols.sort_by_key(|&symbol| Reverse(uses[symbol as usize]));
    let mut tokens = Vec::from_iter(
        symbols
            .iter()
            .filter_map(|&s| Some((s, rules.symbols.text(s)?))),
    );
    // Tokens of similar frequency are stored together, for the cache, and the longer first.
    tokens.sort_by_key(|&(symbol, token)| {
        Reverse((weights[symbol as usize].max(1).ilog2() / 3, token.len()))
    });
    let (mut places, mut indexed) = (
        FxHashMap::<[u8; HASHED], Vec<usize>>::default(),
        parts.passages.len(),
    );
    let (mut text, mut starts) = (parts.passages.to_vec(), FxHashMap::default());
    for (symbol, token) in tokens {
        let candidates = token.first_chunk().and_then(|start| places.get(start));
        let mut candidates = candidates.into_iter().flatten().rev().take(TRIES);
        let found = candidates
            .find(|&&at| text[at..].starts_with(token))
            .copied();
        starts.insert(symbol, found.unwrap_or(text.len()) as u32);
        text.extend_from_slice(if found.is_some() { &[] } else { token });
        while let Some(&start) = text[indexed..]
            .first_chunk()
            .filter(|_| token.len() >= HASHED)
        {
            places.entry(start).or_default().push(indexed);
            indexed += 1;
        }
    }
    model.text = text;
    let mut numbers = vec![0; uses.len()];
    for symbol in symbols {
        let Some(token) = rules.symbols.text(symbol) else {
            numbers[symbol as usize] = model.values.len() as u16;
            model.values.extend(rules.symbols.value(symbol));
            continue;
        };
        let last = rules.keys_in(symbol).next_back();
        let marked = last.and_then(|(key, tail)| {
            Some((parts.marks[usize::from(key)], u8::try_from(tail).ok()?))
        });
        let (mark, tail) = marked.filter(|&(mark, _)| mark > 0).unwrap_or((0, 0));
        numbers[symbol as usize] = model.tokens.len() as u16;
        model.tokens.push(Token {
            start: starts[&symbol],
            len: token.len() as u16,
            mark,
            tail,
        });
    }
    numbers
}

impl Builder<'_> {
    fn build_state(&self, context: usize, edges: &[(u32, u32)], numbers: &[u16]) -> State {
        let (situation, context) = self.fit.counts.contexts.items[context];
        let mut weights: Vec<u32> = edges.iter().map(|&(_, weight)| weight).collect();
        let escape = situation.map_or(0, |_| context.weight - weights.iter().sum::<u32>());
        weights.push(escape.max(1));
        let slot_cost = situation.map_or(ROOT_SLOT_COST, |_| SLOT_COST) * self.rules.strictness;
        let (precision, slots) = slots::divide(&weights, slot_cost);
        let edge = |(&(symbol, _), slots): (&(u32, u32), u16)| {
            let (field, next) = self.leads_to(situation.map(|s| s.history), symbol);
            let (value, token) = self.rules.symbols.halves(symbol);
            Edge {
                value: value.map(|value| numbers[value as usize]),
                token: token.map(|token| numbers[token as usize]),
                slots,
                field,
                next,
            }
        };
        // A fallback that mostly escapes too would only cost time.
        let mut fallback = context.fallback;
        while let wider = self.fit.counts.context(fallback)
            && wider.escape > wider.weight / 2
        {
            fallback = wider.fallback;
        }
        State {
            precision,
            fallback: self.states[fallback as usize],
            edges: edges.iter().zip(slots).map(edge).collect(),
        }
    }

    /// The field's state and the next state after `symbol`, in a state that knows `history`.
    fn leads_to(&self, history: Option<u32>, symbol: u32) -> (Option<u16>, Option<u16>) {
        let histories = &self.fit.histories;
        let (mut history, mut is_new) = (history, false);
        for (key, _) in self.rules.keys_in(symbol) {
            history = Some(history.map_or(key.into(), |history| histories.after(history, key)));
            is_new = true;
        }
        let Some(history) = history else {
            return (None, None);
        };
        let is_predictive = self
            .context(histories.key(history).into(), After::Symbol(symbol))
            .is_some();
        let after = if is_predictive {
            After::Symbol(symbol)
        } else {
            self.rules.after(symbol)
        };
        (
            is_new.then(|| self.state(history, After::Value)),
            (after != After::Value).then(|| self.state(history, after)),
        )
    }

    fn context(&self, history: u32, after: After) -> Option<u32> {
        (self.fit.counts.contexts).number(Some(Situation { history, after }))
    }

    /// The state of the most specific context that applies.
    fn state(&self, history: u32, after: After) -> u16 {
        let key = self.fit.histories.key(history).into();
        let context = self
            .context(history, after)
            .or_else(|| self.context(key, after));
        self.states[context.unwrap_or(ROOT) as usize]
    }
}
