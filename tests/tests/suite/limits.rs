//! Past a limit comes a refusal, before the memory or the work that was asked for.
//!
//! The caps count the heap of the test's own thread, so they do not depend on the machine.

use std::fs::File;
use std::io::{Read, Write};

use syllabary::frame::{self, ReadOptions, Reader};
use syllabary::{Dictionary, Error, Method};
use syllabary_core::coding::wire::Put;
use syllabary_tests::{frames, sample};

use crate::{for_each, inputs, method};

const MIB: u64 = 1 << 20;

fn within<T>(cap: u64, work: impl FnOnce() -> T) -> T {
    let mut result = None;
    let peak = allocation_counter::measure(|| result = Some(work())).bytes_max;
    assert!(peak <= cap, "took {peak} bytes, over the cap of {cap}");
    result.unwrap()
}

fn varint(value: u64) -> Vec<u8> {
    let mut bytes = Vec::new();
    bytes.put_varint(value);
    bytes
}

#[test]
fn a_record_that_expands_stops_at_the_limit() {
    let text = "a ".repeat(1 << 17);
    for_each(sample::single_methods(), |codec| {
        let packed = codec.compress(&text);
        let mut out = Vec::new();
        let result = codec.decompress_into(&packed, 100, &mut out);
        assert!(matches!(result, Err(Error::TooLong { max_len: 100, .. })));
        assert!(out.capacity() < text.len() / 2, "it decoded first");
    });
}

#[test]
fn no_number_in_a_record_is_allocated_on_trust() {
    let text = sample::unseen()[..2].concat();
    for_each(sample::single_methods(), |codec| {
        let packed = codec.compress(&text);
        for claim in [1 << 28, 1 << 31, 1 << 40, u64::MAX] {
            for at in 0..4 {
                let forged = [&packed[..at], &varint(claim), &packed[at + 1..]].concat();
                let _ = within(64 * MIB, || codec.decompress(&forged, usize::MAX));
            }
        }
    });
}

#[test]
fn no_number_in_a_model_is_allocated_on_trust() {
    let tiny = sample::tiny_dictionary();
    let trained = sample::single_methods().filter(|method| method.needs_training());
    for_each(trained, |codec| {
        let method = codec.method();
        let section = |tag| (tag, tiny.section(tag).unwrap().to_vec());
        let sound: Vec<_> = method.sections().map(section).collect();
        for number in 0..sound.len() {
            for at in 0..12 {
                for claim in [30, 1 << 30] {
                    let mut forged = sound.clone();
                    forged[number].1.splice(at..=at, varint(claim));
                    let dictionary = Dictionary::from_sections(&forged).unwrap();
                    let _ = within(64 * MIB, || dictionary.codec(method));
                }
            }
        }
    });
}

#[test]
fn a_compact_section_is_refused_past_its_counts_and_is_bounded_at_them() {
    let stream = inputs::noise(&mut inputs::rng(), 50_000);
    for (counts, cap) in [
        ([65_537, 2, 1], MIB),
        ([256, 257, 1], MIB),
        ([256, 2, 257], MIB),
        ([1 << 40, 2, 1], MIB),
        ([65_536, 256, 256], 16 * MIB),
    ] {
        let section = [counts.map(varint).concat(), stream.clone()].concat();
        let dictionary = Dictionary::from_sections(&[(*b"BALC", section)]).unwrap();
        let result = within(cap, || dictionary.codec(Method::BALANCED));
        assert!(
            matches!(result, Err(Error::DamagedDictionary { .. })),
            "{counts:?}"
        );
    }
}

#[test]
fn a_block_that_claims_more_than_it_brings_or_may_hold_is_refused() {
    const LAST_AND_SIZED: u8 = 0xc0;
    let mut rng = inputs::rng();
    for (size, len) in [
        (32 * MIB, 32 * MIB),
        (32 * MIB + 1, 9),
        (1 << 40, 9),
        (9, 1 << 27),
    ] {
        for code in [0, method("deflate").code()] {
            let start = [0xf5, b'S', b'Y', 1, LAST_AND_SIZED, code];
            let rest = inputs::noise(&mut rng, 4 + 9);
            let frame = [start.to_vec(), varint(size), varint(len), rest].concat();
            let (_, end) = within(MIB, || frames::read(&frame, &Dictionary::empty(), u64::MAX));
            assert!(matches!(end, Err(Error::Damaged { .. })), "{end:?}");
        }
    }
}

