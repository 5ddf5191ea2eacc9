//! A prepared statement that borrows nothing, so that a table or a cursor can keep it.

use std::ffi::c_int;
use std::marker::PhantomData;
use std::ptr;

use rusqlite::ffi;
use rusqlite::types::ValueRef;

use super::value::{UTF8, parts};
use super::{Db, Value, c_string};
use crate::error::{Result, fail};
use crate::sql::tokens;

/// It must be dropped before the connection closes, or `sqlite3_close` fails. SQLite disconnects
/// virtual tables first, so they may keep statements; functions may not.
pub struct Statement {
    db: Db,
    raw: *mut ffi::sqlite3_stmt,
}

impl Statement {
    /// Prepares one statement. A second is an error, and is not parsed: some pragmas act then.
    pub fn new(db: Db, sql: &str) -> Result<Self> {
        let (text, mut raw, mut end) = (c_string(sql)?, ptr::null_mut(), ptr::null());
        let flags = ffi::SQLITE_PREPARE_PERSISTENT;
        // SAFETY: the connection is open, and the text ends in a zero byte.
        db.check(unsafe {
            ffi::sqlite3_prepare_v3(db.0, text.as_ptr(), -1, flags, &mut raw, &mut end)
        })?;
        let (statement, rest) = (Self { db, raw }, &sql[end.addr() - text.as_ptr().addr()..]);
        if tokens(rest).any(|token| !token.is(";")) {
            fail!("multiple statements were given, where one was expected");
        }
        Ok(statement)
    }

    /// Binds a copy of `value` to a parameter. The first is 1.
    #[inline]
    pub fn bind(&mut self, parameter: usize, value: ValueRef<'_>) -> Result<()> {
        let (raw, at, copy) = (self.raw, parameter as c_int, ffi::SQLITE_TRANSIENT());
        // SAFETY: the statement is valid, and SQLite copies the bytes.
        self.db.check(unsafe {
            match value {
                ValueRef::Null => ffi::sqlite3_bind_null(raw, at),
                ValueRef::Integer(number) => ffi::sqlite3_bind_int64(raw, at, number),
                ValueRef::Real(number) => ffi::sqlite3_bind_double(raw, at, number),
                ValueRef::Text(text) => {
                    let (start, len) = parts(text);
                    ffi::sqlite3_bind_text64(raw, at, start.cast(), len, copy, UTF8)
                }
                ValueRef::Blob(bytes) => {
                    let (start, len) = parts(bytes);
                    ffi::sqlite3_bind_blob64(raw, at, start.cast(), len, copy)
                }
            }
        })
    }

    /// As [`bind`](Self::bind), for a value that SQLite owns.
    #[inline]
    pub fn bind_value(&mut self, parameter: usize, value: Value<'_>) -> Result<()> {
        // SAFETY: both are valid, and SQLite copies the value.
        (self.db).check(unsafe { ffi::sqlite3_bind_value(self.raw, parameter as c_int, value.0) })
    }

    /// Goes to the next row, and says whether there is one. If not, it is ready to run again.
    #[inline]
    pub fn step(&mut self) -> Result<bool> {
        // SAFETY: the statement is valid.
        match unsafe { ffi::sqlite3_step(self.raw) } {
            ffi::SQLITE_ROW => Ok(true),
            code => {
                let error = (code != ffi::SQLITE_DONE).then(|| self.db.error(code));
                self.reset();
                error.map_or(Ok(false), Err)
            }
        }
    }

    /// Makes it ready to run again. The parameters keep their values.
    #[inline]
    pub fn reset(&mut self) {
        // SAFETY: the statement is valid. The result only repeats that of the last step.
        unsafe { ffi::sqlite3_reset(self.raw) };
    }

    /// Frees the copies of the parameters' values.
    pub fn unbind(&mut self) {
        // SAFETY: the statement is valid.
        unsafe { ffi::sqlite3_clear_bindings(self.raw) };
    }

    /// A column of the current row. The first is 0. Without a row, or past the last, it is null.
    #[inline]
    pub fn column(&self, column: usize) -> Value<'_> {
        // SAFETY: the statement is valid, and the value is until the next step or reset.
        let value = unsafe { ffi::sqlite3_column_value(self.raw, column as c_int) };
        Value(value, PhantomData)
    }

    #[inline]
    pub fn integer(&self, column: usize) -> i64 {
        // SAFETY: the statement is valid.
        unsafe { ffi::sqlite3_column_int64(self.raw, column as c_int) }
    }
}

impl Drop for Statement {
    fn drop(&mut self) {
        // SAFETY: the statement is valid, and is not used again.
        unsafe { ffi::sqlite3_finalize(self.raw) };
    }
}
