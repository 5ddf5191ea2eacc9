//! The few calls into the system's SQLite that the benchmark makes.
//!
//! It is loaded at run time, so that the other benchmarks build without it.

#![allow(unsafe_code)]

use std::ffi::{CStr, CString, c_char, c_int, c_void};
use std::path::Path;
use std::sync::OnceLock;
use std::{ptr, slice};

use anyhow::{Context, Result, bail, ensure};
use libloading::Library;

type Handle = *mut c_void;
type Function = unsafe extern "C" fn(Handle, c_int, *mut Handle);

const ROW: c_int = 100;
const DONE: c_int = 101;
const UTF8: c_int = 1;
const DETERMINISTIC: c_int = 0x800;
/// In place of a destructor: SQLite makes a copy.
const TRANSIENT: isize = -1;

macro_rules! api {
    ($($name:ident($($argument:ty),*) $(-> $result:ty)?;)*) => {
        struct Api { $($name: unsafe extern "C" fn($($argument),*) $(-> $result)?,)* }

        /// # Safety
        ///
        /// The library is SQLite.
        unsafe fn functions(library: &'static Library) -> Result<Api> {
            // SAFETY: `sqlite3.h` gives these types.
            unsafe { Ok(Api { $($name: *library.get(concat!("sqlite3_", stringify!($name)))?,)* }) }
        }
    };
}

api! {
    libversion() -> *const c_char;
    open(*const c_char, *mut Handle) -> c_int;
    close(Handle) -> c_int;
    errmsg(Handle) -> *const c_char;
    enable_load_extension(Handle, c_int) -> c_int;
    load_extension(Handle, *const c_char, *const c_char, Handle) -> c_int;
    prepare_v2(Handle, *const c_char, c_int, *mut Handle, Handle) -> c_int;
    bind_int64(Handle, c_int, i64) -> c_int;
    bind_blob(Handle, c_int, *const u8, c_int, isize) -> c_int;
    step(Handle) -> c_int;
    reset(Handle) -> c_int;
    finalize(Handle) -> c_int;
    column_text(Handle, c_int) -> *const u8;
    column_bytes(Handle, c_int) -> c_int;
    create_function(Handle, *const c_char, c_int, c_int, Handle, Function, Handle, Handle) -> c_int;
    user_data(Handle) -> Handle;
    value_blob(Handle) -> *const u8;
    value_bytes(Handle) -> c_int;
    result_text(Handle, *const u8, c_int, isize);
}

static API: OnceLock<Api> = OnceLock::new();

fn api() -> &'static Api {
    API.get().expect("SQLite is loaded first")
}

/// Loads SQLite, and gives its version.
pub fn load(library: &Path) -> Result<String> {
    // SAFETY: the user vouches that this is SQLite, and it stays loaded.
    unsafe {
        let loaded = Library::new(library).with_context(|| library.display().to_string())?;
        let found = functions(Box::leak(Box::new(loaded)))?;
        let version = (API.get_or_init(|| found).libversion)();
        Ok(CStr::from_ptr(version).to_string_lossy().into())
    }
}

/// # Safety
///
/// `start` points to `len` bytes, unless there are none.
unsafe fn bytes<'a>(start: *const u8, len: c_int) -> &'a [u8] {
    match len {
        0 => &[],
        // SAFETY: the caller's promise.
        _ => unsafe { slice::from_raw_parts(start, len as usize) },
    }
}

pub struct Database(Handle);

pub trait Restore: 'static {
    /// Turns a blob into text, in a buffer of its own.
    fn restore(&mut self, packed: &[u8]) -> &mut Vec<u8>;
}

impl Database {
    pub fn open(path: &Path) -> Result<Self> {
        let (path, mut handle) = (CString::new(path.display().to_string())?, ptr::null_mut());
        // SAFETY: the path ends in a zero byte.
        let code = unsafe { (api().open)(path.as_ptr(), &mut handle) };
        let database = Self(handle);
        database.check(code).map(|()| database)
    }

    fn check(&self, code: c_int) -> Result<()> {
        if code != 0 {
            // SAFETY: SQLite has a message for any handle that `open` gave.
            let message = unsafe { CStr::from_ptr((api().errmsg)(self.0)) };
            bail!("{}", message.to_string_lossy());
        }
        Ok(())
    }

