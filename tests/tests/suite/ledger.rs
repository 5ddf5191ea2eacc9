//! Every method's compressed size on the sample, so that a lost percent shows in a diff.
//!
//! `REWRITE_LEDGER=1 cargo test -p syllabary-tests ledger` rewrites the file.

use std::{env, fs};

use syllabary::{Dictionary, Effort, Method};
use syllabary_tests::{events, sample, shipped};

fn row(dictionary: &str, method: &str, apart: impl ToString, joined: impl ToString) -> String {
    let (apart, joined) = (apart.to_string(), joined.to_string());
    format!("{dictionary:<11}{method:<19}{apart:>7}{joined:>8}\n")
}

/// The bytes that the documents take as a record each, and joined into one.
fn rows(name: &str, dictionary: &Dictionary, methods: &[Method], documents: &[String]) -> String {
    let joined = documents.join("\n");
    let mut rows = row(name, "(the text)", documents.concat().len(), joined.len());
    for &method in methods {
        let quick = dictionary.codec(method).unwrap();
        let thorough = (method == Method::STRUCTURED).then(|| quick.with_effort(Effort::Thorough));
        for codec in [quick].into_iter().chain(thorough) {
            let size = |text: &String| {
                let packed = codec.compress(text);
                let restored = codec.decompress(&packed, text.len()).unwrap();
                assert!(restored == text.as_bytes(), "{name}: {method} loses data");
                packed.len()
            };
            let apart: usize = documents.iter().map(size).sum();
            let label = match codec.effort() {
                Effort::Quick => method.to_string(),
                effort => format!("  {effort}"),
            };
            rows += &row(name, &label, apart, size(&joined));
        }
    }
    rows
}

#[test]
fn compressed_sizes_are_those_of_the_ledger() {
    let all: Vec<_> = Method::all().collect();
    let trained: Vec<_> = sample::built_in_methods().collect();
    let mut ledger = row("dictionary", "method", "apart", "joined");
    ledger += &rows("sample", sample::dictionary(), &all, &sample::unseen());
    ledger += &rows(
        "events",
        events::dictionary(),
        &[Method::STRUCTURED],
        &events::unseen(),
    );
    ledger += &rows(
        "compact",
        sample::compact_dictionary(),
        &[Method::BALANCED],
        &sample::unseen(),
    );
    for one in shipped::all() {
        let documents = sample::documents(one.language.code);
        ledger += &rows(&one.name, &one.open(), &trained, &documents);
    }

    let path = sample::path("tests/ledger.txt");
    if env::var_os("REWRITE_LEDGER").is_some() {
        fs::write(&path, &ledger).unwrap();
    }
    let recorded = fs::read_to_string(path).unwrap();
    let changes = (recorded.lines().zip(ledger.lines())).filter(|(old, new)| old != new);
    let changes: Vec<_> = changes
        .map(|(old, new)| format!("- {old}\n+ {new}"))
        .collect();
    assert!(
        recorded == ledger,
        "sizes differ from tests/ledger.txt; if they should, run again with REWRITE_LEDGER=1\n{}",
        changes.join("\n")
    );
}
