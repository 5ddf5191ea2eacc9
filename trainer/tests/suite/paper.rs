//! `--preset paper`.

use syllabary::Dictionary;
use syllabary_trainer::{Options, Preset, Strategy, provenance, train};

use super::desk::Desk;
use super::documents;

fn entries(dictionary: &Dictionary, method: &str) -> usize {
    let codec = dictionary.codec(method.parse().unwrap()).unwrap();
    codec.entry_count().unwrap()
}

#[test]
fn both_coders_get_one_set_of_syllables_from_a_random_start() {
    let mut options = Options::from_preset(Preset::Paper);
    options.hyphenation = syllabary_trainer::Hyphenation::Left;
    options.search.generations = Some(30);
    let trained = train(documents("en"), &options, &()).unwrap();
    let [first, second] = &trained.searches[..] else {
        panic!("two searches")
    };
    assert_eq!(first.fitness, second.fitness);
    let evolved = entries(&trained.dictionary, "huffsyllable");
    assert_eq!(evolved, entries(&trained.dictionary, "lzwl"));

    // Every syllable is a candidate, and no phrase. A random start has about half of them.
    options.strategy = Strategy::All;
    let all = train(documents("en"), &options, &()).unwrap().dictionary;
    assert_eq!(entries(&all, "lzwl"), entries(&all, "huffsyllable"));
    assert!((45..55).contains(&(100 * evolved / entries(&all, "lzwl"))));
}

#[test]
fn flags_change_the_preset_and_other_methods_are_refused() {
    let desk = Desk::new();
    let recorded = |flags: &str, key: &str| {
        desk.run(&format!(
            "train en.jsonl --preset paper --generations 3 -o paper.syld{flags}"
        ));
        let recorded = provenance::read(&Dictionary::from_bytes(desk.read("paper.syld")).unwrap());
        recorded
            .into_iter()
            .find(|(name, _)| name == key)
            .unwrap()
            .1
    };
    assert_eq!(recorded("", "min-documents"), "1");
    assert_eq!(recorded(" --min-documents 3", "min-documents"), "3");
    assert_eq!(recorded(" -m huffmixed --max-size 2K", "preset"), "paper");
    assert!(desk.read("paper.syld").len() <= 2048);
    let (_, error) = desk.pipe(
        b"",
        "train en.jsonl --preset paper -m fast -o paper.syld",
        2,
    );
    assert!(
        error.contains("huffsyllable, huffmixed and lzwl"),
        "{error}"
    );
}
