//! Merges a run or a copy with the token that usually follows it, into one step.
//!
//! Most runs and copies end a field. The next key then costs almost no bits, but would still take
//! the time of a whole step to decode.

use syllabary_core::methods::structured::{Extent, Value};

use super::counts::ROOT;
use super::fit::Fit;
use super::parse::{Parse, Symbols};
use super::tally::{Numbered, Tally};

/// A token must follow at least one in this many of the value's uses.
const RAREST: u32 = 200;

pub(super) fn attach(parse: &mut Parse, symbols: &mut Symbols, fit: &Fit, min_documents: u32) {
    // If a copy's length is in its extra bits, the encoder does not know where to look for a token.
    let is_open = |value| {
        matches!(
            value,
            Value::Copy {
                extent: Extent::Length { bits: 1.., .. },
                ..
            }
        )
    };
    let mut pairs = Numbered::<(u32, u32), Tally>::default();
    let mut sites = Vec::new();
    for (document, (steps, entries)) in (0..).zip(fit.documents(parse)) {
        for (at, pair) in steps.windows(2).enumerate() {
            let is_value = symbols
                .value(pair[0].symbol)
                .is_some_and(|value| !is_open(value));
            if is_value && symbols.text(pair[1].symbol).is_some() {
                let (number, tally) =
                    pairs.entry((fit.counts.entry(entries[at]).coded_by, pair[1].symbol));
                tally.add(document);
                // The first few occurrences are not merged, so that each half keeps an edge of its
                // own for records in which the other half differs.
                if tally.documents > min_documents {
                    sites.push((document as usize, at, number as usize));
                }
            }
        }
    }
    for (document, at, number) in sites {
        let ((entry, _), tally) = pairs.items[number];
        let is_usual = tally.documents / 2 >= min_documents
            && tally.count * RAREST >= fit.counts.entry(entry).tally.count;
        if is_usual && fit.counts.context_of(entry) != ROOT {
            let steps = &mut parse[document];
            steps[at] = symbols.both(steps[at], steps[at + 1]);
            steps[at + 1].len = 0;
        }
    }
    parse
        .iter_mut()
        .for_each(|steps| steps.retain(|step| step.len > 0));
}
