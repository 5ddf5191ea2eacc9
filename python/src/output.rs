//! Turns decompressed bytes into the Python object that the caller asked for.

use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyString};

use crate::batch::NOT_UTF8;
use crate::error::error;

/// A result as `bytes`, or as `str` if `text`.
pub fn restored<'py>(py: Python<'py>, bytes: &[u8], text: bool) -> PyResult<Bound<'py, PyAny>> {
    if !text {
        return Ok(PyBytes::new(py, bytes).into_any());
    }
    let string = PyString::from_bytes(py, bytes).map_err(|cause| {
        let ours = error(NOT_UTF8);
        ours.set_cause(py, Some(cause));
        ours
    });
    Ok(string?.into_any())
}
