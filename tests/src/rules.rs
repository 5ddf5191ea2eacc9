//! What must hold for any input. Each function panics if it does not.

use syllabary::frame::WriteOptions;
use syllabary::{Codec, Dictionary, Effort, Error, Method, Query};

use crate::{frames, sample};

/// What a buffer holds before a call appends to it. It starts as a stored record does.
const EARLIER: &[u8] = b"\xff\0earlier";

/// Text with a case for most branches of most methods.
pub const AWKWARD: &[u8] = b"The the THE tHe  it's 1,024th \r\n\t<a b=\"c\">d</a> a a a a *a \
    P\xc5\x99\xc3\xadli\xc5\xa1 \xc4\xb0I\xc4\xb1i \xe6\x97\xa5\xe6\x9c\xac \xf0\x9f\x98\x80 \
    \0\x06\x0b\x0c\x7f\x80\xc3 \xe8\xfb\xfe\xff\xff zzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzz the end ";

/// The text comes back exactly, within the stated bounds, and both calls only append.
pub fn round_trip(codec: &Codec, text: &[u8]) {
    let method = codec.method();
    let packed = codec.compress(text);
    let bound = codec.max_compressed_len(text.len());
    assert!(packed.len() <= bound, "{method} passes its own bound");
    let grown = packed.len().saturating_sub(text.len());
    assert!(method.is_filter() || grown <= 2, "{method} adds {grown}");
    assert_eq!(packed.is_empty(), text.is_empty(), "{method}");

    let mut out = EARLIER.to_vec();
    codec.compress_into(text, &mut out);
    let again = out.strip_prefix(EARLIER);
    assert!(again == Some(&packed), "{method} does not repeat itself");

    let restored = decode(codec, &packed, text.len());
    let restored = restored.unwrap_or_else(|error| panic!("{method} refuses its record: {error}"));
    assert!(restored == text, "{method} loses data");
    if let Some(too_few) = text.len().checked_sub(1) {
        for max_len in [too_few, too_few / 2] {
            let result = decode(codec, &packed, max_len);
            let is_refused = matches!(result, Err(Error::TooLong { .. }));
            assert!(is_refused, "{method}, limit {max_len}: {result:?}");
        }
    }
}

/// Any bytes decode to at most `max_len`, or to an error that leaves the buffer as it was.
pub fn decode(codec: &Codec, packed: &[u8], max_len: usize) -> Result<Vec<u8>, Error> {
    let method = codec.method();
    let mut out = EARLIER.to_vec();
    let result = codec.decompress_into(packed, max_len, &mut out);
    assert!(out.starts_with(EARLIER), "{method} overwrites its buffer");
    let text = out.split_off(EARLIER.len());
    let limit = if result.is_ok() { max_len } else { 0 };
    assert!(text.len() <= limit, "{method} appends too much");
    // Only the fast methods have a way of their own into a slice.
    if method.is_fast() && max_len <= 1 << 20 {
        let mut slice = vec![0xaa; max_len];
        let len = codec.decompress_to_slice(packed, max_len, &mut slice).ok();
        let expected = result.is_ok().then_some(&text[..]);
        assert!(
            len.map(|len| &slice[..len]) == expected,
            "{method}, into a slice"
        );
    }
    result.map(|()| text)
}

/// The slice calls give what the others give, fit a slice of just that length, and name that length
/// to a shorter one.
pub fn slices(codec: &Codec, text: &[u8]) {
    let (method, packed) = (codec.method(), codec.compress(text));
    let check = |expected: &[u8], call: &dyn Fn(&mut [u8]) -> Result<usize, Error>| {
        let len = expected.len();
        for room in [0, len.saturating_sub(1), len, len + 40, 40 * len + 200] {
            let mut out = vec![0xaa; room];
            match call(&mut out) {
                Ok(written) => assert!(out[..written] == *expected, "{method}"),
                Err(Error::BufferTooSmall { needed, .. }) => {
                    assert!(room < len && needed == len, "{method} asks for {needed}");
                }
                Err(error) => panic!("{method}: {error}"),
            }
        }
    };
    check(&packed, &|out| codec.compress_to_slice(text, out));
    check(text, &|out| {
        codec.decompress_to_slice(&packed, text.len(), out)
    });
    check(text, &|out| {
        codec.decompress_to_slice(&packed, usize::MAX, out)
    });
    if let Some(too_few) = text.len().checked_sub(1) {
        let result = codec.decompress_to_slice(&packed, too_few, &mut vec![0; text.len()]);
        assert!(matches!(result, Err(Error::TooLong { .. })), "{method}");
    }
}

