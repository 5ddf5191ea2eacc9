use std::sync::LazyLock;

use proptest::prelude::*;

use super::*;
use crate::Codec;
use crate::text::Profile;

const FILTERS: [&str; 6] = ["textfilter", "star", "lipt", "idbe", "eidbe", "iidbe"];
const LONG_WORDS: [&str; 2] = ["donaudampfschifffahrtskapitän", "donaudampfschifffahrtsweg"];

fn dictionary<W: AsRef<[u8]>>(language: &str, words: impl IntoIterator<Item = W>) -> Vec<u8> {
    let mut list = WordList::new(&Profile::builtin(language).unwrap());
    for word in words {
        assert!(list.push(word.as_ref(), usize::MAX));
    }
    list.finish()
}

fn codec(list: &[u8], name: &str) -> Codec {
    let loaders = [TEXTFILTER, STAR, LIPT, IDBE, EIDBE, IIDBE];
    let place = FILTERS.iter().position(|&known| known == name).unwrap();
    Codec::load_body(list, loaders[place]).unwrap()
}

/// The `index`th string of small letters that has at least `len` of them.
fn made_up(len: u32, index: usize) -> Vec<u8> {
    let mut word = Vec::new();
    let shorter: usize = (0..len).map(|len| 26_usize.pow(len)).sum();
    put_numeral(shorter + index, &LETTERS[..26], &mut word);
    word
}

#[track_caller]
fn assert_filters(name: &str, text: impl AsRef<[u8]>, expected: &[u8]) {
    let codec = codec(&dictionary("en", ["the", "of", "cat", "a", "мир"]), name);
    let text = text.as_ref();
    let found = codec.compress(text).escape_ascii().to_string();
    assert_eq!(found, expected.escape_ascii().to_string());
    assert_eq!(codec.decompress(expected, text.len()).unwrap(), text);
}

const SENTENCE: &str = "The cat of a dog, THE  cAt.";

#[test]
fn textfilter_drops_single_spaces_and_flags_case() {
    let expected = b"\x0c\x80\x80\x80\x82\x80\x81\x80\x83\x7fdog, \x0b\x80\x80  \x7fcAt.";
    assert_filters("textfilter", SENTENCE, expected);
}

#[test]
fn textfilter_escapes_a_run_of_high_bytes_once() {
    let expected = [b"\x7f\x06", "да\x7fнет".as_bytes(), b"\x06\x80\x84\x06\x0c"];
    assert_filters("textfilter", "да нет мир\x0c", &expected.concat());
}

#[test]
fn star_keeps_each_words_length() {
    assert_filters("star", SENTENCE, b"***~ a** ** * dog, ***`  cAt.");
    assert_filters("star", "мир*a~", b"b**\\**\\~");
}

#[test]
fn lipt_names_a_length_and_a_rank() {
    assert_filters("lipt", SENTENCE, b"*c~ *ca *b *a dog, *c`  cAt.");
}

#[test]
fn idbe_swallows_the_space_after_a_code() {
    let expected = b"\xfb\x0c!\xfb#\xfb\"a dog, \xfb\x0b! cAt.";
    assert_filters("idbe", SENTENCE, expected);
    assert_filters("idbe", b"of\xff", b"\xfb\"\xff\xff");
    assert_filters("idbe", b"of \xff", b"\xfb\"\xff \xff");
    assert_filters("idbe", b"\xfbof", b"\xfb\xfb\xfb\"\xff");
}

#[test]
fn eidbe_and_iidbe_delimit_the_text_between_codes() {
    let expected = b"\x0c!\xe9\"\xe9!\xe8\xfea dog,\xfe\x0b!\xe9\xfe cAt.";
    assert_filters("eidbe", SENTENCE, expected);
    assert_filters("iidbe", b"of\xffcat", b"a\xe8\xff\xff\xff\xffb\xe9");
}

#[test]
fn codes_grow_at_the_papers_ranks() {
    let words = Vec::from_iter((0..MAX_WORDS).map(|index| made_up(4, index)));
    let dictionary = dictionary("en", &words);
    let cases: [(_, _, &[u8]); 16] = [
        ("textfilter", 13_923, &[245, 245]),
        ("textfilter", 13_924, &[246, 128, 128]),
        ("textfilter", 153_163, &[255, 245, 245]),
        ("star", 52, b"Z***"),
        ("star", 53, b"*a**"),
        ("star", 4 * 52 + 1, b"aa**"),
        ("star", 4 * 52 + 6 * 52 * 52, b"**ZZ"),
        ("star", 4 * 52 + 6 * 52 * 52 + 2, b"baa*"),
        ("lipt", 52, b"*dZ"),
        ("lipt", 53, b"*daa"),
        ("idbe", 217, &[251, 250, 255]),
        ("idbe", 218, &[252, 33, 33, 255]),
        ("eidbe", 198, &[231, 234]),
        ("eidbe", 199, &[33, 33, 234]),
        ("iidbe", 51, b"Z\xea"),
        ("iidbe", 52, b"aa\xea"),
    ];
    for (name, rank, expected) in cases {
        let found = codec(&dictionary, name).compress(&words[rank]);
        assert_eq!(found, expected, "{name} {rank}");
    }
}

