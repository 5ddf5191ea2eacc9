//! A built-in `balanced` model codes its first records without tables, and to the same bytes.

use syllabary_core::Codec;
use syllabary_core::coding::wire::Fields;
use syllabary_core::methods::balanced;
use syllabary_core::tokens::Vocabulary;
use syllabary_tests::{rules, sample, shipped};

use crate::inputs;

#[test]
fn every_shipped_model_gives_the_same_records_with_and_without_its_tables() {
    let mut rng = inputs::rng();
    for shipped in shipped::all() {
        let section = shipped
            .open()
            .section(balanced::TAG)
            .unwrap()
            .to_vec()
            .leak();
        let tokens = Vocabulary::read(&mut Fields::new(section)).unwrap();
        assert!(
            tokens.tokens().is_sorted_by(|a, b| a < b),
            "{}",
            shipped.name
        );

        let prepared = Codec::load_body(section, balanced::load).unwrap();
        let fresh = || Codec::new(balanced::load_deferred(section));
        let documents = sample::documents(&shipped.name[..2]);
        let texts = documents.iter().take(6).map(String::as_bytes);
        for text in texts.chain([rules::AWKWARD, b"a", b"\0", b"\xff\xff"]) {
            let (text, codec) = (&text[..text.len().min(600)], fresh());
            let record = prepared.compress(text);
            let allocations = allocation_counter::measure(|| {
                assert_eq!(codec.compress(text), record);
                assert_eq!(codec.decompress(&record, text.len()).unwrap(), text);
            });
            assert!(allocations.bytes_max < 200_000, "it has built its tables");
        }
        let record = prepared.compress(&documents[0].as_bytes()[..40]);
        for packed in [
            inputs::mutated(&mut rng, &record),
            inputs::noise(&mut rng, 9),
            record,
        ] {
            for max_len in [20, 999] {
                let expected = prepared.decompress(&packed, max_len);
                assert_eq!(fresh().decompress(&packed, max_len), expected);
            }
        }
    }
}

#[test]
fn a_model_that_keeps_being_used_builds_its_tables_once() {
    let section = syllabary::Dictionary::builtin("en").unwrap();
    let section = section.section(balanced::TAG).unwrap().to_vec().leak();
    let codec = Codec::new(balanced::load_deferred(section));
    let (text, mut out) = ("The rain had stopped by morning.", Vec::with_capacity(99));
    let record = codec.compress(text);
    let mut allocates = || {
        out.clear();
        let allocations = allocation_counter::measure(|| codec.compress_into(text, &mut out));
        assert_eq!(out, record);
        allocations.count_total > 0
    };
    assert!(allocates());
    (0..200).for_each(|_| _ = allocates());
    assert!(!allocates());
}
