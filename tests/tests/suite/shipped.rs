//! The files that follow from the table of languages and the shipped `.syld` files: each
//! dictionary's crate, the library's features and dependencies, and its list of dictionaries.
//!
//! `REWRITE_SHIPPED=1 cargo test -p syllabary-tests shipped` writes them.

use std::fmt::Write;
use std::{env, fs};

use syllabary::{Dictionary, Method};
use syllabary_core::file::{self, DictionaryFile};
use syllabary_core::hint;
use syllabary_core::methods::{balanced, huffsyllable};
use syllabary_core::text::Profile;
use syllabary_tests::sample;
use syllabary_tests::shipped::{self, Shipped};
use xxhash_rust::xxh3::xxh3_64;

const NOTICE: &str = "Generated from core/src/languages.rs by tests/tests/suite/shipped.rs.";

/// The cargo feature that embeds it whole.
fn feature(one: &Shipped) -> &str {
    one.name.trim_end_matches("-1")
}

fn crate_files(one: &Shipped) -> [(String, String); 3] {
    let (name, language, feature) = (&one.name, one.language.name, feature(one));
    let keyword = language.to_lowercase();
    let manifest = format!(
        r#"[package]
name = "syllabary-{name}"
description = "The {language} dictionary {name} of the Syllabary text compressor; data only"
readme = "README.md"
keywords = ["compression", "dictionary", "{keyword}"]
categories = ["compression", "no-std::no-alloc"]
version = "1.0.0"
edition.workspace = true
rust-version.workspace = true
license.workspace = true

[lib]
test = false
doctest = false

[lints]
workspace = true
"#
    );
    let readme = format!(
        "# syllabary-{name}

The {language} dictionary `{name}` of the Syllabary text compressor. Its bytes never change, since stored data depends on them.

Use it through the feature `{feature}` or `{feature}-balanced` of the crate `syllabary`, give its `BYTES` to `syllabary-core`, or put `{name}.syld` on the search path of `syl`.
"
    );
    let source = format!(
        r#"//! The {language} dictionary `{name}`. Use it through the `syllabary` crate's feature `{feature}`.
//!
//! These bytes never change: stored data depends on them.

#![no_std]

/// The `.syld` file.
pub static BYTES: &[u8] = include_bytes!("../{name}.syld");
"#
    );
    let files = [
        ("Cargo.toml", manifest),
        ("README.md", readme),
        ("src/lib.rs", source),
    ];
    files.map(|(file, text)| (format!("dictionaries/{name}/{file}"), text))
}

