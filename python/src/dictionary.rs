//! `syllabary.Dictionary`.

use std::hash::{Hash, Hasher};
use std::path::{Path, PathBuf};

use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyTuple, PyType};
use syllabary::save;

use crate::codec::Codec;
use crate::error::{at_path, error, from_codec};
use crate::{input, options, search_path};

/// The models trained on one language or one kind of text.
///
/// Get one from builtin(), choose(), find(), open(), from_bytes() or syllabary.train(). It never
/// changes, threads can share it, and it pickles.
#[pyclass(module = "syllabary", frozen, eq, hash)]
pub struct Dictionary {
    pub inner: syllabary::Dictionary,
    /// A built-in name is permanent, so a pickle needs nothing else.
    builtin: Option<String>,
    /// How it did on held-out texts, if train() has just made it, and else None.
    ///
    /// The report is no part of the dictionary: saving and pickling leave it behind.
    #[pyo3(get)]
    pub report: Option<Py<PyAny>>,
}

#[pymethods]
impl Dictionary {
    /// Return a shipped dictionary, such as "en", "es" or "cs-2".
    ///
    /// Most are built in with "balanced" alone, and have their other models if their file is on the
    /// search path.
    #[classmethod]
    fn builtin(class: &Bound<'_, PyType>, name: &str) -> PyResult<Self> {
        let inner = search_path::search(class.py(), |path| path.builtin(name))?;
        Ok(Self {
            inner: inner.map_err(from_codec)?,
            builtin: Some(name.into()),
            report: None,
        })
    }

    /// Return the dictionary that suits a text best: one of among, or else a built-in one.
    ///
    /// A record does not name its dictionary, so store its name or the codec's model_id too.
    #[classmethod]
    #[pyo3(signature = (data, /, among = None))]
    fn choose(
        class: &Bound<'_, PyType>,
        data: &Bound<'_, PyAny>,
        among: Option<&Bound<'_, PyAny>>,
    ) -> PyResult<Py<Self>> {
        let (py, text, mut given) = (class.py(), input::text(data)?, Vec::<Py<Self>>::new());
        if let Some(among) = among {
            for each in among.try_iter()? {
                given.push(each?.extract()?);
            }
            if given.is_empty() {
                return Err(error("among holds no dictionary"));
            }
        }
        let candidates = models(&given);
        let chosen = py.detach(|| syllabary::Dictionary::choose(text, &candidates));
        let chosen = chosen.map_err(from_codec)?;
        let is_it = |each: &Py<Self>| std::ptr::eq(each.get().inner.as_bytes(), chosen.as_bytes());
        match given.into_iter().find(is_it) {
            Some(found) => Ok(found),
            None => Py::new(py, Self::builtin(class, chosen.name().unwrap_or_default())?),
        }
    }

    /// Return the dictionary that syl -D takes name for: a file at that path, a shipped one, or
    /// NAME.syld on the search path. "en", "cs", "de" and "tr" are never taken for files.
    #[classmethod]
    fn find(class: &Bound<'_, PyType>, name: PathBuf) -> PyResult<Self> {
        let found = search_path::search(class.py(), |path| path.find(&name))?;
        let found = found.map_err(|cause| in_file(cause, &name))?;
        let inner = found.dictionary;
        // A copy of a shipped file may be where its name does not reach it.
        let is_reached = |name: &&str| {
            let by_name = search_path::current().builtin(name);
            by_name.is_ok_and(|by_name| by_name.as_bytes() == inner.as_bytes())
        };
        let builtin = inner.name().filter(is_reached).map(Into::into);
        Ok(Self {
            inner,
            builtin,
            report: None,
        })
    }

    /// Read a .syld file.
    #[classmethod]
    fn open(class: &Bound<'_, PyType>, path: PathBuf) -> PyResult<Self> {
        let opened = class.py().detach(|| syllabary::Dictionary::open(&path));
        Ok(opened.map_err(|cause| in_file(cause, &path))?.into())
    }

    /// Take the bytes of a .syld file.
    #[classmethod]
    fn from_bytes(class: &Bound<'_, PyType>, data: &Bound<'_, PyAny>) -> PyResult<Self> {
        let bytes = input::bytes(data)?;
        let inner = (class.py()).detach(|| syllabary::Dictionary::from_bytes(bytes));
        Ok(inner.map_err(from_codec)?.into())
    }

