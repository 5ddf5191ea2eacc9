//! Turns Rust's errors into Python's: `OSError` for the system's, `Error` for the data's.

use std::fmt::Display;
use std::io;
use std::path::Path;

use pyo3::exceptions::{PyOSError, PyValueError};
use pyo3::prelude::*;

pyo3::create_exception!(
    syllabary,
    Error,
    PyValueError,
    "Damaged data, a missing model or a bad option. The message names the cause."
);

pub fn error(cause: impl Display) -> PyErr {
    Error::new_err(cause.to_string())
}

pub fn from_codec(cause: syllabary::Error) -> PyErr {
    match cause {
        syllabary::Error::Io(cause) => from_io(cause),
        syllabary::Error::MissingModel { file: Some(_), .. }
        | syllabary::Error::UnknownModel { file: Some(_), .. } => {
            error(crate::search_path::current().explain(cause))
        }
        syllabary::Error::MissingModel { method, .. } if method.is_for_records() => error(format!(
            "the dictionary has no model for {method}; train one with records=True"
        )),
        syllabary::Error::MissingModel { method, .. } => error(format!(
            "the dictionary has no model for {method}; train one with methods=[\"{method}\"]"
        )),
        other => error(other),
    }
}

/// Frames report through `std::io`, with their own error, or the Python file's, inside.
pub fn from_io(cause: io::Error) -> PyErr {
    match cause.downcast::<syllabary::Error>() {
        Ok(ours) => from_codec(ours),
        Err(other) => other.into(),
    }
}

/// The error that Python's own `open` would raise, with `errno` and `filename` set.
pub fn at_path(cause: io::Error, path: &Path) -> PyErr {
    match cause.raw_os_error() {
        Some(errno) if cfg!(unix) => {
            let message = cause.to_string();
            let message = message.trim_end_matches(&format!(" (os error {errno})"));
            PyOSError::new_err((errno, message.to_owned(), path.as_os_str().to_owned()))
        }
        _ => io::Error::new(cause.kind(), format!("{}: {cause}", path.display())).into(),
    }
}
