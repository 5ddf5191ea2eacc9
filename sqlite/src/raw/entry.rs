//! The entry point, and the table of routines that the host passes to it.

use std::ffi::{c_char, c_int, c_void};
use std::ptr;
use std::sync::atomic::{AtomicPtr, Ordering};

use rusqlite::ffi;

use super::{Db, guarded};
use crate::error::{Error, Result, fail};

/// The first with `PRAGMA writable_schema = RESET`.
const OLDEST_VERSION: c_int = 3_037_000;

static ROUTINES: AtomicPtr<ffi::sqlite3_api_routines> = AtomicPtr::new(ptr::null_mut());

/// Adds Syllabary's functions and tables to the connection `db`.
///
/// # Safety
///
/// Only SQLite calls this, when it loads the extension.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sqlite3_extension_init(
    db: *mut ffi::sqlite3,
    message: *mut *mut c_char,
    routines: *mut ffi::sqlite3_api_routines,
) -> c_int {
    // SAFETY: SQLite passes its own table, which lives as long as it does, and an open connection.
    let loaded = guarded(|| unsafe {
        adopt(routines)?;
        crate::register(Db::new(db))
    });
    let Err(error) = loaded else {
        // Threads keep buffers whose destructors are in this library, so it must stay loaded.
        return ffi::SQLITE_OK_LOAD_PERMANENTLY;
    };
    // SAFETY: every version's table has `malloc`. It is used directly, since this may not be the
    // SQLite that rusqlite calls.
    unsafe {
        if let Some(malloc) = routines.as_ref().and_then(|routines| routines.malloc) {
            *message = copy_with(malloc, &error.message);
        }
    }
    ffi::SQLITE_ERROR
}

/// Directs every later call to this SQLite.
///
/// # Safety
///
/// `routines` is null, or SQLite's table.
unsafe fn adopt(routines: *mut ffi::sqlite3_api_routines) -> Result<()> {
    if routines.is_null() {
        fail!("this SQLite was built without extensions");
    }
    // SAFETY: the field is in the table of every version.
    let version = unsafe { (*routines).libversion_number.map_or(0, |version| version()) };
    if version < OLDEST_VERSION {
        fail!("Syllabary needs SQLite 3.37 or later");
    }
    let order = Ordering::AcqRel;
    match ROUTINES.compare_exchange(ptr::null_mut(), routines, order, Ordering::Acquire) {
        Err(other) if other != routines => fail!(
            "another copy of SQLite in this process has loaded this file; load a copy of the file"
        ),
        // SAFETY: the table is at least as new as rusqlite's bindings.
        _ => unsafe { ffi::rusqlite_extension_init2(routines) }
            .map_err(|error| Error::new(error.to_string())),
    }
}

/// Copies `text` to memory that SQLite will free. Null if there is none to be had.
pub(super) fn for_sqlite(text: &str) -> *mut c_char {
    // SAFETY: `adopt` has stored the table.
    unsafe {
        let malloc = (*ROUTINES.load(Ordering::Acquire)).malloc;
        malloc.map_or(ptr::null_mut(), |malloc| copy_with(malloc, text))
    }
}

/// # Safety
///
/// `malloc` is an SQLite's `sqlite3_malloc`.
unsafe fn copy_with(malloc: unsafe extern "C" fn(c_int) -> *mut c_void, text: &str) -> *mut c_char {
    // SAFETY: the copy and its zero byte are within the allocation. A size of 0 gives null.
    unsafe {
        let copy = malloc((text.len() + 1).try_into().unwrap_or(0)).cast::<u8>();
        if !copy.is_null() {
            ptr::copy_nonoverlapping(text.as_ptr(), copy, text.len());
            copy.add(text.len()).write(0);
        }
        copy.cast()
    }
}

/// `sqlite3_vtab_config` with an argument, which rusqlite's binding cannot pass.
///
/// # Safety
///
/// As for that function: `db` is connecting a virtual table.
pub(super) unsafe fn configure_table(db: *mut ffi::sqlite3, option: c_int, value: c_int) {
    // SAFETY: `adopt` has stored the table, and the rest is the caller's promise.
    unsafe {
        if let Some(configure) = (*ROUTINES.load(Ordering::Acquire)).vtab_config {
            configure(db, option, value);
        }
    }
}

/// `sqlite3_db_config` for an option that is on or off. Gives the setting that it had.
///
/// # Safety
///
/// `db` is open, and `option` takes an int and a pointer to one.
pub(super) unsafe fn switch(db: *mut ffi::sqlite3, option: c_int, is_on: bool) -> bool {
    let mut before: c_int = 0;
    // SAFETY: `adopt` has stored the table, and the rest is the caller's promise.
    unsafe {
        if let Some(configure) = (*ROUTINES.load(Ordering::Acquire)).db_config {
            configure(db, option, -1 as c_int, &raw mut before);
            configure(db, option, c_int::from(is_on), ptr::null_mut::<c_int>());
        }
    }
    before != 0
}

/// `sqlite3_vtab_in`, if this SQLite has it.
pub(super) fn vtab_in() -> Option<VtabIn> {
    /// The table as of SQLite 3.38. It only ever grows at its end.
    #[repr(C)]
    struct Later {
        known: ffi::sqlite3_api_routines,
        unused: [*const c_void; 6],
        vtab_in: Option<VtabIn>,
    }
    // SAFETY: `adopt` has stored the table, and the version says how long it is.
    unsafe {
        let later = ROUTINES.load(Ordering::Acquire).cast::<Later>();
        (ffi::sqlite3_libversion_number() >= 3_038_000).then(|| (*later).vtab_in)?
    }
}

type VtabIn = unsafe extern "C" fn(*mut ffi::sqlite3_index_info, c_int, c_int) -> c_int;
