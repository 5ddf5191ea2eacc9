//! Canonical Huffman codes, for alphabets of one symbol or of millions.
//!
//! A code is given by its lengths alone, with 0 for a symbol that has no code. Shorter codes come
//! first, and those of one length are in the order of their symbols. The lengths must fill the
//! code space exactly, except that a lone symbol takes one bit and that a code may be empty.

use alloc::vec;
use alloc::vec::Vec;

use super::bits::{BitReader, BitWriter};
use crate::{Error, Result};

/// The longest code, in bits.
pub const MAX_LEN: u8 = 32;

/// The length of a code up to this long is found by one look-up.
const TABLE_BITS: u32 = 11;

const BAD_LENGTHS: Error = Error::damaged("a code table is not a prefix code");

type PerLength<T> = [T; MAX_LEN as usize + 1];

/// The Huffman code lengths for `counts`, none above `limit`. A count of 0 gets no code.
///
/// The lengths are optimal where the limit does not bind, and close to it where it does. The
/// compact section of `balanced` is decoded with them, so they may never change.
///
/// # Panics
///
/// If `limit` is above [`MAX_LEN`], or too small to give every counted symbol a code.
pub fn code_lengths<C: Copy + Into<u64>>(counts: &[C], limit: u8) -> Vec<u8> {
    let count = |symbol: u32| counts[symbol as usize].into();
    let mut symbols: Vec<u32> = (0..counts.len() as u32).filter(|&s| count(s) > 0).collect();
    assert!((1..=MAX_LEN).contains(&limit) && symbols.len() as u64 <= 1 << limit);
    symbols.sort_by_key(|&symbol| count(symbol));

    let mut leaves = leaves_by_depth(symbols.iter().map(|&s| count(s)).collect(), limit.into());
    shorten_to_fit(&mut leaves, limit.into());

    let mut lengths = vec![0; counts.len()];
    let rising = (1..=limit).flat_map(|len| core::iter::repeat_n(len, leaves[usize::from(len)]));
    for (&symbol, len) in symbols.iter().rev().zip(rising) {
        lengths[symbol as usize] = len;
    }
    lengths
}

/// How many leaves the Huffman tree has at each depth. Deeper ones than `limit` count at `limit`.
///
/// This is Moffat and Katajainen's in-place algorithm: the ascending weights are overwritten by
/// those of the inner nodes, these by their parents' indices, and these by their depths.
fn leaves_by_depth(mut nodes: Vec<u64>, limit: usize) -> PerLength<usize> {
    let mut leaves = [0; _];
    let len = nodes.len();
    if len < 2 {
        leaves[1] = len;
        return leaves;
    }
    let (mut leaf, mut inner) = (0, 0);
    for parent in 0..len - 1 {
        let mut weight = 0u64;
        for _ in 0..2 {
            if leaf == len || (inner < parent && nodes[inner] < nodes[leaf]) {
                weight = weight.saturating_add(nodes[inner]);
                nodes[inner] = parent as u64;
                inner += 1;
            } else {
                weight = weight.saturating_add(nodes[leaf]);
                leaf += 1;
            }
        }
        nodes[parent] = weight;
    }
    nodes[len - 2] = 0;
    leaves[1] = 2;
    for node in (0..len - 2).rev() {
        nodes[node] = nodes[nodes[node] as usize] + 1;
        let depth = nodes[node] as usize;
        leaves[depth.min(limit)] -= 1;
        leaves[(depth + 1).min(limit)] += 2;
    }
    leaves
}

/// Restores the Kraft equality after leaves were moved up to `limit`, by moving the deepest of the
/// other leaves down.
fn shorten_to_fit(leaves: &mut PerLength<usize>, limit: usize) {
    let space = |len: usize| (leaves[len] as u64) << (limit - len);
    for _ in 1 << limit..(1..=limit).map(space).sum() {
        let len = (1..limit).rfind(|&len| leaves[len] > 0);
        let len = len.expect("the symbols fit within the limit");
        leaves[len] -= 1;
        leaves[len + 1] += 2;
        leaves[limit] -= 1;
    }
}

