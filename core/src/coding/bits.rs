//! Bit streams, most significant bit first, and the Elias gamma and delta codes.
//!
//! If the decoder can tell by itself where the bits end, finish with [`BitWriter::finish`].
//! Otherwise [`BitWriter::finish_marked`] marks the end within the last byte's padding.

use alloc::vec::Vec;

use crate::coding::wire::CUT_SHORT;
use crate::{Error, Result};

const MALFORMED: Error = Error::damaged("a number is malformed");

/// Appends bits to a buffer. The last of them arrive only with one of the `finish` calls.
#[derive(Debug)]
pub struct BitWriter<'a> {
    out: &'a mut Vec<u8>,
    /// The lowest `pending_len` bits, fewer than 32, are not yet in `out`.
    pending: u64,
    pending_len: u32,
}

impl<'a> BitWriter<'a> {
    /// Starts after what `out` holds.
    pub fn new(out: &'a mut Vec<u8>) -> Self {
        Self {
            out,
            pending: 0,
            pending_len: 0,
        }
    }

    /// The bits so far, counting those that the buffer held at the start.
    pub fn position(&self) -> u64 {
        8 * self.out.len() as u64 + u64::from(self.pending_len)
    }

    /// Appends `value`, which must fit, as `len` bits: from 0 to 32.
    #[inline]
    pub fn put(&mut self, value: u32, len: u32) {
        debug_assert!(len <= 32 && u64::from(value) >> len == 0);
        self.pending = self.pending << len | u64::from(value);
        self.pending_len += len;
        if self.pending_len >= 32 {
            self.pending_len -= 32;
            let word = (self.pending >> self.pending_len) as u32;
            self.out.extend_from_slice(&word.to_be_bytes());
        }
    }

    /// Appends one bit.
    #[inline]
    pub fn put_bit(&mut self, bit: bool) {
        self.put(bit.into(), 1);
    }

    /// Appends the gamma code of `value + 1`: a zero for each of its bits but one, then its bits.
    /// `value` is below `u32::MAX`.
    #[inline]
    pub fn put_gamma0(&mut self, value: u32) {
        let tail = (value + 1).ilog2();
        self.put(0, tail);
        self.put(value + 1, tail + 1);
    }

    /// Appends the delta code of `value + 1`: its width as a gamma code, then its bits but the
    /// first. `value` is below `u32::MAX`.
    #[inline]
    pub fn put_delta0(&mut self, value: u32) {
        let tail = (value + 1).ilog2();
        self.put_gamma0(tail);
        self.put((value + 1) ^ (1 << tail), tail);
    }

    /// Fills the last byte with zeros.
    pub fn finish(mut self) {
        self.put(0, self.pending_len.wrapping_neg() % 8);
        let bytes = self.pending.to_be_bytes();
        (self.out).extend_from_slice(&bytes[8 - self.pending_len as usize / 8..]);
    }

    /// Appends a one, then fills the last byte with zeros. Read it with [`BitReader::marked`].
    pub fn finish_marked(mut self) {
        self.put_bit(true);
        self.finish();
    }
}

/// Reads bits from untrusted bytes.
#[derive(Clone, Debug)]
pub struct BitReader<'a> {
    bytes: &'a [u8],
    /// In bits, and never past `end`.
    position: u64,
    end: u64,
}

impl<'a> BitReader<'a> {
    /// Reads all the bits of `bytes`.
    pub fn new(bytes: &'a [u8]) -> Self {
        Self {
            bytes,
            position: 0,
            end: 8 * bytes.len() as u64,
        }
    }

    /// Reads the bits before the mark that [`BitWriter::finish_marked`] wrote.
    pub fn marked(bytes: &'a [u8]) -> Result<Self> {
        let last = bytes.last().filter(|&&last| last != 0);
        let last = last.ok_or(Error::damaged("its end mark is missing"))?;
        let mut reader = Self::new(bytes);
        reader.end -= u64::from(last.trailing_zeros()) + 1;
        Ok(reader)
    }

    /// The number of bits not yet read.
    #[inline]
    pub fn remaining(&self) -> u64 {
        self.end - self.position
    }

    /// The next 32 bits, the first of them highest. Zeros follow the last byte.
    #[inline]
    pub fn peek(&self) -> u32 {
        let rest = &self.bytes[(self.position / 8) as usize..];
        let word = rest
            .first_chunk()
            .map_or_else(|| padded(rest), |word| *word);
        (u64::from_be_bytes(word) << (self.position % 8) >> 32) as u32
    }

