//! Batches over lists and other iterables: gathers the values into Arrow's layout, and back.

use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyList;

use crate::batch::{Batch, Offset, Stride};
use crate::input;
use crate::output::restored;

pub fn transform<'py>(batch: &Batch, values: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyList>> {
    let py = values.py();
    let read = match batch.restores() {
        true => input::bytes,
        false => input::text,
    };
    // A null goes through as an empty record, which stays empty.
    let (mut data, mut offsets, mut nulls) = (Vec::new(), vec![0], Vec::new());
    for (index, value) in input::many(values)?.enumerate() {
        let value = value?;
        let is_null = input::is_null(&value)?;
        nulls.push(is_null);
        if !is_null {
            let bytes = read(&value).map_err(|cause| input::at_item(py, cause, index))?;
            data.extend_from_slice(&bytes);
        }
        offsets.push(data.len() as i64);
    }

    let (mut ends, mut out) = (vec![0], Vec::new());
    let take = |stride: Stride<'_, i64>| {
        if out.is_empty() {
            // This is only a guess, so it must not fail a batch that would fit.
            let _ = out.try_reserve(stride.bytes.len() + stride.expected);
        }
        out.extend_from_slice(stride.bytes);
        ends.extend_from_slice(stride.ends);
        Ok(())
    };
    py.detach(move || batch.run(&offsets, &data, 0, take))?;

    let results = PyList::empty(py);
    for (pair, is_null) in ends.windows(2).zip(nulls) {
        let bytes = &out[pair[0].index()..pair[1].index()];
        let result = (!is_null).then(|| match batch.gives_answers() {
            true => (bytes == [1]).into_bound_py_any(py),
            false => restored(py, bytes, batch.gives_text()),
        });
        results.append(result.transpose()?)?;
    }
    Ok(results)
}
