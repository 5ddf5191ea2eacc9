//! A range coder that needs no end symbol.
//!
//! A range coder narrows an interval for each symbol, and outputs a string of bytes that, read as a
//! fraction, lies in the final interval. An end symbol would cost a short record most of a byte.
//! Instead, each position at which the message could end *claims* one string: the first of the
//! shortest strings that lie in the interval and that no earlier position has claimed. The record
//! is the string claimed where the message really ends, so the decoder stops when a claim equals
//! it.

use alloc::vec::Vec;

use crate::{Error, Result};

/// The interval is held in this many bytes.
const WINDOW: usize = 7;
const TOP: u64 = 1 << (8 * WINDOW);

/// The interval's width, and the first unclaimed string in it. The encoder and the decoder update
/// this identically.
struct Interval {
    range: u64,
    /// Bytes that have left the window.
    shifted: usize,
    /// The string's length, and its distance above the interval's low end.
    len: usize,
    offset: u64,
}

impl Interval {
    const WHOLE: Self = Self {
        range: TOP,
        shifted: 0,
        len: 1,
        offset: 0,
    };

    /// The distance between strings of the current length, or a multiple of [`TOP`] if more.
    #[inline(always)]
    fn spacing(&self) -> u64 {
        1 << (8 * (self.shifted + WINDOW).saturating_sub(self.len)).min(60)
    }

    /// Narrows the interval to the width `range`, from `start` on.
    #[inline(always)]
    fn narrow(&mut self, start: u64, range: u64) {
        let (offset, passed) = self.offset.overflowing_sub(start);
        self.offset =
            core::hint::select_unpredictable(passed, offset & (self.spacing() - 1), offset);
        self.range = range;
        while self.offset >= range {
            self.len += 1;
            self.offset &= self.spacing() - 1;
        }
    }

    /// Renormalises: shifts a byte out of the window, if the interval has become narrow enough.
    #[inline(always)]
    fn shift(&mut self) -> bool {
        let narrow = self.range < TOP >> 8;
        if narrow {
            (self.range, self.offset) = (self.range << 8, self.offset << 8);
            self.shifted += 1;
        }
        narrow
    }

    #[inline(always)]
    fn claim(&mut self) {
        self.offset += self.spacing();
    }
}

/// Appends a message to a buffer.
///
/// A symbol is given as its cumulative frequency range `start..end`, out of a `total` below 2^20.
/// No probability may exceed 4,095/4,096, or positions would claim strings faster than the window
/// can tell them apart.
pub struct Encoder<'a> {
    out: &'a mut Vec<u8>,
    first: usize,
    low: u64,
    interval: Interval,
}

impl<'a> Encoder<'a> {
    /// Starts after what `out` holds.
    pub fn new(out: &'a mut Vec<u8>) -> Self {
        Self {
            first: out.len(),
            out,
            low: 0,
            interval: Interval::WHOLE,
        }
    }

    /// Writes a symbol.
    #[inline(always)]
    pub fn put(&mut self, start: u32, end: u32, total: u32) {
        let unit = self.interval.range / u64::from(total);
        self.raise(unit * u64::from(start));
        (self.interval).narrow(unit * u64::from(start), unit * u64::from(end - start));
        while self.interval.shift() {
            self.out.push((self.low >> (8 * WINDOW - 8)) as u8);
            self.low = (self.low << 8) % TOP;
        }
    }

    /// Passes a position at which the message could have ended. A symbol must follow.
    #[inline(always)]
    pub fn go_on(&mut self) {
        self.interval.claim();
    }

    /// Ends the message, just after a symbol.
    pub fn finish(mut self) {
        self.raise(self.interval.offset);
        self.out
            .extend_from_slice(&self.low.to_be_bytes()[8 - WINDOW..]);
        self.out.truncate(self.first + self.interval.len);
    }

    #[inline(always)]
    fn raise(&mut self, amount: u64) {
        self.low += amount;
        if self.low >= TOP {
            self.low -= TOP;
            for byte in self.out[self.first..].iter_mut().rev() {
                *byte = byte.wrapping_add(1);
                if *byte != 0 {
                    break;
                }
            }
        }
    }
}

