//! A block's dictionary of units, which turns unit numbers back into text.

use alloc::vec::Vec;

use crate::blocksort::AHEAD;
use crate::cpu::prefetch;
use crate::{Error, Result};

pub(super) const TOO_MUCH: Error = Error::damaged("a block holds more than its length allows");

/// A list of strings, side by side in one buffer.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct Units<T = u8> {
    letters: Vec<T>,
    /// Where each starts, and then where the last ends.
    bounds: Vec<u32>,
}

impl<T: Copy> Units<T> {
    pub(super) fn new() -> Self {
        Self::with_capacity(0, 0)
    }

    pub(super) fn with_capacity(units: usize, letters: usize) -> Self {
        let mut bounds = Vec::with_capacity(units + 1);
        bounds.push(0);
        Self {
            letters: Vec::with_capacity(letters),
            bounds,
        }
    }

    pub(super) fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    /// The length of all the units together.
    pub(super) fn total_len(&self) -> usize {
        self.letters.len()
    }

    #[inline]
    pub(super) fn get(&self, number: u32) -> &[T] {
        let number = number as usize;
        &self.letters[self.bounds[number] as usize..self.bounds[number + 1] as usize]
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &[T]> {
        (0..self.len() as u32).map(|number| self.get(number))
    }

    /// Yields `numbers`, and prefetches the units that come later.
    fn prefetched(&self, numbers: &[u32]) -> impl Iterator<Item = u32> {
        let at = |place| numbers.get(place).map_or(0, |&number| number as usize);
        numbers.iter().enumerate().map(move |(place, &number)| {
            prefetch(&self.bounds, at(place + AHEAD));
            prefetch(&self.letters, self.bounds[at(place + AHEAD / 2)] as usize);
            number
        })
    }

    /// The units with these numbers, in that order.
    pub(super) fn select(self, numbers: &[u32]) -> Self {
        let mut selected = Self::with_capacity(numbers.len(), self.total_len());
        for number in self.prefetched(numbers) {
            selected.push(self.get(number).iter().copied());
        }
        selected
    }

    pub(super) fn push(&mut self, unit: impl IntoIterator<Item = T>) {
        self.letters.extend(unit);
        self.bounds.push(self.letters.len() as u32);
    }
}

impl Units {
    /// Appends the units that `stream` names, unless they take more than `limit` bytes.
    pub(super) fn spell(mut self, stream: &[u32], limit: usize, out: &mut Vec<u8>) -> Result<()> {
        /// Most units are this short, and a copy of fixed length does not branch.
        const SHORT: usize = 16;
        let len: u64 = stream.iter().map(|&unit| self.get(unit).len() as u64).sum();
        if len > limit as u64 {
            return Err(TOO_MUCH);
        }
        out.reserve(len as usize + SHORT);
        self.letters.extend([0; SHORT]);
        for number in self.prefetched(stream) {
            let (unit, end) = (self.get(number), out.len() + self.get(number).len());
            if unit.len() <= SHORT {
                let start = self.bounds[number as usize] as usize;
                out.extend_from_slice(&self.letters[start..start + SHORT]);
                out.truncate(end);
            } else {
                out.extend_from_slice(unit);
            }
        }
        Ok(())
    }
}
