//! The rules of the frame format, through the public reader and writer.

use std::io::{self, BufWriter, Read, Write};
use std::sync::mpsc;
use std::thread;
use std::time::{Duration, Instant};

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use syllabary::frame::{Decoder, ReadOptions, Reader, WriteOptions, Writer};
use syllabary::{Dictionary, Error};

const MAGIC: &[u8] = b"\xf5SY\x01";
const MIB: usize = 1 << 20;
/// Only a test that fails waits this long.
const PATIENCE: Duration = Duration::from_secs(120);

fn options(level: u32, threads: usize) -> WriteOptions {
    let mut options = WriteOptions::default();
    options.dictionaries = vec![Dictionary::empty()];
    (options.level, options.threads) = (level, threads);
    options
}

/// A frame with a block for each part, if none is longer than a block.
fn write(parts: &[&[u8]], options: &WriteOptions) -> Vec<u8> {
    let mut writer = Writer::with_options(Vec::new(), options).unwrap();
    for part in parts {
        writer.flush().unwrap();
        writer.write_all(part).unwrap();
    }
    writer.finish().unwrap()
}

/// What was released, and the error that stopped the reader.
fn read_with(frame: &[u8], options: &ReadOptions) -> (Vec<u8>, Option<Error>) {
    let mut text = Vec::new();
    let result = Reader::with_options(frame, options).read_to_end(&mut text);
    (text, result.err().map(|error| error.downcast().unwrap()))
}

fn read(frame: &[u8]) -> (Vec<u8>, Option<Error>) {
    read_with(frame, &ReadOptions::default())
}

fn restore(frame: &[u8]) -> Vec<u8> {
    let (text, error) = read(frame);
    assert!(error.is_none(), "{error:?}");
    text
}

fn refusal(frame: &[u8]) -> String {
    read(frame).1.expect("an error").to_string()
}

fn lines(len: usize) -> String {
    const WORDS: [&str; 7] = ["rain ", "fell ", "on ", "čaj ", "😀 ", "roofs ", "today\n"];
    let mut rng = ChaCha8Rng::seed_from_u64(7);
    let mut text = String::new();
    while text.len() < len {
        text += WORDS[rng.random_range(..WORDS.len())];
    }
    text
}

fn utf16(text: &str, order: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(order).collect()
}

/// The checksums are from Python's `zlib.crc32`.
#[test]
fn short_frames_have_the_documented_bytes() {
    assert_eq!(
        write(&[], &options(6, 1)),
        b"\xf5\x53\x59\x01\x80\x00\x00\x7b\x95\x46\xd6"
    );
    let expected = [
        MAGIC,
        b"\x00\x00\x02\xb6\xfd\x1b\xf5\x48\x69",
        b"\xb1\x00\x02\xb0\x0c\xfe\xf9\x61\x0a",
    ]
    .concat();
    assert_eq!(
        write(&[b"Hi", b"\xff\xfea\0\r\0\n\0"], &options(6, 1)),
        expected
    );
}

#[test]
fn every_cut_and_every_flipped_bit_gives_an_error_or_the_right_bytes() {
    let text = lines(150);
    let saved = utf16(&text.replace('\n', "\r\n"), u16::to_le_bytes);
    let parts = [text.as_bytes(), b"xyz", &saved];
    let original = parts.concat();
    for level in [1, 6, 9] {
        let frame = write(&parts, &options(level, 1));
        assert_eq!(restore(&frame), original);
        for len in 0..frame.len() {
            let (released, error) = read(&frame[..len]);
            assert!(error.is_some() && original.starts_with(&released), "{len}");
        }
        for bit in 0..8 * frame.len() {
            let mut damaged = frame.clone();
            damaged[bit / 8] ^= 1 << (bit % 8);
            let (released, error) = read(&damaged);
            assert!(original.starts_with(&released), "{bit}");
            assert!(error.is_some() || released == original, "{bit}");
        }
    }
}

