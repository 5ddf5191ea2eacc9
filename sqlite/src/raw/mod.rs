//! The calls to and from SQLite that rusqlite does not cover. All unsafe code is here.
//!
//! rusqlite's wrappers for functions and virtual tables lose result codes, let a panic out of a
//! table's methods, and have no statement that a table can own.
//!
//! SQLite holds the connection's mutex during every callback, and nothing here is used outside one.
#![allow(unsafe_code)]

mod db;
mod entry;
pub mod function;
pub mod index;
pub mod module;
mod statement;
mod value;

use std::ffi::{CStr, CString, c_char};
use std::panic::{AssertUnwindSafe, catch_unwind};

pub use db::{Conflict, Db};
pub use entry::sqlite3_extension_init;
pub use statement::Statement;
pub use value::{Output, Value};

use crate::error::{Error, Result};

/// Runs a callback's work, and turns a panic into an error.
#[inline(always)]
fn guarded<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work))
        .unwrap_or_else(|_| Err(Error::new("an internal error in Syllabary")))
}

fn c_string(text: &str) -> Result<CString> {
    CString::new(text).map_err(|_| Error::new("a name cannot hold a zero byte"))
}

/// Copies a string that SQLite owns. Null gives the empty string.
///
/// # Safety
///
/// `text` is null, or ends in a zero byte.
unsafe fn copied(text: *const c_char) -> String {
    match text.is_null() {
        true => String::new(),
        // SAFETY: the caller's promise.
        false => unsafe { CStr::from_ptr(text) }.to_string_lossy().into(),
    }
}

/// The destructor for a `Box<T>` that was handed to SQLite.
unsafe extern "C" fn drop_box<T>(boxed: *mut std::ffi::c_void) {
    // SAFETY: SQLite passes back the pointer that was registered with this function, once.
    drop(unsafe { Box::from_raw(boxed.cast::<T>()) });
}
