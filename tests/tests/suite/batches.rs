//! A batch gives the bytes of single calls, on any number of threads.

use proptest::collection::vec;
use syllabary::{Dictionary, Error, Method};
use syllabary_tests::{rules, sample};

use crate::{for_each, inputs, method};

const OURS: [Method; 4] = [
    Method::FAST,
    Method::BALANCED,
    Method::BEST,
    Method::STRUCTURED,
];

fn slices(records: &[impl AsRef<[u8]>]) -> Vec<&[u8]> {
    records.iter().map(AsRef::as_ref).collect()
}

#[test]
fn a_batch_equals_single_calls() {
    for_each(sample::single_methods(), |codec| {
        let cases = if OURS.contains(&codec.method()) {
            30
        } else {
            3
        };
        let batches = (vec(inputs::text(), 0..20), 200..2000usize);
        inputs::check(cases, &batches, |(records, max_len)| {
            rules::batch(codec, &slices(&records), max_len);
        });
    });
}

#[test]
fn a_batch_is_the_same_on_any_number_of_threads() {
    // Enough for three threads in each direction. Stored and empty records lie among the others.
    let mut rng = inputs::rng();
    let mut records: Vec<Vec<u8>> = sample::documents("en").into_iter().map(Vec::from).collect();
    for at in (0..records.len()).step_by(10) {
        records.splice(at..at, [vec![], inputs::noise(&mut rng, 3500)]);
    }
    let (data, offsets) = rules::column(&records);
    for_each(OURS.into_iter().chain([method("huffsyllable")]), |codec| {
        let singly: Vec<_> = records.iter().map(|text| codec.compress(text)).collect();
        let singly = rules::column(&singly);
        for threads in [2, 7] {
            let codec = codec.with_threads(threads);
            let (mut packed, mut ends) = (Vec::new(), Vec::new());
            (codec.compress_batch(&data, &offsets, &mut packed, &mut ends)).unwrap();
            assert!(packed == singly.0 && ends == singly.1);
            let (mut text, mut text_ends) = (Vec::new(), Vec::new());
            (codec.decompress_batch(&packed, &ends, 3500, &mut text, &mut text_ends)).unwrap();
            assert!(text == data && text_ends == offsets);
            rules::batch(&codec, &slices(&records), 3500);
        }
    });
}

#[test]
fn a_batch_with_a_damaged_record_does_what_single_calls_do() {
    let texts = sample::unseen();
    for_each(OURS, |codec| {
        let mut rng = inputs::rng();
        let sound: Vec<_> = texts[..9].iter().map(|text| codec.compress(text)).collect();
        for at in (0..sound.len()).cycle().take(40) {
            let mut records = sound.clone();
            records[at] = inputs::mutated(&mut rng, &sound[at]);
            rules::decode_batch(codec, &records, 2000);
        }
    });
}

#[test]
fn records_of_any_lengths_in_flight_give_the_bytes_of_single_calls() {
    let (mut rng, text) = (
        inputs::rng(),
        sample::documents("en").concat().repeat(2).into_bytes(),
    );
    // More than a group holds, with some that are too long for one, and one that grows too long.
    let piece = |at: usize| text[at * 61..][..at * at % 331].to_vec();
    let mut records = Vec::from_iter((0..300).map(piece));
    records[40] = text[..12_000].to_vec();
    records[90] = text[..40_000].to_vec();
    records[140] = b" of the".repeat(6000);
    records[190] = inputs::noise(&mut rng, 300);
    for method in [Method::FAST, Method::BALANCED, Method::BEST] {
        let codec = Dictionary::builtin("en").unwrap().codec(method).unwrap();
        if method.is_fast() {
            // An encoder takes its first groups one record at a time.
            let (data, offsets) = rules::column(&vec![&text[..1000]; 600]);
            (codec.compress_batch(&data, &offsets, &mut Vec::new(), &mut Vec::new())).unwrap();
        }
        rules::batch(&codec, &slices(&records), 50_000);
        let sound = Vec::from_iter(records[200..240].iter().map(|text| codec.compress(text)));
        rules::decode_batch(&codec, &sound, 250);
        for at in (0..sound.len()).filter(|&at| !sound[at].is_empty()) {
            let mut records = sound.clone();
            records[at] = inputs::mutated(&mut rng, &sound[at]);
            rules::decode_batch(&codec, &records, 2000);
        }
    }
}