/// Checks `lengths`, and gives the number of codes of each length and the first of them.
fn layout(lengths: &[u8]) -> Result<(PerLength<u64>, PerLength<u64>)> {
    u32::try_from(lengths.len()).map_err(|_| BAD_LENGTHS)?;
    let (mut counts, mut firsts): (PerLength<u64>, PerLength<u64>) = ([0; _], [0; _]);
    for &len in lengths {
        *counts.get_mut(usize::from(len)).ok_or(BAD_LENGTHS)? += 1;
    }
    counts[0] = 0;
    let mut next = 0;
    for len in 1..counts.len() {
        firsts[len] = 2 * next;
        next = firsts[len] + counts[len];
    }
    let lone = counts[1] == 1 && next == 1 << (MAX_LEN - 1);
    (next == 1 << MAX_LEN || next == 0 || lone)
        .then_some((counts, firsts))
        .ok_or(BAD_LENGTHS)
}

/// Writes symbols in a canonical code.
#[derive(Clone, Debug)]
pub struct Encoder {
    codes: Vec<(u32, u8)>,
}

impl Encoder {
    /// The code with these lengths, if they make one.
    pub fn new(lengths: &[u8]) -> Result<Self> {
        let (_, mut next) = layout(lengths)?;
        let assign = |&len: &u8| {
            let code = next[usize::from(len)];
            next[usize::from(len)] += u64::from(len > 0);
            (code as u32, len)
        };
        Ok(Self {
            codes: lengths.iter().map(assign).collect(),
        })
    }

    /// The length of a symbol's code, or 0 if it has none.
    #[inline]
    pub fn bits(&self, symbol: u32) -> u32 {
        self.codes[symbol as usize].1.into()
    }

    /// A symbol's code, and its length.
    #[inline]
    pub fn code(&self, symbol: u32) -> (u32, u32) {
        let (code, len) = self.codes[symbol as usize];
        (code, len.into())
    }

    /// Writes a symbol, which must have a code.
    #[inline]
    pub fn put(&self, writer: &mut BitWriter, symbol: u32) {
        let (code, len) = self.codes[symbol as usize];
        debug_assert!(len > 0);
        writer.put(code, len.into());
    }
}

/// Reads symbols in a canonical code.
#[derive(Clone, Debug)]
pub struct Decoder {
    /// For each value of the next `table_bits` bits, the length of the shortest code that they can
    /// start.
    shortest: Vec<u8>,
    table_bits: u32,
    /// For each length, the smallest 32-bit value that starts with a longer code.
    ends: PerLength<u64>,
    /// For each length, what to add to a code to find its place in `symbols`.
    offsets: PerLength<u32>,
    /// In the order of their codes.
    symbols: Vec<u32>,
}

impl Decoder {
    /// The code with these lengths, if they make one.
    pub fn new(lengths: &[u8]) -> Result<Self> {
        let (counts, firsts) = layout(lengths)?;
        let (mut ends, mut offsets, mut places) = ([0; _], [0; _], counts);
        let mut total = 0;
        for len in 1..counts.len() {
            ends[len] = (firsts[len] + counts[len]) << (32 - len);
            offsets[len] = u64::wrapping_sub(total, firsts[len]) as u32;
            places[len] = total;
            total += counts[len];
        }
        let mut symbols = vec![0; total as usize];
        for (&len, symbol) in lengths.iter().zip(0..).filter(|&(&len, _)| len > 0) {
            symbols[places[usize::from(len)] as usize] = symbol;
            places[usize::from(len)] += 1;
        }
        let longest = counts.iter().rposition(|&count| count > 0).unwrap_or(1);
        let table_bits = TABLE_BITS.min(longest as u32);
        let mut len = 1;
        let shortest = (0..1u64 << table_bits).map(|start| {
            while len < MAX_LEN && start << (32 - table_bits) >= ends[usize::from(len)] {
                len += 1;
            }
            len
        });
        Ok(Self {
            shortest: shortest.collect(),
            table_bits,
            ends,
            offsets,
            symbols,
        })
    }

