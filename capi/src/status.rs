//! Status codes and their messages, and the guard that keeps panics from reaching the caller.

use std::any::Any;
use std::cell::{Cell, RefCell};
use std::ffi::{CString, c_char, c_int};
use std::fmt::Display;
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// What a call returns: SYL_OK, or one of the SYL_ERROR_ codes. A later release may add codes.
pub type syl_status = c_int;

/// The call succeeded.
pub const SYL_OK: syl_status = 0;
/// A pointer is null.
pub const SYL_ERROR_NULL_POINTER: syl_status = 1;
/// A value is out of range, offsets do not describe their buffer, or two buffers overlap.
pub const SYL_ERROR_BAD_ARGUMENT: syl_status = 2;
/// The result does not fit. `*written` is the capacity that it needs.
pub const SYL_ERROR_BUFFER_TOO_SMALL: syl_status = 3;
/// The text is longer than the limit of the codec or the decoder.
pub const SYL_ERROR_TOO_LONG: syl_status = 4;
/// A record or a frame is altered or cut short, or is no frame at all.
pub const SYL_ERROR_DAMAGED: syl_status = 5;
/// A dictionary is altered or cut short, or is no dictionary at all.
pub const SYL_ERROR_BAD_DICTIONARY: syl_status = 6;
/// No method, effort or built-in dictionary has this name.
pub const SYL_ERROR_UNKNOWN_NAME: syl_status = 7;
/// No dictionary at hand has the model that is needed.
pub const SYL_ERROR_MISSING_MODEL: syl_status = 8;
/// A later release wrote the data.
pub const SYL_ERROR_NEWER_VERSION: syl_status = 9;
/// A file cannot be read or written, or the system refused a thread or memory.
pub const SYL_ERROR_SYSTEM: syl_status = 10;
/// There are too few samples to train on, or the size budget is too small for them.
pub const SYL_ERROR_CANNOT_TRAIN: syl_status = 11;
/// The progress callback stopped the training.
pub const SYL_ERROR_CANCELLED: syl_status = 12;
/// The call comes too early or too late for this encoder or decoder.
pub const SYL_ERROR_BAD_STATE: syl_status = 13;
/// A bug in Syllabary. Free the encoder, decoder or trainer that the call was given.
pub const SYL_ERROR_INTERNAL: syl_status = 14;

/// A short description of any status. The string is static.
#[unsafe(no_mangle)]
pub extern "C" fn syl_status_message(status: syl_status) -> *const c_char {
    let message = match status {
        SYL_OK => c"success",
        SYL_ERROR_NULL_POINTER => c"a pointer is null",
        SYL_ERROR_BAD_ARGUMENT => c"an argument is invalid",
        SYL_ERROR_BUFFER_TOO_SMALL => c"the output buffer is too small",
        SYL_ERROR_TOO_LONG => c"the text is longer than the limit",
        SYL_ERROR_DAMAGED => c"the compressed data is damaged",
        SYL_ERROR_BAD_DICTIONARY => c"not a sound Syllabary dictionary",
        SYL_ERROR_UNKNOWN_NAME => c"no method, effort or built-in dictionary has this name",
        SYL_ERROR_MISSING_MODEL => c"no dictionary at hand has the model",
        SYL_ERROR_NEWER_VERSION => c"the data is from a later release of Syllabary",
        SYL_ERROR_SYSTEM => c"the system refused a file, a thread or memory",
        SYL_ERROR_CANNOT_TRAIN => c"too few samples, or too small a size budget",
        SYL_ERROR_CANCELLED => c"training was cancelled",
        SYL_ERROR_BAD_STATE => c"the call is out of order",
        SYL_ERROR_INTERNAL => c"an internal error in Syllabary",
        _ => c"an unknown status",
    };
    message.as_ptr()
}

/// The full message of the last call that failed on this thread, in UTF-8: the thing, the cause and
/// any way out. It is "" if none has failed. The string is valid until another call fails on this
/// thread, or the thread ends.
#[unsafe(no_mangle)]
pub extern "C" fn syl_last_error() -> *const c_char {
    let last = LAST_ERROR.try_with(|last| last.borrow().as_deref().unwrap_or(c"").as_ptr());
    last.unwrap_or_else(|_| syl_status_message(LAST_STATUS.get()))
}

/// The library's version, such as "1.1.0". The string is static.
#[unsafe(no_mangle)]
pub extern "C" fn syl_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

thread_local! {
    static LAST_ERROR: RefCell<Option<CString>> = const { RefCell::new(None) };
    /// It has no destructor, and so outlasts the message, for handlers that run at a thread's end.
    static LAST_STATUS: Cell<syl_status> = const { Cell::new(SYL_OK) };
}

/// A status and its message. Boxed, so that a call that succeeds returns in a register.
pub(crate) struct Failure(Box<(syl_status, String)>);

pub(crate) type Result<T = ()> = std::result::Result<T, Failure>;

