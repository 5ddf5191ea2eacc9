//! Many records in one call, in Arrow's layout: one buffer, and offsets into it.
//!
//! A batch gives the same bytes as single calls do, on any number of threads.

mod in_place;
mod query;
mod slices;
mod threads;
mod turn;

use std::num::NonZeroUsize;
use std::ops::Range;
use std::{mem, thread};

use syllabary_core::methods::batch::prefetch;

use crate::{Codec, Error, Result};
pub use query::Query;

/// An integer that can be a batch's offset: `i32`, `i64`, `u32`, `u64` or `usize`.
pub trait Offset: sealed::Offset {}

mod sealed {
    pub trait Offset: Copy + Send + Sync + TryFrom<usize> + TryInto<usize> {}
}

macro_rules! offsets {
    ($($integer:ty),*) => {$(
        impl sealed::Offset for $integer {}
        impl Offset for $integer {}
    )*};
}
offsets!(i32, i64, u32, u64, usize);

impl Codec {
    /// The same codec, with its batch calls spread over `threads` threads; 0 means every core.
    /// A new codec uses the caller's thread alone.
    #[must_use]
    pub fn with_threads(&self, threads: usize) -> Self {
        let mut codec = self.clone();
        codec.threads = match threads {
            0 => thread::available_parallelism().map_or(1, NonZeroUsize::get),
            _ => threads,
        };
        codec
    }

    /// Compresses each record `data[offsets[i]..offsets[i + 1]]`.
    ///
    /// Appends the raw records to `out` and the end of each to `out_offsets`. An empty
    /// `out_offsets` first gets the start, so that it too has one more entry than records.
    ///
    /// # Errors
    ///
    /// [`Error::BadOffsets`] if `offsets` decrease or leave `data`, or if `O` is too narrow for
    /// the result. After an error, both outputs hold what they held before.
    pub fn compress_batch<O: Offset>(
        &self,
        data: &[u8],
        offsets: &[O],
        out: &mut Vec<u8>,
        out_offsets: &mut Vec<O>,
    ) -> Result<()> {
        self.run_batch(Work::Compress, data, offsets, out, out_offsets, |_| Ok(()))
    }

    /// Decompresses each record `data[offsets[i]..offsets[i + 1]]` to at most `max_len` bytes,
    /// appending as [`compress_batch`](Self::compress_batch) does.
    ///
    /// # Errors
    ///
    /// Those of `compress_batch`, and the first that [`decompress`](Self::decompress) gives.
    pub fn decompress_batch<O: Offset>(
        &self,
        data: &[u8],
        offsets: &[O],
        max_len: usize,
        out: &mut Vec<u8>,
        out_offsets: &mut Vec<O>,
    ) -> Result<()> {
        let work = Work::Decompress { max_len };
        self.run_batch(work, data, offsets, out, out_offsets, |_| Ok(()))
    }

    /// Appends the result for each record to `out`, and calls `done` after each.
    #[inline]
    fn each<O: Offset>(
        &self,
        work: Work,
        data: &[u8],
        offsets: &[O],
        out: &mut Vec<u8>,
        done: impl FnMut(&mut Vec<u8>) -> Result<()>,
    ) -> Result<()> {
        let mut records = Records::new(data, offsets);
        match work {
            Work::Compress => self.raw.compress_each(&mut records, out, done)?,
            Work::Decompress { max_len } => {
                self.raw.decompress_each(&mut records, max_len, out, done)?;
            }
        }
        records.finish()
    }

    /// Runs a batch on this codec's threads. `allow` gets the place of each result in its thread's
    /// buffer, and may stop the batch.
    fn run_batch<O: Offset>(
        &self,
        work: Work,
        data: &[u8],
        offsets: &[O],
        out: &mut Vec<u8>,
        ends: &mut Vec<O>,
        allow: impl Fn(Range<usize>) -> Result<()> + Sync,
    ) -> Result<()> {
        let before = (out.len(), ends.len());
        let run = |offsets: &[O], out: &mut Vec<u8>, ends: &mut Vec<O>| {
            ends.reserve(offsets.len());
            let mut start = out.len();
            self.each(work, data, offsets, out, |out| {
                allow(mem::replace(&mut start, out.len())..out.len())?;
                ends.push(offset(out.len())?);
                Ok(())
            })
        };
        let mut all = || {
            if ends.is_empty() {
                ends.push(offset(out.len())?);
            }
            let offsets = match work {
                Work::Decompress { max_len } => {
                    self.append_in_place((data, offsets), max_len, out, ends)
                }
                Work::Compress => offsets,
            };
            match threads::worth(self.threads, offsets) {
                1 => run(offsets, out, ends),
                count => threads::spread(
                    count,
                    offsets,
                    &|piece, (bytes, own_ends): &mut (Vec<u8>, Vec<O>)| run(piece, bytes, own_ends),
                    |(bytes, own_ends)| {
                        for end in own_ends.drain(..) {
                            ends.push(offset(out.len() + index(end))?);
                        }
                        out.append(bytes);
                        Ok(())
                    },
                ),
            }
        };
        all().inspect_err(|_| {
            out.truncate(before.0);
            ends.truncate(before.1);
        })
    }
}

#[derive(Clone, Copy)]
enum Work {
    Compress,
    Decompress { max_len: usize },
}

/// The records of a batch, up to the first whose offsets are bad.
struct Records<'a, O> {
    data: &'a [u8],
    offsets: &'a [O],
}

impl<'a, O: Offset> Records<'a, O> {
    fn new(data: &'a [u8], offsets: &'a [O]) -> Self {
        Self { data, offsets }
    }

    /// As `next`, for a caller that reads little more than each record's start. The processor would
    /// not foresee those reads.
    #[inline(always)]
    fn next_by_start(&mut self) -> Option<&'a [u8]> {
        const AHEAD: usize = 32;
        if let Some(&later) = self.offsets.get(AHEAD) {
            prefetch(self.data, index(later));
        }
        self.next()
    }

    /// Fails if they have ended early.
    fn finish(self) -> Result<()> {
        match self.offsets.len() {
            0 | 1 => Ok(()),
            _ => Err(Error::BadOffsets {
                cause: "they decrease, or leave the buffer",
            }),
        }
    }
}

impl<'a, O: Offset> Iterator for Records<'a, O> {
    type Item = &'a [u8];

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        let &[start, end] = self.offsets.first_chunk()?;
        let record = self.data.get(index(start)..index(end))?;
        self.offsets = &self.offsets[1..];
        Some(record)
    }
}

/// A negative offset becomes one that no buffer reaches.
fn index<O: Offset>(offset: O) -> usize {
    offset.try_into().unwrap_or(usize::MAX)
}

fn offset<O: Offset>(index: usize) -> Result<O> {
    O::try_from(index).map_err(|_| Error::BadOffsets {
        cause: "the result needs a wider integer",
    })
}
