//! Registers SQL functions.

use std::any::Any;
use std::cell::RefCell;
use std::ffi::{c_int, c_void};
use std::rc::Rc;

use rusqlite::ffi;

use super::{Output, Value, c_string, drop_box, guarded};
use crate::error::{Error, Result};
use crate::host::Host;

/// Gives equal results for equal arguments, so that an index may use it.
pub const DETERMINISTIC: c_int = ffi::SQLITE_DETERMINISTIC;
/// Has no effects that matter, so that any database's views and triggers may call it.
pub const INNOCUOUS: c_int = ffi::SQLITE_INNOCUOUS;
/// May not be called from a schema.
pub const DIRECT_ONLY: c_int = ffi::SQLITE_DIRECTONLY;

/// One call of a function.
pub struct Call<'a> {
    pub host: &'a Rc<Host>,
    pub name: &'static str,
    pub arguments: &'a [Value<'a>],
    pub output: Output,
}

pub type Scalar = fn(&Call<'_>) -> Result<()>;

/// The state of an aggregate function.
pub trait Aggregate: Default {
    fn step(&mut self, call: &Call<'_>) -> Result<()>;
    fn finish(self, call: &Call<'_>) -> Result<()>;
}

struct Registered {
    host: Rc<Host>,
    name: &'static str,
    run: Scalar,
}

type Callback =
    unsafe extern "C" fn(*mut ffi::sqlite3_context, c_int, *mut *mut ffi::sqlite3_value);

/// A function's name, number of arguments and flags.
pub struct Signature(pub &'static str, pub usize, pub c_int);

pub fn scalar(host: &Rc<Host>, signature: Signature, run: Scalar) -> Result<()> {
    create(host, signature, run, [Some(call), None], None)
}

pub fn aggregate<A: Aggregate>(host: &Rc<Host>, signature: Signature) -> Result<()> {
    let step: Scalar = |call| {
        let size = size_of::<Option<Box<A>>>() as c_int;
        // SAFETY: SQLite gives the same aligned memory to each step. It starts as zeros: `None`.
        let slot = unsafe {
            let slot = ffi::sqlite3_aggregate_context(call.output.0, size);
            slot.cast::<Option<Box<A>>>().as_mut()
        };
        let slot = slot.ok_or_else(Error::out_of_memory)?;
        slot.get_or_insert_default().step(call)
    };
    create(host, signature, step, [None, Some(call)], Some(finish::<A>))
}

fn create(
    host: &Rc<Host>,
    Signature(name, arguments, flags): Signature,
    run: Scalar,
    [whole, step]: [Option<Callback>; 2],
    finish: Option<unsafe extern "C" fn(*mut ffi::sqlite3_context)>,
) -> Result<()> {
    let (db, c_name, host) = (host.db, c_string(name)?, host.clone());
    let data = Box::into_raw(Box::new(Registered { host, name, run }));
    // SAFETY: the connection is open. SQLite owns `data` from here on, also if this fails.
    db.check(unsafe {
        ffi::sqlite3_create_function_v2(
            db.0,
            c_name.as_ptr(),
            arguments as c_int,
            flags | ffi::SQLITE_UTF8,
            data.cast(),
            whole,
            step,
            finish,
            Some(drop_box::<Registered>),
        )
    })
}

/// # Safety
///
/// `context` is that of a running call of a function that [`create`] registered.
unsafe fn answer(
    context: *mut ffi::sqlite3_context,
    arguments: &[Value<'_>],
    run: impl FnOnce(Scalar, &Call<'_>) -> Result<()>,
) {
    // SAFETY: the caller's promise.
    let registered = unsafe { &*ffi::sqlite3_user_data(context).cast::<Registered>() };
    let call = Call {
        host: &registered.host,
        name: registered.name,
        arguments,
        output: Output(context),
    };
    if let Err(error) = guarded(|| run(registered.run, &call)) {
        call.output.fail(&error.at(call.name));
    }
}

unsafe extern "C" fn call(
    context: *mut ffi::sqlite3_context,
    count: c_int,
    values: *mut *mut ffi::sqlite3_value,
) {
    // SAFETY: SQLite calls this with a context and its arguments.
    unsafe { answer(context, Value::all(count, values), |run, call| run(call)) }
}

unsafe extern "C" fn finish<A: Aggregate>(context: *mut ffi::sqlite3_context) {
    // SAFETY: SQLite calls this with a context. The memory is null if there was no step.
    unsafe {
        let slot = ffi::sqlite3_aggregate_context(context, 0).cast::<Option<Box<A>>>();
        let state = slot.as_mut().and_then(Option::take).unwrap_or_default();
        answer(context, &[], |_, call| state.finish(call));
    }
}

impl Call<'_> {
    /// Something that all calls share until the running statement ends. SQLite may drop it sooner.
    pub fn for_statement<T: Default + Any>(&self) -> Rc<RefCell<T>> {
        // SQLite keeps data under a negative key for the whole statement, as its JSON cache needs.
        const KEY: c_int = -0x53_594c;
        let context = self.output.0;
        // SAFETY: the context is that of a running call, and only this function uses the key. The
        // result is a clone, so it does not matter when SQLite drops the box.
        unsafe {
            let kept = ffi::sqlite3_get_auxdata(context, KEY).cast::<Rc<dyn Any>>();
            if let Some(Ok(kept)) = kept.as_ref().map(|kept| kept.clone().downcast()) {
                return kept;
            }
            let new = Rc::new(RefCell::<T>::default());
            let boxed: Box<Rc<dyn Any>> = Box::new(new.clone());
            let destroy: unsafe extern "C" fn(*mut c_void) = drop_box::<Rc<dyn Any>>;
            ffi::sqlite3_set_auxdata(context, KEY, Box::into_raw(boxed).cast(), Some(destroy));
            new
        }
    }
}
