//! The choice of a language, by a frame's writer and as a call.

use rand::seq::SliceRandom;
use syllabary::frame::{Decoder, ReadOptions, WriteOptions, summarize};
use syllabary::{Dictionary, Error, Method};
use syllabary_core::languages::{LANGUAGES, Language};
use syllabary_tests::{frames, sample, saved};

fn newest(language: &Language) -> String {
    format!("{}-{}", language.code, language.versions)
}

fn prose(code: &str) -> String {
    sample::documents(code)[..8].join("\n")
}

/// The frame of `text` with no dictionary given, after a checked round trip.
fn framed(text: &[u8], level: u32) -> Vec<u8> {
    let mut options = WriteOptions::default();
    options.level = level;
    let frame = frames::write(&[text], &options).unwrap();
    let (restored, end) = frames::read(&frame, &Dictionary::empty(), u64::MAX);
    assert!(end.is_ok() && restored == text);
    frame
}

/// The method and the dictionary of a frame of one block.
fn model(frame: &[u8]) -> (Method, &'static str) {
    let summary = summarize(frame, &ReadOptions::default()).unwrap();
    let (method, id) = summary.methods.first().unwrap();
    (*method, id.and_then(|id| id.shipped_in()).unwrap_or("-"))
}

#[test]
fn each_sentence_gets_the_newest_dictionary_of_its_language() {
    for language in LANGUAGES {
        for text in &sample::documents(language.code)[..8] {
            let chosen = Dictionary::choose(text, &[]).unwrap();
            assert_eq!(chosen.name().unwrap(), newest(language), "{text}");
            let found = model(&framed(text.as_bytes(), 6));
            assert_eq!(found, (Method::BALANCED, &*newest(language)), "{text}");
        }
    }
}

#[test]
fn capitals_and_a_foreign_opening_do_not_hide_the_language() {
    for code in ["es", "pt", "pl", "ru", "uk", "vi"] {
        let opening = "From our correspondent, who writes this week:\n".to_owned();
        for text in [prose(code).to_uppercase(), opening + &prose(code)] {
            let chosen = Dictionary::choose(&text, &[]).unwrap();
            assert_eq!(&chosen.name().unwrap()[..2], code, "{text}");
        }
    }
}

#[test]
fn a_long_block_keeps_its_dictionary() {
    // Its sentences in a long block would repeat, so this shuffles their words.
    for code in ["en", "cs", "de", "tr"] {
        let text = sample::documents(code).join(" ").repeat(3);
        let mut words = Vec::from_iter(text.split(' '));
        words.shuffle(&mut crate::inputs::rng());
        let text = words.join(" ");
        assert!(text.len() > 32 << 10);
        let (method, name) = model(&framed(text.as_bytes(), 2));
        assert_eq!((method, &name[..2]), (Method::BALANCED, code));
    }
}

#[test]
fn each_level_takes_the_newest_dictionary_that_is_embedded_with_its_method() {
    for (code, level, expected) in [
        ("cs", 1, (Method::FAST, "cs-1")),
        ("cs", 6, (Method::BALANCED, "cs-2")),
        ("es", 1, (Method::BALANCED, "es-1")),
        ("es", 9, (Method::BALANCED, "es-1")),
    ] {
        assert_eq!(model(&framed(prose(code).as_bytes(), level)), expected);
    }
}

#[test]
fn level_9_takes_the_smaller_of_an_older_best_and_a_newer_balanced() {
    let mut winners = Vec::new();
    for text in sample::documents("cs") {
        let options = |name, method| {
            let mut options = WriteOptions::default();
            options.dictionaries = vec![Dictionary::builtin(name).unwrap()];
            options.method = Some(method);
            options
        };
        let named = [
            options("cs-1", Method::BEST),
            options("cs-2", Method::BALANCED),
        ];
        let frame = framed(text.as_bytes(), 9);
        for options in &named {
            assert!(frame.len() <= frames::write(&[text.as_bytes()], options).unwrap().len());
        }
        winners.push(model(&frame));
    }
    assert!(winners.contains(&(Method::BEST, "cs-1")));
    assert!(winners.contains(&(Method::BALANCED, "cs-2")));
}

