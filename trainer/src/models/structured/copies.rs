//! Finds the fields that repeat an earlier field of their record, and turns them into copies.
//!
//! A *mark* remembers where a key's value starts, so a copy from it needs no distance. A copy's
//! *extent* says where it ends, by a length or a delimiter; this module also picks the cheapest.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;
use syllabary_core::methods::structured::{
    Extent, MARKS, MAX_LENGTH_BITS, Source, Value, common_prefix, until,
};

use super::cost::{BIT, Cost, EDGE_COST, STEP_COST, bits, edge_bits};
use super::fit::{Fit, Rules};
use super::parse::{Parse, Step, Symbol, Symbols, placed};
use super::tally::{Numbered, Tally};
use crate::corpus::Document;

const SHORTEST: usize = 2;
const LONGEST: usize = 255;
/// How many earlier positions with the same first bytes are tried.
const DEPTH: usize = 12;
/// About what it costs to say where a copy ends.
const END_COST: Cost = 2 * BIT;
/// The penalty for each [`Link`], since the encoder must try it whenever it is in that context.
const LINK_COST: Cost = 24 * BIT;
/// An extent with fewer uses in its context would get no edge there.
const FEWEST_USES: u32 = 4;

/// By key, the mark that is set after it, or 0.
pub(super) type Marks = Vec<u8>;

/// A context, the key of the field to copy from, and how far into its value.
type Link = (u32, u16, u8);

/// Steps that a copy could replace.
pub(super) struct Site {
    link: u32,
    document: usize,
    first: usize,
    /// Whole steps, and then perhaps the first bytes of a run.
    steps: usize,
    part_of_run: usize,
    from: usize,
    len: usize,
    saved: Cost,
}

/// The copies from marks that would pay.
pub(super) struct Links {
    links: Numbered<Link, (Tally, Cost)>,
    sites: Vec<Site>,
}

impl Links {
    pub fn find(documents: &[Document], parse: &Parse, rules: Rules, fit: &Fit) -> Self {
        let mut found = Self {
            links: Numbered::default(),
            sites: Vec::new(),
        };
        for (document, (steps, entries)) in fit.documents(parse).enumerate() {
            found.search(document, &documents[document], steps, entries, rules, fit);
        }
        for ((context, ..), (tally, saved)) in &mut found.links.items {
            let (count, total) = (tally.count, fit.counts.context(*context).count);
            let others = Cost::from(total - count) * bits(total - count, total);
            *saved -= Cost::from(count) * edge_bits(count, total) + others + LINK_COST;
            if tally.documents < rules.min_documents.max(3) {
                *saved = 0;
            }
        }
        found
            .sites
            .retain(|site| found.links.items[site.link as usize].1.1 > 0);
        found
    }

    fn search(
        &mut self,
        document: usize,
        text: &[u8],
        steps: &[Step],
        entries: &[u32],
        rules: Rules,
        fit: &Fit,
    ) {
        // By key, where its last value starts. By place in a value: the key, that start, and the
        // place before it with the same two bytes.
        let mut starts = FxHashMap::<u16, usize>::default();
        let mut places: Vec<(usize, u16, usize, usize)> = Vec::new();
        let (mut latest, mut field) = (FxHashMap::<&[u8], usize>::default(), None);
        for (first, (at, step)) in placed(steps).enumerate() {
            let mut next = text
                .get(at..at + SHORTEST)
                .and_then(|pair| latest.get(pair))
                .copied();
            for _ in 0..DEPTH {
                let Some(&(from, key, start, earlier)) = next.and_then(|next| places.get(next))
                else {
                    break;
                };
                next = Some(earlier);
                let len = common_prefix(&text[from..], &text[at..], LONGEST);
                let mut site = Site {
                    link: 0,
                    document,
                    first,
                    steps: 0,
                    part_of_run: 0,
                    from,
                    len: 0,
                    saved: -END_COST - STEP_COST,
                };
                site.cover(len, &steps[first..], &entries[first..], rules, fit);
                if site.len >= SHORTEST && site.saved > 0 && starts[&key] == start {
                    let context = fit.counts.context_of(entries[first]);
                    let (link, (tally, saved)) =
                        self.links.entry((context, key, (from - start) as u8));
                    tally.add(document as u32);
                    (*saved, site.link) = (*saved + site.saved, link);
                    self.sites.push(site);
                }
            }
            let end = at + step.len as usize;
            if let Some((key, tail)) = rules.keys_in(step.symbol).next_back() {
                field = (tail <= 255).then_some((key, end - tail));
                starts.extend(field);
            }
            if let Some((key, start)) = field {
                for from in at.max(start)..end.min(start + 256).min(text.len() + 1 - SHORTEST) {
                    let earlier = latest.insert(&text[from..from + SHORTEST], places.len());
                    places.push((from, key, start, earlier.unwrap_or(usize::MAX)));
                }
            }
        }
    }

