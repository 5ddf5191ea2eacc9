//! The state of training between rounds, and the operations that improve it.

use std::cmp::Reverse;

use rayon::prelude::*;
use syllabary_core::methods::structured::{
    MAX_LENGTH_BITS, MAX_RUN, MIN_PASSAGE, MIN_REPEAT, Parsed, Source, Structured, WINDOW,
};
use syllabary_core::{Effort, Section};

use super::copies::{self, Links, Marks};
use super::cost::{Cost, STEP_COST};
use super::fit::{Fit, Rules};
use super::keys::Keys;
use super::machine::{self, Machine, Parts};
use super::parse::{Parse, Step, Symbols};
use super::quotes::Quotes;
use super::{atoms, endings, joins, passages, runs, seed};
use crate::corpus::Document;
use crate::models::fitting;
use crate::{Options, Result};

/// Trimming keeps some number of thousandths of a model. This number keeps all of it.
const WHOLE: usize = 1000;

pub(super) struct Training<'a> {
    pub documents: &'a [Document],
    pub parse: Parse,
    pub symbols: Symbols<'a>,
    /// By candidate key, whether it is used as a key.
    pub keys: Vec<bool>,
    pub max_entries: usize,
    marks: Marks,
    passages: Vec<u8>,
    /// The symbols that any record may need, however rare they are.
    general: Vec<u32>,
    min_documents: u32,
}

impl<'a> Training<'a> {
    /// With `is_frugal`, for a small budget, the root gets fewer kinds of runs and copies.
    pub fn new(
        documents: &'a [Document],
        keys: &'a Keys,
        options: &Options,
        is_frugal: bool,
    ) -> Self {
        // What occurs in only one document predicts nothing, even if the user allows storing it.
        let min_documents = options.min_documents.clamp(2, u32::MAX as usize) as u32;
        let mut symbols = Symbols::new(keys);
        Self {
            documents,
            general: general_symbols(&mut symbols, is_frugal),
            parse: seed::parse(documents, min_documents, &mut symbols),
            symbols,
            keys: keys.likely.clone(),
            max_entries: options.max_entries.unwrap_or(usize::MAX),
            marks: vec![0; keys.count()],
            passages: Vec::new(),
            min_documents,
        }
    }

