//! Reads Python's values as bytes.
//!
//! `bytes` and `str` cannot change, so they are read in place. Any other buffer is copied, because
//! another thread may write to it once the GIL is released.

use std::borrow::Cow;

use pyo3::exceptions::PyTypeError;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyBytes, PyFloat, PyIterator, PyMemoryView, PyString};

/// A text: a `str` as UTF-8, or the bytes of a buffer.
pub fn text<'a>(value: &'a Bound<'_, PyAny>) -> PyResult<Cow<'a, [u8]>> {
    match value.cast::<PyString>() {
        Ok(string) => Ok(string.to_str()?.as_bytes().into()),
        Err(_) => buffer(value, "a str or a bytes-like object"),
    }
}

/// The bytes of a buffer. Compressed data is never a `str`.
pub fn bytes<'a>(value: &'a Bound<'_, PyAny>) -> PyResult<Cow<'a, [u8]>> {
    buffer(value, "a bytes-like object")
}

fn buffer<'a>(value: &'a Bound<'_, PyAny>, expected: &str) -> PyResult<Cow<'a, [u8]>> {
    if let Ok(bytes) = value.cast::<PyBytes>() {
        return Ok(bytes.as_bytes().into());
    }
    if let Ok(array) = value.cast::<PyByteArray>() {
        return Ok(array.to_vec().into());
    }
    let py = value.py();
    match PyMemoryView::from(value) {
        // NumPy offers buffers that hold no text: the addresses in an array of objects, and the
        // NaN that stands for a missing value.
        Ok(view)
            if value.is_instance_of::<PyFloat>()
                || view.getattr(intern!(py, "format"))?.eq("O")? =>
        {
            Err(wrong_type(value, expected))
        }
        Ok(view) => {
            let copy = view.call_method0(intern!(py, "tobytes"))?;
            Ok(copy.cast::<PyBytes>()?.as_bytes().to_vec().into())
        }
        Err(cause) if cause.is_instance_of::<PyTypeError>(py) => Err(wrong_type(value, expected)),
        Err(cause) => Err(cause),
    }
}

/// Iterates over many values. One text is iterable too, but as characters, which nobody means.
pub fn many<'py>(values: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyIterator>> {
    let is_one = values.is_instance_of::<PyString>()
        || values.is_instance_of::<PyBytes>()
        || values.is_instance_of::<PyByteArray>()
        || values.is_instance_of::<PyMemoryView>();
    match is_one {
        true => Err(wrong_type(values, "a list or another iterable of values")),
        false => values.try_iter(),
    }
}

/// Says which of many values `cause` is about.
pub fn at_item(py: Python<'_>, cause: PyErr, index: usize) -> PyErr {
    let noted = cause.add_note(py, format!("at item {index}"));
    noted.err().unwrap_or(cause)
}

fn wrong_type(value: &Bound<'_, PyAny>, expected: &str) -> PyErr {
    match value.get_type().name() {
        Ok(name) => PyTypeError::new_err(format!("expected {expected}, not {name}")),
        Err(cause) => cause,
    }
}
