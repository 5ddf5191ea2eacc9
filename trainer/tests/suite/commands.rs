//! `train`, `eval`, `inspect` and `split`: what they print, what they write, and how they refuse.

use std::fs;

use syllabary::Dictionary;

use super::desk::{Desk, json_lines};
use super::documents;

#[test]
fn a_folder_in_a_code_page_trains_the_same_file_as_its_clean_twin_on_standard_input() {
    let (desk, mut texts) = (Desk::new(), documents("cs"));
    texts.retain(|text| !encoding_rs::WINDOWS_1250.encode(text).2);
    for (number, text) in texts.iter().enumerate() {
        let text = text.replace('\n', "\r\n");
        let name = format!("texts/{}/{number}.txt", number % 3);
        desk.write(&name, encoding_rs::WINDOWS_1250.encode(&text).0);
    }
    desk.write("texts/.notes", "hidden");
    desk.write("texts/logo.png", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR");
    let (table, notes) = desk.run("train texts -m steca-d -o folder.syld -T 1");
    desk.pipe(
        json_lines(&texts).as_bytes(),
        "train - -m steca-d -o clean.syld",
        0,
    );

    assert!(
        desk.read("folder.syld") == desk.read("clean.syld"),
        "{notes}"
    );
    assert!(table.contains("Language: cs, recognised") && table.contains("Recommended: steca-d"));
    for note in [
        "windows-1250",
        "binary files skipped: 1",
        "hidden files and folders skipped: 1",
    ] {
        assert!(notes.contains(note), "{notes}");
    }
}

#[test]
fn eval_reports_the_sizes_that_the_library_gives() {
    let (desk, texts) = (Desk::new(), documents("de"));
    desk.write("de.jsonl", json_lines(&texts));
    desk.run("train en.jsonl -m steca-dt -o en.syld");
    let (json, _) = desk.run("eval en.jsonl de.jsonl -D en.syld -m deflate,steca-dt --json");
    assert_eq!(json.lines().count(), 4);
    let last: serde_json::Value = serde_json::from_str(json.lines().last().unwrap()).unwrap();

    let dictionary = Dictionary::open(desk.path("en.syld")).unwrap();
    let codec = dictionary.codec("steca-dt".parse().unwrap()).unwrap();
    let compressed: usize = texts.iter().map(|text| codec.compress(text).len()).sum();
    let bytes = texts.concat().len();
    assert!(last["input"] == "de.jsonl" && last["method"] == "steca-dt");
    assert!(last["documents"] == texts.len() && last["bytes"] == bytes);
    assert_eq!(last["compressed"], compressed);
    let bpc = 8.0 * compressed as f64 / bytes as f64;
    assert!((last["bpc"].as_f64().unwrap() - bpc).abs() < 1e-9);
}

#[test]
fn ten_short_documents_or_one_file_are_enough_and_earn_a_warning() {
    let (desk, texts) = (Desk::new(), documents("en"));
    desk.write(
        "ten.txt",
        texts[..10]
            .join("\0")
            .replace('\n', " ")
            .replace('\0', "\n"),
    );
    let (table, notes) = desk.run("train ten.txt --lines -o ten.syld");
    assert!(table.contains("Read 10 documents") && notes.contains("100 kB would help"));
    desk.write("one.txt", texts.join("\n\n"));
    let (_, notes) = desk.run("train one.txt -m steca-d -o one.syld");
    assert!(notes.contains("each paragraph is taken as a document"));
}

#[test]
fn the_verdict_says_which_dictionary_won_and_when_none_helps() {
    let desk = Desk::new();
    desk.write("tr.jsonl", json_lines(&documents("tr")));
    desk.run("train tr.jsonl -m steca-d -o tr.syld");
    let (table, _) = desk.run("train en.jsonl -m steca-d -o en.syld --compare tr.syld");
    assert!(table.contains("Retraining beat tr.syld"), "{table}");
    let (table, _) = desk.run("train en.jsonl -m steca-d -fo en.syld --compare en.syld");
    assert!(table.contains("Retraining did not beat en.syld"), "{table}");

    let runs: Vec<_> = ('a'..='z').map(|c| c.to_string().repeat(2000)).collect();
    desk.write("runs.jsonl", json_lines(&runs));
    let (table, _) = desk.run("train runs.jsonl -m steca-d -o runs.syld");
    assert!(table.contains("The dictionary does not help"), "{table}");
}

#[test]
fn a_failure_is_one_line_that_names_the_cause_and_leaves_the_earlier_file() {
    let desk = Desk::new();
    desk.write("old.syld", "earlier");
    desk.write("empty/a.txt", "");
    desk.write("two.jsonl", "\"a\"\n\"b\"\n\"a\"\n");
    desk.write("bad.csv", "id,\x1b[2Jbody\n1,a\n");
    desk.write("logo.png", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR");
    let cases = [
        (
            "train empty -o old.syld",
            1,
            "no text (empty files skipped: 1",
        ),
        (
            "train two.jsonl -o old.syld",
            1,
            "at least 3 distinct documents",
        ),
        (
            "train bad.csv -o old.syld",
            1,
            "id, \\u{1b}[2Jbody with --field",
        ),
        (
            "train logo.png -o old.syld",
            1,
            "logo.png: this is binary data",
        ),
        ("train absent.txt -o old.syld", 1, "absent.txt: "),
        (
            "train absent.txt -o nowhere/a.syld",
            1,
            "folder nowhere does not exist",
        ),
        (
            "train absent.txt -o old.syld --report nowhere/a.html",
            1,
            "folder nowhere",
        ),
        ("train en.jsonl -o ./en.jsonl", 1, "is an input"),
        (
            "train en.jsonl -o old.syld --compare two.jsonl",
            1,
            "not a Syllabary dictionary",
        ),
        (
            "train en.jsonl -o old.syld --mutation-rate 2",
            2,
            "--mutation-rate must be from 0 to 1",
        ),
        (
            "eval en.jsonl -D old.syld",
            1,
            "old.syld: not a Syllabary dictionary",
        ),
        ("inspect xx", 1, "neither a file nor a built-in dictionary"),
    ];
    for (call, status, cause) in cases {
        let (out, error) = desk.pipe(b"", call, status);
        assert!(
            out.is_empty() && error.lines().count() == 1,
            "{call}: {error}"
        );
        assert!(error.contains(cause), "{call}: {error}");
    }
    assert_eq!(desk.read("old.syld"), b"earlier");
    assert_eq!(fs::read_dir(&desk.0).unwrap().count(), 6);
}

#[test]
fn only_an_earlier_dictionary_or_report_is_replaced_without_f() {
    let desk = Desk::new();
    desk.write("texts/a.html", "<!DOCTYPE html>\nprecious");
    let call = |flags| format!("train en.jsonl -m steca-d --generations 1 {flags}");
    for _ in 0..2 {
        desk.run(&call("-o earlier --report page"));
    }
    let earlier = desk.read("earlier");
    for flags in [
        "-o texts/a.html",
        "-o new.syld --report texts/a.html",
        "-o new.syld --report earlier",
        "-o earlier --compare ./earlier --seed 1",
    ] {
        let (_, error) = desk.pipe(b"", &call(flags), 1);
        assert!(error.contains("use -f"), "{flags}: {error}");
    }
    assert!(desk.read("earlier") == earlier && desk.read("texts/a.html").ends_with(b"precious"));
    desk.run(&call("-f -o page"));
    assert!(desk.read("page") == earlier);
}

#[test]
fn a_piped_table_without_a_text_column_is_pointed_out() {
    let (desk, texts) = (Desk::new(), documents("en"));
    let row = |text: &String| format!("7,\"{}\"\n", text.replace('"', ""));
    let table = format!("id,body\n{}", String::from_iter(texts.iter().map(row)));
    for (input, is_table) in [(table, true), (texts.join("\n"), false)] {
        let (_, notes) = desk.pipe(input.as_bytes(), "eval - -D en -m fast", 0);
        assert_eq!(notes.contains("look like a table"), is_table, "{notes}");
    }
}

#[test]
#[cfg(unix)]
fn the_report_never_replaces_the_dictionary_through_a_dangling_link() {
    let desk = Desk::new();
    std::os::unix::fs::symlink("page.html", desk.path("link.syld")).unwrap();
    let call = "train en.jsonl -m fast -o link.syld --report page.html";
    assert!(
        desk.pipe(b"", call, 1)
            .1
            .contains("would replace the dictionary")
    );
    assert!(!desk.path("page.html").exists());
}

#[test]
fn the_report_keeps_markup_and_control_characters_as_text() {
    let desk = Desk::new();
    let marked = |text| format!("<img src=x>\x1b\u{202e} {text} </p><script>&amp;");
    desk.write(
        "marked.jsonl",
        json_lines(&Vec::from_iter(documents("de").iter().map(marked))),
    );
    desk.run("train marked.jsonl -m fast,steca-t -o a.syld --report a.html");
    let page = String::from_utf8(desk.read("a.html")).unwrap();
    for raw in ["<img", "<script", "\x1b", "\u{202e}", "http:", "https:"] {
        assert!(!page.contains(raw), "{raw:?}");
    }
    let example = page.rsplit("<p class=\"text\"").next().unwrap();
    let between_tags = example.split('<').filter_map(|part| part.split_once('>'));
    let shown: String = between_tags.map(|(_, text)| text).collect();
    assert!(
        shown.starts_with("&lt;img src=x&gt;\\u{1b}\\u{202e} "),
        "{shown}"
    );
    assert!(
        shown.trim_end().ends_with("&lt;script&gt;&amp;amp;"),
        "{shown}"
    );
    assert!(page.matches("<svg").count() >= 2 && page.contains("bytes saved"));
}

#[test]
fn inspect_shows_every_option_that_training_was_given() {
    let desk = Desk::new();
    let options = "--language pt --methods steca-d --seed 9 --strategy ga --hyphenation ur \
        --max-entries 500 --min-documents 3 --appearance-share 0.1 --population 6 --generations 2 \
        --specimen 4 --selection tournament --tournament 3 --crossover-points 1 --elitism 0.25 \
        --mutations 7 --mutation-rate 0.5";
    desk.run(&format!(
        "train en.jsonl -o a.syld --random-start {options}"
    ));
    let (shown, _) = desk.run("inspect a.syld");
    let shown = Vec::from_iter(shown.split_whitespace()).join(" ");
    for option in options
        .split("--")
        .chain(["random-start true", "text-hash"])
    {
        assert!(shown.contains(option), "{option}: {shown}");
    }
}

#[test]
fn split_hyphenates_as_the_paper_does() {
    let desk = Desk::new();
    let (all, _) = desk.run("split priesthood --language en --hyphenation auto");
    assert_eq!(
        all,
        "ul   priesth-ood\nur   prie-sthood\numl  priest-hood\numr  pries-thood\n"
    );
    assert_eq!(
        desk.run("split Brno,\x1b --language cs").0,
        "Br-no,\\u{1b}\n"
    );
}

#[test]
#[cfg(not(feature = "all-dictionaries"))]
fn a_dictionary_s_name_is_looked_for_on_the_search_path() {
    let desk = Desk::new();
    let call = "extract hi -m best -o data/syllabary/own.syld";
    desk.write("data/syllabary/cut.syld", "SYLD");
    let (_, error) = desk.pipe(b"", call, 1);
    assert!(error.contains("put hi-1.syld, from the crate"), "{error}");

    let shipped = concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/../dictionaries/hi-1/hi-1.syld"
    );
    desk.write("data/syllabary/hi-1.syld", std::fs::read(shipped).unwrap());
    desk.pipe(b"", call, 0);
    assert!(desk.pipe(b"", "inspect own", 0).0.contains("\nbest "));
    let (_, error) = desk.pipe(b"", "inspect cut", 1);
    assert!(
        error.contains("warning") && error.contains("damaged"),
        "{error}"
    );
}

#[test]
fn the_dictionary_on_the_search_path_that_an_input_needs_is_not_overwritten() {
    let desk = Desk::new();
    let own = "data/syllabary/own.syld";
    desk.write("data/syllabary/notes.txt", "");
    desk.pipe(b"", &format!("train en.jsonl -m balanced -o {own}"), 0);
    let before = desk.read(own);
    let mut options = syllabary::frame::WriteOptions::default();
    options.method = Some(syllabary::Method::BALANCED);
    options.dictionaries = vec![syllabary::Dictionary::from_bytes(&*before).unwrap()];
    let mut writer = syllabary::frame::Writer::with_options(Vec::new(), &options).unwrap();
    std::io::Write::write_all(&mut writer, &desk.read("en.jsonl")).unwrap();
    desk.write("en.jsonl.syl", writer.finish().unwrap());

    let call = format!("train en.jsonl.syl -m fast -o {own}");
    let (_, error) = desk.pipe(b"", &call, 1);
    assert!(error.contains("is the dictionary in use") && desk.read(own) == before);
    desk.pipe(b"", &format!("{call} -f"), 0);
}

#[test]
#[cfg(unix)]
fn a_dictionary_on_standard_output_is_not_mixed_with_the_tables() {
    let desk = Desk::new();
    for call in ["train en.jsonl -m fast", "extract en -m fast"] {
        let mut command = assert_cmd::cargo::cargo_bin_cmd!("syl-train");
        command.current_dir(&desk.0).args(call.split(' '));
        let done = command.args(["-o", "/dev/stdout"]).assert().success();
        assert!(syllabary::Dictionary::from_bytes(&*done.get_output().stdout).is_ok());
        assert!(String::from_utf8_lossy(&done.get_output().stderr).contains("\nfast "));
    }
}

#[test]
fn a_damaged_model_is_named() {
    let desk = Desk::new();
    let damaged = syllabary::Dictionary::from_sections(&[(*b"FAST", vec![0xff])]).unwrap();
    desk.write("bad.syld", damaged.as_bytes());
    for call in [
        "inspect bad.syld",
        "eval en.jsonl -D bad.syld",
        "train en.jsonl -o a.syld --compare bad.syld",
    ] {
        let (_, error) = desk.pipe(b"", call, 1);
        assert!(error.contains("the model for fast"), "{call}: {error}");
    }
}