    /// Passes over `len` bits.
    #[inline]
    pub fn skip(&mut self, len: u32) -> Result<()> {
        if u64::from(len) > self.remaining() {
            return Err(CUT_SHORT);
        }
        self.position += u64::from(len);
        Ok(())
    }

    /// Reads `len` bits: from 0 to 32.
    #[inline]
    pub fn get(&mut self, len: u32) -> Result<u32> {
        let value = (u64::from(self.peek()) >> (32 - len)) as u32;
        self.skip(len).map(|()| value)
    }

    /// Reads one bit.
    #[inline]
    pub fn bit(&mut self) -> Result<bool> {
        self.get(1).map(|bit| bit == 1)
    }

    /// Reads what [`BitWriter::put_gamma0`] wrote.
    #[inline]
    pub fn gamma0(&mut self) -> Result<u32> {
        let tail = self.peek().leading_zeros();
        self.skip(tail)?;
        if tail == 32 {
            return Err(MALFORMED);
        }
        Ok(self.get(tail + 1)? - 1)
    }

    /// Reads what [`BitWriter::put_delta0`] wrote.
    #[inline]
    pub fn delta0(&mut self) -> Result<u32> {
        let tail = self.gamma0()?;
        if tail >= 32 {
            return Err(MALFORMED);
        }
        Ok((1 << tail | self.get(tail)?) - 1)
    }

    /// Checks that only the padding of [`BitWriter::finish`] is left.
    pub fn finish(self) -> Result<()> {
        if self.remaining() >= 8 || u64::from(self.peek().leading_zeros()) < self.remaining() {
            return Err(Error::damaged("stray bits follow its end"));
        }
        Ok(())
    }
}

#[cold]
fn padded(rest: &[u8]) -> [u8; 8] {
    let mut word = [0; 8];
    word[..rest.len()].copy_from_slice(rest);
    word
}

#[cfg(test)]
mod tests {
    use super::*;

    fn written(write: impl Fn(&mut BitWriter)) -> String {
        let mut bytes = Vec::new();
        let mut writer = BitWriter::new(&mut bytes);
        write(&mut writer);
        let len = writer.position() as usize;
        writer.finish();
        let digits: String = bytes.iter().map(|byte| format!("{byte:08b}")).collect();
        digits[..len].into()
    }

    #[test]
    fn elias_codes_are_those_of_the_xbw_paper() {
        assert_eq!(written(|writer| writer.put_gamma0(2)), "011");
        assert_eq!(written(|writer| writer.put_delta0(3)), "01100");
    }

    #[test]
    fn numbers_of_every_width_come_back() {
        let values = (0..=32).map(|len| (len, ((1u64 << len) * 2 / 3) as u32));
        let mut bytes = Vec::new();
        let mut writer = BitWriter::new(&mut bytes);
        for (len, value) in values.clone() {
            writer.put(value, len);
            writer.put_gamma0(value);
            writer.put_delta0(value);
        }
        writer.finish();
        let mut reader = BitReader::new(&bytes);
        for (len, value) in values {
            assert_eq!(reader.get(len).unwrap(), value);
            assert_eq!(reader.gamma0().unwrap(), value);
            assert_eq!(reader.delta0().unwrap(), value);
        }
        reader.finish().unwrap();
    }

    #[test]
    fn the_padding_shows_where_the_bits_end() {
        for len in 0..=32 {
            let mut marked = Vec::new();
            let mut writer = BitWriter::new(&mut marked);
            writer.put(0, len);
            writer.finish_marked();
            assert_eq!(BitReader::marked(&marked).unwrap().remaining(), len.into());
        }
    }

    #[test]
    fn cut_overlong_and_stray_bits_are_refused() {
        assert!(BitReader::new(&[0xff]).get(9).is_err());
        assert!(
            BitReader::new(&[0, 0, 0, 0, 0xff, 0, 0, 0, 0])
                .gamma0()
                .is_err()
        );
        assert!(
            BitReader::new(&[0b100, 0b10_0000, 0, 0, 0, 0])
                .delta0()
                .is_err()
        );
        assert!(BitReader::new(&[0]).finish().is_err());
        assert!(BitReader::marked(&[1, 0]).is_err());
    }
}
