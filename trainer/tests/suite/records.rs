//! Training and measuring on machine-made records, against the library's sizes for the same bytes.

use std::io::Write;

use syllabary::{Codec, Dictionary, Method, frame};
use syllabary_trainer::{Options, Summary, provenance};

use super::desk::Desk;

fn balanced(desk: &Desk, name: &str) -> Codec {
    let dictionary = Dictionary::open(desk.path(name)).unwrap();
    dictionary.codec(Method::BALANCED).unwrap()
}

/// Checks that `eval` gives the real sizes of `records`, and has nothing to add.
fn assert_measures(desk: &Desk, input: &str, records: &[impl AsRef<[u8]>]) {
    let (json, notes) = desk.run(&format!("eval {input} -D a.syld -m balanced --json"));
    let line: serde_json::Value = serde_json::from_str(&json).unwrap();
    let (codec, records) = (balanced(desk, "a.syld"), records.iter().map(AsRef::as_ref));
    let compressed = records.clone().map(|record| codec.compress(record).len());
    assert_eq!(line["documents"], records.len());
    assert_eq!(line["bytes"], records.map(<[u8]>::len).sum::<usize>());
    assert_eq!(line["compressed"], compressed.sum::<usize>());
    assert_eq!(notes, "");
}

#[test]
fn json_rows_are_taken_whole_with_records_and_without_it_the_field_is_named() {
    let desk = Desk::new();
    let row = |n| format!(r#"{{"id":{n},"lang":"en","text":"note {n} for you"}}"#);
    let rows = Vec::from_iter((1..=500).map(row));
    desk.write("e.jsonl", rows.join("\n"));
    for (number, row) in rows.iter().enumerate() {
        desk.write(&format!("folder/{number}.json"), row);
    }
    for call in [
        "train e.jsonl --lines -m steca-d -o a.syld",
        "train folder -m steca-d -o a.syld --report a.html",
        "eval e.jsonl -D a.syld -m steca-d",
    ] {
        let (_, notes) = desk.run(call);
        let said = |line: &&str| line.contains("field \"text\"") && line.contains("--records");
        assert_eq!(notes.lines().filter(said).count(), 1, "{notes}");
    }
    assert!(
        String::from_utf8(desk.read("a.html"))
            .unwrap()
            .contains("--records")
    );

    desk.run("train e.jsonl --records -m balanced -o a.syld");
    desk.run("train folder --records -m balanced -o b.syld");
    let mut options = Options::default();
    (options.records, options.methods) = (true, vec![Method::BALANCED]);
    let library = syllabary_trainer::train(&rows, &options, &())
        .unwrap()
        .dictionary;
    assert!(desk.read("a.syld") == library.as_bytes() && desk.read("b.syld") == library.as_bytes());
    assert!(provenance::read(&library).contains(&("records".into(), "true".into())));
    assert_measures(&desk, "e.jsonl --records", &rows);

    // A frame that only this dictionary opens.
    let mut write_options = frame::WriteOptions::default();
    (write_options.dictionaries, write_options.method) = (vec![library], Some(Method::BALANCED));
    let mut writer = frame::Writer::with_options(Vec::new(), &write_options).unwrap();
    writer.write_all(&desk.read("e.jsonl")).unwrap();
    desk.write("e.jsonl.syl", writer.finish().unwrap());
    assert_measures(&desk, "e.jsonl.syl --records", &rows);
    let (_, error) = desk.pipe(b"", "train e.jsonl.syl --records -o c.syld", 1);
    assert!(error.contains("needs its own dictionary"), "{error}");
}

#[test]
fn binary_messages_are_taken_as_they_are_with_format_bytes_and_without_it_the_flag_is_named() {
    let desk = Desk::new();
    let message = |n: usize| {
        let kind: &[u8] = [b"\xa4post", b"\xcc\0\0\0\0"][n % 2];
        [
            b"\x82\xa4user\xa4",
            format!("u{n:03}").as_bytes(),
            b"\xa4kind",
            kind,
        ]
        .concat()
    };
    let messages = Vec::from_iter((0..300).map(message));
    for (number, message) in messages.iter().enumerate() {
        desk.write(&format!("in/{number}"), message);
    }
    let (_, notes) = desk.run("train in -m steca-d -o a.syld");
    for what in ["binary files skipped: 150", "converted to UTF-8"] {
        let said = |line: &str| line.contains(what) && line.contains("--format bytes");
        assert!(notes.lines().any(said), "{notes}");
    }
    let (table, _) = desk.run("train in --format bytes -m balanced -o a.syld");
    assert!(
        table.contains("Read 300 documents") && desk.run("inspect a.syld").0.contains("records")
    );
    assert_measures(&desk, "in --format bytes", &messages);
}

#[test]
fn a_common_line_costs_little_once_repeats_are_counted() {
    const COMMON: &str = "GET /health 200 OK probe=kubelet";
    let desk = Desk::new();
    let rare = |n: u32| format!("GET /item/{} 200 user={}", n * 7919 % 10_007, n * 31);
    let lines = Vec::from_iter((0..400).map(rare).chain(vec![COMMON.into(); 3600]));
    desk.write("a.log", lines.join("\n"));
    let (_, notes) = desk.run("train a.log --records -m balanced -o once.syld");
    assert!(
        notes.contains("90% of the documents are repeats") && notes.contains("--count-repeats")
    );
    let (table, notes) = desk.run("train a.log --records --count-repeats -m balanced -o a.syld");
    assert!(
        table.contains("repeats counted: 3599") && !notes.contains("repeats"),
        "{notes}"
    );
    let cost = |name| balanced(&desk, name).compress(COMMON.as_bytes()).len();
    assert!(cost("a.syld") <= 3 && cost("once.syld") > 9);

    // Stored parts, merged in another order, train the same file.
    let mut merged = Summary::new();
    for part in lines.rchunks(333) {
        merged.merge(Summary::from_bytes(&Summary::from_iter(part).to_bytes()).unwrap());
    }
    let mut options = Options::default();
    (options.records, options.count_repeats) = (true, true);
    options.methods = vec![Method::BALANCED];
    let trained = merged.train(&options, &()).unwrap();
    assert!(trained.dictionary.as_bytes() == desk.read("a.syld"));
    let common = trained
        .held_out
        .iter()
        .filter(|text| *text == COMMON.as_bytes());
    assert!((88..=92).contains(&(100 * common.count() / trained.held_out.len())));
    let recorded = provenance::read(&trained.dictionary);
    assert!(recorded.contains(&("count-repeats".into(), "true".into())));
    assert!(recorded.contains(&("text-occurrences".into(), "4000".into())));
}

#[test]
fn only_over_a_fifth_of_repeats_is_worth_a_note() {
    let mut options = Options::default();
    options.methods = vec![Method::FAST];
    for (repeats, noted) in [(20, false), (21, true)] {
        let documents = (0..80).chain(0..repeats).map(|n| format!("line {n}"));
        let warnings = syllabary_trainer::train(documents, &options, &())
            .unwrap()
            .warnings;
        assert_eq!(warnings.concat().contains("--count-repeats"), noted);
    }
}

#[test]
fn flags_that_ask_for_opposite_things_are_a_wrong_call() {
    let desk = Desk::new();
    for (mode, other) in [
        ("--records", "--field body"),
        ("--records", "--encoding utf-8"),
        ("--records", "--paragraphs"),
        ("--records", "--lines --format csv"),
        ("--format bytes", "--field body"),
        ("--format bytes", "--encoding utf-8"),
        ("--format bytes", "--lines"),
        ("--format bytes", "--paragraphs"),
    ] {
        for command in ["train en.jsonl -o a.syld", "eval en.jsonl -D en"] {
            let (_, error) = desk.pipe(b"", &format!("{command} {mode} {other}"), 2);
            let flag = other.split(' ').next().unwrap();
            assert!(error.contains(mode) && error.contains(flag), "{error}");
        }
    }
}
