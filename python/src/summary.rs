//! The trainer's summary, as a value that never changes: Dask may use a task's input again.

use pyo3::buffer::PyBuffer;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyTuple, PyType};

use crate::arrow::{self, view};
use crate::batch::Offset;
use crate::dictionary::Dictionary;
use crate::error::error;
use crate::options::Options;
use crate::{input, train};

/// Values are gathered up to this many bytes, then taken in with the GIL released.
const GATHER: usize = 1 << 20;

/// All that training needs of a set of texts, in bounded space.
#[pyclass(module = "syllabary._native", frozen)]
pub struct Summary(syllabary_trainer::Summary);

#[pymethods]
impl Summary {
    /// Read an iterable or an Arrow array once. Nulls are skipped.
    #[new]
    fn new(texts: &Bound<'_, PyAny>) -> PyResult<Self> {
        let mut summary = Self(syllabary_trainer::Summary::new());
        match arrow::is_arrow(texts)? {
            true => summary.read_arrow(texts)?,
            false => summary.read_iterable(texts)?,
        }
        Ok(summary)
    }

    /// Return the summary of all the parts' texts.
    #[classmethod]
    fn merge(class: &Bound<'_, PyType>, parts: Vec<Py<Self>>) -> Self {
        let mut all = syllabary_trainer::Summary::new();
        (class.py()).detach(|| (parts.iter()).for_each(|part| all.merge(part.get().0.clone())));
        Self(all)
    }

    /// Train a dictionary, and return it with the trainer's warnings.
    fn train(
        &self,
        py: Python<'_>,
        options: &Options,
        progress: Option<Py<PyAny>>,
    ) -> PyResult<(Dictionary, Vec<String>)> {
        let trained = py.detach(|| train::run(self.0.clone(), options, progress.as_ref()))?;
        Ok((trained.dictionary.into(), trained.warnings))
    }

    /// Take what a pickle holds.
    #[classmethod]
    fn from_bytes(class: &Bound<'_, PyType>, data: &[u8]) -> PyResult<Self> {
        let summary = (class.py()).detach(|| syllabary_trainer::Summary::from_bytes(data));
        summary.map(Self).map_err(error)
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        let bytes = PyBytes::new(py, &py.detach(|| self.0.to_bytes()));
        (py.get_type::<Self>().getattr("from_bytes")?, (bytes,)).into_pyobject(py)
    }

    /// Dask decides by this where to merge, and what to spill.
    fn __sizeof__(&self) -> usize {
        let held = self
            .0
            .sample()
            .map(|text| text.len() + size_of::<(u128, Vec<u8>, u64)>());
        held.sum()
    }
}

impl Summary {
    fn read_iterable(&mut self, texts: &Bound<'_, PyAny>) -> PyResult<()> {
        let py = texts.py();
        let (mut data, mut offsets) = (Vec::new(), vec![0]);
        for (index, value) in input::many(texts)?.enumerate() {
            let value = value?;
            if !value.is_none() {
                let text = input::text(&value).map_err(|cause| input::at_item(py, cause, index))?;
                data.extend_from_slice(&text);
            }
            offsets.push(data.len() as i64);
            if data.len() + size_of_val(offsets.as_slice()) >= GATHER {
                self.take_in(py, &offsets, &data)?;
                data.clear();
                offsets.truncate(1);
            }
        }
        self.take_in(py, &offsets, &data)
    }

    fn read_arrow(&mut self, texts: &Bound<'_, PyAny>) -> PyResult<()> {
        let py = texts.py();
        for slice in (arrow::helpers(py)?.call_method1("slices", (texts,))?).try_iter()? {
            let (offsets, data): (PyBuffer<i64>, PyBuffer<u8>) = slice?.extract()?;
            self.take_in(py, view(&offsets)?, view(&data)?)?;
        }
        Ok(())
    }

    fn take_in(&mut self, py: Python<'_>, offsets: &[i64], data: &[u8]) -> PyResult<()> {
        let add = |pair: &[i64]| {
            self.0.add(data.get(pair[0].index()..pair[1].index())?);
            Some(())
        };
        py.detach(|| offsets.windows(2).try_for_each(add))
            .ok_or_else(|| error("the array's offsets decrease, or leave its buffer"))?;
        py.check_signals()
    }
}
