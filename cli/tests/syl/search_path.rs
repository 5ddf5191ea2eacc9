//! Dictionaries that are found by name, and the shipped models that are not built in.

use syllabary::Dictionary;

use crate::{Folder, TEXT};

const SHIPPED: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../dictionaries");
/// Model-written.
const SPANISH: &str = "Mañana por la tarde iremos al mercado con los niños, si no llueve.\n";

/// A folder with `SPANISH` in `b`, and a user's own dictionary in `own/reviews.syld`.
fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("b", SPANISH);
    folder.ok("mkdir -p own data/syllabary");
    let mut options = syllabary_trainer::Options::default();
    options.max_size = Some(4 << 10);
    let texts = (0..20).map(|number| format!("{number}: {TEXT}"));
    let trained = syllabary_trainer::train(texts, &options, &()).unwrap();
    folder.write("own/reviews.syld", trained.dictionary.as_bytes());
    folder
}

#[test]
fn a_user_s_dictionary_is_found_by_its_name_and_by_a_frame_s_model() {
    let folder = folder();
    folder.fails(
        "syl -D reviews a",
        "the search path has no usable reviews.syld",
    );
    folder.ok("SYLLABARY_PATH=none::own syl -D reviews -m balanced a");
    folder.fails("syl -t a.syl", "put it on the search path");
    assert_eq!(folder.ok("SYLLABARY_PATH=own syl -dc a.syl"), TEXT);
    folder.ok("mv own/reviews.syld data/syllabary; syl -t a.syl");
    folder.ok("mkdir -p .local/share; mv data/syllabary .local/share");
    #[cfg(target_os = "linux")]
    folder.ok("HOME=$PWD XDG_DATA_HOME= syl -t a.syl");
}

#[test]
fn an_empty_entry_is_not_the_working_folder() {
    let script = "cd own; SYLLABARY_PATH=: syl -D reviews ../a";
    folder().fails(script, "the working folder is not on the search path");
}

#[test]
fn a_damaged_file_gets_one_warning_and_stops_nothing() {
    let folder = folder();
    folder.ok("syl -D own/reviews.syld -m balanced a; cp own/* data/syllabary");
    folder.ok("head -c 99 own/reviews.syld > \"own/cut\n.syld\"; mkfifo own/pipe.syld");
    let output = folder.run("SYLLABARY_PATH=own syl -dc a.syl a.syl");
    assert!(output.status.success() && output.stdout == TEXT.repeat(2).as_bytes());
    let warnings = String::from_utf8(output.stderr).unwrap();
    let [cut, pipe] = Vec::from_iter(warnings.lines()).try_into().unwrap();
    assert!(cut.starts_with("syl: warning: own/cut\\n.syld: the dictionary is damaged"));
    assert_eq!(pipe, "syl: warning: own/pipe.syld: not a regular file");
    folder.ok("export SYLLABARY_PATH=own; syl -qt a.syl; syl b; syl -t b.syl");
}

#[test]
fn a_dictionary_that_was_found_by_name_is_neither_overwritten_nor_removed() {
    let folder = folder();
    let syl = "SYLLABARY_PATH=own syl -D reviews";
    folder.fails(&format!("{syl} -f -o own/reviews.syld a"), "is an input");
    folder.ok(&format!("{syl} -q --rm own/reviews.syld"));
    Dictionary::open(folder.path("own/reviews.syld")).unwrap();
}

#[test]
fn a_dictionary_file_keeps_a_name_that_is_built_in_only_since_release_1_0() {
    let folder = folder();
    folder.ok("cp own/reviews.syld es; cp es en; mkdir fr; cp a pt");
    let record = |name: &str| folder.run(&format!("syl -c --raw -D {name} a")).stdout;
    assert!(record("es") == record("own/reviews.syld") && record("es") != record("es-1"));
    for name in ["en", "fr", "pt"] {
        assert!(!record(name).is_empty() && record(name) == record(&format!("{name}-1")));
    }
}

