//! The table that `--dictionaries` prints: the built-in dictionaries, then those on the search path.

use std::fmt::Write;

use syllabary::{Dictionary, Method, SearchPath};

use crate::message::printable;

pub fn table(path: &SearchPath) -> String {
    let mut rows = vec![["name", "language", "models", "where"].map(String::from)];
    let mut add = |name: String, dictionary: &Dictionary, place: String| {
        let language = dictionary.language().unwrap_or("-").into();
        rows.push([name, language, models(dictionary), place]);
    };
    for (name, dictionary) in Dictionary::all_builtins() {
        add(name.into(), &dictionary, "built in".into());
    }
    for found in path.list() {
        let file = found.file.unwrap_or_default();
        let name = printable(file.file_stem().unwrap_or_default().display());
        add(name, &found.dictionary, printable(file.display()));
    }

    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max();
    let [first, second, third] = [0, 1, 2].map(|column| width(column).unwrap_or(0));
    let mut text = String::new();
    for [name, language, models, place] in &rows {
        let _ = writeln!(
            text,
            "{name:first$}  {language:second$}  {models:third$}  {place}"
        );
    }
    text += "\nThe search path, which SYLLABARY_PATH adds to:\n";
    for folder in path.folders() {
        let _ = writeln!(text, "  {}", printable(folder.display()));
    }
    text
}

/// The methods that it has models for. Those for prose are one entry, if it has them all.
fn models(dictionary: &Dictionary) -> String {
    let trained = || Method::all().filter(|method| method.needs_training() && !method.is_joined());
    let has = |method: &Method| dictionary.model_id(*method).is_some();
    let has_all = trained().all(|method| method.is_for_records() || has(&method));
    let named = trained().filter(|method| has(method) && (method.is_for_records() || !has_all));
    let all = has_all.then(|| "all for prose".into());
    let names = Vec::from_iter(
        all.into_iter()
            .chain(named.map(|method| method.to_string())),
    );
    match names.is_empty() {
        true => "none".into(),
        false => names.join(", "),
    }
}
