//! Errors, as SQLite takes them: a result code and a message.

use std::ffi::c_int;
use std::fmt;

use rusqlite::ffi;

pub type Result<T, E = Error> = std::result::Result<T, E>;

#[derive(Debug)]
pub struct Error {
    /// An extended result code.
    pub code: c_int,
    pub message: String,
}

/// Returns an error with a formatted message. Write names with `{:?}`, which escapes control
/// characters.
macro_rules! fail {
    ($($message:tt)*) => {
        return Err($crate::error::Error::new(format!($($message)*)))
    };
}
pub(crate) use fail;

impl Error {
    #[cold]
    pub fn new(message: impl Into<String>) -> Self {
        Self::with_code(ffi::SQLITE_ERROR, message)
    }

    #[cold]
    pub fn with_code(code: c_int, message: impl Into<String>) -> Self {
        let message = message.into();
        Self { code, message }
    }

    pub fn out_of_memory() -> Self {
        Self::with_code(ffi::SQLITE_NOMEM, "out of memory")
    }

    /// Whether it has this primary result code.
    pub fn is(&self, code: c_int) -> bool {
        self.code & 0xff == code
    }

    /// Says first where it happened, unless the cause lies with the connection or the disk.
    /// Programs recognise those errors by their messages, such as "database is locked".
    #[cold]
    pub fn at(mut self, place: impl fmt::Display) -> Self {
        if self.is(ffi::SQLITE_ERROR) {
            self.message = format!("{place}: {}", self.message);
        }
        self
    }
}

impl From<rusqlite::Error> for Error {
    fn from(error: rusqlite::Error) -> Self {
        let code = error.sqlite_error().map(|error| error.extended_code);
        Self::with_code(code.unwrap_or(ffi::SQLITE_ERROR), error.to_string())
    }
}

impl From<syllabary::Error> for Error {
    fn from(error: syllabary::Error) -> Self {
        Self::new(error.to_string())
    }
}

impl From<syllabary_trainer::Error> for Error {
    fn from(error: syllabary_trainer::Error) -> Self {
        Self::new(error.to_string())
    }
}
