//! Runs a codec over many records with the GIL released.
//!
//! The records go through in strides. Between two of them Ctrl-C is noticed, and the output is
//! checked for UTF-8 while it is still in the cache.

use std::fmt::Display;
use std::time::{Duration, Instant};

use pyo3::buffer::{Element, PyBuffer, PyUntypedBuffer};
use pyo3::prelude::*;

use crate::arrow::{Buffer, view};
use crate::error::{error, from_codec};

pub const NOT_UTF8: &str = "the restored bytes are not UTF-8; leave out text=True to get bytes";
const TOO_WIDE: &str = "the result passes 2 GiB; cast the array to large_binary first";

const FIRST_STRIDE: usize = 64 << 10;
const SIGNAL_INTERVAL: Duration = Duration::from_millis(100);

/// The integer of an Arrow array's offsets.
pub trait Offset: syllabary::Offset + Element + Default + Into<i64> + 'static {
    /// A negative offset becomes one that no buffer reaches.
    fn index(self) -> usize {
        usize::try_from(Into::<i64>::into(self)).unwrap_or(usize::MAX)
    }
}
impl Offset for i32 {}
impl Offset for i64 {}

#[derive(Clone, Copy)]
pub enum Work {
    Compress,
    Decompress { text: bool, max_len: usize },
}

/// What to do to each record of a batch.
#[pyclass(module = "syllabary._native", frozen)]
pub struct Batch {
    codec: syllabary::Codec,
    work: Work,
    parallel: bool,
}

#[pymethods]
impl Batch {
    /// Whether the values are raw records.
    #[getter]
    pub fn restores(&self) -> bool {
        matches!(self.work, Work::Decompress { .. })
    }

    /// Whether the results are checked to be UTF-8.
    #[getter]
    pub fn gives_text(&self) -> bool {
        matches!(self.work, Work::Decompress { text: true, .. })
    }

    /// Take an Arrow array's offsets and data, and return the result's.
    fn run_arrow(
        &self,
        py: Python<'_>,
        offsets: &Bound<'_, PyAny>,
        data: PyBuffer<u8>,
        first_item: usize,
    ) -> PyResult<(Buffer, Buffer)> {
        let (offsets, data) = (PyUntypedBuffer::get(offsets)?, view(&data)?);
        match offsets.item_size() {
            4 => self.to_buffers::<i32>(py, view(offsets.as_typed()?)?, data, first_item),
            _ => self.to_buffers::<i64>(py, view(offsets.as_typed()?)?, data, first_item),
        }
    }
}

impl Batch {
    pub fn new(codec: &syllabary::Codec, work: Work, threads: usize) -> Self {
        Self {
            codec: codec.with_threads(threads),
            work,
            parallel: threads != 1,
        }
    }

    fn to_buffers<O: Offset>(
        &self,
        py: Python<'_>,
        offsets: &[O],
        data: &[u8],
        first_item: usize,
    ) -> PyResult<(Buffer, Buffer)> {
        let (ends, out) = py.detach(|| self.run(offsets, data, first_item))?;
        Ok((Buffer::new(ends), Buffer::new(out)))
    }

    /// Returns the results' offsets and bytes. Errors count the records from `first_item`.
    pub fn run<O: Offset>(
        &self,
        offsets: &[O],
        data: &[u8],
        first_item: usize,
    ) -> PyResult<(Vec<O>, Vec<u8>)> {
        let (mut ends, mut out) = (Vec::with_capacity(offsets.len()), Vec::new());
        ends.push(O::default());
        let (mut stride, mut last_signal_check) = (FIRST_STRIDE, Instant::now());
        while let done = ends.len() - 1
            && let [start, rest @ ..] = &offsets[done.min(offsets.len())..]
            && let Some(last) = rest.last()
        {
            let began = Instant::now();
            let goal = start.index().saturating_add(stride);
            let count = (rest.partition_point(|end| end.index() < goal) + 1).min(rest.len());
            let records = &offsets[done..=done + count];
            self.run_stride(records, data, &mut ends, &mut out)
                .map_err(|cause| self.blame(cause, records, data, first_item + done))?;
            if self.gives_text()
                && let Some(bad) = first_not_utf8(&ends[done..], &out)
            {
                return Err(at_item(first_item + done + bad, NOT_UTF8));
            }
            if done == 0 {
                let read = records[count].index() - start.index();
                let left = (last.index().min(data.len())).saturating_sub(records[count].index());
                reserve_for(left, read, &mut out);
            }
            // Threads start anew for each stride, so theirs are as long as Ctrl-C allows.
            if self.parallel && began.elapsed() < SIGNAL_INTERVAL {
                stride = stride.saturating_mul(2);
            }
            if last_signal_check.elapsed() > SIGNAL_INTERVAL {
                Python::attach(|py| py.check_signals())?;
                last_signal_check = Instant::now();
            }
        }
        Ok((ends, out))
    }

    fn run_stride<O: Offset>(
        &self,
        records: &[O],
        data: &[u8],
        ends: &mut Vec<O>,
        out: &mut Vec<u8>,
    ) -> syllabary::Result<()> {
        match self.work {
            Work::Compress => self.codec.compress_batch(data, records, out, ends),
            Work::Decompress { max_len, .. } => {
                (self.codec).decompress_batch(data, records, max_len, out, ends)
            }
        }
    }

    /// A batch does not say which record failed, so try those of the stride one by one.
    fn blame<O: Offset>(
        &self,
        cause: syllabary::Error,
        records: &[O],
        data: &[u8],
        first_item: usize,
    ) -> PyErr {
        let alone = records.windows(2).enumerate().find_map(|(item, pair)| {
            let pair: [i64; 2] = [pair[0].into(), pair[1].into()];
            let outcome = self.run_stride(&pair, data, &mut Vec::new(), &mut Vec::new());
            Some(at_item(first_item + item, outcome.err()?))
        });
        alone.unwrap_or_else(|| match cause {
            syllabary::Error::BadOffsets(_) => error(TOO_WIDE),
            other => from_codec(other),
        })
    }
}

fn at_item(item: usize, cause: impl Display) -> PyErr {
    error(format!("item {item}: {cause}"))
}

/// Makes room for the output of `left` more bytes, judging by the `read` that filled `out`. A
/// buffer that grows by doubling would be copied at each step.
fn reserve_for(left: usize, read: usize, out: &mut Vec<u8>) {
    let ratio = (out.len() as f64 / read.max(1) as f64).min(8.0);
    // This is only a guess, so it must not fail a batch that would fit.
    let _ = out.try_reserve((left as f64 * ratio * 1.25) as usize);
}

/// Each record is UTF-8 if all of them together are, and none starts inside a character.
fn first_not_utf8<O: Offset>(ends: &[O], out: &[u8]) -> Option<usize> {
    let start = ends[0].index();
    let all = &out[start..];
    let is_cut_cleanly =
        |all: &str| (ends.iter()).all(|end| all.is_char_boundary(end.index() - start));
    if simdutf8::basic::from_utf8(all).is_ok_and(is_cut_cleanly) {
        return None;
    }
    (ends.windows(2))
        .position(|pair| str::from_utf8(&out[pair[0].index()..pair[1].index()]).is_err())
}
