//! What is kept from one record to the next: tables built on first use, and working buffers.
//!
//! Buffers are kept only with the standard library. Without it, each record allocates its own.

use alloc::boxed::Box;
use alloc::vec::Vec;

use once_cell::race::OnceBox;

/// A table that is built on first use, so that a program that only decodes never builds it.
///
/// No thread waits for another: those that come at once each build it, and one result is kept. So
/// it needs no operating system, and a process that forks inherits no held lock.
#[derive(Clone, Debug)]
pub(crate) struct Lazy<T>(OnceBox<T>);

impl<T> Lazy<T> {
    pub(crate) const fn new() -> Self {
        Self(OnceBox::new())
    }

    #[inline(always)]
    pub(crate) fn get_or_init(&self, build: impl FnOnce() -> T) -> &T {
        self.0.get().unwrap_or_else(|| self.init(build))
    }

    #[inline(always)]
    pub(crate) fn is_built(&self) -> bool {
        self.0.get().is_some()
    }

    #[cold]
    #[inline(never)]
    fn init(&self, build: impl FnOnce() -> T) -> &T {
        self.0.get_or_init(|| Box::new(build()))
    }
}

/// Declares a module with `take` and `keep`, which hold one value of a type for each thread.
macro_rules! per_thread {
    ($(#[$doc:meta])* mod $name:ident: $type:ty) => {
        $(#[$doc])*
        mod $name {
            #[allow(unused_imports)]
            use super::*;

            #[cfg(feature = "std")]
            std::thread_local! {
                static KEPT: core::cell::Cell<Option<$type>> =
                    const { core::cell::Cell::new(None) };
            }

            /// What this thread last kept, or else a new value.
            #[inline]
            pub(super) fn take() -> $type {
                #[cfg(feature = "std")]
                if let Ok(Some(kept)) = KEPT.try_with(core::cell::Cell::take) {
                    return kept;
                }
                Default::default()
            }

            #[inline]
            pub(super) fn keep(_value: $type) {
                // While the thread is ending there is no next record to keep it for.
                #[cfg(feature = "std")]
                let _ = KEPT.try_with(|kept| kept.set(Some(_value)));
            }
        }
    };
}
pub(crate) use per_thread;

/// Idle working copies that belong to one model: as many as threads have needed at once.
///
/// Nobody waits for its lock, which a forked process may have inherited held.
#[cfg(feature = "std")]
pub(crate) struct Pool<T>(std::sync::Mutex<Vec<T>>);

#[cfg(feature = "std")]
impl<T> Pool<T> {
    pub(crate) fn new() -> Self {
        Self(Vec::new().into())
    }

    pub(crate) fn take(&self) -> Option<T> {
        self.0.try_lock().ok()?.pop()
    }

    pub(crate) fn keep(&self, value: T) {
        if let Ok(mut idle) = self.0.try_lock() {
            idle.push(value);
        }
    }
}

/// Without a lock to share them by, no copies are kept.
#[cfg(not(feature = "std"))]
pub(crate) struct Pool<T>(core::marker::PhantomData<Vec<T>>);

#[cfg(not(feature = "std"))]
impl<T> Pool<T> {
    pub(crate) fn new() -> Self {
        Self(core::marker::PhantomData)
    }

    pub(crate) fn take(&self) -> Option<T> {
        None
    }

    pub(crate) fn keep(&self, _: T) {}
}
