//! What a release stored opens for good.
//!
//! Each folder of `tests/golden/` holds what one release added. Its `manifest.tsv` lists each stored
//! file with the text that it must decode to. `ADD_GOLDEN=1 cargo test -p syllabary-tests golden`
//! adds what is missing, and changes nothing.

mod add;
mod skewed;

use std::path::PathBuf;
use std::{env, fs};

use syllabary::{Dictionary, Method};
use syllabary_tests::{frames, sample, shipped};

const MANIFEST: &str = "manifest.tsv";
const HEADINGS: &str = "file\tform\tdictionary\tmethod\tmodel\ttext\n";
const V1: Folder = Folder("v1");
const V1_1: Folder = Folder("v1.1");
/// The dictionaries that are not built in: one for prose in `V1`, and in `V1_1` one for records
/// and two with the compact section of `balanced`, of which one is trained and one made up.
const SAMPLE: &str = "sample.syld";
const EVENTS: &str = "events.syld";
const COMPACT: &str = "compact.syld";
const SKEWED: &str = "skewed.syld";

#[derive(Clone, Copy, PartialEq)]
struct Folder(&'static str);

impl Folder {
    fn path(self, name: &str) -> PathBuf {
        sample::path("tests/golden").join(self.0).join(name)
    }

    fn read(self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }
}

/// The files of one dictionary.
struct Shelf {
    folder: Folder,
    name: String,
    dictionary: Dictionary,
    /// The methods that it must have files for.
    methods: Vec<Method>,
}

impl Shelf {
    /// Whether `method` must have a frame as well as a raw record. A frame adds nothing that depends
    /// on the language, so later shipped dictionaries have one only for `balanced`.
    fn is_framed(&self, method: Method) -> bool {
        self.folder == V1 || self.name.ends_with(".syld") || method == Method::BALANCED
    }
}

fn shelves() -> Vec<Shelf> {
    let own = |folder: Folder, name: &str, methods| Shelf {
        folder,
        name: name.into(),
        dictionary: Dictionary::from_bytes(folder.read(name)).unwrap(),
        methods,
    };
    let built_in = shipped::all().into_iter().map(|one| Shelf {
        folder: if one.is_from_1_0() { V1 } else { V1_1 },
        dictionary: one.open(),
        name: one.name,
        methods: sample::built_in_methods().collect(),
    });
    let (for_records, others) = Method::all().partition(|&method| method == Method::STRUCTURED);
    let own = [
        own(V1, SAMPLE, others),
        own(V1_1, EVENTS, for_records),
        own(V1_1, COMPACT, vec![Method::BALANCED]),
        own(V1_1, SKEWED, vec![Method::BALANCED]),
    ];
    own.into_iter().chain(built_in).collect()
}

#[test]
fn every_golden_file_decodes_and_every_model_has_some() {
    if env::var_os("ADD_GOLDEN").is_some() {
        add::missing_files();
    }
    for folder in [V1, V1_1] {
        let mut shelves = shelves();
        shelves.retain(|shelf| shelf.folder == folder);
        check(folder, &shelves);
    }
}

fn check(folder: Folder, shelves: &[Shelf]) {
    let manifest = String::from_utf8(folder.read(MANIFEST)).unwrap();
    let lines = manifest.strip_prefix(HEADINGS).unwrap().lines();
    let fields = |line| Vec::from_iter(str::split(line, '\t')).try_into().unwrap();
    let rows: Vec<[&str; 6]> = lines.map(fields).collect();

    for &[file, form, name, method, model, text] in &rows {
        let shelf = shelves.iter().find(|shelf| shelf.name == name);
        let dictionary = &shelf.expect(name).dictionary;
        let (stored, text) = (folder.read(file), folder.read(text));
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

    for shelf @ Shelf { name, methods, .. } in shelves {
        for &method in methods {
            let frame = shelf.is_framed(method).then_some("frame");
            for form in ["raw"].into_iter().chain(frame) {
                let wanted = [form, name, &method.to_string()];
                assert!(
                    rows.iter().any(|row| row[1..4] == wanted),
                    "no {form} of {method} with {name}; set ADD_GOLDEN=1"
                );
            }
        }
    }
}