    pub fn load_extension(&self, path: &Path) -> Result<()> {
        let name = CString::new(path.display().to_string())?;
        // SAFETY: the connection is open, and the user vouches for the file.
        let code = unsafe {
            (api().enable_load_extension)(self.0, 1);
            (api().load_extension)(self.0, name.as_ptr(), ptr::null(), ptr::null_mut())
        };
        ensure!(code == 0, "cannot load {}", path.display());
        Ok(())
    }

    /// Adds the SQL function `name(blob)`. `restorer` is never freed.
    ///
    /// If it `TERMINATES`, it hands its text over with a zero byte, as the extension does. That saves
    /// SQLite from moving the text when a reader asks for it.
    pub fn add_function<R: Restore, const TERMINATES: bool>(
        &self,
        name: &CStr,
        restorer: R,
    ) -> Result<()> {
        unsafe extern "C" fn call<R: Restore, const TERMINATES: bool>(
            context: Handle,
            _: c_int,
            values: *mut Handle,
        ) {
            let api = api();
            // SAFETY: SQLite passes one value, and the data that was registered. A length of -1
            // comes with a zero byte.
            unsafe {
                let packed = bytes((api.value_blob)(*values), (api.value_bytes)(*values));
                let text = (*(api.user_data)(context).cast::<R>()).restore(packed);
                let mut len = text.len() as c_int;
                if TERMINATES {
                    text.push(0);
                    if CStr::from_ptr(text.as_ptr().cast()).count_bytes() == len as usize {
                        len = -1;
                    }
                }
                (api.result_text)(context, text.as_ptr(), len, TRANSIENT);
            }
        }
        let (data, none) = (Box::into_raw(Box::new(restorer)).cast(), ptr::null_mut());
        let (name, flags, call) = (name.as_ptr(), UTF8 | DETERMINISTIC, call::<R, TERMINATES>);
        // SAFETY: the connection is open, and the data stays.
        self.check(unsafe {
            (api().create_function)(self.0, name, 1, flags, data, call, none, none)
        })
    }

    pub fn prepare(&self, sql: &str) -> Result<Statement<'_>> {
        let (sql, mut handle) = (CString::new(sql)?, ptr::null_mut());
        // SAFETY: the connection is open, and the text ends in a zero byte.
        self.check(unsafe {
            (api().prepare_v2)(self.0, sql.as_ptr(), -1, &mut handle, ptr::null_mut())
        })?;
        Ok(Statement(self, handle))
    }

    /// Runs a statement, and gives the first column of its last row.
    pub fn run(&self, sql: &str) -> Result<String> {
        let mut last = String::new();
        self.prepare(sql)?
            .rows(|text| last = String::from_utf8_lossy(text).into())?;
        Ok(last)
    }
}

impl Drop for Database {
    fn drop(&mut self) {
        // SAFETY: its statements borrow it, so they are gone.
        unsafe { (api().close)(self.0) };
    }
}

pub struct Statement<'a>(&'a Database, Handle);

impl Statement<'_> {
    pub fn with_number(&mut self, number: i64) -> &mut Self {
        // SAFETY: the statement is valid.
        unsafe { (api().bind_int64)(self.1, 1, number) };
        self
    }

    pub fn with_bytes(&mut self, bytes: &[u8]) -> &mut Self {
        // SAFETY: the statement is valid, and SQLite copies the bytes.
        unsafe { (api().bind_blob)(self.1, 1, bytes.as_ptr(), bytes.len() as c_int, TRANSIENT) };
        self
    }

    /// Runs it, and shows `take` the first column of each row as text.
    pub fn rows(&mut self, mut take: impl FnMut(&[u8])) -> Result<()> {
        let (api, handle) = (api(), self.1);
        // SAFETY: the statement is valid, and a column's text is until the next step.
        unsafe {
            loop {
                match (api.step)(handle) {
                    ROW => take(bytes(
                        (api.column_text)(handle, 0),
                        (api.column_bytes)(handle, 0),
                    )),
                    DONE => return self.0.check((api.reset)(handle)),
                    code => return self.0.check(code),
                }
            }
        }
    }
}

impl Drop for Statement<'_> {
    fn drop(&mut self) {
        // SAFETY: the statement is valid, and is not used again.
        unsafe { (api().finalize)(self.1) };
    }
}
