//! Counts the heap: the system's allocator, with a meter that runs only inside [`measure`].
//!
//! The rest of the time it costs one load, so that it does not slow the timed runs. Memory that C
//! code takes, as zstd's does, passes it by.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicBool, AtomicIsize, Ordering::Relaxed};

static RUNNING: AtomicBool = AtomicBool::new(false);
static HELD: AtomicIsize = AtomicIsize::new(0);
static PEAK: AtomicIsize = AtomicIsize::new(0);

/// The bytes that a piece of work took on all threads, beyond those held when it began.
#[derive(Clone, Copy, Debug)]
pub struct Usage {
    /// Still held at its end, its result included.
    pub held: usize,
    /// The most held at any moment.
    pub peak: usize,
}

/// Runs `work` and reports its memory. Measurements cannot overlap.
pub fn measure<T>(work: impl FnOnce() -> T) -> (T, Usage) {
    HELD.store(0, Relaxed);
    PEAK.store(0, Relaxed);
    assert!(!RUNNING.swap(true, Relaxed), "measurements overlap");
    let result = work();
    RUNNING.store(false, Relaxed);
    let [held, peak] = [&HELD, &PEAK].map(|bytes| bytes.load(Relaxed).max(0) as usize);
    (result, Usage { held, peak })
}

fn count(change: isize) {
    if RUNNING.load(Relaxed) {
        PEAK.fetch_max(HELD.fetch_add(change, Relaxed) + change, Relaxed);
    }
}

struct Meter;

#[global_allocator]
static METER: Meter = Meter;

// SAFETY: every call goes to `System` unchanged, and counting does not allocate.
unsafe impl GlobalAlloc for Meter {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(layout.size() as isize);
        // SAFETY: the caller keeps the contract of this same method.
        unsafe { System.alloc(layout) }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        count(layout.size() as isize);
        // SAFETY: the caller keeps the contract of this same method.
        unsafe { System.alloc_zeroed(layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        count(size as isize - layout.size() as isize);
        // SAFETY: the caller keeps the contract of this same method.
        unsafe { System.realloc(block, layout, size) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        count(-(layout.size() as isize));
        // SAFETY: the caller keeps the contract of this same method.
        unsafe { System.dealloc(block, layout) }
    }
}
