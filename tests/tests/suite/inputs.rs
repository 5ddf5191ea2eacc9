//! Seeded inputs, rich in what tidy text lacks.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

const WORDS: &str = "the The THE tHe thE a A I and of morning Thank you it's o'clock priesthood \
    rhythm y 0 7 1024 3rd x86 . , ... * ** *a <a> </a> <b/> <a b='c'> &amp; <!-- ]]> \
    příliš ŽLUŤOUČKÝ vlk Straße ẞ İ I ı i İstanbul ǅ ſ \u{212a} e\u{301} \u{301} слово Слово σς \
    日本語 한국어 हिन्दी عربي 😀 \u{feff} \u{fffd} \u{10ffff}";
const SPACES: [&str; 9] = [" ", " ", " ", "  ", "\n", "\r\n", "\r", "\t", "\u{a0}"];
/// The methods' flags and marks, and the edges of UTF-8.
const FLAGS: &[u8] =
    b"\0\x01\x06\x0b\x0c\x1f!*~\x7f\x80\xbf\xc0\xc3\xe0\xe7\xe8\xed\xf4\xfa\xfb\xfc\xfd\xfe\xff";

/// Mostly text that shrinks, since a record that does not is stored and tests no coder.
pub fn text() -> impl Strategy<Value = Vec<u8>> {
    let word = || select(WORDS.split(' ').collect::<Vec<_>>()).prop_map(Vec::from);
    let plain = " that it will be there in the morning, and we have to";
    let piece = prop_oneof![
        6 => word(),
        5 => select(&SPACES[..]).prop_map(Vec::from),
        4 => (0..20usize, 25..plain.len()).prop_map(move |(from, to)| plain[from..to].into()),
        2 => vec(select(FLAGS), 1..4),
        1 => vec(any::<u8>(), 1..6),
        1 => (word(), 2..40usize).prop_map(|(word, times)| word.repeat(times)),
    ];
    prop_oneof![vec(piece.clone(), 0..5), vec(piece, 0..60)].prop_map(|pieces| pieces.concat())
}

/// Runs `test` on `cases` values, the same ones every time, and shrinks one that fails.
pub fn check<S: Strategy>(cases: u32, strategy: &S, test: impl Fn(S::Value)) {
    let config = Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 300,
        ..Config::default()
    };
    let result = TestRunner::new(config).run(strategy, |value| {
        test(value);
        Ok(())
    });
    result.unwrap_or_else(|failure| panic!("{failure}"));
}

pub fn rng() -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(1)
}

pub fn noise(rng: &mut ChaCha8Rng, len: usize) -> Vec<u8> {
    (0..len).map(|_| rng.random()).collect()
}

/// A copy of `bytes`, which are not empty, with one change. Half of all changes fall near the
/// start, where the counts and widths are.
pub fn mutated(rng: &mut ChaCha8Rng, bytes: &[u8]) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    let reach = [16, 256, usize::MAX, usize::MAX][rng.random_range(0..4)];
    let at = rng.random_range(0..bytes.len().min(reach));
    match rng.random_range(0..9) {
        0 | 1 => bytes[at] ^= 1 << rng.random_range(0..8),
        2 => bytes[at] = rng.random(),
        3 => bytes[at] = [0, 1, 0x7f, 0xff][rng.random_range(0..4)],
        4 => bytes[at] = bytes[at].wrapping_add([1, 255][rng.random_range(0..2)]),
        5 => drop(bytes.splice(at..=at, [0xff, 0xff, 0xff, 0xff, 0x07])),
        6 => drop(bytes.remove(at)),
        7 => bytes.insert(at, rng.random()),
        _ => bytes.truncate(at),
    }
    bytes
}