/// Batch calls give what single calls give, sound records or not.
pub fn batch(codec: &Codec, records: &[&[u8]], max_len: usize) {
    let method = codec.method();
    let (data, offsets) = column(records);
    let mut out = (Vec::new(), Vec::new());
    let result = codec.compress_batch(&data, &offsets, &mut out.0, &mut out.1);
    let singly: Vec<_> = records.iter().map(|text| codec.compress(text)).collect();
    assert!(result.is_ok() && out == column(&singly), "{method}");
    fills_slices(&out, offsets.len(), |out, ends| {
        codec.compress_batch_to_slice(&data, &offsets, out, ends)
    });
    decode_batch(codec, &singly, max_len);
}

/// A batch decodes as its records do one by one, and fails as a whole if one of them does.
pub fn decode_batch(codec: &Codec, records: &[impl AsRef<[u8]>], max_len: usize) {
    let (data, offsets) = column(records);
    let mut out = (Vec::new(), Vec::new());
    let result = codec.decompress_batch(&data, &offsets, max_len, &mut out.0, &mut out.1);
    let singly = records.iter().map(|r| decode(codec, r.as_ref(), max_len));
    let singly: Result<Vec<_>, _> = singly.collect();
    let message = |error: Option<&Error>| error.map(Error::to_string);
    let errors = [result.as_ref().err(), singly.as_ref().err()].map(message);
    assert_eq!(errors[0], errors[1], "{}", codec.method());
    let expected = singly.map(|texts| column(&texts)).unwrap_or_default();
    assert!(out == expected, "{}: a batch differs", codec.method());

    let to_slices = |out: &mut [u8], ends: &mut [u32]| {
        codec.decompress_batch_to_slice(&data, &offsets, max_len, out, ends)
    };
    match result {
        Ok(()) => fills_slices(&expected, offsets.len(), to_slices),
        Err(error) => {
            let again = to_slices(&mut [0; 100], &mut offsets.clone()).unwrap_err();
            assert_eq!(again.to_string(), error.to_string());
        }
    }
}

/// A batch call fills slices of just the length of `expected`, and names that to a shorter one.
fn fills_slices(
    expected: &(Vec<u8>, Vec<u32>),
    offsets: usize,
    call: impl Fn(&mut [u8], &mut [u32]) -> Result<usize, Error>,
) {
    let len = expected.0.len();
    let mut out = (vec![0xaa; len], vec![9; offsets]);
    assert_eq!(call(&mut out.0, &mut out.1).unwrap(), len);
    assert!(out == *expected, "a batch into slices differs");
    if len > 0 {
        let result = call(&mut out.0[..len / 2], &mut out.1);
        assert!(matches!(result, Err(Error::BufferTooSmall { needed, .. }) if needed == len));
    }
}

/// The queries for equality, a prefix and a substring.
pub fn queries(codec: &Codec, needle: &[u8]) -> [Query; 3] {
    [Query::equals, Query::starts_with, Query::contains].map(|new| new(codec, needle))
}

