//! Records written by hand, for a model with one edge of each kind.

use super::*;
use crate::Error;
use crate::coding::ans::Writer;

const PASSAGE: &[u8] = b"a shared passage; its end";
/// The model's text is each byte and then the passage, so a position in it takes 9 bits.
const PLACE_BITS: u32 = 9;
const PRECISION: u8 = 9;

const fn copy(source: Source, extent: Extent) -> Value {
    Value::Copy { source, extent }
}

const MARK: Source = Source::Mark { mark: 1, skip: 1 };
const BACK: Source = Source::Back { bits: 2 };
const COUNTED: Extent = Extent::Length { least: 4, bits: 5 };
const UNTIL: Extent = Extent::Until(b';');
const VALUES: [Value; 8] = [
    Value::Run {
        alphabet: 0,
        len: 3,
    },
    Value::Run {
        alphabet: 0,
        len: 9,
    },
    copy(MARK, COUNTED),
    copy(MARK, UNTIL),
    copy(BACK, COUNTED),
    copy(BACK, UNTIL),
    copy(Source::Passage, COUNTED),
    copy(Source::Passage, UNTIL),
];

/// The root alone. Each edge has one slot, and `=` sets the mark.
fn model() -> Model {
    let token = |start: u32| Token {
        start,
        len: 1,
        mark: (start == u32::from(b'=')).into(),
        tail: 0,
    };
    let edge = |value, token| Edge {
        slots: 1,
        value,
        token,
        ..Edge::default()
    };
    let values = (0..VALUES.len() as u16).map(|value| edge(Some(value), None));
    Model {
        text: (0..=255).chain(PASSAGE.iter().copied()).collect(),
        alphabets: vec![b"0123456789".into()],
        values: VALUES.into(),
        tokens: (0..256).map(token).collect(),
        states: vec![State {
            precision: PRECISION,
            fallback: 0,
            edges: (0..256)
                .map(|byte| edge(None, Some(byte)))
                .chain(values)
                .collect(),
        }],
        start: 0,
        start_field: 0,
    }
}

/// Decodes a record of `text`, byte by byte, and then `value` with these extra bits.
fn decode(text: &str, value: Value, extra: &[(u32, u32)], max_len: usize) -> Result<String> {
    let first_edge = (1 << PRECISION) - 256 - VALUES.len() as u32;
    let number = VALUES.iter().position(|&own| own == value).unwrap() as u32;
    let (mut packed, mut out) = (Vec::new(), Vec::new());
    let mut writer = Writer::new(&mut packed);
    (extra.iter().rev()).for_each(|&(number, bits)| writer.put_bits(number, bits));
    for edge in text.bytes().map(u32::from).chain([256 + number]).rev() {
        writer.put(first_edge + edge, 1, PRECISION.into());
    }
    writer.finish();
    Structured::new(&model()).decode(&packed, max_len, &mut out)?;
    Ok(String::from_utf8(out).unwrap())
}

#[test]
fn each_kind_of_value_writes_what_the_format_says_and_obeys_the_limit() {
    let cases: [(&str, Value, &[_], &str); 9] = [
        ("n", VALUES[0], &[(512, 10)], "500"),
        ("n", VALUES[1], &[(1 << 26, 27), (15, 4)], "500000009"),
        ("k=xabc", copy(MARK, COUNTED), &[(3, 5)], "abcabca"),
        ("k=x;ab;c", copy(MARK, UNTIL), &[], ";ab"),
        ("no mark", copy(MARK, COUNTED), &[(0, 5)], "o ma"),
        ("abcdefg", copy(BACK, COUNTED), &[(1, 2), (2, 5)], "cdefgc"),
        ("abcd;fg", copy(BACK, UNTIL), &[(3, 2)], "abcd"),
        ("", VALUES[6], &[(256 + 18, PLACE_BITS), (3, 5)], "its end"),
        ("", VALUES[7], &[(256 + 2, PLACE_BITS)], "shared passage"),
    ];
    for (text, value, extra, written) in cases {
        let whole = format!("{text}{written}");
        assert_eq!(decode(text, value, extra, whole.len()).unwrap(), whole);
        let result = decode(text, value, extra, whole.len() - 1);
        assert!(matches!(result, Err(Error::TooLong { .. })), "{whole}");
    }
}

#[test]
fn a_copy_from_outside_its_source_is_an_error() {
    let end = 256 + PASSAGE.len() as u32;
    let cases: [(&str, Value, &[_]); 9] = [
        ("abc", copy(BACK, COUNTED), &[(0, 2), (0, 5)]),
        ("", copy(BACK, UNTIL), &[(3, 2)]),
        ("abcdefg", copy(BACK, UNTIL), &[(3, 2)]),
        ("k=x", copy(MARK, COUNTED), &[(0, 5)]),
        ("k=", copy(MARK, COUNTED), &[(0, 5)]),
        (&format!("={};", "a".repeat(257)), copy(MARK, UNTIL), &[]),
        ("", VALUES[6], &[(end - 3, PLACE_BITS), (0, 5)]),
        ("", VALUES[6], &[(end + 9, PLACE_BITS), (0, 5)]),
        ("", VALUES[7], &[(end - 5, PLACE_BITS)]),
    ];
    for (text, value, extra) in cases {
        let result = decode(text, value, extra, 1000);
        assert!(
            matches!(result, Err(Error::Damaged { .. })),
            "{text} {value:?}"
        );
    }
}

#[test]
fn the_roots_escape_and_a_last_byte_of_zero_are_errors() {
    for packed in [&[1][..], &[0xff, 1, 0]] {
        let result = Structured::new(&model()).decode(packed, 100, &mut Vec::new());
        assert!(matches!(result, Err(Error::Damaged { .. })));
    }
}

#[test]
fn a_model_that_breaks_a_rule_is_refused() {
    fn chain(model: &mut Model, escapes: u16) {
        let root = model.states[0].clone();
        (model.states).extend((0..escapes).map(|fallback| State {
            fallback,
            ..root.clone()
        }));
    }
    let mut sound = model();
    chain(&mut sound, 7);
    assert_eq!(Model::read(&sound.section().1).unwrap(), sound);
    let changes: [fn(&mut Model); 12] = [
        |model| chain(model, 8),
        |model| model.alphabets[0].reverse(),
        |model| {
            model.values[0] = Value::Run {
                alphabet: 1,
                len: 3,
            }
        },
        |model| model.values[0] = copy(Source::Mark { mark: 0, skip: 0 }, UNTIL),
        |model| model.tokens[255].len = PASSAGE.len() as u16 + 2,
        |model| model.tokens[usize::from(b'=')].tail = 2,
        |model| model.start_field = 1,
        |model| model.states[0].edges[0].slots = 512 - 263,
        |model| model.states[0].edges[0].next = Some(1),
        |model| model.states[0].edges[0].token = Some(1),
        |model| model.states[0].edges[256].value = None,
        |model| model.states.resize(256, model.states[0].clone()),
    ];
    for (number, change) in changes.iter().enumerate() {
        let mut model = model();
        change(&mut model);
        assert!(Model::read(&model.section().1).is_err(), "change {number}");
    }
}
