//! What holds of training, over all the builders together.

use syllabary::{Dictionary, Method};
use syllabary_tests::{rules, sample};
use syllabary_trainer::Strategy;

fn assert_every_model_works(dictionary: &Dictionary) {
    let trained = || sample::single_methods().filter(|method| method.needs_training());
    assert_eq!(rules::use_models(dictionary, trained()), trained().count());
}

#[test]
fn one_seed_gives_one_file_on_any_number_of_threads_and_in_any_order() {
    let (mut documents, mut options) = (sample::documents("cs"), sample::brief_search());
    options.seed = 7;
    let mut train = |threads| {
        documents.reverse();
        options.threads = threads;
        sample::train(&documents, &options)
    };
    let [one, five] = [1, 5].map(&mut train);
    for ((tag, body), (_, other)) in one.sections().zip(five.sections()) {
        assert!(body == other, "{} differs", tag.escape_ascii());
    }
    assert!(one.as_bytes() == five.as_bytes());
}

#[test]
fn every_strategy_builds_every_model_from_ten_documents() {
    let (documents, mut options) = (sample::documents("tr"), sample::brief_search());
    for strategy in [Strategy::Cumulative, Strategy::Appearance, Strategy::All] {
        options.strategy = strategy;
        assert_every_model_works(&sample::train(&documents[..10], &options));
    }
}

#[test]
fn every_model_is_built_from_documents_that_are_no_prose() {
    let sets = [
        ["a", "b", "c"].map(String::from),
        ["日本語の文です。", "これも日本語です。", "日本の朝です。"].map(String::from),
        [1000, 2000, 3000].map(|len| "\0".repeat(len)),
    ];
    for documents in sets {
        assert_every_model_works(&sample::train(&documents, &sample::brief_search()));
    }
}

#[test]
fn a_method_trained_alone_gets_the_model_that_it_gets_among_the_others() {
    let (documents, mut options) = (&sample::documents("de")[..30], sample::brief_search());
    let together = sample::train(documents, &options);
    for name in ["balanced", "structured", "lzwl", "steca-t", "star+bwt"] {
        let method: Method = name.parse().unwrap();
        options.methods = vec![method];
        let alone = sample::train(documents, &options).model_id(method);
        assert!(
            alone.is_some() && alone == together.model_id(method),
            "{name}"
        );
    }
}
