//! Reads Arrow's buffers in place, and writes results into buffers from Arrow's memory pool.
//!
//! `_arrow.py` knows the types, the chunks and the nulls. Only buffers come here.

use pyo3::buffer::{Element, PyBuffer, PyUntypedBuffer};
use pyo3::exceptions::PyBufferError;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::PyList;

/// Whether `values` offers itself as an Arrow array, or as a stream of them.
pub fn is_arrow(values: &Bound<'_, PyAny>) -> PyResult<bool> {
    let py = values.py();
    Ok(!values.is_exact_instance_of::<PyList>()
        && (values.hasattr(intern!(py, "__arrow_c_array__"))?
            || values.hasattr(intern!(py, "__arrow_c_stream__"))?))
}

/// Imported on first use, so that only those who pass Arrow arrays need `pyarrow`.
pub fn helpers(py: Python<'_>) -> PyResult<Bound<'_, PyModule>> {
    py.import(intern!(py, "syllabary._arrow"))
}

/// The items of one of an Arrow array's buffers, in place: `fast` decodes at close to the speed
/// of a copy. Its safe twin is the batch over a list, and the tests compare the two.
#[allow(unsafe_code)]
pub fn view<T: Element>(buffer: &PyBuffer<T>) -> PyResult<&[T]> {
    if buffer.item_count() == 0 {
        return Ok(&[]);
    }
    let items = buffer.as_slice_ptr();
    let items = items.ok_or_else(|| PyBufferError::new_err("the buffer is not contiguous"))?;
    // SAFETY: `PyBuffer` has checked the items' type and alignment, and keeps their memory in
    // place until it is dropped, which the borrow puts after the slice's last use. Nothing writes
    // to it meanwhile, because Arrow's format requires that arrays never change.
    Ok(unsafe { items.as_ref() })
}

/// A new Arrow buffer that is filled with the GIL released.
///
/// Arrow's pool reuses memory from batch to batch. Fresh pages from the system would cost three
/// times as much as decoding `fast` into them.
pub struct Output {
    buffer: Py<PyAny>,
    room: Option<PyUntypedBuffer>,
    len: usize,
}

impl Output {
    pub fn new(py: Python<'_>, capacity: usize) -> PyResult<Self> {
        let buffer = helpers(py)?.call_method1(intern!(py, "allocate"), (capacity,))?;
        Ok(Self {
            room: Some(PyUntypedBuffer::get(&buffer)?),
            buffer: buffer.unbind(),
            len: 0,
        })
    }

    /// Appends `items`. If the buffer must grow, it makes room for `more` bytes after them.
    #[allow(unsafe_code)]
    pub fn append<T: Element>(&mut self, items: &[T], more: usize) -> PyResult<()> {
        let size = size_of_val(items);
        let end = self.len + size;
        if end > self.capacity() {
            Python::attach(|py| self.resize(py, end.saturating_add(more.max(self.len / 2))))?;
        }
        let room = (self.room.as_ref()).filter(|room| !room.readonly() && end <= room.len_bytes());
        let room = room.ok_or_else(|| PyBufferError::new_err("Arrow gave too little memory"))?;
        // SAFETY: `room` holds `end` writable bytes in place, and nobody else has the buffer yet,
        // so it cannot overlap `items`. An `Element` is a plain number, with no padding.
        unsafe {
            let target = room.buf_ptr().cast::<u8>().add(self.len);
            target.copy_from_nonoverlapping(items.as_ptr().cast(), size);
        }
        self.len = end;
        Ok(())
    }

    /// The `pyarrow.Buffer` of what was appended. Much unused room goes back to the pool.
    pub fn finish(mut self, py: Python<'_>) -> PyResult<Py<PyAny>> {
        let shrink = self.capacity() / 2 > self.len;
        self.room = None;
        (self.buffer).call_method1(py, intern!(py, "resize"), (self.len, shrink))?;
        Ok(self.buffer)
    }

    fn capacity(&self) -> usize {
        self.room.as_ref().map_or(0, PyUntypedBuffer::len_bytes)
    }

    fn resize(&mut self, py: Python<'_>, capacity: usize) -> PyResult<()> {
        // Resizing may move the memory, so the old view goes first.
        self.room = None;
        (self.buffer).call_method1(py, intern!(py, "resize"), (capacity,))?;
        self.room = Some(PyUntypedBuffer::get(self.buffer.bind(py))?);
        Ok(())
    }
}
