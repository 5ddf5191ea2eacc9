use super::*;
use crate::Codec;
use crate::methods::syllabic::{SmallCode, Speller};
use crate::text::{Hyphenation, Profile, Splitter};

fn codec(syllables: &[&str], phrases: &[(u32, u32)]) -> Result<Codec> {
    let model = Model {
        splitter: Splitter::new(Profile::default(), Hyphenation::Left),
        kinds: SmallCode::train([0; 5]),
        spellers: vec![Speller::train([]); 5],
        syllables: syllables
            .iter()
            .map(|text| Syllable::new(text.as_bytes()))
            .collect(),
        phrases: phrases.into(),
    };
    Codec::load_body(&model.section(), load)
}

#[test]
fn a_phrase_that_is_there_already_still_takes_a_number() {
    // Step  sent       of  code  learnt
    // 1     2 "a"      3   11
    // 2     1 " "      3   10    3 "a "
    // 3     3 "a "     4   11    4 " a"
    // 4     3 "a "     5   110   5 "a a"
    // 5     5 "a a"    6   111   6 "a a" again
    // 6     4 " a"     7   101   and then the end mark
    let (codec, text) = (codec(&[" ", "a"], &[]).unwrap(), b"a a a a a a");
    assert_eq!(codec.compress(text), [0b1110_1111, 0b0111_1011]);
    assert_eq!(codec.decompress(&codec.compress(text), 11).unwrap(), text);
}

#[test]
fn a_trained_phrase_is_one_step() {
    // 4 is "of ", and 5 is "of the": the last of six numbers, so 111.
    let codec = codec(&[" ", "of", "the"], &[(2, 1), (4, 3)]).unwrap();
    assert_eq!(codec.compress("of the"), [0b1111_0000]);
    assert_eq!(codec.decompress(&[0b1111_0000], 6).unwrap(), b"of the");
}

#[test]
fn both_sides_forget_a_full_table_at_the_same_step() {
    let number = |n: u64| format!("{} ", n * n % 9_999_991).into_bytes();
    let text: Vec<_> = (0..400_000).flat_map(number).collect();
    let codec = codec(&[" "], &[]).unwrap();
    assert!(codec.coder().explain(&text).unwrap().len() > MAX_LEARNT as usize);
    let (mut packed, mut restored) = (Vec::new(), Vec::new());
    codec.coder().encode(&text, &mut packed);
    codec
        .coder()
        .decode(&packed, text.len(), &mut restored)
        .unwrap();
    assert!(restored == text);
}

#[test]
fn an_overlong_phrase_or_an_unknown_syllable_is_refused() {
    assert!(codec(&["abcdefghijk"], &[(1, 1)]).is_ok());
    assert!(codec(&["abcdefghijk"], &[(1, 1), (2, 1)]).is_err());
    assert!(codec(&["a"], &[(1, 2)]).is_err());
}