#[test]
fn threads_that_decode_in_place_do_what_one_thread_does() {
    let (mut rng, texts) = (inputs::rng(), sample::documents("en"));
    let codec = Dictionary::builtin("en")
        .unwrap()
        .codec(Method::FAST)
        .unwrap();
    let mut sound = Vec::from_iter(texts.iter().map(|text| codec.compress(text)));
    sound.extend([vec![], codec.compress(inputs::noise(&mut rng, 500))]);
    // Later pieces stand for more text than the first, so the output has to grow again.
    let mut sound = vec![sound; 8].concat();
    sound.insert(0, codec.compress(inputs::noise(&mut rng, 40_000)));
    sound.extend(vec![codec.compress(" of the United".repeat(500)); 200]);
    for threads in [2, 5] {
        let codec = codec.with_threads(threads);
        rules::decode_batch(&codec, &sound, 40_000);
        rules::decode_batch(&codec, &sound[1..], 6999);
        for at in [0, sound.len() / 2, sound.len() - 1] {
            let mut records = sound.clone();
            records[at] = b"odd".to_vec();
            rules::decode_batch(&codec, &records, 40_000);
        }
        let (data, mut offsets) = rules::column(&sound);
        let (mut out, mut ends) = (b"kept".to_vec(), Vec::new());
        codec
            .decompress_batch(&data, &offsets, 40_000, &mut out, &mut ends)
            .unwrap();
        assert!(out.starts_with(b"kept") && ends[..2] == [4, 40_004]);
        offsets[sound.len() / 2] = u32::MAX;
        let result = codec.decompress_batch(&data, &offsets, 40_000, &mut out, &mut ends);
        assert!(matches!(result, Err(Error::BadOffsets { .. })) && ends.len() == offsets.len());
    }
}

#[test]
fn a_batch_reads_a_slice_of_a_column_and_appends() {
    for_each(OURS, |codec| {
        let first = codec.compress("in the morning");
        let (mut out, mut ends) = (first.clone(), vec![0, first.len() as i64]);
        (codec.compress_batch(b"skip and thank you, skip", &[5, 18], &mut out, &mut ends)).unwrap();
        let (mut text, mut text_ends) = (b"so ".to_vec(), Vec::new());
        (codec.decompress_batch(&out, &ends, 14, &mut text, &mut text_ends)).unwrap();
        assert_eq!(text, b"so in the morningand thank you");
        assert_eq!(text_ends, [3, 17, 30]);
    });
}

#[test]
fn bad_offsets_are_refused_and_change_nothing() {
    for_each(OURS, |codec| {
        // Two stored records.
        let data = b"\xff\0ab\xff\0cd";
        for offsets in [&[0, 4, 9][..], &[0, 4, 0], &[-1, 4], &[0, 4, i32::MAX]] {
            let (mut out, mut ends) = (b"earlier".to_vec(), vec![0, 7]);
            for result in [
                codec.compress_batch(data, offsets, &mut out, &mut ends),
                codec.decompress_batch(data, offsets, 99, &mut out, &mut ends),
                (codec.compress_batch_to_slice(data, offsets, &mut [0; 99], &mut offsets.to_vec()))
                    .map(drop),
                // The output has a place too few.
                (codec.compress_batch_to_slice(data, &[0, 4], &mut [0; 99], &mut [0])).map(drop),
            ] {
                assert!(
                    matches!(result, Err(Error::BadOffsets { .. })),
                    "{offsets:?}"
                );
            }
            assert_eq!((&out[..], &ends[..]), (&b"earlier"[..], &[0, 7][..]));
        }
    });
}

#[test]
fn our_methods_allocate_nothing_for_each_record() {
    let records = sample::documents("en");
    let (data, offsets) = rules::column(&records);
    for_each(OURS, |codec| {
        let room = || (Vec::with_capacity(1 << 20), Vec::with_capacity(1 << 10));
        let (mut packed, mut text) = (room(), room());
        let allocations = allocation_counter::measure(|| {
            (codec.compress_batch(&data, &offsets, &mut packed.0, &mut packed.1)).unwrap();
            (codec.decompress_batch(&packed.0, &packed.1, 9999, &mut text.0, &mut text.1)).unwrap();
        });
        // Scratch buffers may be made, and may grow a few times.
        let count = allocations.count_total as usize;
        assert!(count < records.len() / 4, "{count} allocations");
    });
}

#[test]
fn threads_stop_collecting_a_batch_that_cannot_fit() {
    let codec = sample::dictionary().codec(method("deflate")).unwrap();
    let record = codec.compress(vec![0; 1 << 20]);
    let (data, offsets) = rules::column(&vec![record; 100]);
    // The caller's thread does a share of the work, and is the one that is measured.
    let most = allocation_counter::measure(|| {
        let (out, ends) = (&mut [0; 4096], &mut offsets.clone());
        let codec = codec.with_threads(2);
        let result = codec.decompress_batch_to_slice(&data, &offsets, 1 << 20, out, ends);
        assert!(matches!(result, Err(Error::BufferTooSmall { needed, .. }) if needed == 100 << 20));
    });
    assert!(most.bytes_max < 8 << 20, "{}", most.bytes_max);
}

#[test]
fn a_batch_stops_at_the_first_text_that_is_too_long() {
    for method in [Method::BALANCED, Method::BEST] {
        let codec = Dictionary::builtin("en").unwrap().codec(method).unwrap();
        let (data, offsets) = rules::column(&vec![codec.compress(" of the".repeat(1000)); 250]);
        let most = allocation_counter::measure(|| {
            let result = codec.decompress_batch(&data, &offsets, 100, &mut vec![], &mut vec![]);
            assert!(matches!(result, Err(Error::TooLong { .. })));
        });
        // The lanes' own tables take half of this, and all the texts twice as much.
        assert!(most.bytes_max < 900_000, "{method}: {}", most.bytes_max);
    }
}
