//! A damaged frame or dictionary gives an error or the right bytes, never wrong ones.

use std::collections::HashSet;

use syllabary::{Dictionary, Error, Method, Section};
use syllabary_tests::{frames, rules, sample};

use crate::{for_each, inputs, method};

/// Every shorter copy of `bytes`, then every copy with one bit flipped.
fn cuts_and_flips(bytes: &[u8]) -> impl Iterator<Item = Vec<u8>> {
    let flip = |bit: usize| {
        let mut flipped = bytes.to_vec();
        flipped[bit / 8] ^= 1 << (bit % 8);
        flipped
    };
    let cuts = (0..bytes.len()).map(|len| bytes[..len].to_vec());
    cuts.chain((0..8 * bytes.len()).map(flip))
}

fn sections(dictionary: &Dictionary) -> Vec<Section> {
    (dictionary.sections().map(|(tag, body)| (tag, body.into()))).collect()
}

#[test]
fn a_model_id_covers_the_plain_section_where_there_is_a_compact_one_too() {
    let [plain, compact] = [sample::dictionary(), sample::compact_dictionary()];
    let both = Dictionary::from_sections(&[sections(compact), sections(plain)].concat()).unwrap();
    let id = |dictionary: &Dictionary| dictionary.codec(Method::BALANCED).unwrap().model_id();
    assert_eq!(id(&both), id(plain));
    assert_ne!(id(compact), id(plain));
}

#[test]
fn a_cut_or_flipped_frame_never_releases_wrong_bytes() {
    // Repeated, so that every method shrinks it; then a second block.
    let first = "in the morning ".repeat(9);
    let parts = [first.as_bytes(), b"\r\nend"];
    let (text, dictionary) = (parts.concat(), sample::dictionary());
    let methods = sample::single_methods().filter(|method| !method.is_filter());
    for_each(methods.chain([method("textfilter")]), |codec| {
        let options = frames::options(dictionary, Some(codec.method()));
        let frame = frames::write(&parts, &options).unwrap();
        assert!(frame.len() < text.len());
        for damaged in cuts_and_flips(&frame) {
            let (released, end) = frames::read(&damaged, dictionary, u64::MAX);
            assert!(text.starts_with(&released), "{damaged:x?}");
            let is_whole = damaged.len() == frame.len() && released == text;
            assert!(end.is_err() || is_whole, "{damaged:x?}");
        }
    });
}

#[test]
fn a_cut_or_flipped_dictionary_is_refused() {
    let mut small = sections(sample::tiny_dictionary());
    small.iter_mut().for_each(|(_, body)| body.truncate(130));
    let dictionary = Dictionary::from_sections(&small).unwrap();
    for damaged in cuts_and_flips(dictionary.as_bytes()) {
        assert!(Dictionary::from_bytes(damaged).is_err());
    }
}

#[test]
fn a_model_cut_behind_a_sound_checksum_is_refused_or_works() {
    let tiny = sample::tiny_dictionary();
    let mut seen = HashSet::new();
    let trained = sample::single_methods().filter(|method| method.needs_training());
    for method in trained {
        for tag in method.sections().filter(|&tag| seen.insert(tag)) {
            let body = tiny.section(tag).unwrap();
            for len in 0..body.len() {
                let cut = Dictionary::from_sections(&[(tag, body[..len].into())]).unwrap();
                match cut.codec(method) {
                    Ok(codec) => rules::round_trip(&codec, rules::AWKWARD),
                    Err(error) => {
                        assert!(matches!(error, Error::DamagedDictionary { .. }), "{error}")
                    }
                }
            }
        }
    }
}

#[test]
fn a_model_changed_behind_a_sound_checksum_is_refused_or_works() {
    let tiny = sample::tiny_dictionary();
    let trained = sample::single_methods().filter(|method| method.needs_training());
    for_each(trained, |codec| {
        let (method, mut rng) = (codec.method(), inputs::rng());
        let mut sound = sections(tiny);
        sound.retain(|(tag, _)| method.sections().any(|needed| needed == *tag));
        let works = |sections: &[Section]| {
            let dictionary = Dictionary::from_sections(sections).unwrap();
            rules::use_models(&dictionary, [method].into_iter()) == 1
        };
        assert!(works(&sound));
        let mut refused = 0;
        for at in (0..sound.len()).cycle().take(60) {
            let mut changed = sound.clone();
            changed[at].1 = inputs::mutated(&mut rng, &sound[at].1);
            refused += usize::from(!works(&changed));
        }
        assert!(refused > 0, "even a cut section is taken");
    });
}

#[test]
fn a_changed_section_that_no_method_needs_loses_no_data() {
    let (tiny, mut rng) = (sample::tiny_dictionary(), inputs::rng());
    let is_model = |tag| Method::all().any(|method| method.sections().any(|needed| needed == tag));
    for (tag, body) in tiny.sections().filter(|(tag, _)| !is_model(*tag)) {
        for _ in 0..20 {
            let changed = [(tag, inputs::mutated(&mut rng, body))];
            rules::use_dictionary(&Dictionary::from_sections(&changed).unwrap());
        }
    }
}

#[test]
fn a_frame_given_the_wrong_dictionary_names_the_model_that_it_needs() {
    let dictionary = sample::dictionary();
    let options = frames::options(dictionary, Some(Method::BALANCED));
    let frame = frames::write(&[sample::unseen()[0].as_bytes()], &options).unwrap();
    let (released, end) = frames::read(&frame, sample::tiny_dictionary(), u64::MAX);
    let needed = dictionary.model_id(Method::BALANCED);
    assert!(matches!(end, Err(Error::UnknownModel { id, .. }) if Some(id) == needed));
    assert!(released.is_empty());
}

#[test]
fn files_from_a_later_release_say_to_upgrade() {
    let empty = Dictionary::empty();
    let frame = frames::write(&[b"text"], &frames::options(&empty, None)).unwrap();
    let with = |bytes: &[u8], at: usize, value| {
        let mut bytes = bytes.to_vec();
        bytes[at] = value;
        bytes
    };
    let read = |frame: Vec<u8>| frames::read(&frame, &empty, u64::MAX).1.unwrap_err();
    for error in [
        Dictionary::from_bytes(with(empty.as_bytes(), 4, 2)).unwrap_err(),
        read(with(&frame, 3, 2)),
        read([frame.clone(), with(&frame, 3, 2)].concat()),
        // A method that this release does not have.
        read(with(&frame, 5, 0xff)),
    ] {
        assert!(error.to_string().contains("upgrade"), "{error}");
    }
}

#[test]
fn a_section_from_a_later_release_is_skipped() {
    let dictionary = sample::tiny_dictionary();
    let mut later = sections(dictionary);
    later.push((*b"NEW2", b"anything".into()));
    let later = Dictionary::from_sections(&later).unwrap();
    for method in Method::all() {
        assert_eq!(later.model_id(method), dictionary.model_id(method));
    }
    rules::use_dictionary(&later);
}
