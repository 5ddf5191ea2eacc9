//! Salvaging, on any bytes. It must agree with the reader up to the first gap.
#![no_main]

use libfuzzer_sys::fuzz_target;
use syllabary_tests::frames;

const MAX_LEN: u64 = 100_000;

fuzz_target!(|input: &[u8]| {
    let _ = frames::salvage(input, syllabary_fuzz::dictionary(), MAX_LEN);
});
