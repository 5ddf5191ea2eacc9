//! `syllabary.evaluate`, and the trainer's measurements as the classes of `_sizes.py`.

use pyo3::prelude::*;
use pyo3::types::PyDict;
use syllabary::Effort;
use syllabary_trainer::{Report, Score};

use crate::dictionary::Dictionary;
use crate::error::{error, from_codec};
use crate::{options, texts};

/// Ctrl-C is noticed after about this many bytes, however large an Arrow array's slice is.
const STEP: usize = 1 << 20;

/// Measure a dictionary on any texts, as syl-train eval does.
///
/// Each text is compressed alone, and its round trip is checked. Returns a Size for each method,
/// by its name.
///
/// texts is an iterable of str or buffers, or an Arrow array. It is read once, in bounded memory,
/// and nulls and empty texts are skipped. methods is one name or several; by default it is all
/// that the dictionary serves, except filters joined to a back end. effort is for "structured".
/// The work is spread over this many threads; 0 means every core.
///
/// Raises Error if there is no text, or the dictionary lacks a method that is named.
#[pyfunction]
#[pyo3(signature = (dictionary, texts, *, methods = None, effort = "quick", threads = 0))]
pub fn evaluate<'py>(
    dictionary: &Dictionary,
    texts: &Bound<'py, PyAny>,
    methods: Option<&Bound<'py, PyAny>>,
    effort: &str,
    threads: usize,
) -> PyResult<Bound<'py, PyDict>> {
    let (py, dictionary) = (texts.py(), &dictionary.inner);
    let effort: Effort = effort.parse().map_err(from_codec)?;
    let methods = match methods {
        Some(named) => options::named_methods(named)?,
        None => Vec::from_iter(dictionary.methods().filter(|method| !method.is_joined())),
    };
    if methods.is_empty() {
        return Err(error("methods is empty; pass None to measure them all"));
    }
    let score = |&method| {
        let codec = dictionary.codec(method)?.with_threads(threads);
        Ok(Score::new(match method.has_efforts() {
            true => codec.with_effort(effort),
            false => codec,
        }))
    };
    let scores = py.detach(|| {
        methods
            .iter()
            .map(score)
            .collect::<syllabary::Result<Vec<_>>>()
    });
    let mut scores = scores.map_err(from_codec)?;
    texts::read(texts, |batch| {
        let mut len = 0;
        let ends_step = |text: &&[u8]| {
            len += text.len();
            let is_full = len >= STEP;
            if is_full {
                len = 0;
            }
            is_full
        };
        for step in batch.split_inclusive(ends_step) {
            for score in &mut scores {
                score.add(step).map_err(error)?;
                Python::attach(|py| py.check_signals())?;
            }
        }
        Ok(())
    })?;
    if scores[0].documents() == 0 {
        return Err(error("there is no text to measure"));
    }
    sizes(py, &scores, |score| score.codec().method().to_string())
}

/// A `syllabary.Report`.
pub fn report(py: Python<'_>, report: &Report) -> PyResult<Py<PyAny>> {
    let (text, html) = py.detach(|| (report.to_string(), report.to_html()));
    let recommended = report.recommended().map(|score| size(py, score));
    let arguments = (
        sizes(py, report.scores(), Score::name)?,
        recommended.transpose()?,
        sizes(py, report.compared(), Score::name)?,
        &report.trained().language,
        text,
        html,
    );
    Ok(class(py, "Report")?.call1(arguments)?.unbind())
}

fn sizes<'py>(
    py: Python<'py>,
    scores: &[Score],
    name: fn(&Score) -> String,
) -> PyResult<Bound<'py, PyDict>> {
    let sizes = PyDict::new(py);
    for score in scores {
        sizes.set_item(name(score), size(py, score)?)?;
    }
    Ok(sizes)
}

fn size<'py>(py: Python<'py>, score: &Score) -> PyResult<Bound<'py, PyAny>> {
    let codec = score.codec();
    class(py, "Size")?.call1((
        codec.method().to_string(),
        codec.effort().to_string(),
        u32::from(codec.model_id()),
        score.documents(),
        score.bytes(),
        score.compressed(),
        score.bpc(),
    ))
}

fn class<'py>(py: Python<'py>, name: &str) -> PyResult<Bound<'py, PyAny>> {
    py.import("syllabary._sizes")?.getattr(name)
}
