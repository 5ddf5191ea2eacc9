//! Dictionaries that must fit a size.

use syllabary::{Dictionary, Method};
use syllabary_core::hint;
use syllabary_core::methods::balanced::{COMPACT_TAG, TAG};
use syllabary_tests::{events, rules, sample};
use syllabary_trainer::{Error, Options, Strategy};

use crate::method;

/// One method for each section.
const MODELS: [&str; 11] = [
    "fast",
    "balanced",
    "best",
    "structured",
    "huffsyllable",
    "huffmixed",
    "lzwl",
    "steca-d",
    "steca-t",
    "steca-dt",
    "textfilter",
];

#[test]
fn these_tests_know_every_section() {
    let known = Vec::from_iter(MODELS.into_iter().map(method).flat_map(Method::sections));
    for method in Method::all() {
        assert!(
            method.sections().all(|tag| known.contains(&tag)),
            "add {method} to MODELS"
        );
    }
}

fn options(methods: &[&str], size: usize) -> Options {
    let mut options = sample::brief_search();
    options.records = false;
    options.methods = methods.iter().map(|name| method(name)).collect();
    options.max_size = Some(size);
    options
}

/// The size that the error names.
fn least(documents: &[String], methods: &[&str], size: usize) -> usize {
    match syllabary_trainer::train(documents, &options(methods, size), &()) {
        Err(error @ Error::MaxSizeTooSmall { given, least, .. }) => {
            assert!(given == size && error.to_string().contains(&least.to_string()));
            least
        }
        other => panic!("{methods:?} in {size} bytes: {other:?}"),
    }
}

fn packed(dictionary: &Dictionary, method: Method, texts: &[String]) -> usize {
    let codec = dictionary.codec(method).unwrap();
    texts.iter().map(|text| codec.compress(text).len()).sum()
}

#[test]
fn every_method_fills_its_size_from_the_least_on_and_gains_from_more() {
    for name in MODELS {
        let (documents, unseen) = match name {
            "structured" => (events::seen(), events::unseen()),
            _ => (sample::seen(), sample::unseen()),
        };
        let least = least(&documents, &[name], 0);
        assert_eq!(self::least(&documents, &[name], least - 1), least, "{name}");
        let sizes = [least, least + 400, least + 1600].map(|size| {
            let dictionary = sample::train(&documents, &options(&[name], size));
            let len = dictionary.as_bytes().len();
            assert!(
                (size - size / 8..=size).contains(&len),
                "{name}: {len} of {size}"
            );
            assert_eq!(
                rules::use_models(&dictionary, [method(name)].into_iter()),
                1
            );
            packed(&dictionary, method(name), &unseen)
        });
        assert!(sizes.is_sorted_by(|a, b| a > b), "{name}: {sizes:?}");
    }
}

#[test]
fn every_strategy_keeps_to_a_size_with_all_the_methods_on_any_text() {
    let sets = [
        sample::documents("cs")[..40].to_vec(),
        ["a", "b", "c"].map(String::from).into(),
        [1000, 2000, 3000].map(|len| "\0".repeat(len)).into(),
    ];
    for documents in sets {
        let size = least(&documents, &MODELS, 100) + 3000;
        for strategy in [
            Strategy::Genetic,
            Strategy::Cumulative,
            Strategy::Appearance,
            Strategy::All,
        ] {
            let mut options = options(&MODELS, size);
            options.strategy = strategy;
            let dictionary = sample::train(&documents, &options);
            assert!(dictionary.as_bytes().len() <= size);
            assert_eq!(
                rules::use_models(&dictionary, MODELS.map(method).into_iter()),
                MODELS.len()
            );
        }
    }
}

