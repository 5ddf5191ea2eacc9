//! How the targets read the fuzzer's bytes, and what they decode with.

use std::env;
use std::path::PathBuf;
use std::sync::LazyLock;

use syllabary::{Codec, Dictionary, Method, Section};
use syllabary_tests::sample;

/// Stands before each section. A length would stop the fuzzer from inserting bytes.
pub const SECTION_MARK: &[u8] = b"<SECTION>";

/// What the low three bits of an input to `readers` pick from. Past these, the input is a summary.
/// The next two bits ask for records and for bytes.
pub const FILE_NAMES: [&str; 5] = ["a.txt", "a.jsonl", "a.csv", "a.tsv", "a"];

/// A path among the seeds.
pub fn corpus(name: &str) -> PathBuf {
    sample::path("fuzz/corpus").join(name)
}

/// The sample's dictionary, which was trained when the seeds were written.
pub fn dictionary() -> &'static Dictionary {
    static OPENED: LazyLock<Dictionary> =
        LazyLock::new(|| Dictionary::open(corpus("sample.syld")).expect("fuzz/run writes it"));
    &OPENED
}

/// Whether to spend time on a method: on any, unless `FUZZ_METHODS` lists some, with commas.
pub fn is_wanted(method: Method) -> bool {
    static WANTED: LazyLock<Vec<Method>> = LazyLock::new(|| match env::var("FUZZ_METHODS") {
        Ok(names) => names.split(',').map(|name| name.parse().unwrap()).collect(),
        Err(_) => Method::all().collect(),
    });
    WANTED.contains(&method)
}

/// `structured` as it was trained on JSON records, when the seeds were written.
pub fn for_records() -> &'static Dictionary {
    static OPENED: LazyLock<Dictionary> =
        LazyLock::new(|| Dictionary::open(corpus("events.syld")).expect("fuzz/run writes it"));
    &OPENED
}

/// The codec for a method's code. The lowest bit of `flags` picks other models than the sample's:
/// the built-in English ones, whose tables are full, or that for records.
pub fn codec(code: u8, flags: u8) -> Option<Codec> {
    let method = Method::from_code(code).filter(|&method| is_wanted(method))?;
    match flags & 1 {
        0 => dictionary().codec(method).ok(),
        _ if method == Method::STRUCTURED => for_records().codec(method).ok(),
        _ => Dictionary::builtin("en").ok()?.codec(method).ok(),
    }
}

/// The sections in `input`: each is the mark, a tag, and a body up to the next mark.
pub fn sections(mut input: &[u8]) -> Vec<Section> {
    let mut sections = Vec::new();
    while let Some(at) = (input.windows(SECTION_MARK.len())).rposition(|w| w == SECTION_MARK) {
        if let Some((tag, body)) = input[at + SECTION_MARK.len()..].split_first_chunk() {
            sections.push((*tag, body.to_vec()));
        }
        input = &input[..at];
    }
    sections
}