/// Runs the body of an exported function, and turns its failure or its panic into a status.
#[inline(always)]
pub(crate) fn call(body: impl FnOnce() -> Result) -> syl_status {
    match catch_unwind(AssertUnwindSafe(body)) {
        Ok(Ok(())) => SYL_OK,
        Ok(Err(failure)) => failure.report(),
        Err(panic) => Failure::from_panic(panic).report(),
    }
}

/// Frees a handle. There is no status to give a panic, so it is only kept from the caller.
pub(crate) fn free<T>(handle: Option<Box<T>>) {
    drop(catch_unwind(AssertUnwindSafe(|| drop(handle))));
}

/// `text` as a C string, which can hold no zero byte.
pub(crate) fn c_string(text: impl Display) -> CString {
    CString::new(text.to_string().replace('\0', "\\0")).unwrap_or_default()
}

impl Failure {
    #[cold]
    pub(crate) fn new(status: syl_status, message: impl Display) -> Self {
        Self(Box::new((status, message.to_string())))
    }

    /// The same failure, with its message put after `subject`.
    pub(crate) fn about(self, subject: impl Display) -> Self {
        Self::new(self.0.0, format_args!("{subject}: {}", self.0.1))
    }

    #[cold]
    fn from_panic(panic: Box<dyn Any + Send>) -> Self {
        let formatted = panic.downcast_ref::<String>().map(String::as_str);
        let cause = formatted.or(panic.downcast_ref::<&str>().copied());
        Self::new(SYL_ERROR_INTERNAL, cause.unwrap_or("a panic")).about("a bug in Syllabary")
    }

    #[cold]
    fn report(self) -> syl_status {
        let (status, message) = *self.0;
        LAST_STATUS.set(status);
        let _ = LAST_ERROR.try_with(|last| last.replace(Some(c_string(message))));
        status
    }
}

impl From<syllabary::Error> for Failure {
    #[cold]
    fn from(error: syllabary::Error) -> Self {
        use syllabary::Error as E;
        // Rust's own message names a cargo feature that this crate does not have.
        let shipped = |model: &dyn Display, name| {
            let message = format_args!(
                "{model} of {name} is not built in; open {name}.syld, or install the library with \
                 --features all-dictionaries"
            );
            Self::new(SYL_ERROR_MISSING_MODEL, message)
        };
        let status = match error {
            E::Io(_) => SYL_ERROR_SYSTEM,
            E::UnknownMethod { .. } | E::UnknownBuiltin { .. } => SYL_ERROR_UNKNOWN_NAME,
            E::NotADictionary | E::DamagedDictionary { .. } => SYL_ERROR_BAD_DICTIONARY,
            E::NotAFrame | E::Damaged { .. } => SYL_ERROR_DAMAGED,
            E::NewerVersion { .. } | E::UnknownCode { .. } => SYL_ERROR_NEWER_VERSION,
            E::MissingModel {
                method,
                file: Some(file),
                ..
            } => return shipped(&method, file.name()),
            E::UnknownModel {
                id,
                file: Some(file),
                ..
            } => {
                return shipped(&format_args!("model {id}"), file.name());
            }
            E::MissingModel { .. } | E::UnknownModel { .. } => SYL_ERROR_MISSING_MODEL,
            E::TooLong { .. } => SYL_ERROR_TOO_LONG,
            E::BadOption { .. } | E::BadOffsets { .. } => SYL_ERROR_BAD_ARGUMENT,
            E::BufferTooSmall { .. } => SYL_ERROR_BUFFER_TOO_SMALL,
            _ => SYL_ERROR_INTERNAL,
        };
        Self::new(status, error)
    }
}

/// A frame's writer reports through `std::io`, with its own error inside.
impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        let ours = error.downcast::<syllabary::Error>();
        ours.unwrap_or_else(syllabary::Error::Io).into()
    }
}

impl From<syllabary_trainer::Error> for Failure {
    fn from(error: syllabary_trainer::Error) -> Self {
        use syllabary_trainer::Error as E;
        let status = match error {
            E::Codec(error) => return error.into(),
            E::NoText | E::TooFewDocuments { .. } | E::MaxSizeTooSmall { .. } => {
                SYL_ERROR_CANNOT_TRAIN
            }
            E::BadOption { .. } => SYL_ERROR_BAD_ARGUMENT,
            E::NoThreads { .. } => SYL_ERROR_SYSTEM,
            E::Interrupted => SYL_ERROR_CANCELLED,
            _ => SYL_ERROR_INTERNAL,
        };
        Self::new(status, error)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_a_status_with_its_message() {
        assert_eq!(call(|| panic!("at\0{}", 7)), SYL_ERROR_INTERNAL);
        let last = LAST_ERROR.with_borrow(Clone::clone);
        assert_eq!(last.as_deref(), Some(c"a bug in Syllabary: at\\07"));
    }
}
