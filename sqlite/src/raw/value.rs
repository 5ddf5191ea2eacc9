//! Values that SQLite owns, and the place for a result.

use std::ffi::{CStr, c_int};
use std::marker::PhantomData;
use std::{ptr, slice};

use rusqlite::ffi;
use rusqlite::types::ValueRef;

use crate::error::{Error, Result};

/// An argument of a call, or a column of a row.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Value<'a>(
    pub(super) *mut ffi::sqlite3_value,
    pub(super) PhantomData<&'a ()>,
);

impl<'a> Value<'a> {
    /// # Safety
    ///
    /// `values` holds `count` values, which stay valid for `'a`.
    pub(super) unsafe fn all(count: c_int, values: *mut *mut ffi::sqlite3_value) -> &'a [Self] {
        match count {
            ..=0 => &[],
            // SAFETY: the caller's promise, and `Value` is transparent.
            _ => unsafe { slice::from_raw_parts(values.cast(), count as usize) },
        }
    }

    /// Its content. Text is UTF-8 as far as SQLite knows, which does not check it.
    #[inline]
    pub fn get(self) -> Result<ValueRef<'a>> {
        // SAFETY: the value is valid. It is only ever read as its own type, so SQLite has no reason
        // to move the bytes that an earlier call returned.
        unsafe {
            Ok(match ffi::sqlite3_value_type(self.0) {
                ffi::SQLITE_INTEGER => ValueRef::Integer(ffi::sqlite3_value_int64(self.0)),
                ffi::SQLITE_FLOAT => ValueRef::Real(ffi::sqlite3_value_double(self.0)),
                ffi::SQLITE_TEXT => ValueRef::Text(self.bytes(ffi::sqlite3_value_text(self.0))?),
                ffi::SQLITE_BLOB => {
                    ValueRef::Blob(self.bytes(ffi::sqlite3_value_blob(self.0).cast())?)
                }
                _ => ValueRef::Null,
            })
        }
    }

    /// # Safety
    ///
    /// SQLite has just given `start` for this value.
    #[inline]
    unsafe fn bytes(self, start: *const u8) -> Result<&'a [u8]> {
        // SAFETY: the caller's promise.
        unsafe {
            match ffi::sqlite3_value_bytes(self.0) as usize {
                0 => Ok(&[]),
                _ if start.is_null() => Err(Error::out_of_memory()),
                len => Ok(slice::from_raw_parts(start, len)),
            }
        }
    }

    pub fn is_null(self) -> bool {
        // SAFETY: the value is valid.
        unsafe { ffi::sqlite3_value_type(self.0) == ffi::SQLITE_NULL }
    }

    pub fn is_number(self) -> bool {
        // SAFETY: the value is valid.
        let kind = unsafe { ffi::sqlite3_value_type(self.0) };
        matches!(kind, ffi::SQLITE_INTEGER | ffi::SQLITE_FLOAT)
    }

    /// Whether it stands for a column that an `UPDATE` does not set.
    pub fn is_unchanged(self) -> bool {
        // SAFETY: the value is valid.
        unsafe { ffi::sqlite3_value_nochange(self.0) != 0 }
    }
}

/// Takes the result of a function, or a column of a virtual table. It is null until it is set.
pub struct Output(pub(super) *mut ffi::sqlite3_context);

impl Output {
    #[inline]
    pub fn set(&self, value: ValueRef<'_>) {
        let (context, copy) = (self.0, ffi::SQLITE_TRANSIENT());
        // SAFETY: the context is that of the running call, and SQLite copies the bytes.
        unsafe {
            match value {
                ValueRef::Null => ffi::sqlite3_result_null(context),
                ValueRef::Integer(number) => ffi::sqlite3_result_int64(context, number),
                ValueRef::Real(number) => ffi::sqlite3_result_double(context, number),
                ValueRef::Text(text) => {
                    let (start, len) = parts(text);
                    ffi::sqlite3_result_text64(context, start.cast(), len, copy, UTF8);
                }
                ValueRef::Blob(bytes) => {
                    let (start, len) = parts(bytes);
                    ffi::sqlite3_result_blob64(context, start.cast(), len, copy);
                }
            }
        }
    }

    /// Sets the text in `buffer`, and leaves a zero byte after it. Most readers want that byte, and
    /// SQLite would move the text to add it.
    #[inline]
    pub fn set_text(&self, buffer: &mut Vec<u8>) {
        let len = buffer.len();
        buffer.push(0);
        let start = buffer.as_ptr().cast();
        // SAFETY: the buffer ends in a zero byte, the context is that of the running call, and SQLite
        // copies the bytes.
        unsafe {
            match CStr::from_ptr(start).count_bytes() == len {
                true => ffi::sqlite3_result_text(self.0, start, -1, ffi::SQLITE_TRANSIENT()),
                false => self.set(ValueRef::Text(&buffer[..len])),
            }
        }
    }

    #[inline]
    pub fn copy(&self, value: Value<'_>) {
        // SAFETY: both are valid, and SQLite copies the value.
        unsafe { ffi::sqlite3_result_value(self.0, value.0) }
    }

    /// Whether an `UPDATE` asks for this column only to hand it back unchanged.
    #[inline]
    pub fn is_unneeded(&self) -> bool {
        // SAFETY: the context is that of the running call.
        unsafe { ffi::sqlite3_vtab_nochange(self.0) != 0 }
    }

    pub(super) fn fail(&self, error: &Error) {
        let (start, len) = parts(error.message.as_bytes());
        // SAFETY: the context is that of the running call, and SQLite copies the message.
        unsafe {
            ffi::sqlite3_result_error(self.0, start.cast(), len.try_into().unwrap_or(c_int::MAX));
            ffi::sqlite3_result_error_code(self.0, error.code);
        }
    }
}

pub(super) const UTF8: u8 = ffi::SQLITE_UTF8 as u8;

/// The start and the length of `bytes`. The start is a real address even if they are empty.
#[inline]
pub(super) fn parts(bytes: &[u8]) -> (*const u8, u64) {
    match bytes.is_empty() {
        true => (ptr::from_ref(&0), 0),
        false => (bytes.as_ptr(), bytes.len() as u64),
    }
}
