use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use syllabary_core::coding::wire::Put;
use syllabary_core::methods::filters::{WORDS, WordList};
use syllabary_core::text::Profile;

use crate::{Codec, Dictionary, Error, Method};

const TEXT: &[u8] = b"the cat sat on the mat, and the rat sat on the cat that sat on the mat. ";

fn codec(name: &str) -> Codec {
    Dictionary::empty().codec(name.parse().unwrap()).unwrap()
}

fn back_ends() -> [Codec; 4] {
    ["deflate", "bzip2", "xz", "ppmd"].map(codec)
}

fn noise(len: usize, symbols: u8, rng: &mut ChaCha8Rng) -> Vec<u8> {
    (0..len).map(|_| rng.random_range(0..=symbols)).collect()
}

#[test]
fn trimmed_streams_restore_any_text() {
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    for len in 1..300 {
        let text = noise(len, [0, 1, 7, 255][len % 4], rng);
        for codec in back_ends() {
            // Through the coder itself, since a record would store most of these.
            let (mut packed, mut restored) = (Vec::new(), Vec::new());
            codec.raw.coder().encode(&text, &mut packed);
            codec
                .raw
                .coder()
                .decode(&packed, len, &mut restored)
                .unwrap();
            assert_eq!(restored, text, "{codec:?}");
        }
    }
}

#[test]
fn the_most_compressible_text_comes_back() {
    let text = vec![0; 1 << 20];
    for codec in back_ends() {
        let packed = codec.compress(&text);
        assert!(packed.len() < text.len() / 500, "{codec:?}");
        assert!(codec.decompress(&packed, text.len()).unwrap() == text);
    }
}

#[test]
fn bzip2_keeps_the_trailer_of_several_blocks() {
    let text = noise(1_000_000, 15, &mut ChaCha8Rng::seed_from_u64(2));
    let packed = codec("bzip2").compress(&text);
    assert_eq!(packed[0], 9);
    assert!(codec("bzip2").decompress(&packed, text.len()).unwrap() == text);
}

#[test]
fn nothing_is_decoded_past_the_limit() {
    let text = TEXT.repeat(1000);
    for codec in back_ends() {
        let packed = codec.compress(&text);
        for max_len in [0, 100, text.len() - 1] {
            let mut out = Vec::new();
            let result = codec.raw.coder().decode(&packed, max_len, &mut out);
            assert!(
                matches!(result, Err(syllabary_core::Error::TooLong { .. })),
                "{codec:?}"
            );
            assert!(out.len() <= max_len, "{codec:?}");
        }
    }
}

#[test]
fn cut_and_lengthened_records_are_refused() {
    let text = TEXT.repeat(5);
    for codec in back_ends() {
        let packed = codec.compress(&text);
        for len in 1..packed.len() - 1 {
            let result = codec.decompress(&packed[..len], 1 << 20);
            assert!(result.is_err(), "{codec:?} cut to {len}");
        }
        for extra in [&[0][..], &[0xff], &packed] {
            let result = codec.decompress(&[&packed, extra].concat(), 1 << 20);
            assert!(matches!(result, Err(Error::Damaged { .. })), "{codec:?}");
        }
    }
}

#[test]
fn a_flipped_bit_never_breaks_the_limit() {
    let text = TEXT.repeat(5);
    for codec in back_ends() {
        let packed = codec.compress(&text);
        for bit in 0..packed.len() * 8 {
            let mut damaged = packed.clone();
            damaged[bit / 8] ^= 1 << (bit % 8);
            if let Ok(restored) = codec.decompress(&damaged, text.len()) {
                assert!(restored.len() <= text.len(), "{codec:?}");
            }
        }
    }
}

#[test]
fn a_claimed_length_reserves_nothing() {
    let mut packed = Vec::new();
    packed.put_varint(1 << 30);
    packed.extend_from_slice(b"\x20abc");
    for name in ["xz", "ppmd"] {
        let mut out = Vec::new();
        let result = codec(name).decompress_into(&packed, usize::MAX, &mut out);
        assert!(matches!(result, Err(Error::Damaged { .. })), "{name}");
        assert!(out.capacity() < 1 << 16, "{name}");
    }
}

/// When the model restarts depends on how the crate lays out its memory, and short records never
/// reach that point. The expected values are from 7-Zip's coder, through `pyppmd`.
#[test]
fn ppmd_fills_its_memory_where_7_zip_does() {
    let step = |state: &u32| Some(state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223));
    let states = std::iter::successors(Some(1), step).skip(1).take(10_000);
    let half: Vec<_> = states.map(|state| (state >> 24) as u8 % 16).collect();
    let (codec, text) = (codec("ppmd"), half.repeat(2));
    let packed = codec.compress(&text);
    assert_eq!(
        (packed.len(), crc32fast::hash(&packed)),
        (6179, 0x76a4_1962)
    );
    assert!(codec.decompress(&packed, text.len()).unwrap() == text);
}

#[test]
fn a_joined_record_is_the_back_ends_record_of_the_filters() {
    let mut list = WordList::new(&Profile::builtin("en").unwrap());
    for word in ["the", "cat", "sat"] {
        assert!(list.push(word.as_bytes(), usize::MAX));
    }
    let dictionary = Dictionary::from_sections(&[(WORDS, list.finish())]).unwrap();
    let (codec, text) = (|method| dictionary.codec(method).unwrap(), TEXT.repeat(50));
    for filter in Method::all().filter(|method| method.is_filter()) {
        let filtered = codec(filter).compress(&text);
        for back_end in back_ends() {
            let joined = codec(format!("{filter}+{}", back_end.method()).parse().unwrap());
            let packed = joined.compress(&text);
            assert_eq!(packed, back_end.compress(&filtered));
            assert_eq!(joined.decompress(&packed, text.len()).unwrap(), text);
            assert!(joined.decompress(&packed, text.len() - 1).is_err());
        }
    }
}