/// Reads a message from untrusted bytes.
pub struct Decoder<'a> {
    bytes: &'a [u8],
    /// The record's value as a number, minus the interval's low end.
    value: u64,
    unit: u64,
    interval: Interval,
}

impl<'a> Decoder<'a> {
    /// Starts on a record, which is all of `bytes`.
    pub fn new(bytes: &'a [u8]) -> Self {
        let byte = |at| bytes.get(at).map_or(0, |&byte| u64::from(byte));
        Self {
            bytes,
            value: (0..WINDOW).fold(0, |value, at| value << 8 | byte(at)),
            unit: 0,
            interval: Interval::WHOLE,
        }
    }

    /// A number below `total` within the next symbol's range. Follow with [`take`](Self::take).
    #[inline(always)]
    pub fn peek(&mut self, total: u32) -> Result<u32> {
        self.unit = self.interval.range / u64::from(total);
        match self.value / self.unit {
            found if found < u64::from(total) => Ok(found as u32),
            _ => Err(Error::damaged("a code names no symbol")),
        }
    }

    /// Consumes the symbol whose range is `start..end`.
    #[inline(always)]
    pub fn take(&mut self, start: u32, end: u32) {
        self.value -= self.unit * u64::from(start);
        (self.interval).narrow(
            self.unit * u64::from(start),
            self.unit * u64::from(end - start),
        );
        while self.interval.shift() {
            let next = self.bytes.get(self.interval.shifted + WINDOW - 1);
            self.value = self.value << 8 | next.map_or(0, |&byte| u64::from(byte));
        }
    }

    /// Whether the message ends at this position.
    #[inline(always)]
    pub fn ends(&mut self) -> Result<bool> {
        if self.interval.len > self.bytes.len() {
            return Err(Error::damaged("it ends too early"));
        }
        let ends = self.interval.len == self.bytes.len() && self.interval.offset == self.value;
        self.interval.claim();
        Ok(ends)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    /// Codes bits, where `true` has the last `weight` values out of 4,096.
    fn encode(bits: &[bool], weight: u32) -> Vec<u8> {
        let mut out = Vec::new();
        let mut encoder = Encoder::new(&mut out);
        for (index, &bit) in bits.iter().enumerate() {
            if index > 0 {
                encoder.go_on();
            }
            let (start, end) = if bit {
                (4096 - weight, 4096)
            } else {
                (0, 4096 - weight)
            };
            encoder.put(start, end, 4096);
        }
        encoder.finish();
        out
    }

    fn decode(bytes: &[u8], weight: u32) -> Result<Vec<bool>> {
        let (mut decoder, mut bits) = (Decoder::new(bytes), Vec::new());
        loop {
            let bit = decoder.peek(4096)? >= 4096 - weight;
            let (start, end) = if bit {
                (4096 - weight, 4096)
            } else {
                (0, 4096 - weight)
            };
            decoder.take(start, end);
            bits.push(bit);
            if decoder.ends()? {
                return Ok(bits);
            }
        }
    }

    #[test]
    fn every_short_message_has_a_record_of_its_own() {
        for weight in [1, 700, 2048, 4095] {
            let mut records = HashSet::new();
            for number in 2..1u32 << 13 {
                let bits: Vec<_> = (0..number.ilog2())
                    .map(|bit| number >> bit & 1 == 1)
                    .collect();
                let record = encode(&bits, weight);
                assert_eq!(decode(&record, weight).unwrap(), bits);
                assert!(records.insert(record));
            }
        }
    }

    #[test]
    fn a_long_run_of_near_certain_symbols_keeps_its_length() {
        for (bit, weight) in [(false, 1), (true, 4095)] {
            for len in [255, 256, 257, 70_000, 300_000] {
                let bits = vec![bit; len];
                let record = encode(&bits, weight);
                // Each symbol carries 0.00035 bits, and the count itself under three bytes.
                assert!(record.len() <= len * 36 / 800_000 + 3);
                assert_eq!(decode(&record, weight).unwrap(), bits);
            }
        }
    }
}