    /// Gives marks to the keys that are most worth copying from, and makes the copies.
    pub fn apply(self, parse: &mut Parse, symbols: &mut Symbols, marks: &mut Marks) {
        let links = &self.links.items;
        let mut worth = vec![0; marks.len()];
        for &((_, key, _), (_, saved)) in links {
            worth[usize::from(key)] += saved.max(0);
        }
        let mut wanted: Vec<_> = (0..marks.len())
            .filter(|&key| worth[key] > 0 && marks[key] == 0)
            .collect();
        wanted.sort_by_key(|&key| Reverse(worth[key]));
        let free: Vec<u8> = (1..MARKS as u8)
            .filter(|mark| !marks.contains(mark))
            .collect();
        wanted
            .into_iter()
            .zip(free)
            .for_each(|(key, mark)| marks[key] = mark);

        for sites in self.sites.chunk_by(|a, b| a.document == b.document) {
            let old = std::mem::take(&mut parse[sites[0].document]);
            let (new, mut done) = (&mut parse[sites[0].document], 0);
            for rivals in sites.chunk_by(|a, b| a.first == b.first) {
                let link = |site: &Site| links[site.link as usize];
                let marked = rivals
                    .iter()
                    .filter(|site| marks[usize::from(link(site).0.1)] > 0);
                let best = marked.max_by_key(|site| site.saved + bits(1, link(site).1.0.count));
                let Some(site) = best.filter(|site| site.first >= done) else {
                    continue;
                };
                let (_, key, skip) = link(site).0;
                let mark = marks[usize::from(key)];
                new.extend(&old[done..site.first]);
                new.push(Step {
                    symbol: symbols.copy(Source::Mark { mark, skip }, octave(site.len)),
                    len: site.len as u32,
                    from: site.from as u32,
                });
                done = site.first + site.steps;
                if site.part_of_run > 0
                    && let Some(Value::Run { alphabet, len }) = symbols.value(old[done].symbol)
                {
                    new.push(symbols.run(alphabet, usize::from(len) - site.part_of_run));
                    done += 1;
                }
            }
            new.extend(&old[done..]);
        }
    }
}

impl Site {
    /// Extends the site over the steps that lie within `len` bytes and stay in the field.
    fn cover(&mut self, len: usize, steps: &[Step], entries: &[u32], rules: Rules, fit: &Fit) {
        let mut whole = (self.steps, self.len, self.saved);
        for (step, &entry) in steps.iter().zip(entries) {
            let (left, cost) = (len - self.len, fit.cost(rules.symbols, entry));
            let known = rules.symbols.get(step.symbol);
            if step.len as usize > left
                && left > 0
                && matches!(known.symbol, Symbol::Value(Value::Run { .. }))
            {
                self.saved += known.extra * left as Cost / Cost::from(step.len);
                (self.len, self.part_of_run) = (len, left);
                return;
            }
            if step.len as usize > left || rules.keys_in(step.symbol).next().is_some() {
                break;
            }
            // A step that is nearly certain will be joined to its neighbour anyway.
            self.saved += cost + STEP_COST.min(2 * cost);
            (self.steps, self.len) = (self.steps + 1, self.len + step.len as usize);
            // Punctuation after a value belongs to the next key.
            if !(rules.symbols.text(step.symbol))
                .is_some_and(|text| text.iter().all(u8::is_ascii_punctuation))
            {
                whole = (self.steps, self.len, self.saved);
            }
        }
        (self.steps, self.len, self.saved) = whole;
    }
}

/// The extent for the lengths from the largest power of two that is at most `len` up to the next
/// power of two. Such a range is an *octave*.
pub(super) fn octave(len: usize) -> Extent {
    let bits = (len.ilog2() as u8).min(MAX_LENGTH_BITS);
    let least = 1 << bits;
    Extent::Length { least, bits }
}

/// Gives each copy the extent that is the cheapest among the copies of its context and source.
pub(super) fn choose_extents(
    documents: &[Document],
    parse: &mut Parse,
    symbols: &mut Symbols,
    fit: &Fit,
) {
    let mut copies = Vec::new();
    let mut counts = FxHashMap::<(u32, Source, Extent), u32>::default();
    for (document, (steps, entries)) in fit.documents(parse).enumerate() {
        for (number, (at, step)) in placed(steps).enumerate() {
            let Some(Value::Copy { source, .. }) = symbols.value(step.symbol) else {
                continue;
            };
            let (len, mut extents) = (step.len as usize, vec![octave(step.len as usize)]);
            if let Ok(least) = u16::try_from(len) {
                extents.push(Extent::Length { least, bits: 0 });
            }
            if source != Source::Passage {
                let seen = &documents[document][step.from as usize..at];
                let end = seen
                    .get(len)
                    .filter(|&&byte| until(seen, byte) == Some(len));
                extents.extend(end.map(|&byte| Extent::Until(byte)));
            }
            extents.dedup();
            let context = fit.counts.context_of(entries[number]);
            for &extent in &extents {
                *counts.entry((context, source, extent)).or_default() += 1;
            }
            copies.push((document, number, context, source, extents));
        }
    }
    for (document, number, context, source, extents) in copies {
        let cost = |extent: &&Extent| {
            let count = counts[&(context, source, **extent)];
            let extra = Cost::from(extent.bits()) * BIT;
            // The root has an edge for each octave, and for no other extent.
            let is_usable = count >= FEWEST_USES || **extent == extents[0];
            (
                !is_usable,
                extra - bits(1, count) + EDGE_COST / Cost::from(count),
            )
        };
        let best = extents.iter().min_by_key(cost).unwrap_or(&extents[0]);
        parse[document][number].symbol = symbols.copy(source, *best);
    }
}
