//! A binary arithmetic coder: it codes one bit at a time, each with a given probability.
//!
//! The encoder and the decoder keep an interval of 64-bit numbers, and shift out its top 32 bits as
//! soon as its ends agree on them, so there is no carry. Both implement [`BitCoder`], so a model is
//! written once and cannot differ between them.

use alloc::vec::Vec;

use crate::{Error, Result};

/// Probabilities are in 65,536ths; this is a half.
const EVEN: u16 = 1 << 15;

/// An encoder or a decoder.
pub trait BitCoder {
    /// Whether this is the encoder, which needs to be told the bits.
    const ENCODES: bool;

    /// Codes a bit that is 1 with the given `probability`, and returns it. The encoder writes
    /// `bit`, and the decoder ignores it.
    fn code(&mut self, bit: bool, probability: u16) -> bool;

    /// Codes the lowest `len` bits of `value`, highest first, each with a probability of a half.
    fn code_plain(&mut self, value: u32, len: u32) -> u32 {
        (0..len).rev().fold(0, |coded, place| {
            coded << 1 | u32::from(self.code(value >> place & 1 == 1, EVEN))
        })
    }
}

/// Both ends are inclusive.
#[derive(Clone, Copy, Debug)]
struct Interval {
    low: u64,
    high: u64,
}

impl Interval {
    const WHOLE: Self = Self {
        low: 0,
        high: u64::MAX,
    };

    /// The last number that stands for a set bit.
    #[inline]
    fn split(self, probability: u16) -> u64 {
        self.low + ((self.high - self.low) >> 16) * u64::from(probability)
    }

    /// Keeps the side of `split` that stands for `bit`. Returns the word that is shifted out, if
    /// any.
    #[inline]
    fn narrow(&mut self, split: u64, bit: bool) -> Option<u32> {
        self.low = if bit { self.low } else { split + 1 };
        self.high = if bit { split } else { self.high };
        ((self.low ^ self.high) >> 32 == 0).then(|| {
            let word = (self.low >> 32) as u32;
            self.low <<= 32;
            self.high = self.high << 32 | u64::from(u32::MAX);
            word
        })
    }

    /// A number within the interval, and how many of its leading bytes to write. The rest are zero.
    fn ending(self) -> (u64, usize) {
        let len = (self.low ^ self.high).leading_zeros() as usize / 8 + 1;
        (self.high & !(u64::MAX >> (8 * len)), len)
    }
}

/// Appends coded bits to a buffer. The last of them arrive only with [`finish`](Self::finish).
#[derive(Debug)]
pub struct Encoder<'a> {
    out: &'a mut Vec<u8>,
    interval: Interval,
}

impl<'a> Encoder<'a> {
    /// Starts after what `out` holds.
    pub fn new(out: &'a mut Vec<u8>) -> Self {
        let interval = Interval::WHOLE;
        Self { out, interval }
    }

    /// Ends the stream, with one to five bytes.
    pub fn finish(self) {
        let (value, len) = self.interval.ending();
        self.out.extend_from_slice(&value.to_be_bytes()[..len]);
    }
}

impl BitCoder for Encoder<'_> {
    const ENCODES: bool = true;

    #[inline(always)]
    fn code(&mut self, bit: bool, probability: u16) -> bool {
        if let Some(word) = self.interval.narrow(self.interval.split(probability), bit) {
            self.out.extend_from_slice(&word.to_be_bytes());
        }
        bit
    }
}

/// Reads coded bits from untrusted bytes. Reading past the end yields zeros, so a caller that loops
/// must call [`check`](Self::check).
#[derive(Debug)]
pub struct Decoder<'a> {
    bytes: &'a [u8],
    /// Just after the bytes in `value`.
    position: usize,
    value: u64,
    interval: Interval,
}

impl<'a> Decoder<'a> {
    /// Starts at the first of `bytes`.
    pub fn new(bytes: &'a [u8]) -> Self {
        let mut decoder = Self {
            bytes,
            position: 0,
            value: 0,
            interval: Interval::WHOLE,
        };
        decoder.shift();
        decoder.shift();
        decoder
    }

    /// Fails if more bits have been read than the bytes can hold.
    #[inline]
    pub fn check(&self) -> Result<()> {
        if self.position - 8 >= self.bytes.len() {
            return Err(Error::damaged("it ends too early"));
        }
        Ok(())
    }

    /// Checks that the bytes end here, just as the encoder would end them.
    pub fn finish(self) -> Result<()> {
        let (value, len) = self.interval.ending();
        if self.value != value || self.position - 8 + len != self.bytes.len() {
            return Err(Error::damaged("it does not end where its text does"));
        }
        Ok(())
    }

    #[inline(always)]
    fn shift(&mut self) {
        self.value = self.value << 32 | u64::from(word_at(self.bytes, self.position));
        self.position += 4;
    }
}

fn word_at(bytes: &[u8], position: usize) -> u32 {
    let byte = |offset| bytes.get(position + offset).copied().unwrap_or(0);
    u32::from_be_bytes(core::array::from_fn(byte))
}

impl BitCoder for Decoder<'_> {
    const ENCODES: bool = false;

    #[inline(always)]
    fn code(&mut self, _: bool, probability: u16) -> bool {
        let split = self.interval.split(probability);
        let bit = self.value <= split;
        if self.interval.narrow(split, bit).is_some() {
            self.shift();
        }
        bit
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    fn encode(bits: &[(bool, u16)]) -> Vec<u8> {
        let mut bytes = Vec::new();
        let mut encoder = Encoder::new(&mut bytes);
        for &(bit, probability) in bits {
            encoder.code(bit, probability);
        }
        encoder.finish();
        bytes
    }

    fn decode(bytes: &[u8], bits: &[(bool, u16)]) -> Result<bool> {
        let mut decoder = Decoder::new(bytes);
        let same = (bits.iter()).all(|&(bit, probability)| decoder.code(false, probability) == bit);
        decoder.check()?;
        decoder.finish().map(|()| same)
    }

    #[test]
    fn bits_come_back_however_badly_they_are_predicted() {
        let mut rng = ChaCha8Rng::seed_from_u64(1);
        for len in 0..300 {
            let mut draw = || (rng.random(), [0, 1, rng.random(), u16::MAX][len % 4]);
            let bits: Vec<_> = (0..len).map(|_| draw()).collect();
            let mut bytes = encode(&bits);
            assert!(decode(&bytes, &bits).unwrap());
            bytes.push(0);
            assert!(decode(&bytes, &bits).is_err());
        }
    }

    #[test]
    fn the_size_is_the_entropy() {
        // One bit in four is set: 0.8113 bits each, and 1,014.1 bytes in all.
        let bits: Vec<_> = (0..10_000).map(|place| (place % 4 == 0, 1 << 14)).collect();
        assert!((1014..=1016).contains(&encode(&bits).len()));
    }
}
