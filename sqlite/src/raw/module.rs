//! Registers kinds of virtual table.
//!
//! A table's methods take `&self`, because a trigger can call one while another runs.

use std::ffi::{CStr, c_char, c_int, c_void};
use std::rc::Rc;
use std::{mem, ptr, slice};

use rusqlite::ffi;

use super::entry::{configure_table, for_sqlite};
use super::index::IndexInfo;
use super::{Output, Value, c_string, drop_box, guarded};
use crate::error::{Error, Result};
use crate::host::Host;

pub trait Table: Sized + 'static {
    type Cursor: Cursor<Self>;

    /// Whether it exists under its module's name, with no `CREATE VIRTUAL TABLE`, and is read-only.
    const IS_EPONYMOUS: bool;

    /// Gives the table, and the `CREATE TABLE` that declares its columns.
    fn connect(
        host: &Rc<Host>,
        schema: &str,
        name: &str,
        arguments: &[&str],
    ) -> Result<(Self, String)>;

    fn best_index(&self, info: &mut IndexInfo) -> Result<()>;

    /// Deletes, inserts or updates a row, with the arguments of `xUpdate`. Gives a new row's ID.
    fn update(&self, _arguments: &[Value<'_>]) -> Result<i64> {
        Err(Error::with_code(ffi::SQLITE_READONLY, "it is read-only"))
    }

    /// Called after the commit or the rollback of a transaction that has written to it.
    fn end_transaction(&self) {}

    /// Called for `ALTER TABLE RENAME`.
    fn rename(&self) -> Result<()> {
        Ok(())
    }

    /// Called for `DROP TABLE`.
    fn destroy(&self) -> Result<()> {
        Ok(())
    }
}

