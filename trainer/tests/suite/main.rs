//! `syl-train` and the trainer's library, as a user meets them.

mod commands;
mod desk;
mod paper;
mod privacy;
mod records;
mod small;
mod structured;

use std::path::{Path, PathBuf};

/// The folder of one language's sample texts.
fn sample(language: &str) -> PathBuf {
    let samples = Path::new(env!("CARGO_MANIFEST_DIR")).join("../training-sets/sample");
    samples.join(language)
}

/// The documents in it.
fn documents(language: &str) -> Vec<String> {
    let files = std::fs::read_dir(sample(language)).unwrap();
    let mut documents = Vec::new();
    for file in files {
        for line in std::fs::read_to_string(file.unwrap().path())
            .unwrap()
            .lines()
        {
            let row: serde_json::Value = serde_json::from_str(line).unwrap();
            documents.push(row["text"].as_str().unwrap().to_owned());
        }
    }
    documents.sort();
    documents
}
