//! Collects *passages*: long strings that several documents share, and that are expensive to write
//! with tokens. The model stores them for records to copy from.

use rustc_hash::FxHashMap;
use syllabary_core::methods::structured::{MAX_TOKEN, Source, Value, common_prefix};

use super::cost::{BIT, Cost};
use super::fit::Fit;
use super::parse::{Parse, Step, Symbols, placed};
use super::sharing::{ANCHOR, Sharing};
use super::tally::{Numbered, Tally};
use crate::corpus::Document;

const MAX_PASSAGE: usize = 1 << 15;
const MAX_BYTES: usize = 1 << 20;
/// What a passage, and each of its bytes, must save in one document.
const PASSAGE_COST: Cost = 64 * BIT;
const BYTE_COST: Cost = BIT / 4;
/// A passage neither starts nor ends with a step that costs less.
const CHEAP: Cost = 2 * BIT;

/// A step's bytes in its document, and its cost.
struct Priced {
    start: usize,
    end: usize,
    cost: Cost,
}

/// The passages, concatenated. Each is in `min_documents` documents or more, which is at least 2.
pub(super) fn collect(
    documents: &[Document],
    parse: &Parse,
    symbols: &Symbols,
    fit: &Fit,
    min_documents: u32,
) -> Vec<u8> {
    let price = |((start, step), &entry): ((usize, Step), _)| Priced {
        start,
        end: start + step.len as usize,
        cost: fit.cost(symbols, entry),
    };
    let priced = || {
        let steps = |(steps, entries)| Vec::from_iter(placed(steps).zip(entries).map(price));
        fit.documents(parse).map(steps).enumerate()
    };
    let is_costly = |step: &Priced| step.cost >= CHEAP;
    let mut sharing = Sharing::new(documents, min_documents);
    for (document, steps) in priced() {
        (steps.into_iter().filter(is_costly)).for_each(|step| sharing.add(document, step.start));
    }

    let (mut store, mut stored) = (Vec::new(), FxHashMap::<&[u8], usize>::default());
    for (document, steps) in priced() {
        let (text, mut done) = (&documents[document], 0);
        for (first, &Priced { start, .. }) in steps.iter().enumerate() {
            if start < done || !is_costly(&steps[first]) {
                continue;
            }
            let lengths = sharing.lengths(document, start, MAX_PASSAGE);
            let Some(&len) = lengths.get(min_documents as usize - 2) else {
                continue;
            };
            let known = stored.get(&text[start..start + ANCHOR]);
            let known = known.map_or(0, |&from| {
                common_prefix(&store[from..], &text[start..], len)
            });
            done = start + known;
            let within = &steps[first..steps.partition_point(|step| step.end <= start + len)];
            let Some(last) = within.iter().rposition(is_costly) else {
                continue;
            };
            let (within, end) = (&within[..=last], within[last].end);
            let new = within.iter().filter(|step| step.end > start + known);
            let worth: Cost = new.map(|step| step.cost).sum();
            let charge = PASSAGE_COST + (end - start) as Cost * BYTE_COST;
            if worth >= charge && store.len() + end - start <= MAX_BYTES {
                for step in within.iter().filter(|step| step.start + ANCHOR <= end) {
                    stored.insert(
                        &text[step.start..][..ANCHOR],
                        store.len() + step.start - start,
                    );
                }
                store.extend_from_slice(&text[start..end]);
                done = end;
            } else {
                // Skip ahead: a later start in the same match would give no better passage.
                done = done.max(start + len / 2);
            }
        }
    }
    store
}

/// Makes a token of each part of a passage that many documents copy exactly. A token costs fewer
/// bits than a copy, and the keys in it take the machine to the right field's state.
pub(super) fn promote(
    documents: &[Document],
    parse: &mut Parse,
    symbols: &mut Symbols,
    min_documents: u32,
) {
    const FEWEST_DOCUMENTS: u32 = 4;
    let (mut copied, mut sites) = (Numbered::<&[u8], Tally>::default(), Vec::new());
    for (document, steps) in parse.iter().enumerate() {
        for (number, (at, step)) in placed(steps).enumerate() {
            let is_passage = matches!(
                symbols.value(step.symbol),
                Some(Value::Copy {
                    source: Source::Passage,
                    ..
                })
            );
            if is_passage && step.len as usize <= MAX_TOKEN {
                let (text, tally) = copied.entry(&documents[document][at..][..step.len as usize]);
                tally.add(document as u32);
                sites.push((document, number, text as usize));
            }
        }
    }
    for (document, number, text) in sites {
        let (text, tally) = copied.items[text];
        if tally.documents >= min_documents.max(FEWEST_DOCUMENTS) {
            parse[document][number] = symbols.token(text);
        }
    }
}