/// Each query answers as decoding and then looking does, and fails only where decoding fails.
pub fn query(codec: &Codec, records: &[impl AsRef<[u8]>], needle: &[u8], max_len: usize) {
    let (method, (data, offsets)) = (codec.method(), column(records));
    let texts = Vec::from_iter(
        records
            .iter()
            .map(|record| codec.decompress(record.as_ref(), max_len)),
    );
    type Look<'a> = &'a dyn Fn(&[u8]) -> bool;
    let looks: [Look; 3] = [
        &|text| text == needle,
        &|text| text.starts_with(needle),
        &|text| (0..=text.len()).any(|at| text[at..].starts_with(needle)),
    ];
    let check = |query: &Query, look: Look| {
        let singly = Vec::from_iter(
            records
                .iter()
                .map(|r| query.matches(r.as_ref(), max_len).ok()),
        );
        let mut batch = vec![true];
        let result = query.matches_batch(&data, &offsets, max_len, &mut batch);
        match singly.iter().copied().collect::<Option<Vec<_>>>() {
            Some(answers) => assert!(result.is_ok() && batch[1..] == answers, "{query:?}"),
            None => assert!(result.is_err() && batch == [true], "{query:?}"),
        }
        for (at, text) in texts.iter().enumerate() {
            if let Ok(text) = text {
                assert_eq!(singly[at], Some(look(text)), "{query:?}, record {at}");
            }
        }
        singly
    };
    let queries = queries(codec, needle);
    let [.., substring] = [0, 1, 2].map(|test| check(&queries[test], looks[test]));
    let fails_as_decoding =
        |(found, text): (&Option<_>, &Result<_, _>)| found.is_some() == text.is_ok();
    assert!(
        needle.is_empty() || substring.iter().zip(&texts).all(fails_as_decoding),
        "{method}"
    );
    if method == Method::FAST {
        // After this much, a substring is looked for in the codes.
        let stored = [&b"\xff\0"[..], &[0; 1 << 20]].concat();
        queries[2].matches(&stored, usize::MAX).unwrap();
        assert_eq!(check(&queries[2], looks[2]), substring);
    }
}

/// Lays records out as one buffer plus offsets.
pub fn column(records: &[impl AsRef<[u8]>]) -> (Vec<u8>, Vec<u32>) {
    let (mut data, mut offsets) = (Vec::new(), vec![0]);
    for record in records {
        data.extend_from_slice(record.as_ref());
        offsets.push(data.len() as u32);
    }
    (data, offsets)
}

/// A frame gives back its text. `options` name one dictionary.
pub fn frame_round_trip(text: &[u8], options: &WriteOptions) {
    let frame = frames::write(&[text], options).unwrap();
    let (restored, end) = frames::read(&frame, &options.dictionaries[0], text.len() as u64);
    end.unwrap();
    assert!(restored == text, "a frame loses data");
}

/// Whatever a dictionary holds, each model is refused or else works in full. Returns how many
/// of `methods` worked.
pub fn use_models(dictionary: &Dictionary, methods: impl Iterator<Item = Method>) -> usize {
    const PLAIN: &[u8] = b"Thank you for the order. It will be with you in the morning, and we \
        hope that the new one is better than the last.";
    const RECORD: &[u8] = br#"{"time":"2026-03-04T05:06:00Z","order_id":"00ff12ab34cd56ef",
        "user":"thank you","link":"/users/thank you/orders/00ff12ab34cd56ef"}"#;
    let every_byte: Vec<u8> = (0..=255).collect();
    let scattered: Vec<u8> = every_byte.iter().map(|b| b.wrapping_mul(167)).collect();
    let mut worked = 0;
    for codec in methods.filter_map(|method| dictionary.codec(method).ok()) {
        for text in [PLAIN, AWKWARD, &every_byte] {
            round_trip(&codec, text);
        }
        if codec.method().has_efforts() {
            let thorough = codec.with_effort(Effort::Thorough);
            for text in [RECORD, AWKWARD] {
                round_trip(&codec, text);
                round_trip(&thorough, text);
            }
        }
        if let Some(units) = codec.explain(AWKWARD) {
            let covered: usize = units.iter().map(|unit| unit.len).sum();
            assert_eq!(covered, AWKWARD.len(), "{}", codec.method());
        }
        // These reach the entries that the texts do not.
        for packed in scattered.chunks(32) {
            let _ = decode(&codec, packed, 500);
        }
        worked += 1;
    }
    worked
}

/// As [`use_models`], for all that a dictionary is used for.
pub fn use_dictionary(dictionary: &Dictionary) {
    let trained = sample::single_methods().filter(|method| method.needs_training());
    use_models(dictionary, trained);
    // With more than one dictionary, a writer consults them all to choose.
    let mut options = frames::options(dictionary, None);
    options.dictionaries.push(dictionary.clone());
    if let Ok(frame) = frames::write(&[AWKWARD], &options) {
        let (text, end) = frames::read(&frame, dictionary, u64::MAX);
        assert!(end.is_ok() && text == AWKWARD, "a frame loses data");
    }
}
