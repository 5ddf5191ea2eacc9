//! Damage costs the blocks that it touches, and salvaging gives all the others.

use std::io::{self, Read, Write};
use std::ops::Range;

use rand::RngExt;
use syllabary::frame::{self, Gap, Writer};
use syllabary::{Dictionary, Error};
use syllabary_tests::{frames, sample};

use crate::{inputs, method};

/// Frames in a row, with the text and the place of each block.
#[derive(Default)]
struct File {
    bytes: Vec<u8>,
    blocks: Vec<(Vec<u8>, Range<usize>)>,
}

impl File {
    /// Adds a frame with a block for each text.
    fn with(mut self, name: &str, texts: &[impl AsRef<[u8]>]) -> Self {
        let options = frames::options(sample::dictionary(), Some(method(name)));
        let mut start = self.bytes.len() + 4;
        let mut writer = Writer::with_options(&mut self.bytes, &options).unwrap();
        for (number, text) in texts.iter().enumerate() {
            writer.write_all(text.as_ref()).unwrap();
            let end = if number + 1 < texts.len() {
                writer.flush().unwrap();
                writer.get_ref().len()
            } else {
                usize::MAX
            };
            self.blocks.push((text.as_ref().into(), start..end));
            start = end;
        }
        writer.finish().unwrap();
        self.blocks.last_mut().unwrap().1.end = self.bytes.len();
        self
    }

    /// The text of the blocks that have no byte in any of the `damaged` ranges.
    fn text_without(&self, damaged: &[Range<usize>]) -> Vec<u8> {
        let is_hit = |place: &Range<usize>| {
            (damaged.iter()).any(|range| range.start < place.end && place.start < range.end)
        };
        let kept = self.blocks.iter().filter(|(_, place)| !is_hit(place));
        kept.flat_map(|(text, _)| text.clone()).collect()
    }
}

fn salvage(bytes: &[u8]) -> (Vec<u8>, Vec<Gap>) {
    frames::salvage(bytes, sample::dictionary(), u64::MAX).unwrap()
}

fn texts(range: Range<usize>) -> Vec<Vec<u8>> {
    let texts = sample::unseen().into_iter().filter(|text| text.len() > 60);
    let texts = texts.map(|text| text.as_bytes()[..60].repeat(2));
    texts.take(range.end).skip(range.start).collect()
}

/// Three frames: with a model, without one, and stored.
fn three_frames() -> File {
    let mut rng = inputs::rng();
    let noise = [30, 30, 50].map(|len| inputs::noise(&mut rng, len));
    (File::default().with("balanced", &texts(0..3)))
        .with("deflate", &texts(3..6))
        .with("fast", &noise)
}

#[test]
fn whole_frames_have_no_gap() {
    let file = three_frames();
    let (text, gaps) = salvage(&file.bytes);
    assert!(text == file.text_without(&[]) && gaps.is_empty());
}

#[test]
fn any_flipped_bit_costs_its_block_alone() {
    let file = three_frames();
    for (at, bit) in (0..file.bytes.len()).flat_map(|at| (0..8).map(move |bit| (at, bit))) {
        let mut bytes = file.bytes.clone();
        bytes[at] ^= 1 << bit;
        let (text, gaps) = salvage(&bytes);
        // Deflate ignores the bits that pad its last byte.
        if gaps.is_empty() && text == file.text_without(&[]) {
            continue;
        }
        let damaged = at..at + 1;
        assert!(
            text == file.text_without(&[damaged]),
            "{at}.{bit}: {gaps:?}"
        );
        assert!(
            gaps.len() == 1 && gaps[0].input.contains(&(at as u64)),
            "{at}.{bit}: {gaps:?}"
        );
    }
}

#[test]
fn a_frame_that_is_cut_anywhere_hides_no_later_frame() {
    let file = three_frames();
    let (second, third) = (file.blocks[2].1.end, file.blocks[5].1.end);
    // Deflate pads its last byte, so the next frame's first may stand in for that.
    let is_last_byte = |at: &usize| file.blocks.iter().any(|(_, place)| place.end == at + 1);
    for at in (second + 1..third).filter(|at| !is_last_byte(at)) {
        let (text, gaps) = salvage(&[&file.bytes[..at], &file.bytes[third..]].concat());
        let lost = at..third;
        assert!(text == file.text_without(&[lost]), "{at}: {gaps:?}");
        assert!(
            gaps.len() == 1 && gaps[0].input.end == at as u64,
            "{at}: {gaps:?}"
        );
    }
}

#[test]
fn a_readers_error_gives_the_offset_of_the_block() {
    let file = three_frames();
    for (_, place) in &file.blocks {
        let mut flipped = file.bytes.clone();
        flipped[place.end - 3] ^= 1;
        for bytes in [&flipped[..], &file.bytes[..place.end - 1]] {
            let error = frames::read(bytes, sample::dictionary(), u64::MAX)
                .1
                .unwrap_err();
            let start = place.start as u64;
            assert!(matches!(error, Error::Damaged { offset, .. } if offset == Some(start)));
            assert!(error.to_string().ends_with(&format!("(at offset {start})")));
        }
    }
}