#[test]
fn methods_share_by_weight_and_pass_on_what_they_leave() {
    let documents = sample::seen();
    let len = |dictionary: &Dictionary, name| {
        let sections = dictionary.sections_of(method(name));
        sections.map(|(_, body)| body.len()).sum::<usize>()
    };
    let smallest = sample::train(
        &documents,
        &options(
            &["fast", "balanced"],
            least(&documents, &["fast", "balanced"], 0),
        ),
    );
    let size = smallest.as_bytes().len() + 3000;
    let both = sample::train(&documents, &options(&["fast", "balanced"], size));
    for (name, due) in [("fast", 1200), ("balanced", 1800)] {
        let share = len(&both, name) - len(&smallest, name);
        assert!(share.abs_diff(due) < due / 10, "{name}: {share}");
    }

    // Few words are in a fifth of the documents, so that list is short.
    let mut options = options(&["star", "best"], 20_000);
    let shared = sample::train(&documents, &options);
    options.strategy = Strategy::Appearance;
    options.appearance_share = 0.2;
    let left = sample::train(&documents, &options);
    assert!(len(&left, "star") < 300 && len(&left, "best") > len(&shared, "best") + 2000);
}

#[test]
fn with_no_method_named_the_size_goes_to_the_usual_one() {
    let trained = |dictionary: &Dictionary| {
        Vec::from_iter(dictionary.methods().filter(|m| m.needs_training()))
    };
    assert_eq!(trained(sample::compact_dictionary()), [Method::BALANCED]);
    let mut options = options(&[], 8000);
    options.records = true;
    let dictionary = sample::train(&events::seen(), &options);
    assert_eq!(trained(&dictionary), [Method::STRUCTURED]);
    assert!(dictionary.as_bytes().len() <= 8000);
}

#[test]
fn the_search_beats_the_frequency_rule_at_one_size_and_repeats_on_any_threads() {
    // One language's sample is too little text to tell the two apart.
    let all = ["en", "cs", "de", "tr"].map(sample::documents).concat();
    let seen = Vec::from_iter(all.chunks(5).flat_map(|chunk| &chunk[1..]).cloned());
    let unseen = Vec::from_iter(all.into_iter().step_by(5));
    let mut options = Options::default();
    (options.max_size, options.threads) = (Some(2 << 10), 5);
    let evolved = sample::train(&seen, &options);
    options.threads = 1;
    assert!(evolved.as_bytes() == sample::train(&seen, &options).as_bytes());
    options.strategy = Strategy::Cumulative;
    let ruled = sample::train(&seen, &options);
    let [evolved, ruled] = [&evolved, &ruled].map(|d| packed(d, Method::BALANCED, &unseen));
    assert!(evolved < ruled, "{evolved} against {ruled}");
}

#[test]
fn room_to_spare_buys_the_plain_section_and_the_hint() {
    assert!(sample::compact_dictionary().section(COMPACT_TAG).is_some());
    // A hint needs a megabyte of text.
    let sample = sample::documents("en");
    let pairs = (1..16).flat_map(|step| sample.iter().zip(&sample[step..]));
    let documents = Vec::from_iter(pairs.map(|(a, b)| format!("{a} {b}")));
    for (size, is_roomy) in [(40 << 10, false), (2 << 20, true)] {
        let mut options = options(&["balanced"], size);
        options.strategy = Strategy::Cumulative;
        let dictionary = sample::train(&documents, &options);
        assert!(dictionary.as_bytes().len() <= size);
        assert_eq!(
            [TAG, hint::TAG].map(|tag| dictionary.section(tag).is_some()),
            [is_roomy; 2]
        );
    }
}

#[test]
fn extracted_models_keep_their_ids_and_open_what_the_whole_wrote() {
    for whole in [sample::dictionary(), sample::compact_dictionary()] {
        for method in whole
            .methods()
            .filter(|m| m.needs_training() && !m.is_joined())
        {
            let (part, codec) = (
                whole.extract([method]).unwrap(),
                whole.codec(method).unwrap(),
            );
            let packed = codec.compress(rules::AWKWARD);
            let restored = part
                .codec_by_id(codec.model_id())
                .unwrap()
                .decompress(&packed, 1 << 20);
            assert_eq!(restored.unwrap(), rules::AWKWARD);
            assert_eq!(part.sections().count(), 2, "{method} and the provenance");
        }
    }
    let missing = sample::compact_dictionary().extract([Method::BALANCED, Method::FAST]);
    assert!(matches!(
        missing,
        Err(syllabary::Error::MissingModel {
            method: Method::FAST,
            ..
        })
    ));
}
