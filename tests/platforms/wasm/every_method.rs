//! A program that chooses its method at run time, and so links them all.

use std::hint::black_box;

use syllabary::{Dictionary, Method};

#[unsafe(no_mangle)]
extern "C" fn round_trip() -> bool {
    let run = |dictionary, text: &[u8]| {
        let codec = Dictionary::from_static(dictionary)
            .ok()?
            .codec(Method::from_code(black_box(2))?)
            .ok()?;
        codec.decompress(&codec.compress(text), text.len()).ok()
    };
    run(black_box(&[]), black_box(&[])).is_some()
}
