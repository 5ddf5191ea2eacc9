//! No stored fragment longer than a character comes from fewer than `min_documents` documents.

use syllabary::{Codec, Dictionary};
use syllabary_trainer::{Options, Strategy, train};

/// Repeated in as few documents as the limit forbids, it would be the best entry of all.
const SECRET: &str = "zqixvok";

fn documents(with_secret: usize) -> Vec<String> {
    let mut documents: Vec<_> = super::documents("en").into_iter().step_by(3).collect();
    // Long, so that they are not held out, and so that a builder may be tempted to cut them up.
    let long = |number| format!("{number} {}", format!("Ask {SECRET} now.\n\n").repeat(500));
    documents.extend((0..with_secret).map(long));
    documents
}

fn dictionary(documents: &[String], min_documents: usize, strategy: Strategy) -> Dictionary {
    let mut options = Options::default();
    (options.min_documents, options.strategy) = (min_documents, strategy);
    options.records = true;
    (options.search.population, options.search.generations) = (Some(8), Some(4));
    train(documents, &options, &()).unwrap().dictionary
}

fn codecs(dictionary: &Dictionary) -> impl Iterator<Item = Codec> {
    let trained = dictionary
        .methods()
        .filter(|method| method.needs_training() && !method.is_joined());
    trained.map(|method| dictionary.codec(method).unwrap())
}

/// The entries longer than a character that the codec uses in `text`, if it can show them.
fn entries<'a>(codec: &Codec, text: &'a str) -> Option<Vec<&'a str>> {
    codec.entry_count()?;
    let (mut entries, mut start) = (Vec::new(), 0);
    for unit in codec.explain(text.as_bytes())? {
        let entry = text.get(start..start + unit.len).filter(|_| unit.trained);
        entries.extend(entry.filter(|entry| entry.chars().count() > 1));
        start += unit.len;
    }
    Some(entries)
}

/// Whether the codec knows the secret: by its entries, by its costs, or else by its output.
fn knows_secret(codec: &Codec) -> bool {
    const TELLING: [&str; 3] = ["zq", "qi", "xv"];
    let text = format!("Ask {SECRET} now.");
    if let Some(entries) = entries(codec, &text) {
        return (entries.iter()).any(|entry| TELLING.iter().any(|pair| entry.contains(pair)));
    }
    match codec.explain(text.as_bytes()) {
        // A model without entries has a unit for each character, and costs are in 256ths of a bit.
        Some(units) => (TELLING.iter().filter_map(|pair| text.find(pair)))
            .any(|first| units[first + 1].bits() < 1.0),
        None => !contains(&codec.compress(&text), SECRET),
    }
}

fn contains(bytes: &[u8], text: &str) -> bool {
    bytes
        .windows(text.len())
        .any(|part| part == text.as_bytes())
}

#[test]
fn no_method_stores_a_fragment_from_too_few_documents() {
    for (limit, strategy) in [
        (2, Strategy::Genetic),
        (4, Strategy::Genetic),
        (3, Strategy::All),
    ] {
        let documents = documents(limit - 1);
        let dictionary = dictionary(&documents, limit, strategy);
        assert!(!contains(dictionary.as_bytes(), SECRET));
        for codec in codecs(&dictionary) {
            let method = codec.method();
            assert!(
                !knows_secret(&codec),
                "{method} knows the secret at {limit}"
            );
            let used = documents.iter().filter_map(|text| entries(&codec, text));
            for entry in std::collections::BTreeSet::from_iter(used.flatten()) {
                let sources = documents.iter().filter(|text| text.contains(entry)).count();
                assert!(
                    sources >= limit,
                    "{method} has {entry:?} from {sources} of {limit}"
                );
            }
        }
    }
}

#[test]
fn every_method_learns_the_same_fragment_from_enough_documents() {
    for codec in codecs(&dictionary(&documents(3), 3, Strategy::Genetic)) {
        assert!(knows_secret(&codec), "{}", codec.method());
    }
}

#[test]
fn counted_repeats_of_one_document_count_towards_the_limit_for_every_method() {
    for (times, known) in [(2, false), (3, true)] {
        let mut documents = documents(1);
        documents.extend(vec![documents[documents.len() - 1].clone(); times - 1]);
        let mut options = Options::default();
        (
            options.min_documents,
            options.count_repeats,
            options.records,
        ) = (3, true, true);
        (options.search.population, options.search.generations) = (Some(8), Some(4));
        for codec in codecs(&train(&documents, &options, &()).unwrap().dictionary) {
            assert_eq!(knows_secret(&codec), known, "{}", codec.method());
        }
    }
}
