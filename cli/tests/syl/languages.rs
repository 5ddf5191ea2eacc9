//! With no flags, `syl` finds the language and the way that a text was saved.

use encoding_rs::{Encoding, WINDOWS_1250, WINDOWS_1252, WINDOWS_1254};
use syllabary::{Dictionary, Method};

use crate::{Folder, TEXT};

/// Model-written.
static TEXTS: [(&str, &Encoding, &str); 4] = [
    (
        "en-1",
        WINDOWS_1252,
        "“We’ll meet at the café near the station,” she said.\n“It doesn’t open until nine, so there’s no need to hurry.”\n",
    ),
    (
        "cs-1",
        WINDOWS_1250,
        "Když jsme večer přišli domů, všichni už spali.\nRáno nám babička řekla, že zítra přijede její starší sestra.\n",
    ),
    (
        "de-1",
        WINDOWS_1252,
        "Wir müssen früh aufstehen, weil der Zug schon um fünf fährt.\nSpäter können wir in der großen Halle frühstücken.\n",
    ),
    (
        "tr-1",
        WINDOWS_1254,
        "Akşam eve döndüğümüzde çocuklar çoktan uyumuştu.\nErtesi gün hep birlikte şehrin dışındaki göle gittik.\n",
    ),
];

#[test]
fn each_built_in_file_passes_its_checksum_under_both_its_names() {
    for (name, ..) in TEXTS {
        let [full, short] = [name, &name[..2]].map(|name| Dictionary::builtin(name).unwrap());
        assert!(full.as_bytes() == short.as_bytes());
        Dictionary::from_bytes(full.as_bytes()).unwrap();
    }
    assert!(Dictionary::builtin("en-2").is_err());
}

#[test]
fn each_dictionary_that_builtins_lists_has_every_model_for_prose() {
    assert!(Dictionary::builtins().count() >= 4);
    for (name, dictionary) in Dictionary::builtins() {
        let for_prose = Method::all().filter(|&method| method != Method::STRUCTURED);
        assert!(dictionary.methods().eq(for_prose), "{name}");
    }
}

#[test]
fn a_short_text_gets_its_own_language_within_sixteen_bytes_of_a_raw_record() {
    let folder = Folder::new();
    for (name, _, text) in TEXTS {
        folder.write("a", text);
        for (level, method) in [(1, "fast"), (6, "balanced"), (9, "best")] {
            // Of a second version only `balanced` is built in, and level 9 tries that too.
            let newest = name.replace("-1", "-2");
            let mut tried = vec![(name, method)];
            if level > 1 && Dictionary::builtin(&newest).is_ok() {
                tried.retain(|_| level == 9);
                tried.push((&newest, "balanced"));
            }
            let raw = |(name, method): &(&str, &str)| {
                folder.run(&format!("syl -c --raw -D {name} -m {method} a"))
            };
            let (name, method) = tried
                .into_iter()
                .min_by_key(|one| raw(one).stdout.len())
                .unwrap();
            let table = folder.ok(&format!("syl -f -{level} a; syl -l a.syl"));
            assert!(table.contains(&format!("{method}:{name}")), "{table}");
            assert_eq!(folder.ok("syl -dc a.syl"), text);
            folder.ok(&format!("syl -f --raw -D {name} -m {method} -o r a"));
            assert!(folder.read("a.syl").len() <= folder.read("r").len() + 16);
        }
    }
}

#[test]
fn a_line_of_capitals_finds_its_language() {
    let folder = Folder::new();
    for line in TEXT.split([',', '\n']).filter(|line| line.len() > 20) {
        folder.write("a", line.to_uppercase());
        folder.ok("syl -f a; syl -f -D en -m balanced -o b a");
        assert!(
            folder.read("a.syl").len() <= folder.read("b").len(),
            "{line}"
        );
    }
}

#[test]
fn a_long_text_that_repeats_itself_is_not_left_to_the_dictionary() {
    let folder = Folder::new();
    let sample = concat!(env!("CARGO_MANIFEST_DIR"), "/../training-sets/sample/en");
    folder.ok(&format!("cat '{sample}'/* > a; cat a a a a > b; syl a b"));
    assert!(folder.ok("syl -l a.syl").contains("balanced:en-1"));
    assert!(folder.read("b.syl").len() < 2 * folder.read("a.syl").len());
}

#[test]
fn a_code_page_or_unmarked_utf_16_costs_no_more_than_its_utf_8_twin() {
    let folder = Folder::new();
    for (name, page, text) in TEXTS {
        folder.write("a", text);
        let utf16 = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
        for saved in [page.encode(&text.replace('\n', "\r\n")).0.to_vec(), utf16] {
            folder.write("b", saved);
            folder.ok("syl -f a b; syl -dc b.syl | cmp - b");
            assert!(
                folder.read("b.syl").len() <= folder.read("a.syl").len(),
                "{name}"
            );
        }
    }
}

#[test]
fn a_raw_record_is_english_and_balanced_by_default() {
    Folder::new().ok("syl --raw -o r a; syl --raw -dc -D en-1 -m balanced r | cmp - a");
}
