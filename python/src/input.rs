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
    let (py, kind) = (value.py(), numpy_kind(value));
    let view = match PyMemoryView::from(value) {
        Ok(view) => view,
        // NumPy raises another error for the types that it has no buffer for.
        Err(cause) if cause.is_instance_of::<PyTypeError>(py) || kind.is_some() => {
            return Err(wrong_type(value, expected));
        }
        Err(cause) => return Err(cause),
    };
    let is_scalar = view.getattr(intern!(py, "ndim"))?.eq(0)?;
    let is_number =
        kind.is_some_and(|kind| "mM".contains(kind) || is_scalar && "biufc".contains(kind));
    if is_number || stands_for_text(view.getattr(intern!(py, "format"))?.extract()?) {
        return Err(wrong_type(value, expected));
    }
    let copy = view.call_method0(intern!(py, "tobytes"))?;
    Ok(copy.cast::<PyBytes>()?.as_bytes().to_vec().into())
}

/// The letter for the type of a NumPy array or scalar.
fn numpy_kind(value: &Bound<'_, PyAny>) -> Option<char> {
    let dtype = value.getattr(intern!(value.py(), "dtype")).ok()?;
    dtype
        .getattr(intern!(value.py(), "kind"))
        .ok()?
        .extract()
        .ok()
}

/// Whether a buffer of this format holds addresses or padded UTF-32, and so not the text that its
/// owner sees in it.
fn stands_for_text(format: &str) -> bool {
    let is_padded = |pair: &[u8]| pair[0].is_ascii_digit() && pair[1] == b'w';
    // The names of a record's fields stand between colons. Its strings are part of its layout.
    let mut codes = format.split(':').step_by(2);
    codes.any(|codes| codes.contains(['O', 'P', '&', 'z']) || codes.ends_with('Z'))
        || !format.starts_with("T{") && format.as_bytes().windows(2).any(is_padded)
}

/// Whether an item stands for a missing value: `None`, NaN, or the marks of pandas, NumPy and Arrow.
pub fn is_null(value: &Bound<'_, PyAny>) -> PyResult<bool> {
    if value.is_instance_of::<PyString>() || value.is_instance_of::<PyBytes>() {
        return Ok(false);
    }
    if value.is_none() {
        return Ok(true);
    }
    let name = value.get_type().name()?;
    Ok(match name.to_str()? {
        "NAType" | "NaTType" | "MaskedConstant" => true,
        "float16" | "float32" | "longdouble" | "datetime64" | "timedelta64" => value.ne(value)?,
        name if name.ends_with("Scalar") => matches!(
            value.getattr("is_valid").and_then(|is| is.extract()),
            Ok(false)
        ),
        _ => value
            .cast::<PyFloat>()
            .is_ok_and(|number| number.value().is_nan()),
    })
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
