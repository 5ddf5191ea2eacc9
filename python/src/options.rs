//! Training options, named as `syl-train` names them, and checked before any text is read.

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyString};
use syllabary::Method;
use syllabary_trainer::{Hyphenation, Preset, Strategy};

use crate::dictionary::Dictionary;
use crate::error::{error, from_codec};

/// The keyword arguments of syllabary.train().
#[pyclass(module = "syllabary._native", frozen)]
#[derive(Default)]
pub struct Options {
    pub inner: syllabary_trainer::Options,
    pub compare: Option<syllabary::Dictionary>,
}

#[pymethods]
impl Options {
    #[new]
    fn new(keywords: &Bound<'_, PyDict>) -> PyResult<Self> {
        let mut options = Self::default();
        // The other options change the preset's, in whatever order they come.
        if let Some(name) = keywords.get_item("preset")?.filter(|name| !name.is_none()) {
            let preset = choose("preset", name.extract()?, Preset::NAMES)?;
            options.inner = syllabary_trainer::Options::from_preset(preset);
        }
        for (name, value) in keywords {
            let name: &str = name.extract()?;
            if let Err(cause) = options.set(name, &value) {
                cause.add_note(value.py(), format!("in the option {name}"))?;
                return Err(cause);
            }
        }
        options.inner.check().map_err(error)?;
        if let Some(other) = &options.compare {
            // A damaged model should show before the training.
            let named = &options.inner.methods;
            for method in other
                .methods()
                .filter(|one| named.is_empty() || named.contains(one))
            {
                (keywords.py().detach(|| other.codec(method))).map_err(from_codec)?;
            }
        }
        Ok(options)
    }
}

impl Options {
    fn set(&mut self, name: &str, value: &Bound<'_, PyAny>) -> PyResult<()> {
        let options = &mut self.inner;
        match name {
            "language" => options.language = value.extract()?,
            "methods" => options.methods = methods(value)?,
            "records" => options.records = value.extract()?,
            "count_repeats" => options.count_repeats = value.extract()?,
            "seed" => options.seed = value.extract()?,
            "max_entries" => options.max_entries = value.extract()?,
            "max_size" => options.max_size = size(value)?,
            "preset" => {}
            "min_documents" => options.min_documents = value.extract()?,
            "strategy" => options.strategy = choose(name, value.extract()?, Strategy::NAMES)?,
            "hyphenation" => {
                options.hyphenation = choose(name, value.extract()?, Hyphenation::NAMES)?
            }
            "population" => options.search.population = value.extract()?,
            "generations" => options.search.generations = value.extract()?,
            "threads" => options.threads = value.extract()?,
            "compare" => {
                let other: Option<Py<Dictionary>> = value.extract()?;
                self.compare = other.map(|other| other.get().inner.clone());
            }
            _ => {
                let message = format!("train() got an unexpected keyword argument '{name}'");
                return Err(PyTypeError::new_err(message));
            }
        }
        Ok(())
    }
}

/// One name, an iterable of names, or `None` for all.
fn methods(value: &Bound<'_, PyAny>) -> PyResult<Vec<Method>> {
    if value.is_none() {
        return Ok(Vec::new());
    }
    match named_methods(value)? {
        none if none.is_empty() => Err(error("methods is empty; pass None to train them all")),
        some => Ok(some),
    }
}

/// One name, or an iterable of names.
pub fn named_methods(value: &Bound<'_, PyAny>) -> PyResult<Vec<Method>> {
    let parse = |name: &Bound<'_, PyAny>| name.extract::<&str>()?.parse().map_err(from_codec);
    match value.is_instance_of::<PyString>() {
        true => Ok(vec![parse(value)?]),
        false => value.try_iter()?.map(|name| parse(&name?)).collect(),
    }
}

/// A number of bytes, a size as `syl-train` takes it, or `None` for any.
fn size(value: &Bound<'_, PyAny>) -> PyResult<Option<usize>> {
    if !value.is_instance_of::<PyString>() {
        return value.extract();
    }
    let size = syllabary::parse_size(value.extract()?).map_err(error)?;
    Ok(Some(size.try_into().unwrap_or(usize::MAX)))
}

fn choose<T: Copy>(option: &str, name: &str, choices: &[(&str, T)]) -> PyResult<T> {
    let found = choices.iter().find(|(known, _)| *known == name);
    found.map(|&(_, choice)| choice).ok_or_else(|| {
        let names: Vec<_> = choices.iter().map(|&(known, _)| known).collect();
        let names = names.join(", ");
        error(format!("{option} must be one of {names}, not {name:?}"))
    })
}
