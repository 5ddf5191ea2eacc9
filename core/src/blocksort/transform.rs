//! The Burrows-Wheeler transform and its inverse.
//!
//! The suffixes of the text are sorted, and a suffix's index in that order is its *row*. The
//! transform lists the symbol before each row's suffix; for the whole text, that is its last
//! symbol. The inverse follows links from row to row, with a cache miss at each. So a long text is
//! divided into segments, called *lanes*, which are inverted interleaved so that their misses
//! overlap.

use alloc::vec;
use alloc::vec::Vec;

use super::suffix_array::suffix_array;
use super::{Symbol, bucket_bounds};
use crate::{Error, Result};

const MAX_LANES: usize = 16;
const MIN_LANE_LEN: usize = 1 << 16;

/// A transformed text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sorted<S> {
    /// For each row, the symbol before its suffix.
    pub symbols: Vec<S>,
    /// For each lane, the row of the suffix that starts with it.
    pub rows: Vec<u32>,
}

/// The number of lanes in a text of `len` symbols.
pub fn lanes(len: usize) -> usize {
    (len / MIN_LANE_LEN).clamp(1, MAX_LANES)
}

/// The bits that hold any row of a text of `len` symbols, which is not empty.
pub fn row_bits(len: usize) -> u32 {
    usize::BITS - (len - 1).leading_zeros()
}

/// Transforms `text`, which is not empty and whose symbols are below `alphabet`.
pub fn forward<S: Symbol>(text: &[S], alphabet: usize) -> Sorted<S> {
    let mut rows = vec![0; lanes(text.len())];
    let lane_len = text.len() / rows.len();
    // A divisibility test without division: only a multiple of `lane_len`, multiplied by
    // `fraction + 1`, wraps to `fraction` or less.
    let fraction = u64::MAX / lane_len as u64;
    let order = suffix_array(text, alphabet);
    let before = order.iter().zip(0..).map(|(&start, row)| {
        if u64::from(start).wrapping_mul(fraction.wrapping_add(1)) <= fraction
            && let Some(lane) = rows.get_mut(start as usize / lane_len)
        {
            *lane = row;
        }
        text[(start as usize).checked_sub(1).unwrap_or(text.len() - 1)]
    });
    let symbols = before.collect();
    Sorted { symbols, rows }
}

/// Appends the text that `sorted` stands for. Its symbols are below `alphabet`, and it has as
/// many rows as [`lanes`] says; all else is checked.
pub fn inverse<S: Symbol>(sorted: &Sorted<S>, alphabet: usize, out: &mut Vec<S>) -> Result<()> {
    const NO_TEXT: Error = Error::damaged("a sorted block is not that of any text");
    let Sorted { symbols, rows } = sorted;
    if rows.iter().any(|&row| row as usize >= symbols.len()) {
        return Err(NO_TEXT);
    }
    let links = links(symbols, alphabet, rows[0] as usize);
    let start = out.len();
    out.resize(start + symbols.len(), S::default());
    let text = &mut out[start..];
    let hop = |row: &mut u32| symbols[core::mem::replace(row, links[*row as usize]) as usize];

    // Each lane is written backwards, from the next lane's row. The last lane is the longest.
    let mut cursors = rows.clone();
    cursors.rotate_left(1);
    let lane_len = text.len() / rows.len();
    for symbol in text[lane_len * rows.len()..].iter_mut().rev() {
        *symbol = hop(&mut cursors[rows.len() - 1]);
    }
    for place in (0..lane_len).rev() {
        for (lane, cursor) in cursors.iter_mut().enumerate() {
            text[lane * lane_len + place] = hop(cursor);
        }
    }
    (cursors == *rows).then_some(()).ok_or(NO_TEXT)
}

/// The LF mapping: for each row, the row of the suffix that starts one symbol earlier.
fn links<S: Symbol>(symbols: &[S], alphabet: usize, whole_text: usize) -> Vec<u32> {
    let mut heads = bucket_bounds(symbols, alphabet);
    let mut next_row = |symbol: &S| {
        heads[symbol.index()] += 1;
        heads[symbol.index()] - 1
    };
    // The suffix of one symbol sorts before all others that start with it.
    let shortest = next_row(&symbols[whole_text]);
    let mut links = Vec::with_capacity(symbols.len());
    links.extend(symbols[..whole_text].iter().map(&mut next_row));
    links.push(shortest);
    links.extend(symbols[whole_text + 1..].iter().map(next_row));
    links
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    #[test]
    fn banana_transforms_as_by_hand() {
        // a, ana, anana, banana, na, nana
        let sorted = forward(b"banana", 256);
        assert_eq!(
            (&*sorted.symbols, &*sorted.rows),
            (&b"nnbaaa"[..], &[3][..])
        );
    }

    #[test]
    fn texts_come_back_from_any_number_of_lanes() {
        let mut rng = ChaCha8Rng::seed_from_u64(1);
        for len in (1..50).chain([2 * MIN_LANE_LEN, 3 * MIN_LANE_LEN + 2]) {
            for alphabet in [1, 3, 1000] {
                let text: Vec<u32> = (0..len).map(|_| rng.random_range(0..alphabet)).collect();
                let mut out = vec![7];
                inverse(&forward(&text, 1000), 1000, &mut out).unwrap();
                assert!(out[0] == 7 && out[1..] == text, "{len} of {alphabet}");
            }
        }
    }

    #[test]
    fn a_row_outside_the_block_or_off_its_cycle_is_refused() {
        for (symbols, row) in [(&b"nnbaaa"[..], 6), (b"bac", 0)] {
            let (symbols, rows) = (symbols.to_vec(), vec![row]);
            assert!(inverse(&Sorted { symbols, rows }, 256, &mut Vec::new()).is_err());
        }
    }
}
