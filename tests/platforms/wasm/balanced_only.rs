//! A program that names `balanced` by its constant, and so should link no other method.

use std::hint::black_box;

use syllabary::{Dictionary, Method};

#[unsafe(no_mangle)]
extern "C" fn round_trip() -> bool {
    let run = |dictionary, text: &[u8]| {
        let codec = Dictionary::from_static(dictionary)
            .ok()?
            .codec(Method::BALANCED)
            .ok()?;
        codec.decompress(&codec.compress(text), text.len()).ok()
    };
    run(black_box(&[]), black_box(&[])).is_some()
}