    pub fn rules(&self) -> Rules<'_> {
        Rules {
            symbols: &self.symbols,
            keys: &self.keys,
            min_documents: self.min_documents,
            // Without a higher penalty, a large training set would justify more states than a
            // processor's cache holds.
            strictness: 1 + (self.documents.len() / 333).min(12) as Cost,
        }
    }

    fn fit(&self) -> Fit {
        Fit::new(self.rules(), &self.parse)
    }

    /// The model of a parse. Its rules get stricter until it fits the format's limits, as it must
    /// in the end: the root alone, with no entries, does.
    pub fn machine(&self, rules: Rules, parse: &Parse) -> Machine {
        self.machine_of(rules, self.parts(), parse)
    }

    /// The section, trimmed to the `byte_budget` if there is one.
    pub fn within(&self, byte_budget: Option<usize>) -> Result<Section> {
        match byte_budget {
            Some(byte_budget) => Ok(self.fitted(byte_budget)?.1),
            None => Ok(self.trimmed(WHOLE).model.section()),
        }
    }

    /// Parses the documents again with the model trimmed to `byte_budget`, so that the next fit
    /// reflects what was trimmed away.
    pub fn parse_within(&mut self, byte_budget: Option<usize>, effort: Effort) -> Result<()> {
        let kept = match byte_budget {
            Some(byte_budget) => self.fitted(byte_budget)?.0,
            None => WHOLE,
        };
        self.parse_with(self.trimmed(kept), self.documents, effort);
        Ok(())
    }

    /// The most thousandths of the model that fit in `byte_budget`, and their section.
    fn fitted(&self, byte_budget: usize) -> Result<(usize, Section)> {
        let most = if byte_budget > 0 { WHOLE } else { 0 };
        fitting::largest(byte_budget, most, most, |kept| {
            Ok(self.trimmed(kept).model.section())
        })
    }

    /// The model with the share `kept` / [`WHOLE`] of its entries and passages. The number of
    /// documents that an edge must be used in rises in inverse proportion.
    fn trimmed(&self, kept: usize) -> Machine {
        let (mut rules, mut parts) = (self.rules(), self.parts());
        if kept < WHOLE {
            let scale = |count: usize| (count as u64 * kept as u64 / WHOLE as u64) as usize;
            let entries = self.trimmed(WHOLE).model.tokens.len().saturating_sub(256);
            parts.max_entries = parts.max_entries.min(scale(entries));
            parts.passages = &parts.passages[..scale(parts.passages.len())];
            let documents =
                (u64::from(rules.min_documents) * WHOLE as u64).checked_div(kept as u64);
            rules.min_documents = documents
                .and_then(|d| d.try_into().ok())
                .unwrap_or(u32::MAX);
        }
        self.machine_of(rules, parts, &self.parse)
    }

    fn parts(&self) -> Parts<'_> {
        Parts {
            marks: &self.marks,
            passages: &self.passages,
            general: &self.general,
            max_entries: self.max_entries.min(machine::MAX_ENTRIES),
        }
    }

    fn machine_of(&self, mut rules: Rules, mut parts: Parts, parse: &Parse) -> Machine {
        loop {
            if let Some(machine) = machine::build(rules, &Fit::new(rules, parse), parts) {
                return machine;
            }
            rules.strictness += rules.strictness.min(64);
            rules.min_documents = rules.min_documents.saturating_add(rules.min_documents / 2);
            parts.max_entries = parts.max_entries * 4 / 5;
        }
    }

    pub fn find_quotes(&mut self) {
        let quotes = Quotes::find(self.documents, &self.parse, self.rules());
        quotes.apply(&mut self.parse, &mut self.symbols);
    }

    pub fn find_copies(&mut self) {
        let links = Links::find(self.documents, &self.parse, self.rules(), &self.fit());
        links.apply(&mut self.parse, &mut self.symbols, &mut self.marks);
        let fit = self.fit();
        copies::choose_extents(self.documents, &mut self.parse, &mut self.symbols, &fit);
    }

    /// A join must save `charge` per cent of its penalty.
    pub fn join(&mut self, charge: Cost) {
        let fit = self.fit();
        let (parse, symbols) = (&mut self.parse, &mut self.symbols);
        joins::join(
            self.documents,
            parse,
            symbols,
            &fit,
            self.min_documents,
            charge,
        );
    }

    pub fn gather_runs(&mut self) {
        let fit = self.fit();
        runs::gather(self.documents, &mut self.parse, &mut self.symbols, &fit);
    }

    pub fn attach_endings(&mut self) {
        let fit = self.fit();
        endings::attach(&mut self.parse, &mut self.symbols, &fit, self.min_documents);
    }

    pub fn collect_passages(&mut self) {
        let (fit, min_documents) = (self.fit(), self.min_documents);
        self.passages = passages::collect(
            self.documents,
            &self.parse,
            &self.symbols,
            &fit,
            min_documents,
        );
    }

    /// Gives the root the parts of the common tokens, for records that have one part on its own.
    pub fn keep_parts(&mut self) {
        const MAX_PARTS: usize = 4000;
        let uses = self.symbols.uses(&self.parse);
        let enough = (self.documents.len() as u32 / 100).max(4);
        let is_common = |&symbol: &u32| {
            let len = self.symbols.text(symbol).map_or(0, <[u8]>::len);
            uses[symbol as usize] >= enough && (3..=64).contains(&len)
        };
        let mut parts: Vec<u32> = (0..uses.len() as u32).filter(is_common).collect();
        parts.sort_by_key(|&symbol| Reverse(uses[symbol as usize]));
        self.general.extend(parts.into_iter().take(MAX_PARTS));
        self.general.sort_unstable();
        self.general.dedup();
    }

    /// Replaces the parse with the encoder's parse of `documents`, under the model so far.
    pub fn reparse(&mut self, documents: &'a [Document], effort: Effort) {
        self.parse_with(self.trimmed(WHOLE), documents, effort);
    }

    fn parse_with(&mut self, machine: Machine, documents: &'a [Document], effort: Effort) {
        let Machine { model, symbols } = machine;
        let mut coder = Structured::new(&model);
        coder.step_cost = STEP_COST as u32;
        let step = |parsed: Parsed| Step {
            symbol: symbols[usize::from(parsed.state)][parsed.edge],
            len: parsed.len,
            from: parsed.from,
        };
        let steps = |text: &Document| coder.parse(text, effort).into_iter().map(step).collect();
        (self.documents, self.parse) = (documents, documents.par_iter().map(steps).collect());
        passages::promote(
            documents,
            &mut self.parse,
            &mut self.symbols,
            self.min_documents,
        );
    }
}

/// The keys, runs of every length from each alphabet, and copies of every distance and length.
/// If `is_frugal`, longer runs come only in powers of two, and copies only short and from near by.
fn general_symbols(symbols: &mut Symbols, is_frugal: bool) -> Vec<u32> {
    let keys = symbols.keys;
    // A new key will have an old one's punctuation, and an old one may get other punctuation.
    let texts = (1..keys.count() as u16).flat_map(|key| {
        let (whole, name) = (keys.text(key), keys.name(key));
        [whole, name, &whole[name.len()..]]
    });
    let texts = texts.filter(|text| text.len() > 1);
    let mut general = Vec::from_iter(texts.map(|text| symbols.token(text).symbol));
    for alphabet in 0..symbols.alphabets.len() as u8 {
        let lengths = match alphabet {
            atoms::DIGITS => 1..=20,
            atoms::ANY_BYTE => 1..=MAX_RUN,
            atoms::LETTERS => 2..=20,
            _ => 2..=MAX_RUN,
        };
        let lengths = lengths.filter(|&len| !is_frugal || len <= 4 || len.is_power_of_two());
        general.extend(lengths.map(|len| symbols.run(alphabet, len).symbol));
    }
    let (distance_bits, length_bits) = match is_frugal {
        true => (12, 6),
        false => (WINDOW.ilog2() as u8, MAX_LENGTH_BITS.into()),
    };
    let distances = (0..distance_bits).map(|bits| (Source::Back { bits }, MIN_REPEAT));
    for (source, shortest) in distances.chain([(Source::Passage, MIN_PASSAGE)]) {
        for bits in shortest.ilog2()..=length_bits {
            general.push(symbols.copy(source, copies::octave(1 << bits)));
        }
    }
    general.sort_unstable();
    general.dedup();
    general
}
