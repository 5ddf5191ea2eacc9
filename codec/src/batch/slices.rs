//! Batches into the caller's slices.
//!
//! A batch that does not fit is still worked through to its end, to tell the length that it needs.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use super::{OUTSIDE, Offset, index, offset};
use crate::{Codec, Error, Result};

/// Threads count their output in steps of this many bytes, so that they seldom share a write.
const STEP: usize = 16 << 10;

impl Codec {
    /// As [`compress_batch`](Self::compress_batch), but writes the records to the start of `out`,
    /// and returns their length. `out_offsets` is as long as `offsets`, and starts with 0. What the
    /// rest of `out` then holds is unspecified, and after an error so is all of both.
    ///
    /// # Errors
    ///
    /// [`Error::BufferTooSmall`], with the length of all the records, if they do not fit.
    /// [`Error::BadOffsets`] if `out_offsets` has another length, and as `compress_batch`.
    pub fn compress_batch_to_slice<O: Offset>(
        &self,
        data: &[u8],
        offsets: &[O],
        out: &mut [u8],
        out_offsets: &mut [O],
    ) -> Result<usize> {
        check_lens(offsets, out_offsets)?;
        let append = |text: &[u8], out: &mut Vec<u8>| {
            self.compress_into(text, out);
            Ok(())
        };
        let threaded = self.on_threads(data, offsets, out, out_offsets, append);
        threaded.unwrap_or_else(|| {
            one_by_one(data, offsets, out, out_offsets, |text, out| {
                self.compress_to_slice(text, out)
            })
        })
    }

    /// As [`decompress_batch`](Self::decompress_batch), but writes as
    /// [`compress_batch_to_slice`](Self::compress_batch_to_slice) does.
    ///
    /// # Errors
    ///
    /// Those of both.
    pub fn decompress_batch_to_slice<O: Offset>(
        &self,
        data: &[u8],
        offsets: &[O],
        max_len: usize,
        out: &mut [u8],
        out_offsets: &mut [O],
    ) -> Result<usize> {
        check_lens(offsets, out_offsets)?;
        let append = |packed: &[u8], out: &mut Vec<u8>| self.decompress_into(packed, max_len, out);
        let threaded = self.on_threads(data, offsets, out, out_offsets, append);
        threaded.unwrap_or_else(|| {
            one_by_one(data, offsets, out, out_offsets, |packed, out| {
                self.decompress_to_slice(packed, max_len, out)
            })
        })
    }

    /// Has threads `append` the results to a vector, and copies that out. They cannot write in
    /// place, since a record's place depends on the length of those before it.
    ///
    /// Gives `None` for one thread, and as soon as the results have outgrown `out`, so that they
    /// take no more memory than the caller has allowed for.
    fn on_threads<O: Offset>(
        &self,
        data: &[u8],
        offsets: &[O],
        out: &mut [u8],
        out_offsets: &mut [O],
        append: impl Fn(&[u8], &mut Vec<u8>) -> Result<()> + Sync,
    ) -> Option<Result<usize>> {
        if self.threads == 1 {
            return None;
        }
        let (mut bytes, mut ends) = (Vec::new(), Vec::new());
        let (steps, max_steps) = (AtomicUsize::new(0), out.len() / STEP);
        let result = self.run_batch(data, offsets, &mut bytes, &mut ends, |input, bytes| {
            let before = bytes.len() / STEP;
            append(input, bytes)?;
            let more = bytes.len() / STEP - before;
            match more > 0 && steps.fetch_add(more, Relaxed) + more > max_steps {
                true => Err(Error::BufferTooSmall { needed: 0 }),
                false => Ok(()),
            }
        });
        let needed = bytes.len();
        match (result, out.get_mut(..needed)) {
            (Err(Error::BufferTooSmall { .. }), _) => None,
            (Err(error), _) => Some(Err(error)),
            (Ok(()), None) => Some(Err(Error::BufferTooSmall { needed })),
            (Ok(()), Some(room)) => {
                room.copy_from_slice(&bytes);
                out_offsets.copy_from_slice(&ends[..out_offsets.len()]);
                Some(Ok(needed))
            }
        }
    }
}

fn check_lens<O>(offsets: &[O], out_offsets: &[O]) -> Result<()> {
    match offsets.len() == out_offsets.len() {
        true => Ok(()),
        false => Err(Error::BadOffsets {
            cause: "the output needs as many as the input has",
        }),
    }
}

/// Has `each` write one record after the other, straight into `out`.
fn one_by_one<O: Offset>(
    data: &[u8],
    offsets: &[O],
    out: &mut [u8],
    out_offsets: &mut [O],
    each: impl Fn(&[u8], &mut [u8]) -> Result<usize>,
) -> Result<usize> {
    let Some((start, ends)) = out_offsets.split_first_mut() else {
        return Ok(0);
    };
    *start = offset(0)?;
    let mut needed = 0usize;
    for (pair, end) in offsets.windows(2).zip(ends) {
        let record = data.get(index(pair[0])..index(pair[1])).ok_or(OUTSIDE)?;
        let len = match each(record, out.get_mut(needed..).unwrap_or_default()) {
            Ok(len) | Err(Error::BufferTooSmall { needed: len }) => len,
            Err(error) => return Err(error),
        };
        needed = needed.saturating_add(len);
        *end = offset(needed)?;
    }
    match needed <= out.len() {
        true => Ok(needed),
        false => Err(Error::BufferTooSmall { needed }),
    }
}
