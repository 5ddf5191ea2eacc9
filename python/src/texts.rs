//! Reads any number of texts once, a bounded batch at a time.

use pyo3::buffer::PyBuffer;
use pyo3::prelude::*;

use crate::arrow::{self, view};
use crate::batch::Offset;
use crate::error::error;
use crate::input;

/// Values are gathered up to this many bytes.
const GATHER: usize = 1 << 20;

/// Gives the texts of an iterable or an Arrow array to `take`, with the GIL released. A null is an
/// empty text.
pub fn read(
    texts: &Bound<'_, PyAny>,
    mut take: impl FnMut(&[&[u8]]) -> PyResult<()> + Send,
) -> PyResult<()> {
    let py = texts.py();
    let mut pass_on = |offsets: &[i64], data: &[u8]| {
        py.detach(|| {
            let text = |pair: &[i64]| data.get(pair[0].index()..pair[1].index());
            let batch: Option<Vec<_>> = offsets.windows(2).map(text).collect();
            take(&batch.ok_or_else(|| error("the array's offsets decrease, or leave its buffer"))?)
        })?;
        py.check_signals()
    };
    if arrow::is_arrow(texts)? {
        for slice in (arrow::helpers(py)?.call_method1("slices", (texts,))?).try_iter()? {
            let (offsets, data): (PyBuffer<i64>, PyBuffer<u8>) = slice?.extract()?;
            pass_on(view(&offsets)?, view(&data)?)?;
        }
        return Ok(());
    }
    let (mut data, mut offsets) = (Vec::new(), vec![0]);
    for (index, value) in input::many(texts)?.enumerate() {
        let value = value?;
        if !input::is_null(&value)? {
            let text = input::text(&value).map_err(|cause| input::at_item(py, cause, index))?;
            data.extend_from_slice(&text);
        }
        offsets.push(data.len() as i64);
        if data.len() + size_of_val(offsets.as_slice()) >= GATHER {
            pass_on(&offsets, &data)?;
            data.clear();
            offsets.truncate(1);
        }
    }
    pass_on(&offsets, &data)
}
