//! Lets threads go one after the other, in the order of their pieces.

use std::hint::spin_loop;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::{Condvar, Mutex, PoisonError};

use super::threads::lock;

/// A wait is mostly shorter than it takes to sleep and wake. After this many looks, the thread whose
/// turn it is has likely lost its core, and the waiter gives up its own.
const SPINS: usize = 1000;
/// Above every piece's number.
const STOPPED: usize = usize::MAX;

#[derive(Default)]
pub(super) struct Turn {
    number: AtomicUsize,
    sleepers: AtomicUsize,
    mutex: Mutex<()>,
    passed: Condvar,
}

impl Turn {
    /// Waits until it is the turn of the piece `number`. `None` if it never will be.
    pub(super) fn wait_for(&self, number: usize) -> Option<()> {
        let is_early = || self.number.load(SeqCst) < number;
        (0..SPINS)
            .take_while(|_| is_early())
            .for_each(|_| spin_loop());
        if is_early() {
            self.sleepers.fetch_add(1, SeqCst);
            let woken = self.passed.wait_while(lock(&self.mutex), |()| is_early());
            drop(woken.unwrap_or_else(PoisonError::into_inner));
            self.sleepers.fetch_sub(1, SeqCst);
        }
        (self.number.load(SeqCst) == number).then_some(())
    }

    /// Gives the turn to the piece `next`, or with `None` to no other.
    pub(super) fn pass(&self, next: Option<usize>) {
        self.number.store(next.unwrap_or(STOPPED), SeqCst);
        if self.sleepers.load(SeqCst) > 0 {
            // The lock makes sure that a thread which has seen the old number is asleep by now.
            drop(lock(&self.mutex));
            self.passed.notify_all();
        }
    }
}