    /// Reads a symbol.
    #[inline]
    pub fn get(&self, reader: &mut BitReader) -> Result<u32> {
        const NO_CODE: Error = Error::damaged("a code is not in its table");
        let bits = reader.peek();
        let mut len = usize::from(self.shortest[(bits >> (32 - self.table_bits)) as usize]);
        loop {
            match self.ends.get(len) {
                Some(&end) if u64::from(bits) < end => break,
                Some(_) => len += 1,
                None => return Err(NO_CODE),
            }
        }
        reader.skip(len as u32)?;
        Ok(self.symbols[(bits >> (32 - len)).wrapping_add(self.offsets[len]) as usize])
    }
}

#[cfg(test)]
mod tests {
    use std::cmp::Reverse;
    use std::collections::BinaryHeap;

    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    fn size(counts: &[u64], lengths: &[u8]) -> u64 {
        let sizes = counts.iter().zip(lengths);
        sizes.map(|(count, &len)| count * u64::from(len)).sum()
    }

    fn plain_huffman_size(counts: &[u64]) -> u64 {
        let counted = counts.iter().copied().filter(|&count| count > 0);
        let mut heap: BinaryHeap<_> = counted.map(Reverse).collect();
        let mut size = 0;
        while let (Some(Reverse(a)), Some(Reverse(b))) = (heap.pop(), heap.pop()) {
            size += a + b;
            heap.push(Reverse(a + b));
        }
        size
    }

    fn assert_symbols_come_back(lengths: &[u8]) {
        let symbols = (0..lengths.len() as u32).filter(|&symbol| lengths[symbol as usize] > 0);
        let (encoder, decoder) = (
            Encoder::new(lengths).unwrap(),
            Decoder::new(lengths).unwrap(),
        );
        let mut bytes = Vec::new();
        let mut writer = BitWriter::new(&mut bytes);
        (symbols.clone()).for_each(|symbol| encoder.put(&mut writer, symbol));
        writer.finish();
        let mut reader = BitReader::new(&bytes);
        symbols.for_each(|symbol| assert_eq!(decoder.get(&mut reader).unwrap(), symbol));
        reader.finish().unwrap();
    }

    #[test]
    fn the_xbw_papers_sequence_takes_as_many_bits_as_it_prints() {
        let printed = "1111 011 110 010 00 010 1110 011 10 00 10 00 10 00".replace(' ', "");
        let mut counts = [0u64; 9];
        for digit in b"76230356808080" {
            counts[usize::from(digit - b'0')] += 1;
        }
        let lengths = code_lengths(&counts, MAX_LEN);
        assert_eq!(size(&counts, &lengths), printed.len() as u64);
    }

    #[test]
    fn lengths_are_as_good_as_plain_huffmans() {
        let mut rng = ChaCha8Rng::seed_from_u64(1);
        for len in (2..100).chain([100_000]) {
            let mut counts: Vec<u64> = (0..len).map(|_| 999 / rng.random_range(1..1200)).collect();
            counts.extend([1, 1]);
            let lengths = code_lengths(&counts, MAX_LEN);
            assert_eq!(size(&counts, &lengths), plain_huffman_size(&counts));
            assert_symbols_come_back(&lengths);
        }
    }

    #[test]
    fn no_code_passes_the_limit() {
        let counts: Vec<u64> = (0..60).map(|power| 1 << power).collect();
        for limit in 6..=MAX_LEN {
            let lengths = code_lengths(&counts, limit);
            assert_eq!(lengths.iter().max(), Some(&limit));
            assert!(!lengths.contains(&0));
            assert_symbols_come_back(&lengths);
        }
    }

    #[test]
    fn a_lone_symbol_takes_one_bit_and_the_other_bit_is_an_error() {
        assert_eq!(code_lengths(&[0u32, 5], 8), [0, 1]);
        assert_symbols_come_back(&[0, 1]);
        for lengths in [&[0, 1][..], &[0, 0], &[]] {
            let decoder = Decoder::new(lengths).unwrap();
            assert!(decoder.get(&mut BitReader::new(&[0x80; 8])).is_err());
        }
    }

    #[test]
    fn lengths_that_overfill_or_underfill_the_space_are_refused() {
        for lengths in [&[1, 1, 1][..], &[1, 2], &[2, 2], &[2], &[1, 33]] {
            assert!(Decoder::new(lengths).is_err(), "{lengths:?}");
            assert!(Encoder::new(lengths).is_err(), "{lengths:?}");
        }
    }
}
