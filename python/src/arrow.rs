//! Shares memory with Arrow arrays, in both directions, without a copy.
//!
//! `_arrow.py` knows the types, the chunks and the nulls. Only buffers come here.

use std::any::Any;

use pyo3::buffer::{Element, PyBuffer};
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

/// Memory for pyarrow.foreign_buffer(), which keeps this object alive while it uses the address.
#[pyclass(module = "syllabary._native", frozen)]
pub struct Buffer {
    #[pyo3(get)]
    address: usize,
    #[pyo3(get)]
    size: usize,
    _owner: Box<dyn Any + Send + Sync>,
}

impl Buffer {
    pub fn new<T: Send + Sync + 'static>(mut items: Vec<T>) -> Self {
        if items.capacity() / 2 > items.len() {
            items.shrink_to_fit();
        }
        Self {
            address: items.as_ptr().expose_provenance(),
            size: size_of_val(items.as_slice()),
            _owner: Box::new(items),
        }
    }
}
