//! Batches into the caller's slices.
//!
//! A batch that does not fit is still worked through to its end, to tell the length that it needs.

use std::slice;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use super::in_place::Progress;
use super::threads::worth;
use super::{Offset, Records, Work, offset};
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
        self.fill(Work::Compress, data, offsets, out, out_offsets)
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
        self.fill(
            Work::Decompress { max_len },
            data,
            offsets,
            out,
            out_offsets,
        )
    }

    fn fill<O: Offset>(
        &self,
        work: Work,
        data: &[u8],
        offsets: &[O],
        out: &mut [u8],
        out_offsets: &mut [O],
    ) -> Result<usize> {
        if offsets.len() != out_offsets.len() {
            return Err(Error::BadOffsets {
                cause: "the output needs as many as the input has",
            });
        }
        if let Some(result) = self.through_vector(work, data, offsets, out, out_offsets) {
            return result;
        }
        let Some((start, ends)) = out_offsets.split_first_mut() else {
            return Ok(0);
        };
        *start = offset(0)?;
        let done = match work {
            Work::Decompress { max_len } if self.decodes_in_place(offsets) => {
                self.fill_in_place((data, offsets), max_len, out, ends)
            }
            _ => Progress::default(),
        };
        let offsets = &offsets[done.records..];
        let mut filling = Filling {
            out,
            ends: ends[done.records..].iter_mut(),
            needed: done.len,
        };
        match work {
            // Such a coder may write straight into the slice.
            Work::Decompress { max_len } if !self.raw.decodes_groups() => {
                let mut records = Records::new(data, offsets);
                for packed in &mut records {
                    match self.decompress_to_slice(packed, max_len, filling.room()) {
                        Ok(len) | Err(Error::BufferTooSmall { needed: len }) => {
                            filling.advance(len)?
                        }
                        Err(error) => return Err(error),
                    }
                }
                records.finish()?;
            }
            _ => self.each(work, data, offsets, &mut Vec::new(), |result| {
                if let Some(room) = filling.room().get_mut(..result.len()) {
                    room.copy_from_slice(result);
                }
                filling.advance(result.drain(..).len())
            })?,
        }
        filling.finish()
    }

    /// Has threads append the results to a vector, and copies that out. Most methods cannot write
    /// in place, since a record's place depends on the length of those before it.
    ///
    /// Gives `None` where they can, for one thread, and as soon as the results have outgrown
    /// `out`, so that they take no more memory than the caller has allowed for.
    fn through_vector<O: Offset>(
        &self,
        work: Work,
        data: &[u8],
        offsets: &[O],
        out: &mut [u8],
        out_offsets: &mut [O],
    ) -> Option<Result<usize>> {
        let is_in_place = matches!(work, Work::Decompress { .. }) && self.decodes_in_place(offsets);
        if worth(self.threads, offsets) == 1 || is_in_place {
            return None;
        }
        let (mut bytes, mut ends) = (Vec::new(), Vec::new());
        let (steps, max_steps) = (AtomicUsize::new(0), out.len() / STEP);
        let result = self.run_batch(work, data, offsets, &mut bytes, &mut ends, |place| {
            let more = place.end / STEP - place.start / STEP;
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

/// The caller's slices, and the length of the results so far, which may be more than fits.
struct Filling<'a, O> {
    out: &'a mut [u8],
    ends: slice::IterMut<'a, O>,
    needed: usize,
}

impl<O: Offset> Filling<'_, O> {
    fn room(&mut self) -> &mut [u8] {
        self.out.get_mut(self.needed..).unwrap_or_default()
    }

    /// Ends a result of `len` bytes.
    fn advance(&mut self, len: usize) -> Result<()> {
        self.needed = self.needed.saturating_add(len);
        *self.ends.next().expect("each record has an end") = offset(self.needed)?;
        Ok(())
    }

    fn finish(self) -> Result<usize> {
        match self.needed {
            needed if needed > self.out.len() => Err(Error::BufferTooSmall { needed }),
            needed => Ok(needed),
        }
    }
}
