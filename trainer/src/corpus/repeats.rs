//! Expands documents with counts into a list of bounded size, in which each is repeated in
//! proportion to its count.
//!
//! The builders know nothing of counts: they see a common document many times. All the arithmetic
//! is on integers, so the list is the same on any machine.

use std::collections::BTreeMap;

use xxhash_rust::xxh3::xxh3_64;

use super::summary::OVERHEAD;

/// A scale of one, in fixed point.
const WHOLE: u128 = 1 << 64;

/// A document, and how often to list it.
pub(super) struct Counted<'a> {
    pub text: &'a [u8],
    pub count: u64,
    /// The fewest copies worth listing. Scaling down leaves at least this many, or none.
    pub least: u64,
    /// Decides whether a fraction of a copy is rounded up.
    dither: u64,
}

impl<'a> Counted<'a> {
    pub fn new(text: &'a [u8], count: u64) -> Self {
        Self {
            text,
            count,
            least: 0,
            dither: xxh3_64(text),
        }
    }

    /// The bytes of the budget that one copy takes.
    pub fn weight(&self) -> usize {
        self.text.len() + OVERHEAD
    }
}

/// The documents' indices, each as often as its count or, if that would not fit in `byte_budget`,
/// in proportion to it. Any consecutive part of the list is a representative sample. Documents that
/// all occur once stay in their order.
pub(super) fn list(documents: &[Counted], byte_budget: usize) -> Vec<usize> {
    spread(&fit(documents, byte_budget as u64))
}

/// The copies of each document, at the largest scale that fits.
fn fit(documents: &[Counted], byte_budget: u64) -> Vec<u64> {
    let weigh = |document: &Counted, copies: u64| copies.saturating_mul(document.weight() as u64);
    // As many documents as fit in half of the budget are listed at any scale, so that a few very
    // common ones cannot crowd out all variety.
    let mut reserve = byte_budget / 2;
    let reserved = |document: &Counted| {
        let left = reserve.checked_sub(weigh(document, document.least));
        reserve = left.unwrap_or(reserve);
        left.is_some()
    };
    let reserved: Vec<bool> = documents.iter().map(reserved).collect();
    let copies = |scale: u128| {
        documents
            .iter()
            .zip(&reserved)
            .map(move |(document, &reserved)| {
                let share =
                    (u128::from(document.count) * scale + u128::from(document.dither)) / WHOLE;
                // Cap the minimum number of copies, so that one long document cannot force down the
                // scale of all the others.
                let affordable = (byte_budget / 2 / document.weight() as u64).max(1);
                match share > 0 || reserved {
                    true => (share as u64).max(document.least.min(affordable)),
                    false => 0,
                }
            })
    };
    let fits = |scale| {
        let weights = documents
            .iter()
            .zip(copies(scale))
            .map(|(d, n)| weigh(d, n));
        weights.fold(0, u64::saturating_add) <= byte_budget
    };
    if fits(WHOLE) {
        return copies(WHOLE).collect();
    }
    let (mut fitting, mut too_large) = (0, WHOLE);
    while too_large - fitting > 1 {
        match fitting.midpoint(too_large) {
            middle if fits(middle) => fitting = middle,
            middle => too_large = middle,
        }
    }
    copies(fitting).collect()
}

/// Documents with equally many copies take turns, and each such group is stretched evenly over the
/// whole list.
fn spread(copies: &[u64]) -> Vec<usize> {
    let mut groups: BTreeMap<u64, Vec<usize>> = BTreeMap::new();
    for (index, &count) in copies.iter().enumerate() {
        groups.entry(count).or_default().push(index);
    }
    let mut placed: Vec<(u64, usize)> = Vec::new();
    for (count, members) in groups {
        let turns = count * members.len() as u64;
        let place = |turn: u64| ((2 * turn + 1) << 32) / turns;
        placed.extend((0..turns).map(place).zip(members.into_iter().cycle()));
    }
    placed.sort_unstable();
    placed.into_iter().map(|(_, index)| index).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn copies_are_spread_evenly_among_the_other_documents() {
        assert_eq!(spread(&[1, 0, 4, 1]), [2, 0, 2, 2, 3, 2]);
        assert_eq!(spread(&[2, 2, 2]), [0, 1, 2, 0, 1, 2]);
    }

    #[test]
    fn a_set_that_fills_the_room_by_itself_is_thinned_in_proportion() {
        let texts: Vec<_> = (0..1000).map(|number| format!("{number:6}")).collect();
        let counts = [1000, 4].into_iter().chain([1; 998]);
        let counted = texts.iter().zip(counts).map(|(text, count)| Counted {
            least: count.min(4),
            ..Counted::new(text.as_bytes(), count)
        });
        let copies = fit(&Vec::from_iter(counted), 1000 * 30);
        assert_eq!(copies.iter().sum::<u64>(), 1000);
        assert!((300..=500).contains(&copies[0]) && copies[1] == 4);
        assert!(copies[2..].iter().all(|&count| count <= 1));
    }
}