    /// Return a dictionary with no models. It serves the methods that need no training.
    #[classmethod]
    fn empty(_class: &Bound<'_, PyType>) -> Self {
        syllabary::Dictionary::empty().into()
    }

    /// Return the bytes of the .syld file.
    fn to_bytes<'py>(&self, py: Python<'py>) -> Bound<'py, PyBytes> {
        PyBytes::new(py, self.inner.as_bytes())
    }

    /// Write a .syld file. If that fails, an earlier file at the path stays whole.
    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        let saved = py.detach(|| save::write(&path, self.inner.as_bytes()));
        saved.map_err(|cause| at_path(cause, &path))
    }

    /// The full name of a shipped dictionary, such as "es-1"; None for any other.
    #[getter]
    fn name(&self) -> Option<&'static str> {
        self.inner.name()
    }

    /// The names of the methods that this dictionary serves.
    #[getter]
    fn methods(&self) -> Vec<String> {
        self.inner.methods().map(|name| name.to_string()).collect()
    }

    /// Prepare a method, such as "fast", "balanced", "best" or "structured".
    ///
    /// The first call does the work, and later ones share its result. effort is as for
    /// Codec.with_effort().
    #[pyo3(signature = (method = "balanced", *, effort = "quick"))]
    fn codec(slf: Bound<'_, Self>, method: &str, effort: &str) -> PyResult<Codec> {
        prepare(slf, |dictionary| {
            let effort = effort.parse()?;
            Ok(dictionary.codec(method.parse()?)?.with_effort(effort))
        })
    }

    /// Prepare the codec that has this model_id, or raise Error if it is not in here.
    fn codec_by_id(slf: Bound<'_, Self>, model_id: u32) -> PyResult<Codec> {
        prepare(slf, |dictionary| dictionary.codec_by_id(model_id.into()))
    }

    /// Return a dictionary with just these methods' models, under the same model IDs.
    ///
    /// methods is one name or several. Raises Error if a model is not in here.
    fn extract(&self, methods: &Bound<'_, PyAny>) -> PyResult<Self> {
        let methods = options::named_methods(methods)?;
        Ok(self.inner.extract(methods).map_err(from_codec)?.into())
    }

    fn __reduce__<'py>(slf: &Bound<'py, Self>) -> PyResult<Bound<'py, PyTuple>> {
        let (py, class, this) = (slf.py(), slf.get_type(), slf.get());
        match &this.builtin {
            Some(name) => (class.getattr("builtin")?, (name,)).into_pyobject(py),
            None => (class.getattr("from_bytes")?, (this.to_bytes(py),)).into_pyobject(py),
        }
    }

    fn __repr__(&self) -> String {
        match &self.builtin {
            Some(name) => format!("Dictionary.builtin('{name}')"),
            None => format!("<Dictionary of {} bytes>", self.inner.as_bytes().len()),
        }
    }
}

pub fn models(dictionaries: &[Py<Dictionary>]) -> Vec<syllabary::Dictionary> {
    (dictionaries.iter().map(|each| each.get().inner.clone())).collect()
}

fn in_file(cause: syllabary::Error, path: &Path) -> PyErr {
    match cause {
        syllabary::Error::Io(cause) => at_path(cause, path),
        cause => error(format!("{}: {cause}", path.display())),
    }
}

/// Prepares the codec that `pick` asks for, with the GIL released.
fn prepare(
    dictionary: Bound<'_, Dictionary>,
    pick: impl FnOnce(&syllabary::Dictionary) -> syllabary::Result<syllabary::Codec> + Send,
) -> PyResult<Codec> {
    let models = &dictionary.get().inner;
    let codec = dictionary.py().detach(|| pick(models));
    Ok(Codec::new(
        codec.map_err(from_codec)?,
        dictionary.into_any(),
    ))
}

impl From<syllabary::Dictionary> for Dictionary {
    fn from(inner: syllabary::Dictionary) -> Self {
        Self {
            inner,
            builtin: None,
            report: None,
        }
    }
}

impl PartialEq for Dictionary {
    fn eq(&self, other: &Self) -> bool {
        self.inner.as_bytes() == other.inner.as_bytes()
    }
}

impl Hash for Dictionary {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.inner.as_bytes().len().hash(state);
    }
}
