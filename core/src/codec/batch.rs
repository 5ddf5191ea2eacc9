//! Many records in one call: hands them to the coder in groups, and puts the results in order.

use alloc::vec::Vec;

use super::{Codec, MAX_KEPT, Record};
use crate::Error;
use crate::methods::batch::{
    Drafts, MAX_GROUP_BYTES, MAX_GROUP_RECORDS, MAX_PACKED_LEN, MAX_TEXT_LEN,
};
use crate::reuse::per_thread;

/// With fewer records than this in flight, single calls are faster.
const MIN_GROUP_RECORDS: usize = 5;

per_thread!(mod spare: Drafts);

#[doc(hidden)]
impl Codec {
    /// Appends the raw record of each text to `out`, and calls `done` after each. That may drain
    /// `out`.
    #[inline]
    pub fn compress_each<'a, E>(
        &self,
        mut texts: impl Iterator<Item = &'a [u8]>,
        out: &mut Vec<u8>,
        mut done: impl FnMut(&mut Vec<u8>) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut each = |text: &[u8], draft: Option<&[u8]>| {
            match draft {
                Some(coded) => self.wrap(text, out, |out| out.extend_from_slice(coded)),
                None => self.compress_into(text, out),
            }
            done(out)
        };
        let Some(coder) = self.coder.for_batches().filter(|c| c.encodes_groups()) else {
            return texts.try_for_each(|text| each(text, None));
        };
        let input = |text: &'a [u8]| Some(text).filter(|text| text.len() <= MAX_TEXT_LEN);
        let draft = |texts: &[&[u8]], drafts: &mut Drafts| coder.encode_group(texts, drafts);
        in_groups(texts, (MAX_GROUP_BYTES, usize::MAX), input, draft, each)
    }

    /// Appends the text of each raw record to `out`, and calls `done` after each. That may drain
    /// `out`. It stops at the first error.
    #[inline]
    pub fn decompress_each<'a, E: From<Error>>(
        &self,
        mut records: impl Iterator<Item = &'a [u8]>,
        max_len: usize,
        out: &mut Vec<u8>,
        mut done: impl FnMut(&mut Vec<u8>) -> Result<(), E>,
    ) -> Result<(), E> {
        let Some(coder) = self.coder.for_batches().filter(|c| c.decodes_groups()) else {
            return records.try_for_each(|packed| {
                self.decompress_into(packed, max_len, out)?;
                done(out)
            });
        };
        let input = |packed: &'a [u8]| match self.open(packed) {
            Ok(Record::Coded(coded)) if coded.len() <= MAX_PACKED_LEN => Some(coded),
            _ => None,
        };
        let draft = |packed: &[&[u8]], drafts: &mut Drafts| coder.decode_group(packed, drafts);
        let limits = (MAX_GROUP_BYTES / 2, max_len.min(MAX_TEXT_LEN));
        in_groups(records, limits, input, draft, |packed, draft| {
            match draft {
                Some(text) => out.extend_from_slice(text),
                None => self.decompress_into(packed, max_len, out)?,
            }
            done(out)
        })
    }

    /// Whether [`decompress_each`](Self::decompress_each) is faster than single calls.
    pub fn decodes_groups(&self) -> bool {
        (self.coder.for_batches()).is_some_and(|coder| coder.decodes_groups())
    }
}

/// Calls `each` with every item in order, and with what `draft` has made of its `input`.
/// A group has at most `max_input` bytes of that, and a draft at most `max_len`.
#[inline(always)]
fn in_groups<'a, E>(
    items: impl Iterator<Item = &'a [u8]>,
    (max_input, max_len): (usize, usize),
    input: impl Fn(&'a [u8]) -> Option<&'a [u8]>,
    draft: impl Fn(&[&[u8]], &mut Drafts),
    mut each: impl FnMut(&[u8], Option<&[u8]>) -> Result<(), E>,
) -> Result<(), E> {
    let (mut items, mut drafts) = (items.fuse(), spare::take());
    let (mut group, mut inputs) = ([&[][..]; MAX_GROUP_RECORDS], [&[][..]; MAX_GROUP_RECORDS]);
    loop {
        let (mut count, mut bytes, mut usable) = (0, 0, 0);
        while count < MAX_GROUP_RECORDS
            && bytes + MAX_TEXT_LEN <= max_input
            && let Some(item) = items.next()
        {
            (group[count], inputs[count]) = (item, input(item).unwrap_or_default());
            bytes += inputs[count].len();
            usable += usize::from(!inputs[count].is_empty());
            count += 1;
        }
        if count == 0 {
            break;
        }
        drafts.reset(count, max_len);
        if usable >= MIN_GROUP_RECORDS {
            draft(&inputs[..count], &mut drafts);
        }
        (0..count).try_for_each(|record| each(group[record], drafts.get(record)))?;
    }
    if drafts.capacity() <= 2 * MAX_KEPT {
        spare::keep(drafts);
    }
    Ok(())
}