#[test]
fn a_reader_stops_at_its_limit_however_many_frames_follow() {
    let empty = Dictionary::empty();
    let options = frames::options(&empty, Some(method("deflate")));
    let frame = frames::write(&[&vec![b'a'; MIB as usize]], &options).unwrap();
    let gibibyte = frame.repeat(1024);
    let (released, end) = within(16 * MIB, || frames::read(&gibibyte, &empty, 2 * MIB));
    assert!(matches!(end, Err(Error::TooLong { .. })));
    assert!(released.len() as u64 <= 2 * MIB);
}

#[test]
fn threads_start_no_block_past_the_limit() {
    let mut writing = frames::options(&Dictionary::empty(), Some(method("deflate")));
    writing.level = 8;
    let frame = frames::write(&[&vec![b'a'; 4 * MIB as usize]], &writing).unwrap();
    let input = frame.repeat(8);
    let (mut unread, mut text) = (&input[..], Vec::new());
    let mut options = ReadOptions::default();
    (options.max_len, options.threads) = (Some(5 * MIB), 8);
    let end = Reader::with_options(&mut unread, &options).read_to_end(&mut text);
    assert!(end.is_err() && text.len() as u64 == 4 * MIB);
    assert_eq!(unread.len(), 6 * frame.len());
}

#[test]
fn a_block_that_declares_more_than_the_limit_is_not_decoded() {
    let empty = Dictionary::empty();
    let mut options = frames::options(&empty, Some(method("deflate")));
    options.level = 8;
    let frame = frames::write(&[b"first", &vec![b'a'; 4 * MIB as usize]], &options).unwrap();
    let (released, end) = within(MIB, || frames::read(&frame, &empty, 4 * MIB + 4));
    assert!(matches!(end, Err(Error::TooLong { .. })));
    assert_eq!(released, b"first");
    assert!(frames::read(&frame, &empty, 4 * MIB + 5).1.is_ok());
}

#[test]
fn salvaging_holds_a_part_of_its_input_and_tries_few_of_many_forged_blocks() {
    let empty = Dictionary::empty();
    let frame = frames::write(&[b"end"], &frames::options(&empty, None)).unwrap();
    // The bytes allocated tell how many payloads were copied to be decoded.
    let salvage = |input: &mut dyn Read| {
        let (mut text, input) = (Vec::new(), input.chain(&frame[..]));
        let work = || frame::salvage(input, &mut text, &ReadOptions::default(), drop).unwrap();
        let heap = allocation_counter::measure(work);
        assert!(
            text.ends_with(b"end") && heap.bytes_max < 16 * MIB,
            "{heap:?}"
        );
        heap.bytes_total
    };
    salvage(&mut std::io::repeat(0).take(32 * MIB));

    // Each claims the mebibyte after it, and trying one allocates twice that.
    let header = [&[0x40, 0][..], &varint(MIB), &varint(MIB - 12), b"none"].concat();
    for filling in [&b"...."[..], &frame] {
        let forged = [&header[..], filling].concat().repeat(4096);
        let copied = salvage(&mut forged.chain(std::io::repeat(0).take(MIB)));
        assert!(copied < 3000 * MIB, "{copied}");
    }
}

#[test]
fn a_huge_file_is_refused_as_a_dictionary_before_it_is_read() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("huge.syld");
    let open = |start: &[u8]| {
        let mut file = File::create(&path).unwrap();
        file.write_all(start).unwrap();
        file.set_len(256 * MIB + 1).unwrap();
        within(MIB, || Dictionary::open(&path)).unwrap_err()
    };
    assert!(matches!(open(b"other"), Error::NotADictionary));
    let error = open(Dictionary::empty().as_bytes());
    assert!(error.to_string().contains("256 MiB"), "{error}");
}

#[test]
fn a_dictionary_holds_at_most_1024_sections() {
    let sections: Vec<_> = (0..1025u32).map(|n| (n.to_be_bytes(), vec![])).collect();
    assert!(Dictionary::from_sections(&sections[1..]).is_ok());
    let error = Dictionary::from_sections(&sections).unwrap_err();
    assert!(error.to_string().contains("1,024"), "{error}");
}

#[test]
fn deep_nesting_takes_no_stack() {
    let nested = ["<a>".repeat(20_000), "</a>".repeat(20_000)].concat();
    let is_xbw = |method: &Method| method.to_string().starts_with("xbw");
    for_each(Method::all().filter(is_xbw), |codec| {
        let round_trip = || codec.decompress(&codec.compress(&nested), nested.len());
        let restored = std::thread::scope(|scope| {
            let thread = std::thread::Builder::new().stack_size(256 << 10);
            thread.spawn_scoped(scope, round_trip).unwrap().join()
        });
        assert!(restored.unwrap().unwrap() == nested.as_bytes());
    });
}