#[test]
fn a_block_is_valid_only_in_its_own_place() {
    let frame = write(&[b"a", b"b", b"c"], &options(6, 1));
    let other = write(&[b"x", b"y", b"z"], &options(6, 1));
    let block = |frame: &[u8], index: usize| frame[4 + 8 * index..][..8].to_vec();
    let [a, b, c] = [0, 1, 2].map(|index| block(&frame, index));
    assert_eq!(restore(&[MAGIC, &a, &b, &c].concat()), b"abc");
    let foreign = block(&other, 1);
    for blocks in [
        &[MAGIC, &b, &a, &c][..],
        &[MAGIC, &a, &c],
        &[MAGIC, &a, &a, &b, &c],
        &[MAGIC, &a, &foreign, &c],
    ] {
        assert!(refusal(&blocks.concat()).contains("checksum"));
    }
}

#[test]
fn frames_concatenate_and_nothing_else_may_follow() {
    let [one, empty, two] = [&b"one"[..], b"", b"two"].map(|text| write(&[text], &options(6, 1)));
    assert_eq!(restore(&[&one[..], &empty, &two].concat()), b"onetwo");
    assert!(refusal(&[&one[..], b"\0"].concat()).contains("stray bytes"));
    assert!(matches!(read(b"plain text").1, Some(Error::NotAFrame)));
}

#[test]
fn what_a_later_release_wrote_says_to_upgrade() {
    for frame in [
        &b"\xf5SY\x02"[..],
        b"\xf5SY\x01\x80\x1f",
        b"\xf5SY\x01\x8f\x00",
    ] {
        assert!(refusal(frame).contains("upgrade"), "{frame:?}");
    }
}

#[test]
fn lengths_past_the_limits_are_refused_from_the_header_alone() {
    let over_32_mib = b"\xc0\x00\x81\x80\x80\x10";
    let over_64_kib_without_a_size = b"\x80\x00\x81\x80\x04";
    let payload_over_its_size = b"\xc0\x00\x05\x06";
    for header in [
        &over_32_mib[..],
        over_64_kib_without_a_size,
        payload_over_its_size,
    ] {
        assert!(refusal(&[MAGIC, header].concat()).contains("limit"));
    }
}

#[test]
fn a_payload_cannot_outgrow_its_block() {
    let bwt = Dictionary::empty().codec("bwt".parse().unwrap()).unwrap();
    let bomb = bwt.compress(vec![0; 70_000]);
    let frame = [MAGIC, &[0x80, 14, bomb.len() as u8, 0, 0, 0, 0], &bomb].concat();
    assert!(refusal(&frame).contains("size"));
}

#[test]
fn the_output_limit_counts_all_frames() {
    let frames = write(&[b"12345"], &options(6, 1)).repeat(2);
    let mut options = ReadOptions::default();
    options.max_len = Some(10);
    assert!(read_with(&frames, &options).1.is_none());
    options.max_len = Some(9);
    let (released, error) = read_with(&frames, &options);
    assert_eq!(released, b"12345");
    assert!(matches!(error, Some(Error::TooLong { max_len: 9, .. })));
}

#[test]
fn threads_and_the_size_of_writes_change_no_byte() {
    let text = lines(3 * MIB + 100).into_bytes();
    let frame = write(&[&text], &options(1, 1));
    let mut writer = Writer::with_options(Vec::new(), &options(1, 3)).unwrap();
    text.chunks(4099)
        .for_each(|piece| writer.write_all(piece).unwrap());
    assert!(writer.finish().unwrap() == frame);

    let mut threaded = ReadOptions::default();
    threaded.threads = 3;
    assert!(read_with(&frame, &threaded).0 == text);
    let (released, error) = read_with(&frame[..frame.len() - 1], &threaded);
    assert!(error.is_some() && released == text[..3 * MIB]);
}

