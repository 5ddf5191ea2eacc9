//! The search path that the environment names, shared by every call.

use std::ffi::CString;
use std::sync::{Mutex, PoisonError};

use pyo3::exceptions::PyRuntimeWarning;
use pyo3::prelude::*;
use syllabary::SearchPath;

/// The environment is read each time, since a program may change it. While it stays the same, so
/// does the path, with the dictionaries that it has read.
pub fn current() -> SearchPath {
    static LAST: Mutex<Option<SearchPath>> = Mutex::new(None);
    let now = SearchPath::from_env();
    let mut last = LAST.lock().unwrap_or_else(PoisonError::into_inner);
    last.take_if(|last| last.folders() != now.folders());
    last.get_or_insert(now).clone()
}

/// Issues a warning for each file that `path` has passed over.
pub fn warn(py: Python<'_>, path: &SearchPath) -> PyResult<()> {
    for (file, cause) in path.take_warnings() {
        let message = CString::new(format!("{file:?} on the search path: {cause}"))?;
        PyErr::warn(py, &py.get_type::<PyRuntimeWarning>(), &message, 1)?;
    }
    Ok(())
}

/// Runs `look` on the current path with the GIL released, and issues its warnings.
pub fn search<T: Send>(py: Python<'_>, look: impl FnOnce(&SearchPath) -> T + Send) -> PyResult<T> {
    let path = current();
    let found = py.detach(|| look(&path));
    warn(py, &path).map(|()| found)
}
