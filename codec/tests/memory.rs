//! A back end that gets no memory says so, and never calls sound data damaged.
#![cfg(feature = "backends")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::io::ErrorKind;

use syllabary::{Dictionary, Error};

thread_local! {
    static LARGEST: Cell<usize> = const { Cell::new(usize::MAX) };
}

/// Refuses any request above the thread's [`LARGEST`].
struct Capped;

#[global_allocator]
static ALLOCATOR: Capped = Capped;

// SAFETY: each call goes to the system's allocator unchanged, or fails, as any may.
#[allow(unsafe_code)]
unsafe impl GlobalAlloc for Capped {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if layout.size() > LARGEST.get() {
            return std::ptr::null_mut();
        }
        // SAFETY: the caller keeps the same contract.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, start: *mut u8, layout: Layout) {
        // SAFETY: `alloc` got it from the system's allocator.
        unsafe { System.dealloc(start, layout) }
    }
}

#[test]
fn a_lack_of_memory_is_not_taken_for_damage() {
    let text = vec![b'a'; 700_000];
    for name in ["deflate", "bzip2", "xz", "ppmd"] {
        let codec = Dictionary::empty().codec(name.parse().unwrap()).unwrap();
        let packed = codec.compress(&text);
        LARGEST.set(500_000);
        let result = codec.decompress(&packed, text.len());
        LARGEST.set(usize::MAX);
        let error = result.unwrap_err();
        let is_told = matches!(&error, Error::Io(io) if io.kind() == ErrorKind::OutOfMemory);
        assert!(is_told, "{name}: {error}");
    }
}
