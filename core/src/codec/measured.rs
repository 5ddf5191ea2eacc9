//! Decodes `fast` in two passes, so that a text's place is known before it is written.
//!
//! The first pass notes the length of every token, and the second copies the tokens. Together they
//! read what a single pass does, and take hardly longer.

use alloc::vec::Vec;
use core::mem::MaybeUninit;

use super::{Codec, Record};
use crate::cpu::prefetch;
use crate::tokens::{MAX_TOKEN_LEN, Vocabulary};

/// How many bytes ahead the input is prefetched.
const AHEAD: usize = 2048;

/// Raw records whose texts are measured, and not yet written.
pub struct Measured<'a> {
    codec: &'a Codec,
    /// Every 16-bit code names one of these.
    tokens: &'a Vocabulary,
    /// Each with the length of its text.
    records: Vec<(Record<'a>, usize)>,
    /// The length of each token of the coded records.
    lens: Vec<u8>,
    total: usize,
}

#[doc(hidden)]
impl Codec {
    /// An empty list, if this is `fast` with as many tokens as it can have.
    pub fn measured(&self) -> Option<Measured<'_>> {
        Some(Measured {
            codec: self,
            tokens: self.coder.for_batches()?.as_fast()?.full_vocabulary()?,
            records: Vec::new(),
            lens: Vec::new(),
            total: 0,
        })
    }
}

impl<'a> Measured<'a> {
    /// Adds a record, and gives the length of all the texts so far. `None` if decoding would fail,
    /// and the list must then be dropped.
    pub fn push(&mut self, packed: &'a [u8], max_len: usize) -> Option<usize> {
        // Records mostly lie side by side, and this pass is too quick for the processor to notice.
        (0..3).for_each(|line| prefetch(packed, AHEAD + 64 * line));
        let record = self.codec.open(packed).ok()?;
        let len = match record {
            Record::Stored(text) => text.len(),
            Record::Coded(coded) => {
                let (codes, []) = coded.as_chunks() else {
                    return None;
                };
                // So that the sum cannot overflow.
                codes.len().checked_mul(MAX_TOKEN_LEN)?;
                self.tokens.measure(codes, &mut self.lens)
            }
        };
        self.records.push((record, len));
        self.total = self.total.checked_add(len)?;
        (len <= max_len).then_some(self.total)
    }

    /// Fills all of `out` with the texts, and empties the list.
    ///
    /// # Panics
    ///
    /// If `out` is not as long as they are.
    pub fn write(&mut self, mut out: &mut [MaybeUninit<u8>]) {
        assert_eq!(out.len(), self.total);
        let mut all_lens = &self.lens[..];
        for (record, len) in self.records.drain(..) {
            (0..len / 64 + 1).for_each(|line| prefetch(out, AHEAD + 64 * line));
            match record {
                Record::Stored(text) => copy(text, out),
                Record::Coded(coded) => {
                    let codes = coded.as_chunks().0;
                    let lens = all_lens.split_off(..codes.len()).unwrap_or_default();
                    let texts = self.tokens.full();
                    let text = |&code| &texts[usize::from(u16::from_le_bytes(code))].0;
                    let (tokens, mut at) = (codes.iter().map(text).zip(lens), 0);
                    if out[len..].len() >= MAX_TOKEN_LEN {
                        for (text, &len) in tokens {
                            // SAFETY: the tokens' lengths add up to the record's, and `out` has 16
                            // bytes more than that.
                            #[allow(unsafe_code)]
                            unsafe {
                                out.as_mut_ptr()
                                    .add(at)
                                    .cast::<[u8; MAX_TOKEN_LEN]>()
                                    .write(*text)
                            };
                            at += usize::from(len);
                        }
                    } else {
                        for (text, &len) in tokens {
                            copy(&text[..len.into()], &mut out[at..]);
                            at += usize::from(len);
                        }
                    }
                }
            }
            out = &mut out[len..];
        }
        self.lens.clear();
        self.total = 0;
    }
}

#[inline(always)]
fn copy(bytes: &[u8], out: &mut [MaybeUninit<u8>]) {
    for (slot, &byte) in out[..bytes.len()].iter_mut().zip(bytes) {
        slot.write(byte);
    }
}
