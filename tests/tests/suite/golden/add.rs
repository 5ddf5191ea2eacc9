//! Writes the golden files that do not exist yet. It never opens one that does for writing.

use std::fs::{self, File};
use std::io::Write;

use rand::RngExt;
use syllabary::frame::WriteOptions;
use syllabary::{Effort, Method};
use syllabary_tests::events::{self, Drift};
use syllabary_tests::rules::AWKWARD;
use syllabary_tests::{frames, sample, saved};

use super::{
    COMPACT, EVENTS, Folder, HEADINGS, MANIFEST, SAMPLE, SKEWED, Shelf, V1, V1_1, shelves, skewed,
};
use crate::inputs;

pub fn missing_files() {
    create(V1, SAMPLE, || sample::dictionary().as_bytes().into());
    create(V1_1, EVENTS, || events::dictionary().as_bytes().into());
    create(V1_1, COMPACT, || {
        sample::compact_dictionary().as_bytes().into()
    });
    create(V1_1, SKEWED, || skewed::dictionary().as_bytes().into());
    for shelf in shelves() {
        create(shelf.folder, MANIFEST, || HEADINGS.into());
        let add_methods = || (shelf.methods.iter()).for_each(|&method| shelf.add_method(method));
        match &*shelf.name {
            EVENTS => shelf.add_records(),
            COMPACT => shelf.add_balanced("prose", || {
                let prose = sample::documents("en")[..60].join("\n");
                prose.bytes().chain(0..=255).collect()
            }),
            SKEWED => shelf.add_balanced("numbered", skewed::text),
            SAMPLE => {
                add_methods();
                shelf.add_frame_features();
            }
            _ => {
                add_methods();
                shelf.add_encodings();
            }
        }
    }
}

/// Makes a file unless it exists, and tells whether it did.
fn create(folder: Folder, name: &str, bytes: impl FnOnce() -> Vec<u8>) -> bool {
    let path = folder.path(name);
    let is_new = !path.exists();
    if is_new {
        let bytes = bytes();
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        File::create_new(path).unwrap().write_all(&bytes).unwrap();
    }
    is_new
}

/// A text among the golden files, as it was first written.
struct Text {
    name: String,
    bytes: Vec<u8>,
}

impl Text {
    fn new(name: &str, bytes: impl FnOnce() -> Vec<u8>) -> Self {
        Self::within(V1, name, bytes)
    }

    fn within(folder: Folder, name: &str, bytes: impl FnOnce() -> Vec<u8>) -> Self {
        let file = format!("texts/{name}");
        create(folder, &file, bytes);
        let (name, bytes) = (name.into(), folder.read(&file));
        Self { name, bytes }
    }

    /// Enough prose that every method codes the awkward part too, rather than store it.
    fn mixed(folder: Folder, language: &str) -> Self {
        let len = if language == "en" { 3000 } else { 1200 };
        let mixed = || [prose(language, len).as_bytes(), AWKWARD].concat();
        Self::within(folder, &format!("mixed-{language}"), mixed)
    }

    /// Over 64 KiB, so that its block states its size and adaptive models rescale.
    fn long() -> Self {
        Self::new("long", || {
            let (mut rng, mut text) = (inputs::rng(), AWKWARD.to_vec());
            let prose = prose("en", 3000) + &prose("cs", 500);
            let sentences: Vec<_> = prose.split_inclusive('.').collect();
            while text.len() < 70_000 {
                text.extend(sentences[rng.random_range(0..sentences.len())].bytes());
            }
            text
        })
    }
}

/// Lines of at least `len` bytes in all. In English, the golden dictionary has not seen them. A short
/// sample is gone through several times, for its other lines.
fn prose(language: &str, len: usize) -> String {
    let mut documents = sample::documents(language).into_iter().cycle().step_by(5);
    let mut prose = String::new();
    while prose.len() < len {
        prose += &(documents.next().unwrap() + "\n");
    }
    prose
}

impl Shelf {
    fn language(&self) -> &str {
        if self.name == SAMPLE {
            "en"
        } else {
            &self.name[..2]
        }
    }

    fn add_method(&self, method: Method) {
        let mixed = Text::mixed(self.folder, self.language());
        self.raw(method, &mixed, |packed| !packed.starts_with(b"\xff\0"));
        if !self.is_framed(method) {
            return;
        }
        self.frame(Some(method), &mixed, |options| {
            let frame = frames::write(&[&mixed.bytes], options).unwrap();
            // A filter alone may not shrink the text, and a frame then stores it.
            assert!(frame[5] == method.code() || method.is_filter(), "{method}");
            frame
        });
        if self.name != SAMPLE || method.is_joined() {
            return;
        }
        let short = Text::new("short", || b"Thank you, see you in the morning.".into());
        self.raw(method, &short, |_| true);
        if !method.is_filter() && !method.to_string().starts_with("steca") {
            self.whole_frame(Some(method), &Text::long());
        }
    }

