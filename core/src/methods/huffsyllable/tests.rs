use super::*;
use crate::Codec;
use crate::text::{Hyphenation, Profile};

/// "the" and " " predict each other. Each outweighs the rest of its tree, and so takes one bit.
fn codec() -> Codec {
    let priming = |kind| {
        let entry = match kind {
            Kind::Small => Some((Syllable::new(b"the"), (100, Kind::Other))),
            Kind::Other => Some((Syllable::new(b" "), (100, Kind::Small))),
            _ => None,
        };
        let (syllables, entries) = entry.into_iter().unzip();
        Priming {
            speller: Speller::train([]),
            after_new: Kind::Other,
            threshold: 1000,
            escapes: [16, 1, 8, 2, 4],
            syllables,
            entries,
        }
    };
    let model = Model {
        splitter: Splitter::new(Profile::default(), Hyphenation::Left),
        first: Kind::Small,
        trees: Kind::ALL.map(priming).into(),
    };
    Codec::load_body(&model.section(), load).unwrap()
}

fn bits(text: &str) -> Vec<u32> {
    let units = codec().coder().explain(text.as_bytes()).unwrap();
    units.iter().map(|unit| unit.cost / 256).collect()
}

#[test]
fn a_right_prediction_is_free_and_a_wrong_one_costs_an_escape() {
    assert_eq!(codec().compress("the the"), [0b0001_0000]);
    // The escape to "other" is the fourth heaviest symbol of the small tree: 1110.
    assert_eq!(codec().compress(" the"), [0b1110_0010]);
}

#[test]
fn a_new_syllable_is_spelt_once_and_then_grows_cheaper() {
    let costs = bits(&"fox ".repeat(300));
    // An escape of 2 bits, a length of 4 and three letters of 8.
    assert_eq!(costs[0], 30);
    assert!((6..=7).contains(&costs[2]), "{costs:?}");
    assert_eq!(costs[598], 1);
}

#[test]
fn two_corrections_in_a_row_are_refused() {
    // From small to other, and from there to small: 1110 10.
    assert!(matches!(
        codec().decompress(&[0b1110_1001], 9),
        Err(Error::Damaged { .. })
    ));
}

#[test]
fn both_sides_stop_learning_at_the_same_syllable() {
    let letter = |n: usize| b"bcdfghjklmnpqrstvwxz"[n % 20];
    let word = |n: usize| {
        [
            letter(n),
            letter(n / 20),
            letter(n / 400),
            letter(n / 8000),
            b' ',
        ]
    };
    let text = (0..MAX_LEARNT + 9)
        .flat_map(word)
        .collect::<Vec<_>>()
        .repeat(2);
    let codec = codec();
    let packed = codec.compress(&text);
    assert!(packed.len() < text.len());
    assert!(codec.decompress(&packed, text.len()).unwrap() == text);
}
