//! What the extension asks of a connection, other than to run SQL.

use std::ffi::{CStr, c_int, c_uint};
use std::marker::PhantomData;
use std::{iter, ptr, slice};

use rusqlite::{Connection, ffi};

use super::entry::switch;
use super::{c_string, copied};
use crate::error::{Error, Result};
use crate::host::Finally;

/// An open connection.
#[derive(Clone, Copy)]
pub struct Db(pub(super) *mut ffi::sqlite3);

/// The `OR` clause of an `INSERT` or an `UPDATE`. SQLite reports none as `Abort`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Conflict {
    Abort,
    Fail,
    Ignore,
    Replace,
    Rollback,
}

impl Db {
    /// # Safety
    ///
    /// `handle` is open for as long as the result or a copy is used.
    pub(super) unsafe fn new(handle: *mut ffi::sqlite3) -> Self {
        Self(handle)
    }

    /// The same connection, for rusqlite. Dropping it closes nothing.
    pub fn connection(self) -> Connection {
        // SAFETY: the connection is open.
        unsafe { Connection::from_handle(self.0) }.expect("wrapping a handle cannot fail")
    }

    #[inline]
    pub(super) fn check(self, code: c_int) -> Result<()> {
        match code {
            ffi::SQLITE_OK => Ok(()),
            _ => Err(self.error(code)),
        }
    }

    /// The error of the call that has just returned `code`.
    #[cold]
    pub(super) fn error(self, code: c_int) -> Error {
        // SAFETY: the connection is open, and the messages are copied at once.
        unsafe {
            match ffi::sqlite3_extended_errcode(self.0) {
                last if last & 0xff == code & 0xff => {
                    Error::with_code(last, copied(ffi::sqlite3_errmsg(self.0)))
                }
                _ => Error::with_code(code, copied(ffi::sqlite3_errstr(code))),
            }
        }
    }

    /// A number that changes with every commit to `schema`, by any connection. It is up to date
    /// while a statement reads that schema.
    #[inline]
    pub fn data_version(self, schema: &CStr) -> Option<c_uint> {
        let (mut version, what): (c_uint, _) = (0, ffi::SQLITE_FCNTL_DATA_VERSION);
        let out = (&raw mut version).cast();
        // SAFETY: the connection is open, and this request writes one unsigned int.
        let code = unsafe { ffi::sqlite3_file_control(self.0, schema.as_ptr(), what, out) };
        (code == ffi::SQLITE_OK).then_some(version)
    }

    /// Whether `schema` is in a write transaction.
    pub fn is_writing(self, schema: &CStr) -> bool {
        // SAFETY: the connection is open.
        unsafe { ffi::sqlite3_txn_state(self.0, schema.as_ptr()) == ffi::SQLITE_TXN_WRITE }
    }

    /// The rows that the last statement changed.
    pub fn changes(self) -> c_int {
        // SAFETY: the connection is open.
        unsafe { ffi::sqlite3_changes(self.0) }
    }

    pub fn last_insert_rowid(self) -> i64 {
        // SAFETY: the connection is open.
        unsafe { ffi::sqlite3_last_insert_rowid(self.0) }
    }

    pub fn set_last_insert_rowid(self, rowid: i64) {
        // SAFETY: the connection is open.
        unsafe { ffi::sqlite3_set_last_insert_rowid(self.0, rowid) }
    }

    /// Runs `work`, which may write to `sqlite_master`. The connection's settings are put back.
    pub fn with_writable_schema<T>(self, work: impl FnOnce() -> T) -> T {
        const OPTIONS: [c_int; 2] = [
            ffi::SQLITE_DBCONFIG_DEFENSIVE,
            ffi::SQLITE_DBCONFIG_WRITABLE_SCHEMA,
        ];
        // SAFETY: the connection is open, and both options are switches.
        let set = |to: [bool; 2]| [0, 1].map(|at| unsafe { switch(self.0, OPTIONS[at], to[at]) });
        let before = set([false, true]);
        let _finally = Finally(|| _ = set(before));
        work()
    }

    /// The `OR` clause of the statement that is changing a virtual table.
    pub fn conflict(self) -> Conflict {
        // SAFETY: the connection is open.
        match unsafe { ffi::sqlite3_vtab_on_conflict(self.0) } {
            ffi::SQLITE_FAIL => Conflict::Fail,
            ffi::SQLITE_IGNORE => Conflict::Ignore,
            ffi::SQLITE_REPLACE => Conflict::Replace,
            ffi::SQLITE_ROLLBACK => Conflict::Rollback,
            _ => Conflict::Abort,
        }
    }

    /// The name of a column's collating sequence.
    pub fn collation(self, schema: &str, table: &str, column: &str) -> Result<String> {
        let (schema, table, column) = (c_string(schema)?, c_string(table)?, c_string(column)?);
        let (mut name, unwanted) = (ptr::null(), ptr::null_mut());
        // SAFETY: the connection is open, any output may be null, and the name is copied at once.
        unsafe {
            self.check(ffi::sqlite3_table_column_metadata(
                self.0,
                schema.as_ptr(),
                table.as_ptr(),
                column.as_ptr(),
                ptr::null_mut(),
                &mut name,
                unwanted,
                unwanted,
                unwanted,
            ))?;
            Ok(copied(name))
        }
    }

    /// Shows `look` each statement that has started and not finished. It must not run any SQL.
    pub fn running(self, mut look: impl FnMut(Running<'_>)) {
        // SAFETY: the connection is open, and no statement is finalised during the walk.
        unsafe {
            let next = |after| Some(ffi::sqlite3_next_stmt(self.0, after)).filter(|s| !s.is_null());
            iter::successors(next(ptr::null_mut()), |&statement| next(statement))
                .filter(|&statement| ffi::sqlite3_stmt_busy(statement) != 0)
                .for_each(|statement| look(Running(statement, PhantomData)));
        }
    }
}

/// A statement that is running.
pub struct Running<'a>(*mut ffi::sqlite3_stmt, PhantomData<&'a ()>);

impl Running<'_> {
    pub fn writes(&self) -> bool {
        // SAFETY: the statement is valid.
        unsafe { ffi::sqlite3_stmt_readonly(self.0) == 0 }
    }

    pub fn gives_rows(&self) -> bool {
        // SAFETY: the statement is valid.
        unsafe { ffi::sqlite3_column_count(self.0) > 0 }
    }

    /// Its text, or the first `limit` bytes of that.
    pub fn sql(&self, limit: usize) -> &[u8] {
        // SAFETY: the text is null or ends in a zero byte, and lives as long as the statement.
        unsafe {
            let start = ffi::sqlite3_sql(self.0).cast::<u8>();
            if start.is_null() {
                return &[];
            }
            let len = (0..limit).take_while(|&at| *start.add(at) != 0).count();
            slice::from_raw_parts(start, len)
        }
    }
}