#[test]
fn a_full_block_gets_through_a_buffer_with_no_more_text_and_no_flush() {
    type Wait = fn(&mut Writer<BufWriter<Vec<u8>>>);
    fn poll(mut done: impl FnMut() -> bool) {
        let deadline = Instant::now() + PATIENCE;
        while !done() {
            assert!(Instant::now() < deadline);
            thread::sleep(Duration::from_millis(1));
        }
    }
    let ways: [(usize, Wait); 3] = [
        (1, |_| {}),
        (4, |writer| {
            poll(|| !writer.write_finished_blocks().unwrap())
        }),
        (4, |writer| {
            poll(|| writer.write(b"").is_ok() && !writer.get_ref().get_ref().is_empty());
        }),
    ];
    let text = lines(MIB + 100).into_bytes();
    for text in [&text[..MIB], &text] {
        let frame = write(&[text], &options(1, 1));
        assert!(restore(&frame) == text);
        for (threads, wait) in ways {
            let output = BufWriter::with_capacity(2 * MIB, Vec::new());
            let mut writer = Writer::with_options(output, &options(1, threads)).unwrap();
            writer.write_all(text).unwrap();
            wait(&mut writer);
            assert!(read(writer.get_ref().get_ref()).0 == text[..MIB]);
            assert_eq!(writer.buffered_len(), text.len() - MIB);
            assert!(*writer.finish().unwrap().get_ref() == frame);
        }
    }
}

#[test]
fn an_input_thread_releases_whole_blocks_while_the_input_stalls() {
    let text = lines(2 * MIB + 100).into_bytes();
    let mut frame = write(&[&text], &options(1, 1));
    frame.pop();
    let mut options = ReadOptions::default();
    options.threads = 8;
    let (input, mut pipe) = io::pipe().unwrap();
    let (release, released) = mpsc::channel();
    let sender = thread::spawn(move || {
        pipe.write_all(&frame).unwrap();
        released.recv_timeout(PATIENCE)
    });
    let mut reader = Reader::with_input_thread(input, &options).unwrap();
    let mut start = vec![0; 2 * MIB];
    reader.read_exact(&mut start).unwrap();
    release.send(()).expect("the input is still open");
    assert!(sender.join().unwrap().is_ok() && start == text[..2 * MIB]);
    let error = reader.read(&mut [0]).unwrap_err();
    assert!(error.to_string().contains("ends too early"), "{error}");
}

#[test]
fn a_panic_on_the_input_thread_does_not_pass_for_the_end() {
    struct Panics;
    impl Read for Panics {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            panic!("a fault in the input")
        }
    }
    let input = io::Cursor::new(write(&[b"one"], &options(6, 1))).chain(Panics);
    let mut options = ReadOptions::default();
    options.threads = 2;
    let mut reader = Reader::with_input_thread(input, &options).unwrap();
    let mut text = Vec::new();
    assert!(reader.read_to_end(&mut text).is_err() && text == b"one");
}

#[test]
fn readers_and_writers_can_be_shared_between_threads() {
    fn shared<T: Send + Sync>(value: T) -> T {
        value
    }
    let frame = shared(Writer::new(Vec::new())).finish().unwrap();
    assert_eq!(shared(Reader::new(&frame[..])).read(&mut [0]).unwrap(), 0);
}

#[test]
fn a_block_of_utf_16_ends_between_characters() {
    // The first block would end in the middle of a surrogate pair.
    let saved = utf16(
        &format!("\u{feff}{}", "😀😀😀  ".repeat(MIB / 8 + 9)),
        u16::to_be_bytes,
    );
    let saved = [&saved[..2], &b"\0 \0 "[..], &saved[2..]].concat();
    assert_eq!(saved[2 * MIB - 2], 0xd8);
    let frame = write(&[&saved], &options(1, 1));
    assert_eq!(frame[4], 0x52, "sized, marked and UTF-16BE");
    assert!(restore(&frame) == saved);
}

#[test]
fn saved_forms_cost_what_their_utf_8_twin_does() {
    let text = lines(5000);
    let twin = write(&[text.as_bytes()], &options(6, 1)).len();
    let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let forms = [
        utf16(&windows, u16::to_le_bytes),
        utf16(&text, u16::to_le_bytes),
        utf16(&text, u16::to_be_bytes),
        windows.into_bytes(),
    ];
    for saved in forms {
        let frame = write(&[&saved], &options(6, 1));
        assert_eq!(frame.len(), twin);
        assert_eq!(restore(&frame), saved);
    }
}

