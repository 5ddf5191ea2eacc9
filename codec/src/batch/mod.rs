//! Many records in one call, in Arrow's layout: one buffer, and offsets into it.
//!
//! A batch gives the same bytes as single calls do, on any number of threads.

mod slices;
mod threads;

use std::num::NonZeroUsize;
use std::thread;

use crate::{Codec, Error, Result};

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
        self.run_batch(data, offsets, out, out_offsets, |text, out| {
            self.compress_into(text, out);
            Ok(())
        })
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
        self.run_batch(data, offsets, out, out_offsets, |packed, out| {
            self.decompress_into(packed, max_len, out)
        })
    }

    fn run_batch<O: Offset>(
        &self,
        data: &[u8],
        offsets: &[O],
        out: &mut Vec<u8>,
        ends: &mut Vec<O>,
        each: impl Fn(&[u8], &mut Vec<u8>) -> Result<()> + Sync,
    ) -> Result<()> {
        let before = (out.len(), ends.len());
        let run = |offsets: &[O], out: &mut Vec<u8>, ends: &mut Vec<O>| {
            ends.reserve(offsets.len());
            offsets.windows(2).try_for_each(|pair| {
                let record = data.get(index(pair[0])..index(pair[1]));
                each(record.ok_or(OUTSIDE)?, out)?;
                ends.push(offset(out.len())?);
                Ok(())
            })
        };
        let mut all = || {
            if ends.is_empty() {
                ends.push(offset(out.len())?);
            }
            match self.threads {
                1 => run(offsets, out, ends),
                count => threads::spread(count, offsets, data.len(), (out, ends), &run),
            }
        };
        all().inspect_err(|_| {
            out.truncate(before.0);
            ends.truncate(before.1);
        })
    }
}

const OUTSIDE: Error = Error::BadOffsets {
    cause: "they decrease, or leave the buffer",
};

/// A negative offset becomes one that no buffer reaches.
fn index<O: Offset>(offset: O) -> usize {
    offset.try_into().unwrap_or(usize::MAX)
}

fn offset<O: Offset>(index: usize) -> Result<O> {
    O::try_from(index).map_err(|_| Error::BadOffsets {
        cause: "the result needs a wider integer",
    })
}
