//! What a method can do better for many records than for one at a time.
//!
//! A coder spends most of its time waiting for a table, and each step needs the one before. With
//! several records in flight, each in a *lane* of its own, those waits overlap.

use alloc::vec::Vec;
use core::ops::Range;

use super::fast::Fast;
pub use super::needle::{Needle, Sieve, Start};
use crate::Result;
pub use crate::cpu::prefetch;

/// The most records in a group.
pub const MAX_GROUP_RECORDS: usize = 256;
/// The most input in a group.
pub const MAX_GROUP_BYTES: usize = 255 << 10;
/// A longer text is in no group. A decoder gives up on one, which bounds its memory.
pub const MAX_TEXT_LEN: usize = 32 << 10;
/// A longer coded form is in no group: its text would most likely be too long, and be decoded twice.
pub const MAX_PACKED_LEN: usize = MAX_TEXT_LEN / 8;

/// A decoder stops drafting once a group's texts take this much.
const MAX_DRAFTED: usize = 1 << 20;

/// Shortcuts for a batch. Each gives what the [`Coder`](super::Coder) would, or declines, and the
/// caller then asks the coder. So every error comes from the coder.
pub trait BatchCoder {
    /// Whether [`encode_group`](Self::encode_group) drafts anything.
    fn encodes_groups(&self) -> bool {
        false
    }

    /// Drafts the coded forms of a group of texts. It skips those that are empty.
    fn encode_group(&self, _texts: &[&[u8]], _drafts: &mut Drafts) {}

    /// Whether [`decode_group`](Self::decode_group) drafts anything.
    fn decodes_groups(&self) -> bool {
        false
    }

    /// Drafts the texts of a group of coded forms. It skips those that are empty.
    fn decode_group(&self, _packed: &[&[u8]], _drafts: &mut Drafts) {}

    /// The coder itself, if it is `fast`. That takes so little time for a record that its callers
    /// inline it.
    fn as_fast(&self) -> Option<&Fast> {
        None
    }

    /// How the text of a coded form compares with `needle`, from as little of it as that takes.
    /// `scratch` is for the coder's own use.
    fn compare(&self, _packed: &[u8], _needle: &Needle, _scratch: &mut Vec<u8>) -> Option<Start> {
        None
    }

    /// The table for [`contains`](Self::contains). `needle` is not empty.
    fn sieve(&self, _needle: &Needle) -> Option<Sieve> {
        None
    }

    /// Whether the text of a coded form contains `needle`, whose table is `sieve`. It declines
    /// any record that would not decode within `max_len`.
    fn contains(
        &self,
        _packed: &[u8],
        _max_len: usize,
        _needle: &Needle,
        _sieve: &Sieve,
    ) -> Option<bool> {
        None
    }
}

/// `coder`, except in a build where the size of the program matters more than its batches.
#[inline(always)]
pub(crate) fn offer(coder: &impl BatchCoder) -> Option<&dyn BatchCoder> {
    cfg!(all(feature = "std", not(target_family = "wasm"))).then_some(coder)
}

/// The results for a group of records, which may be finished in any order.
#[derive(Default)]
pub struct Drafts {
    bytes: Vec<u8>,
    places: Vec<Option<Range<usize>>>,
    max_len: usize,
}

impl Drafts {
    /// Forgets the last group, for one of `count` records whose results may have `max_len` bytes.
    pub(crate) fn reset(&mut self, count: usize, max_len: usize) {
        self.max_len = max_len;
        self.bytes.clear();
        self.places.clear();
        self.places.resize(count, None);
    }

    /// The longest result that it takes.
    #[inline(always)]
    pub(crate) fn max_len(&self) -> usize {
        self.max_len
    }

    /// Takes what `append` adds to a buffer as the result for a record. After `None`, the coder
    /// should leave the rest of the group: `append` has failed, or has added too much.
    #[inline(always)]
    pub(crate) fn put(
        &mut self,
        record: usize,
        append: impl FnOnce(&mut Vec<u8>) -> Result<()>,
    ) -> Option<()> {
        let start = self.bytes.len();
        append(&mut self.bytes)
            .ok()
            .filter(|()| self.bytes.len() - start <= self.max_len)?;
        self.places[record] = Some(start..self.bytes.len());
        (self.bytes.len() < MAX_DRAFTED).then_some(())
    }

    #[inline(always)]
    pub(crate) fn get(&self, record: usize) -> Option<&[u8]> {
        Some(&self.bytes[self.places[record].clone()?])
    }

    pub(crate) fn capacity(&self) -> usize {
        self.bytes.capacity()
    }
}
