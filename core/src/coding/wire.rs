//! Byte-aligned serialisation of the fields in dictionary sections and headers.
//!
//! Fixed-width integers are little-endian. A varint is LEB128 in its shortest form. A count is
//! checked against the bytes that remain before anything is allocated for it.

use alloc::vec::Vec;

use crate::{Error, Result};

/// The error for input that ends before a field does.
pub const CUT_SHORT: Error = Error::damaged("it ends too early");

/// Appends fields to a buffer.
pub trait Put {
    /// Appends seven bits a byte, lowest first; a set high bit means that more follow.
    fn put_varint(&mut self, value: u64);

    /// Appends the length of `bytes` as a varint, then `bytes`.
    fn put_blob(&mut self, bytes: &[u8]);
}

impl Put for Vec<u8> {
    fn put_varint(&mut self, mut value: u64) {
        while value >= 0x80 {
            self.push(value as u8 | 0x80);
            value >>= 7;
        }
        self.push(value as u8);
    }

    fn put_blob(&mut self, bytes: &[u8]) {
        self.put_varint(bytes.len() as u64);
        self.extend_from_slice(bytes);
    }
}

/// Reads fields from untrusted bytes.
#[derive(Clone, Debug)]
pub struct Fields<'a>(&'a [u8]);

impl<'a> Fields<'a> {
    /// Starts at the first of `bytes`.
    pub fn new(bytes: &'a [u8]) -> Self {
        Self(bytes)
    }

    /// The bytes not yet read.
    pub fn rest(&self) -> &'a [u8] {
        self.0
    }

    /// Reads `len` bytes.
    pub fn take(&mut self, len: usize) -> Result<&'a [u8]> {
        // `ok_or` would make and drop an error for every field.
        match self.0.split_off(..len) {
            Some(taken) => Ok(taken),
            None => Err(CUT_SHORT),
        }
    }

    /// Reads `N` bytes, for `from_le_bytes`.
    pub fn array<const N: usize>(&mut self) -> Result<[u8; N]> {
        let Some((taken, rest)) = self.0.split_first_chunk() else {
            return Err(CUT_SHORT);
        };
        self.0 = rest;
        Ok(*taken)
    }

    /// Reads one byte.
    pub fn byte(&mut self) -> Result<u8> {
        self.array().map(|[byte]| byte)
    }

    /// Reads a varint.
    pub fn varint(&mut self) -> Result<u64> {
        let mut value = 0;
        for shift in (0..64).step_by(7) {
            let byte = self.byte()?;
            let bits = u64::from(byte & 0x7f);
            if bits << shift >> shift != bits || (byte == 0 && shift > 0) {
                break;
            }
            value |= bits << shift;
            if byte < 0x80 {
                return Ok(value);
            }
        }
        Err(Error::damaged("a number is malformed"))
    }

    /// Reads a varint that may be at most `max`.
    pub fn at_most(&mut self, max: usize) -> Result<usize> {
        usize::try_from(self.varint()?)
            .ok()
            .filter(|&value| value <= max)
            .ok_or(Error::damaged("a number is out of range"))
    }

    /// Reads the number of items that follow, each of which takes at least one byte.
    pub fn count(&mut self) -> Result<usize> {
        let count = self.at_most(usize::MAX)?;
        (count <= self.0.len()).then_some(count).ok_or(CUT_SHORT)
    }

    /// Reads what [`Put::put_blob`] wrote.
    pub fn blob(&mut self) -> Result<&'a [u8]> {
        let len = self.count()?;
        self.take(len)
    }

    /// Checks that nothing is left over.
    pub fn finish(self) -> Result<()> {
        match self.0 {
            [] => Ok(()),
            _ => Err(Error::damaged("stray bytes follow its end")),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn varints_are_leb128() {
        let mut bytes = Vec::new();
        bytes.put_varint(300);
        assert_eq!(bytes, [0xac, 0x02]);
        bytes.put_varint(u64::MAX);
        let mut fields = Fields::new(&bytes);
        assert_eq!(fields.varint().unwrap(), 300);
        assert_eq!(fields.varint().unwrap(), u64::MAX);
        fields.finish().unwrap();
    }

    #[test]
    fn padded_cut_and_overflowing_varints_are_refused() {
        let overflowing = [0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0x02];
        for bytes in [&[0x80, 0x00][..], &[0x80], &[], &overflowing] {
            assert!(Fields::new(bytes).varint().is_err(), "{bytes:?}");
        }
    }

    #[test]
    fn a_count_cannot_promise_more_than_remains() {
        assert!(Fields::new(&[3, 0, 0]).count().is_err());
        assert_eq!(Fields::new(&[2, 7, 8]).blob().unwrap(), [7, 8]);
    }
}