/// The library's manifest, with its two generated parts replaced.
fn manifest(all: &[Shipped]) -> String {
    let [mut by_default, mut wholes, mut features, mut crates] = [const { String::new() }; _];
    for one in all {
        let (name, whole) = (&one.name, feature(one));
        let part = if one.is_from_1_0() { "" } else { "-balanced" };
        writeln!(by_default, r#"    "{whole}{part}","#).unwrap();
        writeln!(wholes, r#"    "{whole}","#).unwrap();
        writeln!(features, r#"{whole} = ["{whole}-balanced"]"#).unwrap();
        writeln!(features, r#"{whole}-balanced = ["dep:syllabary-{name}"]"#).unwrap();
        let source = format!(r#"version = "1.0.0", path = "../dictionaries/{name}""#);
        writeln!(crates, "syllabary-{name} = {{ {source}, optional = true }}").unwrap();
    }
    let groups = format!(
        "languages = [\n{by_default}]\nall-dictionaries = [\n    \"languages\",\n{wholes}]\n"
    );
    let old = fs::read_to_string(sample::path("codec/Cargo.toml")).unwrap();
    let notice = format!("# {NOTICE}\n");
    // A generated part runs from the notice to the next empty line.
    let mut parts = old.split(&notice);
    let mut new = parts.next().unwrap().to_owned();
    for generated in [groups + &features, crates] {
        let (_, after) = parts.next().unwrap().split_once("\n\n").unwrap();
        write!(new, "{notice}{generated}\n{after}").unwrap();
    }
    new
}

fn table(all: &[Shipped]) -> String {
    let count = all.len();
    let mut table = format!(
        "//! {NOTICE}\n\nuse super::{{Shipped, embedded}};\n\n\
         /// The `-1` dictionaries in the order of their languages, then later versions.\n\
         pub(crate) static SHIPPED: [Shipped; {count}] = [\n"
    );
    for one in all {
        let (name, language, whole) = (&one.name, one.language.name, feature(one));
        let (is_from_1_0, dictionary) = (one.is_from_1_0(), one.open());
        let bytes = dictionary.as_bytes();
        let (mut hashes, mut pieces, mut kept) = (Vec::new(), Vec::new(), Vec::new());
        for (tag, range) in file::locate(DictionaryFile::new(bytes).unwrap()) {
            let body = &bytes[range.clone()];
            hashes.push(format!(
                "(*b\"{}\", {:#018x}),",
                tag.escape_ascii(),
                xxh3_64(body)
            ));
            if [
                balanced::TAG,
                balanced::COMPACT_TAG,
                hint::TAG,
                file::PROVENANCE,
            ]
            .contains(&tag)
            {
                let header = file::section_header_len(body.len());
                pieces.push((range.start - header, header + body.len()));
                kept.push((tag, body.to_vec()));
            }
        }
        let excerpt = file::write(&kept);
        let (len, checksum) = (excerpt.len(), file::check_header(&excerpt).unwrap());
        let hashes = Vec::from_iter(hashes.chunks(3).map(|line| line.join(" ")));
        let (hashes, library) = (hashes.join("\n            "), name.replace('-', "_"));
        writeln!(
            table,
            r#"    Shipped {{
        name: "{name}", language: "{language}", feature: "{whole}", is_from_1_0: {is_from_1_0},
        embedded: embedded!(syllabary_{library}, "{whole}", "{whole}-balanced",
            {len}, {checksum:#018x}, {pieces:?}),
        hashes: &[
            {hashes}
        ],
    }},"#
        )
        .unwrap();
    }
    table + "];\n"
}

#[test]
fn the_generated_files_agree_with_the_table_and_the_dictionaries() {
    let all = shipped::all();
    let mut files = Vec::from_iter(all.iter().flat_map(crate_files));
    files.push(("codec/Cargo.toml".into(), manifest(&all)));
    files.push(("codec/src/dictionary/shipped/table.rs".into(), table(&all)));
    let rewrite = env::var_os("REWRITE_SHIPPED").is_some();
    for (name, text) in files {
        let path = sample::path(&name);
        if rewrite {
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(&path, &text).unwrap();
        }
        let is_current = fs::read_to_string(path).is_ok_and(|found| found == text);
        assert!(is_current, "{name} is stale; set REWRITE_SHIPPED=1");
    }
    for (one, licence) in
        (all.iter()).flat_map(|one| ["LICENSE-APACHE", "LICENSE-MIT"].map(|l| (one, l)))
    {
        let link = one.path().with_file_name(licence);
        #[cfg(unix)]
        if rewrite && !link.exists() {
            std::os::unix::fs::symlink(format!("../../{licence}"), &link).unwrap();
        }
        assert!(link.exists(), "{}", link.display());
    }
    let folders = fs::read_dir(sample::path("dictionaries"))
        .unwrap()
        .flatten();
    let folders = folders.filter(|entry| entry.path().is_dir());
    assert_eq!(folders.count(), all.len(), "a folder has no row");
}

#[test]
fn each_file_has_every_model_for_prose_and_its_language_s_profile() {
    for one in shipped::all() {
        let (name, dictionary) = (&one.name, one.open());
        let for_prose = Method::all().filter(|method| !method.is_for_records());
        assert!(dictionary.methods().eq(for_prose), "{name}");
        assert!(dictionary.section(hint::TAG).is_some(), "{name}");
        let profile = huffsyllable::profile(dictionary.section(huffsyllable::TAG).unwrap());
        assert_eq!(profile, Profile::builtin(one.language.code), "{name}");
        let is_small = dictionary.as_bytes().len() <= 3_000_000;
        assert!(is_small || one.is_from_1_0(), "{name}");
    }
}

#[test]
fn what_is_embedded_is_a_sound_file_with_the_models_of_the_shipped_one() {
    let all = shipped::all();
    assert!((Dictionary::all_builtins().map(|(name, _)| name)).eq(all.iter().map(|one| &one.name)));
    for one in all {
        let (name, whole) = (&one.name, one.open());
        let embedded = Dictionary::builtin(feature(&one)).unwrap();
        assert_eq!(embedded.name(), Some(&**name));
        let checked = Dictionary::from_bytes(embedded.as_bytes()).unwrap();
        assert!(checked.section(hint::TAG).is_some(), "{name}");
        assert!(checked.model_id(Method::BALANCED).is_some(), "{name}");
        assert!(checked.as_bytes() == whole.as_bytes() || !one.is_from_1_0());
        for method in whole.methods().filter(|method| method.needs_training()) {
            let id = whole.model_id(method).unwrap();
            assert_eq!(id.shipped_in(), Some(&**name));
            assert_eq!(embedded.model_id(method), checked.model_id(method));
            assert!(checked.model_id(method).is_none_or(|found| found == id));
        }
    }
}