#[test]
fn names_that_end_in_nul_are_not_taken_for_utf_16() {
    let names: String = (0..99)
        .map(|n| format!("./notes/chapter-{}.txt\0", n * n))
        .collect();
    let frame = write(&[&names.as_bytes()[..2000]], &options(6, 1));
    assert_eq!(frame[4], 0x80);
}

#[test]
fn noise_grows_by_at_most_sixteen_bytes_at_any_level() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for (level, len) in (1..=9).zip([1, 2, 127, 128, 1000, 16_384, 65_536, 65_537, 70_000]) {
        let noise: Vec<u8> = (0..len).map(|_| rng.random()).collect();
        let frame = write(&[&noise], &options(level, 1));
        assert!(frame.len() <= len + 16);
        assert!(restore(&frame) == noise);
    }
}

#[test]
fn a_writer_that_is_dropped_leaves_no_valid_frame() {
    let mut frame = Vec::new();
    let mut writer = Writer::new(&mut frame);
    writer.write_all(b"half of it").unwrap();
    writer.flush().unwrap();
    drop(writer);
    let (released, error) = read(&frame);
    assert!(released == b"half of it" && error.is_some());
}

#[test]
fn a_failure_is_never_followed_by_a_success() {
    let mut room = [0; 10];
    let mut writer = Writer::new(&mut room[..]);
    writer.write_all(b"more than fits").unwrap();
    assert_eq!(writer.flush().unwrap_err().kind(), io::ErrorKind::WriteZero);
    assert!(writer.write(b"more").is_err() && writer.finish().is_err());

    let mut reader = Reader::new(&b"junk"[..]);
    assert!(reader.read(&mut [0]).is_err() && reader.read(&mut [0]).is_err());
}

#[test]
fn options_that_cannot_work_are_refused_before_any_write() {
    for level in [0, 10] {
        assert!(Writer::with_options(io::sink(), &options(level, 1)).is_err());
    }
    let mut options = options(6, 1);
    options.method = Some(syllabary::Method::BALANCED);
    let result = Writer::with_options(io::sink(), &options);
    assert!(matches!(result, Err(Error::MissingModel { .. })));
}

#[test]
fn a_decoder_releases_a_block_with_its_last_byte_and_not_before() {
    let frame = write(&[b"one", b"two"], &options(6, 1));
    let (mut decoder, mut released) = (Decoder::new(&ReadOptions::default()), Vec::new());
    for (at, byte) in frame.repeat(2).iter().enumerate() {
        let is_between_frames = at == frame.len();
        assert_eq!(decoder.finish().is_ok(), is_between_frames, "{at}");
        decoder.push(&[*byte]);
        released.extend(decoder.next_block().unwrap().map(|text| (at + 1, text)));
    }
    decoder.finish().unwrap();
    // The magic has 4 bytes, and a stored block 7 before its text.
    let expected = [(14, "one"), (24, "two"), (38, "one"), (48, "two")];
    assert_eq!(released, expected.map(|(at, text)| (at, Vec::from(text))));
}

#[test]
fn a_decoder_does_not_finish_with_text_left_and_repeats_an_error() {
    let mut frame = write(&[b"one", b"two"], &options(6, 1));
    *frame.last_mut().unwrap() ^= 1;
    let mut decoder = Decoder::new(&ReadOptions::default());
    decoder.push(&frame);
    assert!(matches!(decoder.finish(), Err(Error::BadOption { .. })));
    assert_eq!(decoder.next_block().unwrap().unwrap(), b"one");
    for _ in 0..2 {
        assert!(matches!(decoder.next_block(), Err(Error::Damaged { .. })));
    }
    assert!(decoder.finish().is_err());
}

#[test]
fn dictionaries_and_options_cross_threads_and_panics() {
    fn crosses<T: Send + Sync + std::panic::UnwindSafe + std::panic::RefUnwindSafe>(_: T) {}
    crosses((
        Dictionary::empty(),
        ReadOptions::default(),
        WriteOptions::default(),
    ));
}
