//! Runs a codec over many records with the GIL released.
//!
//! The records go through in strides. Between two of them Ctrl-C is noticed, and the output is
//! checked for UTF-8 and handed on while it is still in the cache.

use std::fmt::Display;
use std::time::{Duration, Instant};

use pyo3::buffer::{Element, PyBuffer, PyUntypedBuffer};
use pyo3::prelude::*;
use syllabary::Query;

use crate::arrow::{Output, view};
use crate::error::{error, from_codec};

pub const NOT_UTF8: &str = "the restored bytes are not UTF-8; leave out text=True to get bytes";
const TOO_WIDE: &str = "the result passes 2 GiB; cast the array to large_binary first";

const FIRST_STRIDE: usize = 32 << 10;
const LONGEST_STRIDE: usize = 32 << 20;
const SIGNAL_INTERVAL: Duration = Duration::from_millis(100);

/// The integer of an Arrow array's offsets.
pub trait Offset: syllabary::Offset + Element + Default + Into<i64> + TryFrom<usize> {
    /// A negative offset becomes one that no buffer reaches.
    fn index(self) -> usize {
        usize::try_from(Into::<i64>::into(self)).unwrap_or(usize::MAX)
    }
}
impl Offset for i32 {}
impl Offset for i64 {}

pub enum Work {
    Compress,
    Decompress {
        text: bool,
        max_len: usize,
    },
    /// Each record's result is one byte: 1 if it matches, and 0 if not.
    Test {
        query: Query,
        max_len: usize,
    },
}

/// The results of some records in a row.
pub struct Stride<'a, O> {
    /// The end of each, counted from the start of the whole batch's results.
    pub ends: &'a [O],
    pub bytes: &'a [u8],
    /// A generous guess at the bytes of all later strides.
    pub expected: usize,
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
        !matches!(self.work, Work::Compress)
    }

    /// Whether the results are the answers to a query.
    #[getter]
    pub fn gives_answers(&self) -> bool {
        matches!(self.work, Work::Test { .. })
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
    ) -> PyResult<(Py<PyAny>, Py<PyAny>)> {
        let (offsets, data) = (PyUntypedBuffer::get(offsets)?, view(&data)?);
        match offsets.item_size() {
            4 => self.to_buffers::<i32>(py, view(offsets.as_typed()?)?, data, first_item),
            _ => self.to_buffers::<i64>(py, view(offsets.as_typed()?)?, data, first_item),
        }
    }
}

impl Batch {
    /// `work` gets the codec with its threads.
    pub fn new(
        codec: &syllabary::Codec,
        threads: usize,
        work: impl FnOnce(&syllabary::Codec) -> Work,
    ) -> Self {
        let codec = codec.with_threads(threads);
        Self {
            work: work(&codec),
            codec,
            parallel: threads != 1,
        }
    }

    fn to_buffers<O: Offset>(
        &self,
        py: Python<'_>,
        offsets: &[O],
        data: &[u8],
        first_item: usize,
    ) -> PyResult<(Py<PyAny>, Py<PyAny>)> {
        let mut ends = Output::new(py, size_of_val(offsets))?;
        let mut out = Output::new(py, 0)?;
        py.detach(|| {
            ends.append(&[O::default()], 0)?;
            self.run(offsets, data, first_item, |stride| {
                ends.append(stride.ends, 0)?;
                out.append(stride.bytes, stride.expected)
            })
        })?;
        Ok((ends.finish(py)?, out.finish(py)?))
    }

    /// Gives each stride's results to `take`. Errors count the records from `first_item`.
    pub fn run<O: Offset>(
        &self,
        offsets: &[O],
        data: &[u8],
        first_item: usize,
        mut take: impl FnMut(Stride<'_, O>) -> PyResult<()>,
    ) -> PyResult<()> {
        let (mut ends, mut out) = (Vec::new(), Vec::with_capacity(FIRST_STRIDE * 5));
        let (mut done, mut written) = (0, 0);
        let (mut stride, mut last_signal_check) = (self.first_stride(), Instant::now());
        while let [start, rest @ ..] = &offsets[done..]
            && let Some(last) = rest.last()
        {
            let began = Instant::now();
            let goal = start.index().saturating_add(stride);
            let count = (rest.partition_point(|end| end.index() < goal) + 1).min(rest.len());
            let records = &offsets[done..=done + count];
            ends.clear();
            out.clear();
            self.run_stride(records, data, &mut ends, &mut out)
                .map_err(|cause| self.blame(cause, records, data, first_item + done))?;
            if self.gives_text()
                && let Some(bad) = first_not_utf8(&ends, &out)
            {
                return Err(at_item(first_item + done + bad, NOT_UTF8));
            }
            for end in &mut ends {
                *end = O::try_from(written + end.index()).map_err(|_| error(TOO_WIDE))?;
            }
            let read = records[count].index() - start.index();
            let left = (last.index().min(data.len())).saturating_sub(records[count].index());
            take(Stride {
                ends: &ends[1..],
                bytes: &out,
                expected: expected(left, read, out.len()),
            })?;
            (done, written) = (done + count, written + out.len());
            // Threads start anew for each stride, so theirs are as long as Ctrl-C allows.
            if self.parallel && began.elapsed() < SIGNAL_INTERVAL {
                stride = (stride * 2).min(LONGEST_STRIDE);
            }
            if last_signal_check.elapsed() > SIGNAL_INTERVAL {
                Python::attach(|py| py.check_signals())?;
                last_signal_check = Instant::now();
            }
        }
        Ok(())
    }

    fn first_stride(&self) -> usize {
        let method = self.codec.method();
        match self.work {
            // These encoders keep dozens of records in flight, and need hundreds to stay busy.
            Work::Compress if method.is_fast() && !method.has_efforts() => 8 * FIRST_STRIDE,
            _ => FIRST_STRIDE,
        }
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
            Work::Test { ref query, max_len } => {
                let mut answers = Vec::new();
                query.matches_batch(data, records, max_len, &mut answers)?;
                out.extend(answers.into_iter().map(u8::from));
                // No array has more items than its offsets can count.
                ends.extend((0..=out.len()).map(|end| O::try_from(end).unwrap_or_default()));
                Ok(())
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
            syllabary::Error::BadOffsets { .. } => error(TOO_WIDE),
            other => from_codec(other),
        })
    }
}

fn at_item(item: usize, cause: impl Display) -> PyErr {
    error(format!("item {item}: {cause}"))
}

/// Guesses the output of `left` more bytes from the `read` that gave `written`. A buffer that grew
/// by doubling would be copied at each step.
fn expected(left: usize, read: usize, written: usize) -> usize {
    let ratio = (written as f64 / read.max(1) as f64).min(6.0);
    (left as f64 * ratio * 1.25) as usize
}

/// Each record is UTF-8 if all of them together are, and none starts inside a character.
fn first_not_utf8<O: Offset>(ends: &[O], out: &[u8]) -> Option<usize> {
    let is_cut_cleanly = |all: &str| ends.iter().all(|end| all.is_char_boundary(end.index()));
    if simdutf8::basic::from_utf8(out).is_ok_and(is_cut_cleanly) {
        return None;
    }
    (ends.windows(2))
        .position(|pair| str::from_utf8(&out[pair[0].index()..pair[1].index()]).is_err())
}
