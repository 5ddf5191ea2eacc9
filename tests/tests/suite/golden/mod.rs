//! What a release stored opens for good.
//!
//! `tests/golden/v1/manifest.tsv` lists each stored file with the text that it must decode to.
//! `ADD_GOLDEN=1 cargo test -p syllabary-tests golden` adds what is missing, and changes nothing.

mod add;

use std::path::PathBuf;
use std::{env, fs};

use syllabary::{Dictionary, Method};
use syllabary_tests::{frames, sample};

const MANIFEST: &str = "manifest.tsv";
const HEADINGS: &str = "file\tform\tdictionary\tmethod\tmodel\ttext\n";
/// The dictionary that is not built in.
const OWN: &str = "sample.syld";

fn path(name: &str) -> PathBuf {
    sample::path("tests/golden/v1").join(name)
}

fn read(name: &str) -> Vec<u8> {
    fs::read(path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
}

/// The golden dictionary and the built-in ones, each with the methods that it must have files for.
fn dictionaries() -> Vec<(&'static str, Dictionary, Vec<Method>)> {
    let own = Dictionary::from_bytes(read(OWN)).unwrap();
    let trained = || sample::single_methods().filter(|method| method.needs_training());
    let builtins =
        Dictionary::builtins().map(|(name, builtin)| (name, builtin, trained().collect()));
    let own = (OWN, own, Method::all().collect());
    [own].into_iter().chain(builtins).collect()
}

#[test]
fn every_golden_file_decodes_and_every_model_has_some() {
    if env::var_os("ADD_GOLDEN").is_some() {
        add::missing_files();
    }
    let dictionaries = dictionaries();
    let manifest = String::from_utf8(read(MANIFEST)).unwrap();
    let lines = manifest.strip_prefix(HEADINGS).unwrap().lines();
    let fields = |line| Vec::from_iter(str::split(line, '\t')).try_into().unwrap();
    let rows: Vec<[&str; 6]> = lines.map(fields).collect();

    for &[file, form, name, method, model, text] in &rows {
        let dictionary = &dictionaries.iter().find(|d| d.0 == name).expect(name).1;
        let (stored, text) = (read(file), read(text));
        let restored = if form == "raw" {
            let codec = dictionary.codec(method.parse().unwrap()).unwrap();
            assert_eq!(codec.model_id().to_string(), model, "{file}");
            codec.decompress(&stored, text.len())
        } else {
            let (restored, end) = frames::read(&stored, dictionary, text.len() as u64);
            end.map(|()| restored)
        };
        let restored = restored.unwrap_or_else(|error| panic!("{file}: {error}"));
        assert!(restored == text, "{file} decodes to other text");
    }

    for (name, _, methods) in &dictionaries {
        for method in methods.iter().map(Method::to_string) {
            for form in ["raw", "frame"] {
                let is_listed = rows.iter().any(|row| row[1..4] == [form, name, &method]);
                assert!(
                    is_listed,
                    "no {form} of {method} with {name}; set ADD_GOLDEN=1"
                );
            }
        }
    }
}
