//! Looks for a needle in a raw record, by the coder's shortcuts where it has any.

use alloc::vec::Vec;

use super::{Codec, Record};
use crate::Result;
use crate::methods::batch::{BatchCoder, Needle, Sieve, Start};

#[doc(hidden)]
impl Codec {
    /// A function that tells how the text of a raw record compares with `needle`. It may read only
    /// the record's start. Otherwise it decodes at most `max_len` bytes.
    #[inline(always)]
    pub fn comparer<'a>(
        &'a self,
        needle: &'a Needle,
        max_len: usize,
    ) -> impl FnMut(&[u8]) -> Result<Start> {
        let (shortcuts, mut scratch) = (self.coder.for_batches(), Vec::new());
        let fast = shortcuts.and_then(BatchCoder::as_fast);
        #[inline(always)]
        move |packed| {
            let coded = match self.open(packed)? {
                Record::Stored(text) => return Ok(Start::of(text, needle.bytes())),
                Record::Coded(coded) => coded,
            };
            let start = match fast {
                Some(fast) => fast.compare(coded, needle, &mut scratch),
                None => shortcuts.and_then(|coder| coder.compare(coded, needle, &mut scratch)),
            };
            if let Some(start) = start {
                return Ok(start);
            }
            scratch.clear();
            self.coder.decode(coded, max_len, &mut scratch)?;
            Ok(Start::of(&scratch, needle.bytes()))
        }
    }

    /// The table for [`contains`](Self::contains), if the method has one. `needle` is not empty.
    pub fn sieve(&self, needle: &Needle) -> Option<Sieve> {
        self.coder.for_batches()?.sieve(needle)
    }

    /// Whether the text of `packed` contains `needle`, if its sieve can tell, and it would decode
    /// within `max_len`.
    #[inline(always)]
    pub fn contains(
        &self,
        packed: &[u8],
        max_len: usize,
        needle: &Needle,
        sieve: &Sieve,
    ) -> Option<bool> {
        match self.open(packed) {
            Ok(Record::Coded(coded)) => self
                .coder
                .for_batches()?
                .contains(coded, max_len, needle, sieve),
            _ => None,
        }
    }
}
