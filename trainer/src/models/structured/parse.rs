//! The parse: the training text as a list of steps, and the table of the symbols that they use.
//! Training alternates between improving the parse and fitting a model to it.

use rustc_hash::FxHashMap;
use syllabary_core::methods::structured::{Alphabet, Extent, MAX_RUN, Source, Value};

use super::atoms;
use super::cost::{BIT, Cost};
use super::keys::Keys;

/// What an edge may do, before the model's text is laid out.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Symbol {
    Token(Box<[u8]>),
    Value(Value),
    /// The numbers of a value and of the token after it.
    Both(u32, u32),
}

#[derive(Clone, Copy)]
pub(super) struct Step {
    pub symbol: u32,
    pub len: u32,
    /// Where a copy from the same document starts.
    pub from: u32,
}

/// For each document, its steps.
pub(super) type Parse = Vec<Vec<Step>>;

/// Every symbol that training has considered. The first 256 are the single bytes.
pub(super) struct Symbols<'a> {
    pub keys: &'a Keys,
    pub alphabets: Vec<Alphabet>,
    known: Vec<Known>,
    numbers: FxHashMap<Symbol, u32>,
}

pub(super) struct Known {
    pub symbol: Symbol,
    /// The candidate keys in a token, each with the number of bytes after it.
    pub keys: Vec<(u16, usize)>,
    /// The symbols that replace a token of several bytes if the model leaves it out.
    pub parts: Vec<u32>,
    /// The cost of its extra bits.
    pub extra: Cost,
}

impl<'a> Symbols<'a> {
    pub fn new(keys: &'a Keys) -> Self {
        let mut symbols = Self {
            keys,
            alphabets: atoms::alphabets()
                .iter()
                .map(|a| Alphabet::new(a))
                .collect(),
            known: Vec::new(),
            numbers: FxHashMap::default(),
        };
        for byte in 0..=255 {
            symbols.add(Symbol::Token([byte].into()), Vec::new());
        }
        symbols
    }

    pub fn count(&self) -> usize {
        self.known.len()
    }

    pub fn get(&self, number: u32) -> &Known {
        &self.known[number as usize]
    }

    /// A token's bytes.
    pub fn text(&self, number: u32) -> Option<&[u8]> {
        match &self.get(number).symbol {
            Symbol::Token(text) => Some(text),
            _ => None,
        }
    }

    /// By symbol, how often `parse` has it, alone or as a part of a longer token.
    pub fn uses(&self, parse: &Parse) -> Vec<u32> {
        let mut uses = vec![0; self.count()];
        parse
            .iter()
            .flatten()
            .for_each(|step| uses[step.symbol as usize] += 1);
        // A token's parts have lower numbers than it has, so one backward pass is enough.
        for (symbol, known) in self.known.iter().enumerate().rev() {
            known
                .parts
                .iter()
                .for_each(|&part| uses[part as usize] += uses[symbol]);
        }
        uses
    }

    /// The run or copy, if it is one alone.
    pub fn value(&self, number: u32) -> Option<Value> {
        match self.get(number).symbol {
            Symbol::Value(value) => Some(value),
            _ => None,
        }
    }

    /// The numbers of its value and of its token.
    pub fn halves(&self, number: u32) -> (Option<u32>, Option<u32>) {
        match self.get(number).symbol {
            Symbol::Token(_) => (None, Some(number)),
            Symbol::Value(_) => (Some(number), None),
            Symbol::Both(value, token) => (Some(value), Some(token)),
        }
    }

    /// The step of a value and the token after it.
    pub fn both(&mut self, value: Step, token: Step) -> Step {
        Step {
            symbol: self.add(Symbol::Both(value.symbol, token.symbol), Vec::new()),
            len: value.len + token.len,
            from: value.from,
        }
    }

    /// Whether it is a token of several bytes.
    pub fn is_entry(&self, number: u32) -> bool {
        number >= 256 && self.text(number).is_some()
    }

    pub fn find(&self, text: &[u8]) -> Option<u32> {
        self.numbers.get(&Symbol::Token(text.into())).copied()
    }

    /// The step of a token that was not made by a join. If the model leaves it out, it is written
    /// as single bytes or as a run of digits.
    pub fn token(&mut self, text: &[u8]) -> Step {
        let number = match (text, self.find(text)) {
            (_, Some(number)) => number,
            (_, None) if text.len() <= MAX_RUN && text.iter().all(u8::is_ascii_digit) => {
                let run = self.run(atoms::DIGITS, text.len());
                self.add(Symbol::Token(text.into()), vec![run.symbol])
            }
            _ => self.add(
                Symbol::Token(text.into()),
                text.iter().map(|&b| b.into()).collect(),
            ),
        };
        self.step(number)
    }

    /// The step of a token that joins these.
    pub fn join(&mut self, text: &[u8], parts: &[Step]) -> Step {
        let parts = parts.iter().map(|part| part.symbol).collect();
        let number = self.add(Symbol::Token(text.into()), parts);
        self.step(number)
    }

    /// The step of a run of 1 to [`MAX_RUN`] bytes.
    pub fn run(&mut self, alphabet: u8, len: usize) -> Step {
        let len = len as u8;
        let number = self.add(Symbol::Value(Value::Run { alphabet, len }), Vec::new());
        self.step(number)
    }

    pub fn copy(&mut self, source: Source, extent: Extent) -> u32 {
        self.add(Symbol::Value(Value::Copy { source, extent }), Vec::new())
    }

    /// The step of a token or a run.
    pub fn step(&self, symbol: u32) -> Step {
        let len = match &self.get(symbol).symbol {
            Symbol::Token(text) => text.len() as u32,
            Symbol::Value(Value::Run { len, .. }) => (*len).into(),
            _ => unreachable!("a copy's length is not its symbol's"),
        };
        let from = 0;
        Step { symbol, len, from }
    }

    fn add(&mut self, symbol: Symbol, parts: Vec<u32>) -> u32 {
        /// About what a place in the model's text takes.
        const PASSAGE_BITS: u32 = 17;
        if let Some(&number) = self.numbers.get(&symbol) {
            return number;
        }
        let (mut keys, mut extra) = (Vec::new(), 0);
        match symbol {
            Symbol::Token(ref text) => {
                keys.extend((self.keys.find(text)).map(|found| (found.key, text.len() - found.end)))
            }
            Symbol::Both(value, token) => {
                (keys, extra) = (
                    self.get(token).keys.clone(),
                    (self.get(value).extra / BIT) as u32,
                )
            }
            Symbol::Value(Value::Run { alphabet, len }) => {
                extra = self.alphabets[usize::from(alphabet)].bits(len.into())
            }
            Symbol::Value(Value::Copy { source, extent }) => {
                extra = match source {
                    Source::Mark { .. } => 0,
                    Source::Back { bits } => bits.into(),
                    Source::Passage => PASSAGE_BITS,
                };
                extra += u32::from(extent.bits());
            }
        }
        self.numbers.insert(symbol.clone(), self.known.len() as u32);
        self.known.push(Known {
            symbol,
            keys,
            parts,
            extra: Cost::from(extra) * BIT,
        });
        self.known.len() as u32 - 1
    }
}

/// Each step of a document with the place where it starts.
pub(super) fn placed(steps: &[Step]) -> impl Iterator<Item = (usize, Step)> {
    steps.iter().scan(0, |at, &step| {
        *at += step.len as usize;
        Some((*at - step.len as usize, step))
    })
}
