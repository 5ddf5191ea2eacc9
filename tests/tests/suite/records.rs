//! The rules of raw records, for every method.

use syllabary::Method;
use syllabary_tests::rules::{self, AWKWARD};
use syllabary_tests::{frames, sample};

use crate::{for_each, inputs};

#[test]
fn awkward_text_comes_back_within_its_bounds() {
    for_each(Method::all(), |codec| {
        let cases = if codec.method().is_joined() { 8 } else { 100 };
        inputs::check(cases, &inputs::text(), |text| {
            rules::round_trip(codec, &text)
        });
    });
}

#[test]
fn a_slice_takes_the_same_bytes_or_is_told_the_room_that_they_need() {
    let texts = sample::unseen();
    for_each(Method::all(), |codec| {
        for text in [b"", &b"\xff"[..], AWKWARD, texts[0].as_bytes()] {
            rules::slices(codec, text);
        }
    });
}

#[test]
fn every_byte_comes_back_alone_and_between_words() {
    for_each(sample::single_methods(), |codec| {
        for byte in 0..=255 {
            rules::round_trip(codec, &[byte]);
        }
        let between = |byte| [&b" and that is the"[..], &[byte], b"one ", &[byte; 2]].concat();
        rules::round_trip(codec, &(0..=255).flat_map(between).collect::<Vec<_>>());
    });
}

#[test]
fn random_bytes_grow_by_at_most_two() {
    for_each(Method::all(), |codec| {
        let mut rng = inputs::rng();
        for len in [0, 2, 3, 17, 256, 3000] {
            rules::round_trip(codec, &inputs::noise(&mut rng, len));
        }
    });
}

#[test]
fn text_in_the_trained_language_shrinks() {
    let text = sample::unseen().join("\n");
    let methods = Method::all().filter(|method| !method.is_filter());
    for_each(methods, |codec| {
        // Otherwise a coder that stored everything would pass every test here.
        assert!(codec.compress(&text).len() < text.len() * 4 / 5);
    });
}

#[test]
fn long_records_in_other_languages_and_long_runs_come_back() {
    let languages = ["cs", "de", "tr"].map(|language| sample::documents(language).join("\n"));
    let text = [languages.concat(), "a".repeat(20_000), "a ".repeat(5000)].concat();
    assert!(text.len() > usize::from(u16::MAX));
    for_each(sample::single_methods(), |codec| {
        let restored = codec.decompress(&codec.compress(&text), usize::MAX);
        assert!(restored.unwrap() == text.as_bytes());
    });
}

#[test]
fn any_bytes_decode_within_the_limit_or_fail_and_leave_no_trace() {
    let text = [sample::unseen()[0].as_bytes(), AWKWARD].concat();
    for_each(Method::all(), |codec| {
        let (mut rng, packed) = (inputs::rng(), codec.compress(&text));
        for len in 1..if codec.method().is_joined() { 8 } else { 80 } {
            let _ = rules::decode(codec, &inputs::noise(&mut rng, len), 20 * len);
            let _ = rules::decode(codec, &inputs::mutated(&mut rng, &packed), 1000);
            let _ = rules::decode(codec, &packed[..packed.len().saturating_sub(len)], 1000);
        }
        for byte in [0, 0x55, 0x80, 0xfe, 0xff] {
            let _ = rules::decode(codec, &[byte; 300], 1000);
        }
        assert!(codec.compress(&text) == packed);
        rules::round_trip(codec, &text);
    });
}

#[test]
fn a_model_id_finds_its_codec() {
    for_each(Method::all(), |codec| {
        let found = sample::dictionary().codec_by_id(codec.model_id());
        assert_eq!(found.unwrap().method(), codec.method());
    });
}

#[test]
fn a_frame_of_any_method_holds_awkward_text_and_adds_at_most_16_bytes_to_a_short_one() {
    let texts = sample::unseen();
    let short = &texts[0].as_bytes()[..100];
    for_each(Method::all(), |codec| {
        let options = frames::options(sample::dictionary(), Some(codec.method()));
        inputs::check(4, &inputs::text(), |text| {
            rules::frame_round_trip(&text, &options)
        });
        let frame = frames::write(&[short], &options).unwrap();
        assert!(frame.len() <= codec.compress(short).len() + 16);
    });
}
