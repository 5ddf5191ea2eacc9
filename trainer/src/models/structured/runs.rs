//! Replaces several short steps by one run, which stores their bytes directly, where that costs
//! less. Dynamic programming finds the best replacements.

use super::atoms;
use super::cost::{BIT, Cost, STEP_COST};
use super::fit::Fit;
use super::parse::{Parse, Step, Symbol, Symbols, placed};
use crate::corpus::Document;
use syllabary_core::methods::structured::{MAX_RUN, Value};

/// The most steps that one run replaces.
const MAX_STEPS: usize = 24;

pub(super) fn gather(documents: &[Document], parse: &mut Parse, symbols: &mut Symbols, fit: &Fit) {
    let mut holders = [0u8; 256];
    for (number, alphabet) in atoms::alphabets().iter().enumerate() {
        alphabet
            .iter()
            .for_each(|&byte| holders[usize::from(byte)] |= 1 << number);
    }
    // About what it costs to choose a run's edge.
    let overhead = BIT + STEP_COST;
    let mut entries = &fit.entries[..];
    for (text, steps) in documents.iter().zip(parse) {
        let (own, rest) = entries.split_at(steps.len());
        entries = rest;
        let price = |((at, step), &entry): ((usize, Step), _)| {
            let (known, bytes) = (symbols.get(step.symbol), &text[at..][..step.len as usize]);
            let is_free =
                known.keys.is_empty() && !matches!(known.symbol, Symbol::Value(Value::Copy { .. }));
            let alphabets = bytes
                .iter()
                .fold(u8::MAX, |all, &byte| all & holders[usize::from(byte)]);
            (
                step,
                if is_free { alphabets } else { 0 },
                fit.cost(symbols, entry) + STEP_COST,
            )
        };
        let priced: Vec<_> = placed(steps).zip(own).map(price).collect();
        let starts: Vec<_> = placed(steps).map(|(at, _)| at).collect();

        // From the end: the most that the steps from each on can save, and how they start.
        let mut best = vec![(0, None); priced.len() + 1];
        for first in (0..priced.len()).rev() {
            best[first] = (best[first + 1].0, None);
            let (mut alphabets, mut len, mut cost) = (u8::MAX, 0, 0);
            for (last, (step, own, price)) in priced.iter().enumerate().skip(first).take(MAX_STEPS)
            {
                (alphabets, len, cost) = (alphabets & own, len + step.len as usize, cost + price);
                if alphabets == 0 || len > MAX_RUN {
                    break;
                }
                // The alphabets are listed from the smallest to the largest.
                let alphabet = alphabets.trailing_zeros() as usize;
                let run = Cost::from(symbols.alphabets[alphabet].bits(len)) * BIT + overhead;
                let saved = cost - run + best[last + 1].0;
                let is_text = alphabet == usize::from(atoms::ANY_BYTE)
                    && str::from_utf8(&text[starts[first]..][..len])
                        .is_ok_and(|text| !text.contains(char::is_control));
                if last > first && !is_text && saved > best[first].0 {
                    best[first] = (saved, Some((last + 1, alphabet as u8, len)));
                }
            }
        }
        steps.clear();
        let mut at = 0;
        while at < priced.len() {
            let (next, step) = match best[at].1 {
                Some((next, alphabet, len)) => (next, symbols.run(alphabet, len)),
                None => (at + 1, priced[at].0),
            };
            steps.push(step);
            at = next;
        }
    }
}