#[test]
fn auto_writes_only_what_opens_without_the_search_path() {
    let folder = folder();
    folder.ok(&format!(
        "cp '{SHIPPED}/es-1/es-1.syld' own/* data/syllabary"
    ));
    let script = "for level in 1 6 9; do syl -c$level a b; done > c.syl; rm -r data; syl -l c.syl";
    let table = folder.ok(script);
    assert!(
        table.contains(" fast:en-1,balanced:e") && table.contains("-1,best:en-1 "),
        "{table}"
    );
    assert_eq!(
        folder.ok("syl -dc c.syl"),
        [TEXT, SPANISH].concat().repeat(3)
    );
}

#[test]
#[cfg(not(feature = "all-dictionaries"))]
fn a_model_that_is_not_built_in_comes_from_the_shipped_file() {
    let folder = folder();
    let place = folder.path("data/syllabary").display().to_string();
    let advice = format!("put es-1.syld, from the crate syllabary-es-1, in {place} or in a folder");
    folder.fails("syl -D es -m best b", &advice);
    folder.fails("syl -D es -m fast --raw b", &advice);
    folder.ok(&format!("SYLLABARY_PATH='{SHIPPED}/es-1' syl -9 -D es b"));
    folder.fails("syl -t b.syl", &advice);
    assert!(folder.ok("syl -l b.syl").contains("best:es-1"));
    folder.ok(&format!("cp '{SHIPPED}/es-1/es-1.syld' data/syllabary"));
    assert_eq!(folder.ok("syl -dc b.syl"), SPANISH);
}

#[test]
#[cfg(not(feature = "all-dictionaries"))]
fn a_named_method_that_the_text_s_language_lacks_still_works_and_gets_a_note() {
    let folder = folder();
    let output = folder.run("syl -m best b; syl -dc b.syl | cmp - b");
    let note = "syl: b: this seems to be Spanish, whose best is not built in; \
         -D es-1 would be smaller, with es-1.syld on the search path\n";
    assert!(
        output.status.success() && output.stderr == note.as_bytes(),
        "{output:?}"
    );
    folder.write("c", crate::noise(300));
    folder.ok("syl -fq -m best b; syl -f -m balanced b; syl -m best a c");
}

#[test]
fn the_list_has_what_is_built_in_and_what_is_on_the_path() {
    let folder = folder();
    folder.ok(&format!("cp '{SHIPPED}/ja-1/ja-1.syld' own"));
    let list = folder.ok("SYLLABARY_PATH=own syl --dictionaries | tr -s ' '");
    for row in [
        "\nen-1 English all for prose built in\n",
        "\nde-2 German ",
        "\nja-1 Japanese all for prose own/ja-1.syld\n",
        "\nreviews - balanced own/reviews.syld\n",
        "/data/syllabary\n",
    ] {
        assert!(list.contains(row), "{list}");
    }
    assert_eq!(
        list.matches("built in").count(),
        Dictionary::all_builtins().count()
    );
}

#[test]
fn the_dictionary_that_decodes_an_input_is_not_overwritten_by_its_text() {
    let folder = folder();
    folder.ok("syl -D own/reviews.syld -m balanced a");
    let script = "SYLLABARY_PATH=own syl -df -o own/reviews.syld a.syl";
    folder.fails(script, "is a dictionary in use");
    folder.ok("SYLLABARY_PATH=own syl -t a.syl");
}

#[test]
fn a_file_that_is_named_in_full_never_gives_way_to_one_on_the_path() {
    let script = "cp a reviews.syld; SYLLABARY_PATH=own syl -D reviews.syld a";
    folder().fails(script, "not a Syllabary dictionary");
}

#[test]
#[cfg(not(feature = "all-dictionaries"))]
fn a_user_s_file_under_a_shipped_name_gets_a_warning() {
    let output = folder().run("mv own/reviews.syld data/syllabary/id.syld; syl -D id a");
    let warning = String::from_utf8(output.stderr).unwrap();
    assert!(warning.ends_with("so only id.syld names it\n"), "{warning}");
}