#[test]
fn damage_in_two_blocks_costs_those_two() {
    let file = File::default().with("deflate", &texts(0..6));
    let mut rng = inputs::rng();
    for _ in 0..2000 {
        let mut bytes = file.bytes.clone();
        let first = rng.random_range(1..5usize);
        // Mostly in the headers, but not in a checksum, which the next block depends on.
        let hits = [first, rng.random_range(first + 1..6)].map(|block| {
            // Of two damaged headers in a row, the second cannot always be found.
            let places: &[_] = if block == first + 1 {
                &[20]
            } else {
                &[0, 1, 2, 20]
            };
            let at = file.blocks[block].1.start + places[rng.random_range(..places.len())];
            bytes[at] ^= rng.random_range(1..=255u8);
            at..at + 1
        });
        let (text, gaps) = salvage(&bytes);
        assert!(text == file.text_without(&hits), "{hits:?}: {gaps:?}");
    }
}

#[test]
fn a_wiped_stretch_costs_at_most_one_block_more() {
    let file = File::default().with("balanced", &texts(0..8));
    let mut rng = inputs::rng();
    let wiped = file.blocks[1].1.end - 5..file.blocks[3].1.end - 5;
    for filling in [vec![0; wiped.len()], inputs::noise(&mut rng, 300_000)] {
        let mut bytes = file.bytes.clone();
        bytes.splice(wiped.clone(), filling);
        let lost = wiped.start..file.blocks[4].1.end;
        assert!(salvage(&bytes).0 == file.text_without(&[lost]));
    }
}

#[test]
fn other_bytes_between_blocks_cost_none() {
    let file = three_frames();
    for at in [
        0,
        file.blocks[0].1.end,
        file.blocks[3].1.end,
        file.bytes.len(),
    ] {
        let mut bytes = file.bytes.clone();
        bytes.splice(at..at, *b"a stray line\n");
        let (text, gaps) = salvage(&bytes);
        assert!(text == file.text_without(&[]));
        assert!(gaps.len() == 1 && gaps[0].input == (at as u64..at as u64 + 13));
    }
}

#[test]
fn plain_text_that_looks_like_headers_hides_no_frame() {
    let file = three_frames();
    let numbers = String::from_iter((0..30_000).map(|number| format!("{number}\n")));
    for stray in [numbers, "\n".repeat(20_000)] {
        let (mut bytes, at) = (file.bytes.clone(), file.blocks[5].1.end);
        bytes.splice(at..at, stray.bytes());
        assert!(salvage(&bytes).0 == file.text_without(&[]));
    }
}

#[test]
fn what_came_before_a_failure_to_read_is_kept() {
    struct Broken;
    impl Read for Broken {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Err(io::Error::other("bad sector"))
        }
    }
    let file = File::default().with("deflate", &texts(0..3));
    let (input, mut text, mut gaps) = (file.bytes.chain(Broken), Vec::new(), Vec::new());
    frame::salvage(input, &mut text, &Default::default(), |gap| gaps.push(gap)).unwrap();
    assert!(text == file.text_without(&[]));
    assert!(gaps.len() == 1 && gaps[0].cause.to_string() == "bad sector");
}

#[test]
fn a_damaged_size_is_not_taken_for_too_much_text() {
    let file = File::default().with(
        "deflate",
        &[b"a", b"b", b"c"].map(|text| text.repeat(70_000)),
    );
    let (mut bytes, at) = (file.bytes.clone(), file.blocks[1].1.start + 4);
    bytes[at] ^= 0x40;
    let (text, _) = frames::salvage(&bytes, sample::dictionary(), 210_000).unwrap();
    let damaged = at..at + 1;
    assert!(text == file.text_without(&[damaged]));
}

#[test]
fn a_frame_inside_a_damaged_block_is_not_taken_for_text() {
    let inner = File::default().with("balanced", &texts(0..2)).bytes;
    let archive = [&inputs::noise(&mut inputs::rng(), 40)[..], &inner].concat();
    let file = File::default().with("fast", &[&archive, &archive]);
    for (_, place) in &file.blocks {
        let mut bytes = file.bytes.clone();
        bytes[place.start + 20] ^= 1;
        assert!(salvage(&bytes).0 == archive);
    }
}

#[test]
fn blocks_that_lack_their_model_are_a_gap() {
    let file = three_frames();
    let (text, gaps) = frames::salvage(&file.bytes, &Dictionary::empty(), u64::MAX).unwrap();
    let first = 4..file.blocks[2].1.end;
    assert_eq!(gaps[0].input, 4..first.end as u64);
    assert!(matches!(
        gaps[..],
        [Gap {
            cause: Error::UnknownModel { .. },
            ..
        }]
    ));
    assert!(text == file.text_without(&[first]));
}

#[test]
fn the_limit_on_the_output_holds() {
    let mut bytes = three_frames().bytes;
    bytes[20] ^= 1;
    let result = frames::salvage(&bytes, sample::dictionary(), 300);
    assert!(matches!(result, Err(Error::TooLong { .. })));
    // A block that alone passes the limit is a gap.
    let (text, gaps) = frames::salvage(&three_frames().bytes, sample::dictionary(), 115).unwrap();
    assert!(text.len() == 110 && matches!(gaps[0].cause, Error::TooLong { .. }));
}
