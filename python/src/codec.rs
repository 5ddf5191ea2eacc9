//! `syllabary.Codec`.

use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyTuple};
use syllabary::{Effort, Error, Query};

use crate::batch::{Batch, Work};
use crate::error::from_codec;
use crate::output::restored;
use crate::{arrow, input, list};

const DEFAULT_MAX_LEN: usize = 1 << 30;

/// Below this many bytes the quick methods are done sooner than the GIL could change hands.
const QUICK_BELOW: usize = 2048;
/// A short record can hold a long text, whose decoding starts again without the GIL past this.
const QUICK_OUTPUT: usize = 64 << 10;

/// One method, prepared with one dictionary's model. Dictionary.codec() makes one.
///
/// It turns a text into a raw record, which has no header and no checksum: decompress it with the
/// same model. A codec never changes, threads can share it, and it pickles.
#[pyclass(module = "syllabary", frozen)]
pub struct Codec {
    inner: syllabary::Codec,
    /// The `Dictionary` that made it, which a pickle asks to make it again.
    dictionary: Py<PyAny>,
    /// Two of the method's properties, which every call asks for.
    is_fast: bool,
    has_efforts: bool,
}

#[pymethods]
impl Codec {
    /// The name of the method.
    #[getter]
    fn method(&self) -> String {
        self.inner.method().to_string()
    }

    /// A 32-bit number that names the method and its model.
    ///
    /// Store it beside records, to find their codec again with Dictionary.codec_by_id().
    #[getter]
    fn model_id(&self) -> u32 {
        self.inner.model_id().into()
    }

    /// How hard it works to compress: "quick" or "thorough".
    #[getter]
    fn effort(&self) -> String {
        self.inner.effort().to_string()
    }

    /// Return a codec that shares this one's model, and compresses with this effort.
    ///
    /// "thorough" spends far more time than "quick" on a shorter record. Either codec decompresses
    /// the other's records. Every method but "structured" ignores the effort.
    fn with_effort(&self, py: Python<'_>, effort: &str) -> PyResult<Self> {
        Ok(Self {
            inner: self.inner.with_effort(effort.parse().map_err(from_codec)?),
            dictionary: self.dictionary.clone_ref(py),
            ..*self
        })
    }