#[test]
fn at_level_9_a_language_without_a_dictionary_still_gets_best() {
    // Model-written Danish, which is nearest to a language that is embedded without `best`.
    let text = "I morgen eftermiddag går vi på torvet, hvis det ikke regner. Kan du ringe til mig, \
        når du kommer til stationen? Jeg er hjemme til klokken otte. Ordren kom to dage for sent, \
        men alt var i orden.";
    let nearest = Dictionary::choose(text, &[]).unwrap();
    assert_eq!(nearest.name(), Some("nl-1"));
    assert_eq!(model(&framed(text.as_bytes(), 9)).0, Method::BEST);
}

#[test]
fn a_code_page_costs_at_most_a_byte_more_than_its_utf_8_twin() {
    for language in LANGUAGES {
        for page in saved::code_pages(language.code) {
            for text in &sample::documents(language.code)[..8] {
                let (twin, bytes) = saved::in_code_page(page, text);
                let [twin, saved] = [twin.as_bytes(), &bytes].map(|text| framed(text, 6).len());
                assert!(saved <= twin + 1, "{page}: {saved} > {twin}: {text}");
            }
        }
    }
}

#[test]
fn the_choice_is_among_the_dictionaries_that_are_given() {
    let among = [
        Dictionary::empty(),
        Dictionary::builtin("cs").unwrap(),
        sample::dictionary().clone(),
    ];
    let [czech, english] = ["cs", "en"].map(|code| Dictionary::choose(prose(code), &among));
    assert_eq!(czech.unwrap().name(), Some("cs-1"));
    assert!(english.unwrap().as_bytes() == among[2].as_bytes());
    let none = Dictionary::choose("text", &among[..1]);
    assert!(matches!(none, Err(Error::MissingModel { .. })));
}

#[test]
fn any_bytes_get_some_dictionary() {
    let noise = crate::inputs::noise(&mut crate::inputs::rng(), 10_000);
    for len in [0, 1, 2, 3, 17, 4096, 10_000] {
        let chosen = Dictionary::choose(&noise[..len], &[]).unwrap();
        assert!(chosen.name().is_some());
    }
    assert_eq!(Dictionary::choose("", &[]).unwrap().name(), Some("en-1"));
}

#[test]
fn utf_16_without_a_mark_is_as_small_as_utf_8_in_every_script() {
    for code in ["ru", "fa", "hi", "ja", "ko", "zh"] {
        for text in [sample::documents(code).swap_remove(0), prose(code)] {
            for to_bytes in [u16::to_le_bytes, u16::to_be_bytes] {
                let saved = Vec::from_iter(text.encode_utf16().flat_map(to_bytes));
                let [twin, saved] = [text.as_bytes(), &saved].map(|text| framed(text, 6).len());
                assert_eq!(saved, twin, "{text}");
            }
        }
    }
}

#[test]
fn hints_alone_shortlist_the_dictionary_that_would_be_chosen() {
    let hint_of = |language| {
        let whole = Dictionary::builtin(&newest(language)).unwrap();
        let hint = (*b"HINT", whole.section(*b"HINT").unwrap().to_vec());
        Dictionary::from_sections(&[hint]).unwrap()
    };
    let mut hints = Vec::from_iter(LANGUAGES.iter().map(hint_of));
    for (index, language) in LANGUAGES.iter().enumerate() {
        for text in &sample::documents(language.code)[..8] {
            let in_utf16 = Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes));
            for text in [text.as_bytes(), &in_utf16] {
                let listed = Dictionary::shortlist(text, &hints);
                assert!(listed.contains(&index) && listed.len() <= 3, "{text:?}");
            }
        }
    }
    hints.push(Dictionary::empty());
    assert!(Dictionary::shortlist(prose("en"), &hints).contains(&LANGUAGES.len()));
}

#[test]
fn a_decoder_goes_on_once_it_is_given_the_dictionary_that_it_lacked() {
    let options = frames::options(sample::dictionary(), Some(Method::BALANCED));
    let mut decoder = Decoder::new(&ReadOptions::default());
    decoder.push(&frames::write(&[prose("en").as_bytes()], &options).unwrap());
    let lacking = decoder.next_block();
    assert!(matches!(lacking, Err(Error::UnknownModel { .. })));
    decoder.add_dictionary(sample::dictionary().clone());
    assert_eq!(decoder.next_block().unwrap(), Some(prose("en").into()));
    decoder.finish().unwrap();
}