/// Each doubled marker beside each real one, in every order.
#[test]
fn every_short_mix_of_markers_and_words_comes_back() {
    let pieces: [&[u8]; 9] = [
        b"of", b"Of", b"x", b" ", b"\x06", b"\x0c", b"\xfb", b"\xfe", b"\xff",
    ];
    let dictionary = dictionary("en", ["of"]);
    for name in ["textfilter", "idbe", "eidbe", "iidbe"] {
        let codec = codec(&dictionary, name);
        for index in 0..70_000 {
            let mut choices = Vec::new();
            put_numeral(index, &bytes_from::<9>(0), &mut choices);
            let text = choices.iter().flat_map(|&index| pieces[usize::from(index)]);
            assert_round_trip(&codec, &Vec::from_iter(text.copied()));
        }
    }
}

#[test]
fn malformed_lists_are_refused() {
    let too_long = [&b"\0"[..], &[b'a'; MAX_WORD_LEN + 1]].concat();
    let too_many = b"\0a".repeat(MAX_WORDS + 1);
    let lists: [&[u8]; 7] = [
        b"the",
        b"\0",
        b"\0of\x03f",
        b"\0of\x02",
        b"\0o\xc5",
        &too_long,
        &too_many,
    ];
    for list in lists {
        let section = [b"\0\0\0", list].concat();
        let result = Codec::load_body(&section, TEXTFILTER);
        assert!(matches!(result, Err(Error::DamagedDictionary { .. })));
    }
}

#[track_caller]
fn assert_round_trip(codec: &Codec, text: &[u8]) {
    let (packed, shown) = (codec.compress(text), text.escape_ascii());
    let bound = codec.max_compressed_len(text.len());
    assert!(packed.len() <= bound, "{codec:?} on {shown}");
    // What is in the buffer already must not pass for the end of a word.
    let mut out = b"a".to_vec();
    let result = codec.decompress_into(&packed, text.len(), &mut out);
    assert!(result.is_ok() && out[1..] == *text, "{codec:?} on {shown}");
    if let Some(too_few) = text.len().checked_sub(1) {
        let result = codec.decompress(&packed, too_few);
        assert!(matches!(result, Err(Error::TooLong { .. })), "{codec:?}");
    }
}

/// Every filter in two languages, with the real words behind enough others to get long codes.
static CODECS: LazyLock<Vec<Codec>> = LazyLock::new(|| {
    let words = [
        "a", "i", "ı", "the", "ii", "ıı", "řa", "мир", "語", "aß", "ßa", "aa",
    ];
    let words = words.into_iter().chain(LONG_WORDS).map(Vec::from);
    let others = (0..50_000).map(|index| made_up(5, index));
    let dictionaries = [
        dictionary("tr", words.clone()),
        dictionary("en", others.chain(words)),
    ];
    let filters = |dictionary: &Vec<u8>| FILTERS.map(|name| codec(dictionary, name));
    dictionaries.iter().flat_map(filters).collect()
});

/// Text rich in what the papers' transforms lose: flags, odd spaces, mixed case, touching words.
fn awkward_text() -> impl Strategy<Value = Vec<u8>> {
    let words = "a A i I ı İ the The THE tHe ř Ř мир Мир МИР 語 ß é \u{301} 7 — ’ 😀";
    let words = words.split(' ').chain(LONG_WORDS).map(Vec::from);
    let flags = b"\0\x06\x0b\x0c\x7f*\\~`!\n\x80\xc5\xe8\xf5\xf6\xfb\xfc\xfd\xfe\xff";
    let piece = prop_oneof![
        4 => prop::sample::select(Vec::from_iter(words)),
        3 => Just(vec![b' ']),
        3 => prop::sample::select(&flags[..]).prop_map(|byte| vec![byte]),
        1 => any::<u8>().prop_map(|byte| vec![byte]),
    ];
    prop::collection::vec(piece, 0..24).prop_map(|pieces| pieces.concat())
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 4000,
        rng_seed: prop::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn awkward_text_comes_back_within_the_stated_bound(text in awkward_text()) {
        for codec in CODECS.iter() {
            assert_round_trip(codec, &text);
        }
    }

    #[test]
    fn any_record_decodes_within_the_limit_or_is_refused(packed in awkward_text()) {
        for codec in CODECS.iter() {
            let mut out = Vec::new();
            let _ = codec.coder().decode(&packed, 20, &mut out);
            prop_assert!(out.len() <= 20);
        }
    }
}