    /// Compress a str, as UTF-8, or any buffer, to a raw record.
    #[pyo3(signature = (data, /))]
    fn compress<'py>(&self, data: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyBytes>> {
        let (py, text) = (data.py(), input::text(data)?);
        let mut packed = Vec::with_capacity(text.len() + 2);
        let mut compress = || self.inner.compress_into(&text, &mut packed);
        match self.is_quick(text.len(), self.inner.effort()) {
            true => compress(),
            false => py.detach(compress),
        }
        Ok(PyBytes::new(py, &packed))
    }

    /// Restore a raw record, as bytes, or as str if text is true.
    ///
    /// Raises Error if the record makes no sense or holds more than max_len bytes (1 GiB by
    /// default). A damaged record, or one from another model, may also decode to other text.
    #[pyo3(signature = (data, /, *, text = false, max_len = DEFAULT_MAX_LEN))]
    fn decompress<'py>(
        &self,
        data: &Bound<'py, PyAny>,
        text: bool,
        max_len: usize,
    ) -> PyResult<Bound<'py, PyAny>> {
        let (py, packed) = (data.py(), input::bytes(data)?);
        let mut out = Vec::with_capacity(packed.len().saturating_mul(4).min(max_len) + 64);
        let mut restore = |max_len| self.inner.decompress_into(&packed, max_len, &mut out);
        // The effort makes no difference to the decoder.
        let is_quick = self.is_quick(packed.len(), Effort::Quick);
        let result = match is_quick.then(|| restore(max_len.min(QUICK_OUTPUT))) {
            None | Some(Err(Error::TooLong { .. })) => py.detach(|| restore(max_len)),
            Some(result) => result,
        };
        result.map_err(from_codec)?;
        restored(py, &out, text)
    }

    /// Compress many values, with the GIL released. None and nulls stay as they are.
    ///
    /// An Arrow string or binary array, chunked or not, gives an Arrow binary array. Any other
    /// iterable gives a list. The work is spread over this many threads; 0 means every core.
    #[pyo3(signature = (values, /, *, threads = 1))]
    fn compress_batch<'py>(
        &self,
        values: &Bound<'py, PyAny>,
        threads: usize,
    ) -> PyResult<Bound<'py, PyAny>> {
        self.batch(values, threads, |_| Work::Compress)
    }

    /// Restore many raw records, as compress_batch() takes and gives them.
    ///
    /// If text is true, the result holds str, or is an Arrow string array. max_len limits each
    /// record. An Error names the first item that failed.
    #[pyo3(signature = (values, /, *, text = false, max_len = DEFAULT_MAX_LEN, threads = 1))]
    fn decompress_batch<'py>(
        &self,
        values: &Bound<'py, PyAny>,
        text: bool,
        max_len: usize,
        threads: usize,
    ) -> PyResult<Bound<'py, PyAny>> {
        self.batch(values, threads, |_| Work::Decompress { text, max_len })
    }

    /// Tell for each raw record whether its text is needle, a str or bytes.
    ///
    /// An Arrow binary array gives a boolean array, and any other iterable a list. None and nulls
    /// stay as they are. The answer is that of decompressing and comparing bytes, but a record is
    /// read only as far as needed, so damage further on may go unnoticed. max_len and threads are
    /// as for decompress_batch().
    #[pyo3(signature = (values, needle, /, *, max_len = DEFAULT_MAX_LEN, threads = 1))]
    fn equals<'py>(
        &self,
        values: &Bound<'py, PyAny>,
        needle: &Bound<'py, PyAny>,
        max_len: usize,
        threads: usize,
    ) -> PyResult<Bound<'py, PyAny>> {
        self.test(
            values,
            Query::equals,
            input::text(needle)?,
            max_len,
            threads,
        )
    }

    /// Tell for each raw record whether its text starts with needle. Otherwise as equals().
    #[pyo3(signature = (values, needle, /, *, max_len = DEFAULT_MAX_LEN, threads = 1))]
    fn starts_with<'py>(
        &self,
        values: &Bound<'py, PyAny>,
        needle: &Bound<'py, PyAny>,
        max_len: usize,
        threads: usize,
    ) -> PyResult<Bound<'py, PyAny>> {
        self.test(
            values,
            Query::starts_with,
            input::text(needle)?,
            max_len,
            threads,
        )
    }

    /// Tell for each raw record whether its text contains needle. Otherwise as equals().
    #[pyo3(signature = (values, needle, /, *, max_len = DEFAULT_MAX_LEN, threads = 1))]
    fn contains<'py>(
        &self,
        values: &Bound<'py, PyAny>,
        needle: &Bound<'py, PyAny>,
        max_len: usize,
        threads: usize,
    ) -> PyResult<Bound<'py, PyAny>> {
        self.test(
            values,
            Query::contains,
            input::text(needle)?,
            max_len,
            threads,
        )
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        if self.inner.effort() != Effort::Quick {
            let with_effort = py.get_type::<Self>().getattr("with_effort")?;
            let quick = self.with_effort(py, "quick")?;
            return (with_effort, (quick, self.effort())).into_pyobject(py);
        }
        let prepare = self.dictionary.bind(py).get_type().getattr("codec")?;
        (prepare, (&self.dictionary, self.method())).into_pyobject(py)
    }

    fn __repr__(&self) -> String {
        let (method, model) = (self.method(), self.inner.model_id());
        match self.inner.effort() {
            Effort::Quick => format!("<Codec {method}, model {model}>"),
            effort => format!("<Codec {method}, {effort}, model {model}>"),
        }
    }
}

impl Codec {
    pub fn new(inner: syllabary::Codec, dictionary: Bound<'_, PyAny>) -> Self {
        let (method, dictionary) = (inner.method(), dictionary.unbind());
        Self {
            inner,
            dictionary,
            is_fast: method.is_fast(),
            has_efforts: method.has_efforts(),
        }
    }

    /// Whether to keep the GIL for an input of `len` bytes.
    fn is_quick(&self, len: usize, effort: Effort) -> bool {
        len < QUICK_BELOW && self.is_fast && (effort == Effort::Quick || !self.has_efforts)
    }

    /// Runs the query that `new` makes for `needle`.
    fn test<'py, N>(
        &self,
        values: &Bound<'py, PyAny>,
        new: fn(&syllabary::Codec, N) -> Query,
        needle: N,
        max_len: usize,
        threads: usize,
    ) -> PyResult<Bound<'py, PyAny>> {
        self.batch(values, threads, |codec| {
            let query = new(codec, needle);
            Work::Test { query, max_len }
        })
    }

    fn batch<'py>(
        &self,
        values: &Bound<'py, PyAny>,
        threads: usize,
        work: impl FnOnce(&syllabary::Codec) -> Work,
    ) -> PyResult<Bound<'py, PyAny>> {
        let batch = Batch::new(&self.inner, threads, work);
        match arrow::is_arrow(values)? {
            true => arrow::helpers(values.py())?.call_method1("transform", (batch, values)),
            false => Ok(list::transform(&batch, values)?.into_any()),
        }
    }
}