    fn add_frame_features(&self) {
        let noise = Text::new("noise", || inputs::noise(&mut inputs::rng(), 100));
        let empty = Text::new("empty", Vec::new);
        self.raw(Method::FAST, &noise, |packed| packed.starts_with(b"\xff\0"));
        self.raw(Method::FAST, &empty, <[u8]>::is_empty);

        let prose = prose("en", 300) + "Příliš 😀\n";
        let marked = format!("\u{feff}{}", prose.replace('\n', "\r\n"));
        let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| -> Vec<u8> {
            text.encode_utf16().flat_map(bytes).collect()
        };
        let method = Some(Method::BALANCED);
        for text in [
            noise,
            empty,
            Text::new("utf-8-bom-crlf", || marked.clone().into()),
            Text::new("utf-16le-bom-crlf", || utf16(&marked, u16::to_le_bytes)),
            Text::new("utf-16be", || utf16(&prose, u16::to_be_bytes)),
        ] {
            self.whole_frame(method, &text);
        }
        let blocks = Text::new("three-blocks", || prose.clone().into());
        self.frame(method, &blocks, |options| {
            let parts = blocks.bytes.chunks(blocks.bytes.len().div_ceil(3));
            frames::write(&parts.collect::<Vec<_>>(), options).unwrap()
        });
        let two = Text::new("two-frames", || prose.clone().into());
        self.frame(method, &two, |options| {
            let halves = two.bytes.chunks(two.bytes.len().div_ceil(2));
            (halves.flat_map(|half| frames::write(&[half], options).unwrap())).collect()
        });
    }

    /// Records as they were trained on and after drift, alone and as lines, and other bytes.
    fn add_records(&self) {
        let drift = Drift {
            later: true,
            larger: true,
            new_key: true,
            reversed: true,
        };
        let lines = |count, drift| events::generate(2, count, drift).join("\n").into_bytes();
        let other = || {
            let mut text = [
                prose("en", 600).as_bytes(),
                AWKWARD,
                b"0123456789ABCDEF0123 ",
            ]
            .concat();
            text.extend(inputs::noise(&mut inputs::rng(), 100));
            text.extend(
                events::descriptions()
                    .iter()
                    .flat_map(|text| text.bytes().skip(30)),
            );
            text.extend(text.clone().into_iter().chain([b'-'; 70_000]));
            text
        };
        let method = Method::STRUCTURED;
        for text in [
            Text::within(self.folder, "event", || lines(1, Drift::default())),
            Text::within(self.folder, "drifted", || lines(3, drift)),
            Text::within(self.folder, "lines", || lines(20, Drift::default())),
            Text::within(self.folder, "other", other),
        ] {
            self.raw(method, &text, |packed| !packed.starts_with(b"\xff\0"));
            self.frame(Some(method), &text, |options| {
                let mut options = options.clone();
                options.effort = Some(Effort::Thorough);
                frames::write(&[&text.bytes], &options).unwrap()
            });
        }
    }

    fn add_balanced(&self, name: &str, text: fn() -> Vec<u8>) {
        let text = Text::within(self.folder, name, text);
        self.raw(Method::BALANCED, &text, |packed| {
            !packed.starts_with(b"\xff\0")
        });
        self.whole_frame(Some(Method::BALANCED), &text);
    }

    /// The language in the code pages that it is saved in.
    fn add_encodings(&self) {
        let pages: &[_] = match &*self.name {
            "cs-1" => &["windows-1250", "iso-8859-2"],
            "tr-1" => &["windows-1254"],
            "de-1" => &["windows-1252"],
            "ru-1" => &["windows-1251"],
            "fa-1" => &["windows-1256"],
            "vi-1" => &["windows-1258", saved::TYPED_1258],
            _ => &[],
        };
        for page in pages {
            let saved = || saved::in_code_page(page, &prose(self.language(), 600)).1;
            let text = Text::within(self.folder, page, saved);
            self.whole_frame(Some(Method::BALANCED), &text);
            self.whole_frame(None, &text);
        }
    }

    fn raw(&self, method: Method, text: &Text, is_as_meant: fn(&[u8]) -> bool) {
        self.add("raw", Some(method), text, || {
            let packed = self.dictionary.codec(method).unwrap().compress(&text.bytes);
            assert!(is_as_meant(&packed), "{method}, {}", text.name);
            packed
        });
    }

    fn whole_frame(&self, method: Option<Method>, text: &Text) {
        self.frame(method, text, |options| {
            frames::write(&[&text.bytes], options).unwrap()
        });
    }

    fn frame(&self, method: Option<Method>, text: &Text, write: impl Fn(&WriteOptions) -> Vec<u8>) {
        self.add("frame", method, text, || {
            write(&frames::options(&self.dictionary, method))
        });
    }

    fn add(&self, form: &str, method: Option<Method>, text: &Text, make: impl Fn() -> Vec<u8>) {
        let model = method.and_then(|method| self.dictionary.model_id(method));
        let model = model.map_or("-".into(), |id| id.to_string());
        let method = method.map_or("auto".into(), |method| method.to_string());
        let (name, text) = (&self.name, &text.name);
        let ending = if form == "raw" { "raw" } else { "syl" };
        let file = format!(
            "{}/{method}.{text}.{ending}",
            name.trim_end_matches(".syld")
        );
        if create(self.folder, &file, make) {
            let manifest = self.folder.path(MANIFEST);
            let mut manifest = File::options().append(true).open(manifest).unwrap();
            writeln!(
                manifest,
                "{file}\t{form}\t{name}\t{method}\t{model}\ttexts/{text}"
            )
            .unwrap();
        }
    }
}
