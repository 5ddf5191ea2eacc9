//! Suffix array construction in linear time, by induced sorting (SA-IS, of Nong, Zhang and Chan).
//!
//! A suffix is *S-type* if it is smaller than the next one, and *L-type* otherwise; the last is
//! L-type. An *LMS* (leftmost S) suffix is an S-type suffix after an L-type one. Once the LMS
//! suffixes are sorted, two scans sort all the others. The same two scans sort the *LMS
//! substrings*, which run from each LMS position to the next. Their ranks form a text of at most
//! half the length, and sorting its suffixes recursively sorts the LMS suffixes.

use alloc::vec;
use alloc::vec::Vec;

use super::{AHEAD, Symbol, bucket_bounds};
use crate::cpu::prefetch;

/// Set in an entry whose suffix follows an S-type one.
const AFTER_S_TYPE: u32 = 1 << 31;

/// The starts of the suffixes of `text`, smallest suffix first.
///
/// # Panics
///
/// If a symbol is not below `alphabet`, or if `text` has 2^31 symbols or more.
pub fn suffix_array<S: Symbol>(text: &[S], alphabet: usize) -> Vec<u32> {
    assert!(text.len() < AFTER_S_TYPE as usize);
    let mut order = vec![0; text.len()];
    sort(text, alphabet, &mut order);
    order
}

/// Fills `order`, which holds zeros. The recursion also uses it for the shorter text and its order.
fn sort<S: Symbol>(text: &[S], alphabet: usize, order: &mut [u32]) {
    if text.len() < 2 {
        return;
    }
    let lms = LmsPositions::of(text);
    let bounds = bucket_bounds(text, alphabet);
    if lms.count > 0 {
        sort_lms_substrings(text, &bounds, &lms, order);
        sort_lms_suffixes(text, &lms, order);
    }
    spread_lms_suffixes(text, &bounds, lms.count, order);
    induce::<S, true>(text, &bounds, order);
}

/// A bitmap of the LMS positions of a text.
struct LmsPositions {
    words: Vec<u64>,
    count: usize,
}

impl LmsPositions {
    fn of<S: Symbol>(text: &[S]) -> Self {
        let mut words = vec![0u64; text.len().div_ceil(64)];
        let (mut next, mut is_s_type) = (S::default(), false);
        for (word, symbols) in words.iter_mut().zip(text.chunks(64)).rev() {
            for &symbol in symbols.iter().rev() {
                is_s_type = symbol.index() < next.index() + usize::from(is_s_type);
                *word = *word << 1 | u64::from(is_s_type);
                next = symbol;
            }
        }
        let (mut was_s_type, mut count) = (1, 0);
        for word in &mut words {
            (*word, was_s_type) = (*word & !(*word << 1 | was_s_type), *word >> 63);
            count += word.count_ones() as usize;
        }
        Self { words, count }
    }

    #[inline]
    fn for_each(&self, mut visit: impl FnMut(usize)) {
        for (index, &(mut word)) in self.words.iter().enumerate() {
            while word != 0 {
                visit(64 * index + word.trailing_zeros() as usize);
                word &= word - 1;
            }
        }
    }
}

/// Puts the LMS positions at the front of `order`, sorted by their LMS substrings.
fn sort_lms_substrings<S: Symbol>(
    text: &[S],
    bounds: &[u32],
    lms: &LmsPositions,
    order: &mut [u32],
) {
    let mut tails = bounds[1..].to_vec();
    lms.for_each(|start| {
        let tail = &mut tails[text[start].index()];
        *tail -= 1;
        order[*tail as usize] = start as u32;
    });
    drop(tails);
    induce::<S, false>(text, bounds, order);
    let mut kept = 0;
    for place in 0..order.len() {
        let start = core::mem::take(&mut order[place]);
        order[kept] = start;
        kept += usize::from(start != 0);
    }
}

/// Goes on to sort the LMS positions at the front of `order` by their whole suffixes.
fn sort_lms_suffixes<S: Symbol>(text: &[S], lms: &LmsPositions, order: &mut [u32]) {
    let (sorted, spare) = order.split_at_mut(lms.count);
    let alphabet = rank_lms_substrings(text, lms, sorted, spare);
    if alphabet == lms.count {
        return;
    }
    let mut len = 0;
    lms.for_each(|start| {
        spare[len] = spare[start / 2];
        len += 1;
    });
    sorted.fill(0);
    sort(&spare[..len], alphabet, sorted);

    let mut len = 0;
    lms.for_each(|start| {
        spare[len] = start as u32;
        len += 1;
    });
    for entry in sorted {
        *entry = spare[*entry as usize];
    }
}

