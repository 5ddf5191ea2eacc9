//! The trainer's summary, as a value that never changes: Dask may use a task's input again.

use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyTuple, PyType};

use crate::dictionary::Dictionary;
use crate::error::error;
use crate::options::Options;
use crate::{sizes, texts, train};

/// All that training needs of a set of texts, in bounded space.
#[pyclass(module = "syllabary._native", frozen)]
pub struct Summary(syllabary_trainer::Summary);

#[pymethods]
impl Summary {
    /// Read an iterable or an Arrow array once. Nulls are skipped.
    #[new]
    fn new(texts: &Bound<'_, PyAny>) -> PyResult<Self> {
        let mut summary = syllabary_trainer::Summary::new();
        texts::read(texts, |batch| {
            summary.extend(batch);
            Ok(())
        })?;
        Ok(Self(summary))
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
        let report = py.detach(|| train::run(self.0.clone(), options, progress.as_ref()))?;
        let trained = report.trained();
        let mut dictionary = Dictionary::from(trained.dictionary.clone());
        dictionary.report = Some(sizes::report(py, &report)?);
        Ok((dictionary, trained.warnings.clone()))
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
