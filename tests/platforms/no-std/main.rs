//! Decodes the golden records of our four methods, and compresses their texts again, without the
//! standard library. If any dependency linked it, its panic handler would clash with this one.

#![no_std]
#![no_main]

extern crate alloc;

use alloc::{format, vec};
use core::alloc::{GlobalAlloc, Layout};
use core::ffi::c_int;
use core::panic::PanicInfo;

use syllabary_core::{Codec, DictionaryFile, Effort, Result};

#[unsafe(no_mangle)]
extern "C" fn main() -> c_int {
    let methods = [
        ("fast", Codec::fast as fn(_) -> _),
        ("balanced", Codec::balanced),
        ("best", Codec::best),
        ("structured", Codec::structured),
    ];
    for (name, prepare) in methods {
        let (mut records, mut bytes, mut compressed) = (0, 0, 0);
        for file in (golden::FILES.iter()).filter(|file| file.is_raw && file.method == name) {
            let codec = DictionaryFile::new(file.dictionary)
                .and_then(prepare)
                .unwrap();
            assert!(codec.decompress(file.stored, file.text.len()).unwrap() == file.text);
            round_trip(&codec.with_effort(Effort::Thorough), file.text).unwrap();
            compressed += round_trip(&codec, file.text).unwrap();
            (records, bytes) = (records + 1, bytes + file.text.len());
        }
        print(&format!(
            "{name}: {records} records, {bytes} bytes to {compressed}\n"
        ));
        assert!(compressed < bytes);
    }
    0
}

/// The length of the record.
fn round_trip(codec: &Codec, text: &[u8]) -> Result<usize> {
    let mut record = vec![0; codec.max_compressed_len(text.len())];
    let record_len = codec.compress_to_slice(text, &mut record)?;
    let mut restored = vec![0; text.len()];
    let len = codec.decompress_to_slice(&record[..record_len], text.len(), &mut restored)?;
    assert!(restored[..len] == *text);
    Ok(record_len)
}

#[link(name = "c")]
unsafe extern "C" {}

fn print(text: &str) {
    // SAFETY: the pointer and the length are those of one string.
    unsafe { libc::write(libc::STDOUT_FILENO, text.as_ptr().cast(), text.len()) };
}

#[panic_handler]
fn panic(info: &PanicInfo) -> ! {
    print(&format!("{info}\n"));
    // SAFETY: it takes no arguments.
    unsafe { libc::abort() }
}

struct Malloc;

#[global_allocator]
static ALLOCATOR: Malloc = Malloc;

// SAFETY: `posix_memalign` gives a block of that size and alignment, or leaves the pointer null.
unsafe impl GlobalAlloc for Malloc {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let (mut block, align) = (
            core::ptr::null_mut(),
            layout.align().max(size_of::<usize>()),
        );
        // SAFETY: the alignment is a power of two, and at least a pointer's size.
        unsafe { libc::posix_memalign(&mut block, align, layout.size()) };
        block.cast()
    }

    unsafe fn dealloc(&self, block: *mut u8, _: Layout) {
        // SAFETY: the caller got the block from `alloc`.
        unsafe { libc::free(block.cast()) }
    }
}

// The precompiled `alloc` of a desktop target refers to the unwinder. A panic aborts before that.
#[unsafe(no_mangle)]
extern "C" fn rust_eh_personality() {}

#[unsafe(no_mangle)]
extern "C" fn _Unwind_Resume() {}
