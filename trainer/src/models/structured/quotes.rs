//! Makes one token of a long text that several documents quote within a field.
//!
//! Joins would build it word by word, in many rounds, and would stop at each number in it.

use std::cmp::Reverse;
use std::ops::Range;

use syllabary_core::methods::structured::MAX_TOKEN;

use super::fit::Rules;
use super::parse::{Parse, Step, Symbols, placed};
use super::sharing::Sharing;
use super::tally::{Numbered, Tally};
use crate::corpus::Document;

const SHORTEST: usize = 64;
/// The most bytes in all of them together.
const MAX_BYTES: usize = 1 << 20;

/// The quotes, and where they stand. The parse must hold no copy.
pub(super) struct Quotes<'a> {
    quotes: Numbered<&'a [u8], Tally>,
    /// A document, some of its steps, and the number of their quote.
    sites: Vec<(usize, Range<usize>, u32)>,
}

impl<'a> Quotes<'a> {
    pub fn find(documents: &'a [Document], parse: &Parse, rules: Rules) -> Self {
        let stretches = || {
            let own = move |document: usize| {
                let stretches =
                    long_stretches(&documents[document], &parse[document], rules).into_iter();
                stretches.map(move |(first, bounds)| (document, first, bounds))
            };
            (0..parse.len()).flat_map(own)
        };
        let mut sharing = Sharing::new(documents, rules.min_documents);
        for (document, _, bounds) in stretches() {
            bounds.iter().for_each(|&at| sharing.add(document, at));
        }

        let (mut quotes, mut sites) = (Numbered::<_, Tally>::default(), Vec::new());
        for (document, first, bounds) in stretches() {
            let (mut step, end) = (0, bounds[bounds.len() - 1]);
            while let Some(&at) = bounds.get(step).filter(|&&at| at + SHORTEST <= end) {
                // The median, because a few documents match for longer by chance.
                let lengths = sharing.lengths(document, at, MAX_TOKEN.min(end - at));
                let len = lengths.get(lengths.len() / 2).copied().unwrap_or(0);
                let after = bounds.partition_point(|&bound| bound <= at + len) - 1;
                let text = &documents[document][at..bounds[after]];
                // Numbers change, and belong in no long token unless they stand among words.
                let signs = text
                    .iter()
                    .filter(|b| b.is_ascii_digit() || b.is_ascii_punctuation());
                if text.len() < SHORTEST || signs.count() * 6 > text.len() {
                    step += 1 + (after - step) / 4;
                    continue;
                }
                let (number, tally) = quotes.entry(text);
                tally.add(document as u32);
                sites.push((document, first + step..first + after, number));
                step = after;
            }
        }

        let mut order: Vec<_> = quotes.items.iter().enumerate().collect();
        order.sort_by_key(|(_, (_, tally))| Reverse(tally.documents));
        let (mut is_kept, mut bytes) = (vec![false; order.len()], 0);
        for (number, (text, tally)) in order {
            bytes += text.len();
            is_kept[number] = tally.documents >= rules.min_documents && bytes <= MAX_BYTES;
        }
        sites.retain(|&(.., number)| is_kept[number as usize]);
        Self { quotes, sites }
    }

    pub fn apply(self, parse: &mut Parse, symbols: &mut Symbols) {
        for (document, steps, number) in self.sites {
            let parts = &mut parse[document][steps];
            let token = symbols.join(self.quotes.items[number as usize].0, parts);
            parts.iter_mut().for_each(|part| part.len = 0);
            parts[0] = token;
        }
        parse
            .iter_mut()
            .for_each(|steps| steps.retain(|step| step.len > 0));
    }
}

/// The stretches of [`SHORTEST`] bytes or more between keys. Each is the number of its first step,
/// and the places where its steps start and where the last one ends.
fn long_stretches(text: &[u8], steps: &[Step], rules: Rules) -> Vec<(usize, Vec<usize>)> {
    let (mut stretches, mut first, mut bounds) = (Vec::new(), 0, vec![0]);
    for (number, (at, step)) in placed(steps).enumerate() {
        let end = at + step.len as usize;
        // A word of a much-quoted text can be mistaken for a key, since the words before it predict
        // it.
        let is_word =
            text[..at].ends_with(b" ") && !text[at..end].iter().any(|b| b":=".contains(b));
        let is_key = rules.keys_in(step.symbol).next().is_some() && !(is_word && step.len > 1);
        bounds.extend((!is_key).then_some(end));
        if is_key || number + 1 == steps.len() {
            if bounds[bounds.len() - 1] - bounds[0] >= SHORTEST {
                stretches.push((first, bounds.clone()));
            }
            bounds.clear();
            bounds.push(end);
            first = number + 1;
        }
    }
    stretches
}