/// Writes each LMS substring's rank to `ranks[start / 2]`, and returns how many are distinct.
fn rank_lms_substrings<S: Symbol>(
    text: &[S],
    lms: &LmsPositions,
    sorted: &[u32],
    ranks: &mut [u32],
) -> usize {
    // A slot first holds its substring's length. The last keeps 0, so that it equals no other.
    let mut before = None;
    lms.for_each(|start| {
        if let Some(before) = before.replace(start) {
            ranks[before / 2] = (start - before + 1) as u32;
        }
    });
    let (mut distinct, mut previous) = (0, text);
    for (place, &start) in sorted.iter().enumerate() {
        prefetch(text, start_at(sorted, place + AHEAD));
        prefetch(ranks, start_at(sorted, place + AHEAD) / 2);
        let slot = &mut ranks[start as usize / 2];
        let substring = &text[start as usize..][..*slot as usize];
        let same = substring.len() == previous.len()
            && substring.iter().zip(previous).all(|(a, b)| a == b);
        distinct += u32::from(!same);
        (*slot, previous) = (distinct - 1, substring);
    }
    distinct as usize
}

/// Moves the sorted LMS positions from the front of `order` to the ends of their buckets.
fn spread_lms_suffixes<S: Symbol>(text: &[S], bounds: &[u32], count: usize, order: &mut [u32]) {
    order[count..].fill(0);
    let mut tails = bounds[1..].to_vec();
    for place in (0..count).rev() {
        prefetch(text, start_at(order, place.wrapping_sub(AHEAD)));
        let start = core::mem::take(&mut order[place]);
        let tail = &mut tails[text[start as usize].index()];
        *tail -= 1;
        order[*tail as usize] = start;
    }
}

/// Induces the order of the L-type suffixes from the LMS ones, and then that of the S-type ones.
/// Unless `KEEP`, an entry is cleared once it has been used, which leaves only the LMS suffixes.
fn induce<S: Symbol, const KEEP: bool>(text: &[S], bounds: &[u32], order: &mut [u32]) {
    let mut heads = bounds[..bounds.len() - 1].to_vec();
    let mut place_l_type = |order: &mut [u32], start: usize| {
        let symbol = text[start];
        let after_s_type = text[start.saturating_sub(1)] < symbol;
        let head = &mut heads[symbol.index()];
        order[*head as usize] = start as u32 | (u32::from(after_s_type) * AFTER_S_TYPE);
        *head += 1;
    };
    place_l_type(order, text.len() - 1);
    for place in 0..order.len() {
        prefetch(text, start_at(order, place + AHEAD));
        let entry = order[place];
        if (1..AFTER_S_TYPE).contains(&entry) {
            if !KEEP {
                order[place] = 0;
            }
            place_l_type(order, entry as usize - 1);
        }
    }

    let mut tails = heads;
    tails.copy_from_slice(&bounds[1..]);
    for place in (0..order.len()).rev() {
        prefetch(text, start_at(order, place.wrapping_sub(AHEAD)));
        let entry = order[place];
        if entry > AFTER_S_TYPE {
            order[place] = if KEEP { entry - AFTER_S_TYPE } else { 0 };
            let start = (entry - AFTER_S_TYPE) as usize - 1;
            let symbol = text[start];
            let after_s_type = start > 0 && text[start - 1] <= symbol;
            let tail = &mut tails[symbol.index()];
            *tail -= 1;
            order[*tail as usize] = start as u32 | (u32::from(after_s_type) * AFTER_S_TYPE);
        }
    }
}

/// The suffix at `place`, or 0 if that is outside `order`.
#[inline(always)]
fn start_at(order: &[u32], place: usize) -> usize {
    order.get(place).map_or(0, |entry| entry & !AFTER_S_TYPE) as usize
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    fn assert_sorted<S: Symbol + std::fmt::Debug>(text: &[S], alphabet: usize) {
        let mut plain: Vec<u32> = (0..text.len() as u32).collect();
        plain.sort_by_key(|&start| &text[start as usize..]);
        assert_eq!(suffix_array(text, alphabet), plain, "{text:?}");
    }

    #[test]
    fn every_short_text_of_three_symbols_sorts_as_a_plain_sort_does() {
        for len in 0..10 {
            for number in 0..3u32.pow(len) {
                let text: Vec<u32> = (0..len).map(|place| number / 3u32.pow(place) % 3).collect();
                assert_sorted(&text, 3);
            }
        }
    }

    #[test]
    fn random_texts_sort_as_a_plain_sort_does_in_any_alphabet() {
        let mut rng = ChaCha8Rng::seed_from_u64(1);
        for alphabet in [2, 5, 256, 100_000] {
            for len in (60..70).chain([127, 128, 129, 5000]) {
                let text: Vec<u32> = (0..len).map(|_| rng.random_range(0..alphabet)).collect();
                assert_sorted(&text, alphabet as usize);
            }
        }
    }

    #[test]
    fn repetitive_texts_sort_as_a_plain_sort_does() {
        let (mut shorter, mut fibonacci) = (b"b".to_vec(), b"a".to_vec());
        while fibonacci.len() < 3000 {
            (shorter, fibonacci) = (fibonacci.clone(), [fibonacci, shorter].concat());
        }
        for text in [fibonacci, vec![255; 999], b"to be or not ".repeat(99)] {
            assert_sorted(&text, 256);
        }
    }
}
