//! Range ANS (rANS), an entropy coder, tuned for records of a few dozen bytes.
//!
//! A symbol owns some of `2^bits` *slots*, in proportion to its probability. The coder's state
//! starts at zero and is stored without its leading zeros, so a record avoids the usual overhead of
//! a fixed-size state. Symbols are read in the opposite order to that in which they were written.

use alloc::vec::Vec;
use core::hint::select_unpredictable;

use crate::{Error, Result};

/// While words are left to read, the state is at least this.
const LOW: u64 = 1 << 32;

/// Appends symbols to a buffer, the last one first.
pub struct Writer<'a> {
    out: &'a mut Vec<u8>,
    state: u64,
}

impl<'a> Writer<'a> {
    /// Starts after what `out` holds.
    pub fn new(out: &'a mut Vec<u8>) -> Self {
        Self { out, state: 0 }
    }

    /// Writes the symbol that has `count` of the `2^bits` slots, from `first` on. `bits` is from 1
    /// to 32.
    #[inline(always)]
    pub fn put(&mut self, first: u32, count: u32, bits: u32) {
        let count = u64::from(count);
        if self.state >> (64 - bits) >= count {
            self.out.extend((self.state as u32).to_le_bytes());
            self.state >>= 32;
        }
        self.state = ((self.state / count) << bits) + self.state % count + u64::from(first);
    }

    /// Writes `value`, which must fit, as `bits` bits: from 0 to 32.
    #[inline(always)]
    pub fn put_bits(&mut self, value: u32, bits: u32) {
        if bits > 0 {
            self.put(value, 1, bits);
        }
    }

    /// Writes the state, which the reader starts from.
    #[inline(always)]
    pub fn finish(self) {
        let end = self.out.len() + 8 - self.state.leading_zeros() as usize / 8;
        self.out.extend(self.state.to_le_bytes());
        self.out.truncate(end);
    }
}

/// Reads symbols from untrusted bytes.
pub struct Reader<'a> {
    words: &'a [[u8; 4]],
    state: u64,
}

impl<'a> Reader<'a> {
    /// Starts at the end of `bytes`.
    #[inline(always)]
    pub fn new(bytes: &'a [u8]) -> Result<Self> {
        if bytes.last() == Some(&0) {
            return Err(Error::damaged("the record ends in a zero byte"));
        }
        let (words, head) = bytes.split_at(bytes.len().saturating_sub(5) / 4 * 4);
        let state = match bytes.last_chunk() {
            Some(&last) => u64::from_le_bytes(last) >> (8 * (8 - head.len())),
            None => (head.iter().rev()).fold(0, |state, &byte| state << 8 | u64::from(byte)),
        };
        let words = words.as_chunks().0;
        Ok(Self { words, state })
    }

    /// Whether all that was written has been read.
    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.state == 0
    }

    /// The slot that the next symbol owns, among `2^bits`.
    #[inline(always)]
    pub fn slot(&self, bits: u32) -> u32 {
        (self.state & ((1 << bits) - 1)) as u32
    }

    /// Consumes the symbol that owns the [`slot`](Self::slot). The arguments are as for
    /// [`Writer::put`].
    #[inline(always)]
    pub fn take(&mut self, first: u32, count: u32, bits: u32) {
        let offset = self.slot(bits) - first;
        self.state = (self.state >> bits) * u64::from(count) + u64::from(offset);
        // A refill is due every few symbols, unpredictably, so it is done without a branch.
        if let Some((&word, rest)) = self.words.split_last() {
            let is_due = self.state < LOW;
            let refilled = self.state << 32 | u64::from(u32::from_le_bytes(word));
            self.state = select_unpredictable(is_due, refilled, self.state);
            self.words = select_unpredictable(is_due, rest, self.words);
        }
    }

    /// Reads `bits` bits: from 0 to 32.
    #[inline(always)]
    pub fn bits(&mut self, bits: u32) -> u32 {
        let value = self.slot(bits);
        self.take(value, 1, bits);
        value
    }
}

/// The base-2 logarithm of `number`, which is not zero, in 256ths and rounded down.
pub const fn log2(number: u64) -> u32 {
    let whole = number.ilog2();
    let (mut mantissa, mut log, mut round) = (number << (63 - whole) >> 32, whole, 0);
    while round < 8 {
        // Squaring doubles the logarithm, and so brings its next bit before the point.
        mantissa = (mantissa * mantissa) >> 31;
        let bit = (mantissa >> 32) as u32;
        (mantissa, log, round) = (mantissa >> bit, 2 * log + bit, round + 1);
    }
    log
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;

    #[test]
    fn a_short_record_is_its_state_without_leading_zeros() {
        let mut bytes = Vec::new();
        let mut writer = Writer::new(&mut bytes);
        // 0 becomes 5, then (5 / 3) * 16 + 5 % 3 + 9 = 27, then 27 * 64 + 1 = 0x06c1.
        writer.put(5, 2, 3);
        writer.put(9, 3, 4);
        writer.put_bits(1, 6);
        writer.finish();
        assert_eq!(bytes, [0xc1, 0x06]);
    }

    #[test]
    fn symbols_of_any_size_come_back_within_three_bytes_of_their_entropy() {
        let rng = &mut rand_chacha::ChaCha8Rng::seed_from_u64(1);
        for len in 1..200 {
            let symbol = |_| {
                let bits = rng.random_range(1..=16);
                let first = rng.random_range(1..1 << bits);
                match rng.random_bool(0.2) {
                    true => (rng.random_range(1..=u32::MAX), 1, 32),
                    false => (first, rng.random_range(1..=(1 << bits) - first), bits),
                }
            };
            let symbols: Vec<(u32, u32, u32)> = (0..len).map(symbol).collect();
            let mut bytes = Vec::new();
            let mut writer = Writer::new(&mut bytes);
            (symbols.iter().rev()).for_each(|&(first, count, bits)| writer.put(first, count, bits));
            writer.finish();

            let mut reader = Reader::new(&bytes).unwrap();
            for &(first, count, bits) in &symbols {
                assert!(!reader.is_empty() && reader.slot(bits) - first < count);
                reader.take(first, count, bits);
            }
            assert!(reader.is_empty());
            let cost = |&(_, count, bits): &(u32, u32, u32)| bits as f64 - f64::from(count).log2();
            assert!(bytes.len() as f64 <= symbols.iter().map(cost).sum::<f64>() / 8.0 + 3.0);
        }
    }

    #[test]
    fn logarithms_are_right_to_a_256th() {
        for number in (1..5000).chain([1 << 40, 3 << 61]) {
            let error = (number as f64).log2() * 256.0 - f64::from(log2(number));
            assert!((0.0..1.001).contains(&error), "{number}");
        }
    }
}