pub trait Cursor<T>: Default {
    /// Starts a search, and goes to its first row.
    fn filter(&mut self, table: &T, plan: usize, arguments: &[Value<'_>]) -> Result<()>;
    fn next(&mut self, table: &T) -> Result<()>;
    fn has_row(&self) -> bool;
    fn column(&mut self, table: &T, column: usize, output: &Output) -> Result<()>;
    fn rowid(&self) -> i64;
    fn close(&mut self, _table: &T) {}
}

#[repr(C)]
struct RawTable<T> {
    base: ffi::sqlite3_vtab,
    table: T,
}

#[repr(C)]
struct RawCursor<T: Table> {
    base: ffi::sqlite3_vtab_cursor,
    cursor: T::Cursor,
}

pub fn register<T: Table>(host: &Rc<Host>, name: &str) -> Result<()> {
    // SQLite reads the methods after it has dropped a module's data, so they are static.
    let module: &'static ffi::sqlite3_module = &const {
        ffi::sqlite3_module {
            iVersion: 1,
            // A table whose two constructors are one function would be eponymous too.
            xCreate: if T::IS_EPONYMOUS {
                None
            } else {
                Some(create::<T>)
            },
            xConnect: Some(connect::<T>),
            xBestIndex: Some(best_index::<T>),
            xDisconnect: Some(disconnect::<T>),
            xDestroy: Some(destroy::<T>),
            xOpen: Some(open::<T>),
            xClose: Some(close::<T>),
            xFilter: Some(filter::<T>),
            xNext: Some(next::<T>),
            xEof: Some(eof::<T>),
            xColumn: Some(column::<T>),
            xRowid: Some(rowid::<T>),
            xUpdate: if T::IS_EPONYMOUS {
                None
            } else {
                Some(update::<T>)
            },
            xBegin: Some(begin),
            xCommit: Some(end::<T>),
            xRollback: Some(end::<T>),
            xRename: Some(rename::<T>),
            // SAFETY: the other fields are optional functions.
            ..unsafe { mem::zeroed() }
        }
    };
    let (name, data) = (c_string(name)?, Box::into_raw(Box::new(host.clone())));
    let destroy: unsafe extern "C" fn(*mut c_void) = drop_box::<Rc<Host>>;
    // SAFETY: the connection is open. SQLite owns `data` from here on, also if this fails.
    host.db.check(unsafe {
        ffi::sqlite3_create_module_v2(host.db.0, name.as_ptr(), module, data.cast(), Some(destroy))
    })
}

/// Runs a method, and leaves its error where SQLite looks for it.
///
/// # Safety
///
/// `raw` is a table that [`connect`] made for `T`.
#[inline(always)]
unsafe fn on_table<T>(raw: *mut ffi::sqlite3_vtab, method: impl FnOnce(&T) -> Result<()>) -> c_int {
    // SAFETY: the caller's promise. The reference leaves out `base`, which SQLite writes to.
    unsafe {
        let Err(error) = guarded(|| method(&(*raw.cast::<RawTable<T>>()).table)) else {
            return ffi::SQLITE_OK;
        };
        ffi::sqlite3_free(ptr::replace(&raw mut (*raw).zErrMsg, for_sqlite(&error.message)).cast());
        error.code
    }
}

/// # Safety
///
/// `raw` is a cursor that [`open`] made for `T`.
#[inline(always)]
unsafe fn on_cursor<T: Table>(
    raw: *mut ffi::sqlite3_vtab_cursor,
    method: impl FnOnce(&mut T::Cursor, &T) -> Result<()>,
) -> c_int {
    // SAFETY: the caller's promise. One statement owns the cursor, and makes one call at a time.
    unsafe {
        let cursor = &mut (*raw.cast::<RawCursor<T>>()).cursor;
        on_table((*raw).pVtab, |table| method(cursor, table))
    }
}

// SQLite calls the functions below as its documentation of virtual tables says.

unsafe extern "C" fn create<T: Table>(
    db: *mut ffi::sqlite3,
    host: *mut c_void,
    count: c_int,
    arguments: *const *const c_char,
    out: *mut *mut ffi::sqlite3_vtab,
    message: *mut *mut c_char,
) -> c_int {
    // SAFETY: the same arguments. `black_box` keeps the linker from merging the two functions.
    std::hint::black_box(unsafe { connect::<T>(db, host, count, arguments, out, message) })
}

unsafe extern "C" fn connect<T: Table>(
    db: *mut ffi::sqlite3,
    host: *mut c_void,
    count: c_int,
    arguments: *const *const c_char,
    out: *mut *mut ffi::sqlite3_vtab,
    message: *mut *mut c_char,
) -> c_int {
    // SAFETY: `host` is the module's data. The arguments are strings, at least three: the names of
    // the module, the schema and the table.
    let connected = guarded(|| unsafe {
        let host = &*host.cast::<Rc<Host>>();
        let arguments = slice::from_raw_parts(arguments, count as usize).iter();
        let arguments = arguments.map(|&argument| CStr::from_ptr(argument).to_str());
        let arguments = (arguments.collect::<Result<Vec<_>, _>>())
            .map_err(|_| Error::new("a table's name or arguments are not UTF-8"))?;
        let (table, columns) = T::connect(host, arguments[1], arguments[2], &arguments[3..])?;
        (host.db).check(ffi::sqlite3_declare_vtab(db, c_string(&columns)?.as_ptr()))?;
        configure_table(db, ffi::SQLITE_VTAB_CONSTRAINT_SUPPORT, 1);
        configure_table(db, ffi::SQLITE_VTAB_INNOCUOUS, 0);
        let base = mem::zeroed();
        *out = Box::into_raw(Box::new(RawTable { base, table })).cast();
        Ok(())
    });
    let Err(error) = connected else {
        return ffi::SQLITE_OK;
    };
    // SAFETY: SQLite gives a place for the message.
    unsafe { *message = for_sqlite(&error.message) };
    error.code
}

unsafe extern "C" fn best_index<T: Table>(
    raw: *mut ffi::sqlite3_vtab,
    info: *mut ffi::sqlite3_index_info,
) -> c_int {
    // SAFETY: the table is ours.
    unsafe { on_table(raw, |table: &T| table.best_index(&mut IndexInfo(info))) }
}

unsafe extern "C" fn disconnect<T: Table>(raw: *mut ffi::sqlite3_vtab) -> c_int {
    // SAFETY: the table is ours, and is not used again.
    unsafe {
        ffi::sqlite3_free((*raw).zErrMsg.cast());
        drop_box::<RawTable<T>>(raw.cast());
    }
    ffi::SQLITE_OK
}

unsafe extern "C" fn destroy<T: Table>(raw: *mut ffi::sqlite3_vtab) -> c_int {
    // SAFETY: the table is ours. It stays in use if this fails.
    unsafe {
        match on_table(raw, T::destroy) {
            ffi::SQLITE_OK => disconnect::<T>(raw),
            code => code,
        }
    }
}

/// SQLite reports the end of a transaction only to a table that has this method.
extern "C" fn begin(_: *mut ffi::sqlite3_vtab) -> c_int {
    ffi::SQLITE_OK
}

unsafe extern "C" fn end<T: Table>(raw: *mut ffi::sqlite3_vtab) -> c_int {
    // SAFETY: the table is ours.
    unsafe {
        on_table(raw, |table: &T| {
            table.end_transaction();
            Ok(())
        })
    }
}

unsafe extern "C" fn rename<T: Table>(raw: *mut ffi::sqlite3_vtab, _: *const c_char) -> c_int {
    // SAFETY: the table is ours.
    unsafe { on_table(raw, T::rename) }
}

unsafe extern "C" fn update<T: Table>(
    raw: *mut ffi::sqlite3_vtab,
    count: c_int,
    values: *mut *mut ffi::sqlite3_value,
    rowid: *mut i64,
) -> c_int {
    // SAFETY: the table is ours, and SQLite gives the values and a place for the row ID.
    unsafe {
        on_table(raw, |table: &T| {
            *rowid = table.update(Value::all(count, values))?;
            Ok(())
        })
    }
}

unsafe extern "C" fn open<T: Table>(
    raw: *mut ffi::sqlite3_vtab,
    out: *mut *mut ffi::sqlite3_vtab_cursor,
) -> c_int {
    let (base, cursor) = (ffi::sqlite3_vtab_cursor { pVtab: raw }, Default::default());
    // SAFETY: SQLite gives a place for the cursor.
    unsafe { *out = Box::into_raw(Box::new(RawCursor::<T> { base, cursor })).cast() };
    ffi::SQLITE_OK
}

unsafe extern "C" fn close<T: Table>(raw: *mut ffi::sqlite3_vtab_cursor) -> c_int {
    // SAFETY: the cursor is ours, and is not used again.
    unsafe {
        let code = on_cursor::<T>(raw, |cursor, table| {
            cursor.close(table);
            Ok(())
        });
        drop_box::<RawCursor<T>>(raw.cast());
        code
    }
}

unsafe extern "C" fn filter<T: Table>(
    raw: *mut ffi::sqlite3_vtab_cursor,
    plan: c_int,
    _: *const c_char,
    count: c_int,
    values: *mut *mut ffi::sqlite3_value,
) -> c_int {
    // SAFETY: the cursor is ours, and SQLite gives the values.
    unsafe {
        on_cursor::<T>(raw, |cursor, table| {
            cursor.filter(table, plan as usize, Value::all(count, values))
        })
    }
}

unsafe extern "C" fn next<T: Table>(raw: *mut ffi::sqlite3_vtab_cursor) -> c_int {
    // SAFETY: the cursor is ours.
    unsafe { on_cursor::<T>(raw, Cursor::next) }
}

unsafe extern "C" fn eof<T: Table>(raw: *mut ffi::sqlite3_vtab_cursor) -> c_int {
    // SAFETY: the cursor is ours.
    (!unsafe { &(*raw.cast::<RawCursor<T>>()).cursor }.has_row()).into()
}

unsafe extern "C" fn column<T: Table>(
    raw: *mut ffi::sqlite3_vtab_cursor,
    context: *mut ffi::sqlite3_context,
    column: c_int,
) -> c_int {
    // SAFETY: the cursor is ours.
    unsafe {
        on_cursor::<T>(raw, |cursor, table| {
            cursor.column(table, column as usize, &Output(context))
        })
    }
}

unsafe extern "C" fn rowid<T: Table>(raw: *mut ffi::sqlite3_vtab_cursor, out: *mut i64) -> c_int {
    // SAFETY: the cursor is ours, and SQLite gives a place for the row ID.
    unsafe {
        on_cursor::<T>(raw, |cursor, _| {
            *out = cursor.rowid();
            Ok(())
        })
    }
}
