//! The frame reader, on any bytes. It decodes a block before it can check it, so the checksum
//! hides nothing from the fuzzer.
#![no_main]

use libfuzzer_sys::fuzz_target;
use syllabary_tests::frames;

const MAX_LEN: u64 = 100_000;

fuzz_target!(|input: &[u8]| {
    let dictionary = syllabary_fuzz::dictionary();
    let (text, end) = frames::read(input, dictionary, MAX_LEN);
    assert!(text.len() as u64 <= MAX_LEN);
    let mut options = syllabary::frame::ReadOptions::default();
    options.dictionaries = vec![dictionary.clone()];
    let summary = syllabary::frame::summarize(input, &options);
    assert!(summary.is_ok() || end.is_err());
});
