//! A query gives the answer of decoding and then looking.

use proptest::collection::vec;
use proptest::prelude::any;
use proptest::sample::Index;
use syllabary::{Codec, Dictionary, Error, Method, Query};
use syllabary_core::methods::fast;
use syllabary_tests::{rules, sample};

use crate::{for_each, inputs};

/// `fast` with 16-bit codes.
fn wide() -> Codec {
    let dictionary = Dictionary::builtin("en").unwrap();
    dictionary.codec(Method::FAST).unwrap()
}

/// Needles from the texts, whole and in part, and near misses of them.
fn holds_for_any_texts(codec: &Codec, cases: u32) {
    let strategy = (vec(inputs::text(), 1..20), any::<[Index; 3]>());
    inputs::check(cases, &strategy, |(texts, [text, from, len])| {
        let mut records: Vec<_> = texts.iter().map(|text| codec.compress(text)).collect();
        let text = text.get(&texts);
        records.push([b"\xff\0", &text[..]].concat());
        let rest = &text[from.index(text.len() + 1)..];
        let len = len.index(40);
        for needle in [
            text,
            &text[..len.min(text.len())],
            &rest[..len.min(rest.len())],
        ] {
            rules::query(codec, &records, needle, 1 << 20);
            rules::query(codec, &records, &[needle, b"e"].concat(), 1 << 20);
        }
    });
}

#[test]
fn every_method_answers_as_decoding_does() {
    for_each(sample::single_methods(), |codec| {
        holds_for_any_texts(codec, if codec.method().is_fast() { 40 } else { 2 });
    });
    holds_for_any_texts(&wide(), 60);
}

#[test]
fn a_record_that_is_cut_another_way_gives_the_same_answers() {
    let (codec, text) = (wide(), "we will be there in the morning, and we have to go");
    let dictionary = Dictionary::builtin("en").unwrap();
    let coder = fast::load(dictionary.section(fast::TAG).unwrap()).unwrap();
    // Sixteen-bit codes can be joined, so each piece is cut on its own.
    let records = Vec::from_iter((1..12).map(|len| {
        let pieces = text.as_bytes().chunks(len);
        let mut record = Vec::new();
        pieces.for_each(|piece| coder.encode(piece, &mut record));
        record
    }));
    for record in &records {
        assert_eq!(codec.decompress(record, 99).unwrap(), text.as_bytes());
        assert_ne!(*record, codec.compress(text));
    }
    for (from, to) in [(0, 50), (0, 17), (3, 4), (9, 30), (20, 50), (7, 7)] {
        rules::query(&codec, &records, &text.as_bytes()[from..to], 99);
    }
}

#[test]
fn a_damaged_or_long_record_fails_only_where_decoding_does() {
    let texts = sample::unseen();
    let check = |codec: &Codec| {
        let mut rng = inputs::rng();
        for text in texts.iter().take(12) {
            let record = codec.compress(text);
            let records = [inputs::mutated(&mut rng, &record), record];
            for max_len in [10, 5000] {
                rules::query(codec, &records, &text.as_bytes()[..12], max_len);
                rules::query(codec, &records, b"the", max_len);
            }
        }
        for query in rules::queries(codec, b"a") {
            let result = query.matches(b"\xff\x07", 99);
            assert!(matches!(result, Err(Error::Damaged { .. })));
        }
    };
    let ours = [
        Method::FAST,
        Method::BALANCED,
        Method::BEST,
        Method::STRUCTURED,
    ];
    for_each(ours, check);
    check(&wide());
}

#[test]
fn threads_give_the_same_answers_in_order() {
    let (codec, texts) = (wide(), sample::documents("en"));
    let records = Vec::from_iter(texts.iter().map(|text| codec.compress(text)));
    let records = vec![records; 20].concat();
    rules::query(&codec.with_threads(3), &records, b"The ", 1 << 20);
}

#[test]
fn bad_offsets_are_refused_and_change_nothing() {
    for query in rules::queries(&wide(), b"a") {
        for offsets in [&[0, 4, 9][..], &[0, 4, 0], &[-1, 4]] {
            let mut out = vec![true];
            let result = query.matches_batch(b"\xff\0ab\xff\0cd", offsets, 99, &mut out);
            assert!(matches!(result, Err(Error::BadOffsets { .. })) && out == [true]);
        }
    }
}

#[test]
fn a_query_can_be_shared_and_shows_its_needle_as_text() {
    fn shared(query: &(impl Send + Sync + std::fmt::Debug)) -> String {
        format!("{query:?}")
    }
    assert!(shared(&Query::contains(&wide(), "a\x1b")).starts_with(r#"Query(contains "a\x1b""#));
}
