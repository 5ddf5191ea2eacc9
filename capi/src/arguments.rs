//! Checks the pointers that C passes, and turns them into references.
//!
//! Each check takes the name that the header gives the argument, for its message.

use std::ffi::{CStr, c_char};
use std::mem::MaybeUninit;
use std::ops::Range;
use std::path::Path;
use std::{ptr, slice};

use syllabary::{Effort, Error, Method};

use crate::status::{
    Failure, Result, SYL_ERROR_BAD_ARGUMENT, SYL_ERROR_NULL_POINTER, SYL_ERROR_UNKNOWN_NAME,
};

/// The value of a pointer that may not be null.
#[inline(always)]
pub(crate) fn given<T>(pointer: Option<T>, name: &str) -> Result<T> {
    pointer.ok_or_else(|| null(name))
}

/// The place for a result, set to what a call that fails leaves there.
#[inline(always)]
pub(crate) fn place<'a, T: Default>(
    pointer: Option<&'a mut MaybeUninit<T>>,
    name: &str,
) -> Result<&'a mut T> {
    Ok(given(pointer, name)?.write(T::default()))
}

/// Puts the length of the result in `written`, whether or not the result did fit.
#[inline(always)]
pub(crate) fn set_written(written: &mut usize, result: syllabary::Result<usize>) -> Result {
    #[cold]
    fn failure(written: &mut usize, error: Error) -> Failure {
        if let Error::BufferTooSmall { needed, .. } = error {
            *written = needed;
        }
        error.into()
    }
    *written = result.map_err(|error| failure(written, error))?;
    Ok(())
}

/// An array that C has passed, checked as far as that is possible.
pub(crate) struct Array<T> {
    /// Aligned, and not null.
    start: *mut T,
    /// Within `isize::MAX` bytes.
    len: usize,
    name: &'static str,
}

impl<T> Array<T> {
    /// An empty array may be null, as an empty vector of C++ or slice of Go is.
    #[inline(always)]
    pub(crate) fn new(start: *const T, len: usize, name: &'static str) -> Result<Self> {
        let is_possible = len <= isize::MAX as usize / size_of::<T>();
        let start = match !start.is_null() && start.is_aligned() && is_possible {
            true => start.cast_mut(),
            false => {
                check_unusual(start.is_null(), len, is_possible, name)?;
                ptr::dangling_mut()
            }
        };
        Ok(Self { start, len, name })
    }

    /// For a stream's output, where reading no bytes would pass for the end.
    pub(crate) fn with_room(start: *const T, len: usize, name: &'static str) -> Result<Self> {
        match len {
            0 if start.is_null() => Err(null(name)),
            0 => Err(bad(name, "has a capacity of 0")),
            _ => Self::new(start, len, name),
        }
    }

    /// Refuses an array that shares a byte with `other`.
    #[inline(always)]
    pub(crate) fn check_apart<U>(&self, other: &Array<U>) -> Result {
        let (one, two) = (self.addresses(), other.addresses());
        match one.start.max(two.start) < one.end.min(two.end) {
            true => Err(overlap(self.name, other.name)),
            false => Ok(()),
        }
    }

    #[inline(always)]
    fn addresses(&self) -> Range<usize> {
        self.start.addr()..self.start.wrapping_add(self.len).addr()
    }

    /// # Safety
    ///
    /// The items must be readable, and stay unchanged for `'a`.
    #[inline(always)]
    pub(crate) unsafe fn input<'a>(self) -> &'a [T] {
        // SAFETY: `new` has checked the pointer and the length, and the caller vouches for the rest.
        unsafe { slice::from_raw_parts(self.start, self.len) }
    }

    /// # Safety
    ///
    /// The items must be writable, and nothing else may use them for `'a`. They may be
    /// uninitialised, so read none before writing it.
    #[inline(always)]
    pub(crate) unsafe fn output<'a>(self) -> &'a mut [T] {
        // SAFETY: as for `input`.
        unsafe { slice::from_raw_parts_mut(self.start, self.len) }
    }
}

/// A string that C has passed, which ends at a zero byte.
pub(crate) struct Text<'a>(&'a [u8], &'static str);

impl<'a> Text<'a> {
    /// # Safety
    ///
    /// Unless it is null, `start` must point to a C string that stays unchanged for `'a`.
    pub(crate) unsafe fn new(start: *const c_char, name: &'static str) -> Result<Self> {
        if start.is_null() {
            return Err(null(name));
        }
        // SAFETY: it is not null, and the caller vouches for the rest.
        Ok(Self(unsafe { CStr::from_ptr(start) }.to_bytes(), name))
    }

    pub(crate) fn utf8(self) -> Result<&'a str> {
        str::from_utf8(self.0).map_err(|_| bad(self.1, "is not UTF-8"))
    }

    /// Any bytes on Unix, and UTF-8 elsewhere.
    pub(crate) fn path(self) -> Result<&'a Path> {
        #[cfg(unix)]
        let path = <std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(self.0);
        #[cfg(not(unix))]
        let path = self.utf8()?;
        Ok(Path::new(path))
    }

    pub(crate) fn method(self) -> Result<Method> {
        Ok(self.utf8()?.parse()?)
    }

    pub(crate) fn effort(self) -> Result<Effort> {
        let parsed = self.utf8()?.parse();
        parsed.map_err(|error| Failure::new(SYL_ERROR_UNKNOWN_NAME, error))
    }
}

/// Of the arrays that are not plainly sound, only the empty one passes.
#[cold]
fn check_unusual(is_null: bool, len: usize, is_possible: bool, name: &str) -> Result {
    match len {
        0 => Ok(()),
        _ if is_null => Err(null(name)),
        _ if is_possible => Err(bad(name, "is not aligned")),
        _ => Err(bad(name, "is longer than any memory")),
    }
}

#[cold]
fn null(name: &str) -> Failure {
    Failure::new(SYL_ERROR_NULL_POINTER, format_args!("`{name}` is null"))
}

#[cold]
fn bad(name: &str, fault: &str) -> Failure {
    Failure::new(SYL_ERROR_BAD_ARGUMENT, format_args!("`{name}` {fault}"))
}

#[cold]
fn overlap(name: &str, other: &str) -> Failure {
    bad(name, &format!("overlaps `{other}`"))
}
