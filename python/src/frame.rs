//! The frame reader and writer behind `syllabary.open`. `_files.py` makes file objects of them.

use std::cell::RefCell;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::sync::{Mutex, PoisonError};

use pyo3::exceptions::{PyBlockingIOError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use syllabary::SearchPath;
use syllabary::frame::{ReadOptions, Reader, WriteOptions, Writer};

use crate::dictionary::{Dictionary, models};
use crate::error::{from_codec, from_io};
use crate::{input, search_path};

const READ_SIZE: usize = 64 << 10;

/// Reads frames from what a function like a file's read() returns.
#[pyclass(module = "syllabary._native")]
pub struct FrameReader(Mutex<Reader<BufReader<Source>>>, SearchPath);

#[pymethods]
impl FrameReader {
    #[new]
    fn new(
        read: Py<PyAny>,
        dictionaries: Vec<Py<Dictionary>>,
        max_len: Option<u64>,
        threads: usize,
    ) -> Self {
        let mut options = ReadOptions::default();
        options.dictionaries = models(&dictionaries);
        options.search_path = search_path::current();
        options.max_len = max_len;
        options.threads = threads;
        let source = BufReader::with_capacity(READ_SIZE, Source(read));
        let reader = Reader::with_options(source, &options);
        Self(reader.into(), options.search_path)
    }

    /// Return up to size bytes, and none only at the end.
    fn read<'py>(&mut self, py: Python<'py>, size: usize) -> PyResult<Bound<'py, PyBytes>> {
        let reader = self.0.get_mut().unwrap_or_else(PoisonError::into_inner);
        let ready = py.detach(|| reader.fill_buf());
        search_path::warn(py, &self.1)?;
        let ready = ready.map_err(from_io)?;
        let len = size.min(ready.len());
        let bytes = PyBytes::new(py, &ready[..len]);
        reader.consume(len);
        Ok(bytes)
    }
}

struct Source(Py<PyAny>);

impl Read for Source {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        Python::attach(|py| {
            let result = self.0.bind(py).call1((buffer.len(),))?;
            let bytes = input::bytes(&result)?;
            let room = buffer.get_mut(..bytes.len());
            room.ok_or_else(|| io::Error::other("read() returned more than was asked for"))?
                .copy_from_slice(&bytes);
            Ok(bytes.len())
        })
    }
}

/// Makes one frame. Each call returns the bytes that are ready for the file.
#[pyclass(module = "syllabary._native")]
pub struct FrameWriter(Mutex<Option<Writer<Sink>>>);

#[pymethods]
impl FrameWriter {
    #[new]
    #[pyo3(signature = (dictionaries, method, level, threads, effort = None))]
    fn new(
        dictionaries: Vec<Py<Dictionary>>,
        method: &str,
        level: u32,
        threads: usize,
        effort: Option<&str>,
    ) -> PyResult<Self> {
        let mut options = WriteOptions::default();
        options.dictionaries = models(&dictionaries);
        options.method = match method {
            "auto" => None,
            name => Some(name.parse().map_err(from_codec)?),
        };
        options.level = level;
        options.effort = effort.map(str::parse).transpose().map_err(from_codec)?;
        options.threads = threads;
        let writer = Writer::with_options(Sink::default(), &options).map_err(from_codec)?;
        Ok(Self(Some(writer).into()))
    }

    /// Add to the text. Empty data only polls, and raises BlockingIOError if no bytes are ready
    /// but a block is being compressed.
    fn write(&mut self, data: &Bound<'_, PyAny>) -> PyResult<Vec<u8>> {
        let text = input::bytes(data)?;
        let mut busy = false;
        let ready = self.step(data.py(), |writer| {
            writer.write_all(&text)?;
            busy = writer.write_finished_blocks()?;
            Ok(())
        })?;
        if busy && text.is_empty() && ready.is_empty() {
            return Err(PyBlockingIOError::new_err("a block is being compressed"));
        }
        Ok(ready)
    }

    /// End the block.
    fn flush(&mut self, py: Python<'_>) -> PyResult<Vec<u8>> {
        self.step(py, Writer::flush)
    }

    /// End the frame.
    fn finish(&mut self, py: Python<'_>) -> PyResult<Vec<u8>> {
        let writer = self.slot().take().ok_or_else(finished)?;
        Ok(py.detach(|| writer.finish()).map_err(from_io)?.0.take())
    }
}

impl FrameWriter {
    /// The mutex only makes the class `Sync`; pyo3 has checked that this borrow is the only one.
    fn slot(&mut self) -> &mut Option<Writer<Sink>> {
        self.0.get_mut().unwrap_or_else(PoisonError::into_inner)
    }

    fn step(
        &mut self,
        py: Python<'_>,
        step: impl FnOnce(&mut Writer<Sink>) -> io::Result<()> + Send,
    ) -> PyResult<Vec<u8>> {
        let writer = self.slot().as_mut().ok_or_else(finished)?;
        py.detach(|| step(writer)).map_err(from_io)?;
        Ok(writer.get_ref().0.take())
    }
}

/// A buffer that can be emptied while the writer owns it.
#[derive(Default)]
struct Sink(RefCell<Vec<u8>>);

impl Write for Sink {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.get_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn finished() -> PyErr {
    PyValueError::new_err("I/O operation on closed file")
}
