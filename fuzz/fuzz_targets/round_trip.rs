//! Every encoder, on any bytes: a method's code, flags, then the text.
#![no_main]

use libfuzzer_sys::fuzz_target;
use syllabary::Effort;
use syllabary_tests::{frames, rules};

fuzz_target!(|input: &[u8]| {
    let [code, flags, text @ ..] = input else {
        return;
    };
    let Some(codec) = syllabary_fuzz::codec(*code, *flags) else {
        return;
    };
    let mut options = frames::options(syllabary_fuzz::dictionary(), None);
    options.level = 1 + u32::from(flags >> 4) % 9;
    match flags >> 1 & 7 {
        0..2 => rules::round_trip(&codec, text),
        2 => rules::slices(&codec, text),
        3..5 => rules::round_trip(&codec.with_effort(Effort::Thorough), text),
        5 => rules::batch(
            &codec,
            &Vec::from_iter(text.splitn(20, |&b| b == b'.')),
            500,
        ),
        6 => rules::frame_round_trip(text, &options),
        _ => {
            options.method = Some(codec.method());
            rules::frame_round_trip(text, &options);
        }
    }
});
