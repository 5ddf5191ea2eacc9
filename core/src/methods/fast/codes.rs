//! Writes and reads codes of one width, lowest bit first.

use alloc::vec::Vec;
use core::array::from_fn;

use crate::{Error, Result};

/// Appends codes to a buffer. The last of them arrive only with [`finish`](Self::finish).
pub(super) struct Packer<'a> {
    out: &'a mut Vec<u8>,
    width: usize,
    pending: u64,
    bits: usize,
}

impl<'a> Packer<'a> {
    pub(super) fn new(width: usize, out: &'a mut Vec<u8>) -> Self {
        let (pending, bits) = (0, 0);
        Self {
            out,
            width,
            pending,
            bits,
        }
    }

    #[inline(always)]
    pub(super) fn put(&mut self, id: u16) {
        self.pending |= u64::from(id) << self.bits;
        self.bits += self.width;
        if self.bits >= 32 {
            self.out
                .extend_from_slice(&(self.pending as u32).to_le_bytes());
            (self.pending, self.bits) = (self.pending >> 32, self.bits - 32);
        }
    }

    pub(super) fn finish(self) {
        self.out
            .extend_from_slice(&self.pending.to_le_bytes()[..self.bits.div_ceil(8)]);
    }
}

/// The codes of a record, to be read in any order.
pub(super) trait Codes: Copy {
    fn count(self) -> usize;

    fn code(self, index: usize) -> u16;

    /// The eight codes from `index` on.
    #[inline(always)]
    fn eight(self, index: usize) -> [u16; 8] {
        from_fn(|step| self.code(index + step))
    }
}

/// Codes of 16 bits.
impl Codes for &[[u8; 2]] {
    #[inline(always)]
    fn count(self) -> usize {
        self.len()
    }

    #[inline(always)]
    fn code(self, index: usize) -> u16 {
        u16::from_le_bytes(self[index])
    }

    #[inline(always)]
    fn eight(self, index: usize) -> [u16; 8] {
        let codes = &self[index..index + 8];
        from_fn(|step| codes.code(step))
    }
}

/// Codes of any width.
#[derive(Clone, Copy)]
pub(super) struct Narrow<'a> {
    bytes: &'a [u8],
    width: usize,
    count: usize,
}

impl<'a> Narrow<'a> {
    /// Checks that only padding follows the last code.
    #[inline(always)]
    pub(super) fn new(bytes: &'a [u8], width: usize) -> Result<Self> {
        let bits = bytes.len().checked_mul(8).ok_or(Error::TooLong {
            max_len: usize::MAX,
        })?;
        let (count, padding) = (bits / width, bits % width);
        let codes = Self {
            bytes,
            width,
            count,
        };
        match padding < 8 && codes.code(count) == 0 {
            true => Ok(codes),
            false => Err(Error::damaged("the record ends within a code")),
        }
    }
}

impl Codes for Narrow<'_> {
    #[inline(always)]
    fn count(self) -> usize {
        self.count
    }

    #[inline(always)]
    fn code(self, index: usize) -> u16 {
        let bit = index * self.width;
        let rest = &self.bytes[bit / 8..];
        let word = match rest.first_chunk() {
            Some(word) => u32::from_le_bytes(*word),
            None => (rest.iter().rev()).fold(0, |word, &byte| word << 8 | u32::from(byte)),
        };
        (word >> (bit % 8) & ((1 << self.width) - 1)) as u16
    }
}
