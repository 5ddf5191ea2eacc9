//! The sample texts, and dictionaries trained on them.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use syllabary::{Dictionary, Method};
use syllabary_trainer::Options;

/// One English document in this many is kept from training.
const UNSEEN: usize = 5;

/// A path within the repository.
pub fn path(relative: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("..")
        .join(relative)
}

/// The sample's documents in one language.
pub fn documents(language: &str) -> Vec<String> {
    let folder = fs::read_dir(path("training-sets/sample").join(language)).unwrap();
    let mut files: Vec<_> = folder.map(|entry| entry.unwrap().path()).collect();
    files.sort();
    let mut documents = Vec::new();
    for file in files {
        for line in fs::read_to_string(file).unwrap().lines() {
            let row: serde_json::Value = serde_json::from_str(line).unwrap();
            documents.push(row["text"].as_str().unwrap().into());
        }
    }
    documents
}

/// The English documents that [`dictionary`] was not trained on.
pub fn unseen() -> Vec<String> {
    documents("en").into_iter().step_by(UNSEEN).collect()
}

/// The English documents that it was trained on.
pub fn seen() -> Vec<String> {
    let documents = documents("en");
    (documents
        .chunks(UNSEEN)
        .flat_map(|chunk| &chunk[1..])
        .cloned())
    .collect()
}

/// Every model, trained at the default settings on four fifths of the English sample.
pub fn dictionary() -> &'static Dictionary {
    static TRAINED: LazyLock<Dictionary> = LazyLock::new(|| train(&seen(), &every_model()));
    &TRAINED
}

/// `balanced` on the same text, in so little room that it takes the compact section.
pub fn compact_dictionary() -> &'static Dictionary {
    static TRAINED: LazyLock<Dictionary> = LazyLock::new(|| {
        let mut options = Options::default();
        options.max_size = Some(4 << 10);
        train(&seen(), &options)
    });
    &TRAINED
}

/// Every model at its smallest, so that a change at random is likely to matter.
pub fn tiny_dictionary() -> &'static Dictionary {
    static TRAINED: LazyLock<Dictionary> = LazyLock::new(|| {
        let mut options = brief_search();
        options.max_entries = Some(300);
        let [english, czech] = ["en", "cs"].map(documents);
        train(english.iter().chain(&czech).step_by(16), &options)
    });
    &TRAINED
}

/// The default options, but for building `structured` too.
pub fn every_model() -> Options {
    let mut options = Options::default();
    options.records = true;
    options
}

/// Options that run every step of the search, but only a few times.
pub fn brief_search() -> Options {
    let mut options = every_model();
    options.search.population = Some(8);
    options.search.generations = Some(4);
    options
}

/// Trains a dictionary.
pub fn train<'a>(documents: impl IntoIterator<Item = &'a String>, options: &Options) -> Dictionary {
    let trained = syllabary_trainer::train(documents, options, &());
    trained.unwrap().dictionary
}

/// Every method but the filters joined to back ends, which have no bytes of their own.
pub fn single_methods() -> impl Iterator<Item = Method> {
    Method::all().filter(|method| !method.is_joined())
}

/// The single methods whose models each built-in dictionary has.
pub fn built_in_methods() -> impl Iterator<Item = Method> {
    single_methods().filter(|&method| method.needs_training() && !method.is_for_records())
}
