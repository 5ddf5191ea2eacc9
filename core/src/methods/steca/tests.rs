use proptest::prelude::*;

use super::*;
use crate::{Codec, Error};

fn alphabet(bytes: impl IntoIterator<Item = u8>) -> Tables {
    let context = |byte| Context {
        byte,
        ..Context::default()
    };
    Tables(bytes.into_iter().map(context).collect())
}

/// Tables that fit the paper's suppositions: `a` to `z` are 1 to 26, `.` is 27, `@` is missing.
fn walk_through() -> Codec {
    let mut tables = alphabet((b'a'..=b'z').chain([b'.']));
    tables.0[9].trigrams = vec![*b"ack", *b"ame", *b"ect", *b"ock", *b"ohn"];
    tables.0[12].trigrams = vec![*b"ail"];
    tables.0[26].trigrams = vec![*b"biz", *b"com"];
    Codec::load_body(&tables.write(), LOAD_TRIGRAMS).unwrap()
}

#[test]
fn the_papers_address_is_coded_as_it_walks_through() {
    let (ohn, ail, com) = (95 + 5, 95 + 1, 95 + 2);
    let expected = [10, ohn, 0, 64, 24, 13, ail, 27, com];
    let codec = walk_through();
    assert_eq!(codec.compress("john@xmail.com"), expected);
    assert_eq!(codec.decompress(&expected, 14).unwrap(), b"john@xmail.com");

    let units = codec.coder().explain(b"john@xmail.com").unwrap();
    let lengths: Vec<_> = units.iter().map(|unit| unit.len).collect();
    assert_eq!(lengths, [1, 3, 1, 1, 1, 3, 1, 3]);
    assert_eq!(units.iter().map(|unit| unit.cost).sum::<u32>(), 9 * 8 * 256);
    assert_eq!(codec.coder().entries(), Some(8));
}

#[test]
fn a_record_that_leaves_the_tables_is_refused() {
    let gram_first = [96, 1];
    let gram_after_escape = [0, b'j', 96];
    for packed in [
        &gram_first[..],
        &gram_after_escape,
        &[10, 101],
        &[28],
        &[10, 0],
    ] {
        let result = walk_through().decompress(packed, 100);
        assert!(matches!(result, Err(Error::Damaged { .. })), "{packed:?}");
    }
    let result = walk_through().decompress(&[10, 100], 3);
    assert!(matches!(result, Err(Error::TooLong { max_len: 3 })));
}

#[test]
fn malformed_tables_are_refused() {
    assert!(Codec::load_body(b"\x02ab\x01\0ab\0\0", LOAD_DIGRAMS).is_ok());
    let sections: [&[u8]; 7] = [
        b"\x02aa\0\0\0\0",
        b"\x02ab\x01\0ac\0\0",
        b"\x02ab\x02\0abab\0\0",
        b"\x02ab\0\x01aba\0\0",
        b"\x02ab\x01\0ab\0",
        b"\x02ab\x01\0ab\0\0\0",
        &alphabet(0..96).write(),
    ];
    for section in sections {
        let result = Codec::load_body(section, LOAD_DIGRAMS);
        assert!(
            matches!(result, Err(Error::DamagedDictionary { .. })),
            "{section:?}"
        );
    }
}

/// The paper's algorithm, with lists searched one gram at a time.
fn reference(tables: &Tables, mut text: &[u8]) -> Vec<u8> {
    let find = |byte: u8| tables.0.iter().position(|context| context.byte == byte);
    let (mut out, mut last) = (Vec::new(), None::<usize>);
    while let Some(&byte) = text.first() {
        let grams = last.into_iter().flat_map(|last| tables.0[last].grams());
        let matches = grams.filter(|(_, gram)| text.starts_with(gram));
        let (codes, len) = match (matches.max_by_key(|(_, gram)| gram.len()), find(byte)) {
            (Some((code, gram)), _) => (vec![code], gram.len()),
            (None, Some(index)) => (vec![index as u8 + 1], 1),
            (None, None) => (vec![0, byte], 1),
        };
        out.extend(codes);
        last = find(text[len - 1]);
        text = &text[len..];
    }
    out
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 64,
        rng_seed: prop::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn hashed_tables_parse_as_plain_lists_do(
        digrams in prop::collection::btree_set([0..6_u8, 0..6], 0..30),
        trigrams in prop::collection::btree_set([0..6_u8, 0..6, 0..6], 0..=130),
        text in prop::collection::vec(0..7_u8, 1..3000),
    ) {
        let mut tables = alphabet(0..6);
        for context in &mut tables.0[..5] {
            context.digrams = digrams.iter().copied().collect();
            context.trigrams = trigrams.iter().copied().collect();
        }
        let codec = Codec::load_body(&tables.write(), LOAD_BOTH).unwrap();
        let (mut packed, mut restored) = (Vec::new(), Vec::new());
        codec.coder().encode(&text, &mut packed);
        prop_assert_eq!(&packed, &reference(&tables, &text));
        codec.coder().decode(&packed, text.len(), &mut restored).unwrap();
        prop_assert_eq!(restored, text);
    }
}
