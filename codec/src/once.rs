//! Shared state that survives a fork.
//!
//! A child process inherits its parent's locks, but not the threads that would release them. So
//! each process has locks of its own.

use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::{Mutex, MutexGuard, PoisonError};

use once_cell::race::OnceBox;

/// A mutex whose value starts anew in a forked process.
pub(crate) struct PerProcess<T> {
    process: u32,
    value: Mutex<T>,
    child: OnceBox<Self>,
}

impl<T: Default> PerProcess<T> {
    pub fn lock(&self) -> MutexGuard<'_, T> {
        let (process, mut own) = (process(), self);
        while own.process != process {
            own = own.child.get_or_init(Box::default);
        }
        own.value.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl<T: Default> Default for PerProcess<T> {
    fn default() -> Self {
        Self {
            process: process(),
            value: Mutex::default(),
            child: OnceBox::new(),
        }
    }
}

/// Only Unix forks, and not every other system has process IDs.
fn process() -> u32 {
    if cfg!(unix) { std::process::id() } else { 0 }
}

/// A value that is built once. Other threads wait for it, and a forked process builds it again if
/// the fork came in between.
pub(crate) struct Once<T> {
    value: OnceBox<T>,
    building: OnceBox<PerProcess<()>>,
}

// A panic leaves the value unset, so it is never seen half built.
impl<T> UnwindSafe for Once<T> {}
impl<T> RefUnwindSafe for Once<T> {}

impl<T> Once<T> {
    pub const fn new() -> Self {
        Self {
            value: OnceBox::new(),
            building: OnceBox::new(),
        }
    }

    pub fn get(&self) -> Option<&T> {
        self.value.get()
    }

    pub fn get_or_init(&self, build: impl FnOnce() -> T) -> &T {
        let Ok(value) = self.get_or_try_init(|| Ok::<_, std::convert::Infallible>(build()));
        value
    }

    /// After an error, the next call builds again.
    pub fn get_or_try_init<E>(&self, build: impl FnOnce() -> Result<T, E>) -> Result<&T, E> {
        if let Some(value) = self.get() {
            return Ok(value);
        }
        let _turn = self.building.get_or_init(Box::default).lock();
        self.value.get_or_try_init(|| build().map(Box::new))
    }
}
