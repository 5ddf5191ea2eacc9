//! Rows and files that are taken as they are, each against the bytes that were put into it.

use super::*;

fn as_records() -> Settings {
    with(|settings| settings.records = true)
}

/// The documents that `read` passes on, and every note.
fn collect(
    settings: Settings,
    read: impl FnOnce(&mut Reader, Sink) -> io::Result<()>,
) -> (Vec<Vec<u8>>, String) {
    let (mut reader, mut documents) = (Reader::new(settings), Vec::new());
    let mut keep = |text: &[u8]| {
        documents.push(text.to_vec());
        Ok(())
    };
    read(&mut reader, &mut keep).unwrap();
    let notes = reader.notes.lines().chain(reader.notes.changes());
    (documents, Vec::from_iter(notes).join("\n"))
}

fn records(name: &str, file: impl AsRef<[u8]>) -> (Vec<Vec<u8>>, String) {
    collect(as_records(), |reader, sink| {
        reader.read_from(name, file.as_ref(), sink)
    })
}

fn in_folder(settings: Settings, files: &[(&str, &[u8])]) -> (Vec<Vec<u8>>, String) {
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes) in files {
        std::fs::write(folder.path().join(name), bytes).unwrap();
    }
    collect(settings, |reader, sink| reader.read(folder.path(), sink))
}

#[test]
fn a_line_loses_its_end_and_nothing_else() {
    let sets: [[&[u8]; 3]; 4] = [
        [
            b"{\"text\": \"caf\xe9\\n\", \"n\": 1.0} ",
            b" {\"n\":NaN}",
            b"{\"cut",
        ],
        [b"{\"cut", b"{}", b"null"],
        [b"[1, \"a\"]", b"[2, \"b\"]", b"[3]"],
        [b"\tstarted \"x", b"caf\xe9, d\xe9j\xe0", b"12:00,5 done"],
    ];
    for (lines, end) in sets.iter().flat_map(|set| [(set, "\n"), (set, "\r\n")]) {
        let file = lines.join(end.as_bytes());
        let named = if file[0] == b'\t' {
            "app.log.1"
        } else {
            "a.jsonl"
        };
        for name in [named, "a.log", "a.txt", "standard input"] {
            for file in [file.clone(), [&file, end.as_bytes()].concat(), gzip(&file)] {
                assert_eq!(
                    records(name, file),
                    (lines.map(Vec::from).into(), "".into())
                );
            }
        }
    }
    let log = "[4711] [info] a\n[4712] [warn] b\n";
    assert_eq!(records("standard input", log).0.len(), 2);
}

#[test]
fn an_item_of_an_array_keeps_its_own_spacing_and_escapes() {
    let items = [
        "{ \"a\" : \"\\u00e9]\\\"\",\r\n  \"b\": 1.50 }",
        "[1, [2]]",
        "\"x,\"",
        "7",
    ];
    for name in ["a.json", "standard input"] {
        for between in [",", " ,\r\n  "] {
            let file = format!("[\r\n{}\r\n]\r\n", items.join(between));
            assert_eq!(records(name, file).0, items.map(Vec::from));
        }
        assert_eq!(records(name, "[{\"a\":1},2]").0, [&b"{\"a\":1}"[..], b"2"]);
        for object in [items[0], "{\"a\":1}"] {
            assert_eq!(records(name, object.repeat(2)).0, [object.as_bytes(); 2]);
        }
    }
    let cut = read_with(as_records(), "a.json", b"[{\"a\":1},\n{\"a\":");
    assert!(cut.unwrap_err().contains("line 2"));
}

#[test]
fn a_row_of_a_table_keeps_its_quotes_and_inner_line_ends_and_the_header_is_no_record() {
    let rows = [
        "1;\"a;\"\"b\"\"\r\n\r\nc\";x",
        "2; 12\" disc;",
        "3;\"\";y",
        "4;d;z",
        "5;e;z",
    ];
    let table = format!("id;body;tag\r\n{}\r\n", rows.join("\r\n"));
    for (name, file, times) in [
        ("a.csv", table.clone(), 1),
        ("standard input", table.clone(), 1),
        ("a.csv", format!("Report\r\n\r\n{table};;\r\n"), 1),
        ("a.csv", format!("\u{feff}{table}").repeat(2), 2),
    ] {
        let (documents, notes) = records(name, file);
        assert_eq!(
            documents,
            Vec::from_iter(rows.repeat(times).into_iter().map(Vec::from))
        );
        assert!(notes.contains("headers skipped"), "{notes}");
    }
    let (documents, notes) = records("a.csv", rows.join("\n"));
    assert!(documents == rows.map(Vec::from) && notes.contains("no header"));
    let every_line = with(|settings| (settings.records, settings.unit) = (true, Unit::Line));
    assert_eq!(
        read_with(every_line, "a.csv", b"a,b\n\"1,2\n").unwrap().0,
        ["a,b", "\"1,2"]
    );
}

#[test]
fn a_stray_quote_never_joins_records_in_silence() {
    for table in ["id,body\n1,\"a\n2,b\n", "id,body\n1,\"a\n2,\"b\"\n"] {
        let error = read_with(as_records(), "a.csv", table.as_bytes()).unwrap_err();
        assert!(error.contains("line 2: a quote is left open"), "{error}");
        let tabs = table.replace(',', "\t");
        let lines = Vec::from_iter(tabs.lines().skip(1).map(Vec::from));
        assert_eq!(records("a.tsv", &tabs).0, lines);
    }
}

#[test]
fn what_cannot_be_taken_as_it_is_says_so() {
    let file = "{\"a\":\"é\"}\r\n{\"a\":2}\r\n";
    let marked = format!("\u{feff}{file}");
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let cases: [(Vec<u8>, _); 3] = [
        (utf16(&marked), "UTF-16 was converted"),
        (utf16(file), "UTF-16 was converted"),
        (marked.into(), "byte-order marks were dropped"),
    ];
    for (bytes, note) in cases {
        let (documents, notes) = records("a.jsonl", bytes);
        assert!(
            documents == records("a.jsonl", file).0 && notes.contains(note),
            "{notes}"
        );
    }
    let (documents, notes) = records("a.jsonl", "# Exported\n{}\n");
    assert!(documents.len() == 2 && notes.contains("not JSON, taken as records: 1"));
    let table = read_with(as_records(), "a.csv", b"id,body\r1,\"a\nb\"\r");
    assert!(table.unwrap_err().contains("CR alone"));
    let (documents, notes) = records("a.log", "10%\r20%\r\nb\n");
    assert!(documents[0] == b"10%\r20%" && notes.contains("hold a CR"));
    for file in [&b"a\rb\rc\r"[..], b"\x82\xa4user\0\x01\n\x82"] {
        let error = read_with(as_records(), "a.log", file).unwrap_err();
        assert!(error.contains("--format bytes"), "{error}");
    }
}

#[test]
fn a_file_of_a_folder_is_one_record_unless_it_is_a_file_of_rows() {
    let whole: [(_, &[u8]); 4] = [
        ("a.json", b"\xef\xbb\xbf{\r\n \"text\": 1\r\n}\r\n"),
        ("b.json", b"[1,\n2]\n"),
        ("c.xml", b"<a>\ncaf\xe9</a>"),
        ("d", b"\x82\0\0\n\xa4"),
    ];
    let rows: [(_, &[u8]); 4] = [
        ("e.jsonl", b"1\n2\n"),
        ("f.log.1.gz", &gzip(b"3\n4\n")),
        ("g.csv", b"id\n5\n"),
        ("part-0.json", b"{}\n{\"a\":1}\n"),
    ];
    let (documents, notes) = in_folder(as_records(), &[whole, rows].concat());
    assert_eq!(documents[..4], whole.map(|(_, bytes)| bytes));
    assert_eq!(
        documents[4..],
        ["1", "2", "3", "4", "5", "{}", "{\"a\":1}"].map(Vec::from)
    );
    assert!(
        notes.contains("one record each: 4") && notes.contains("for each row: 4"),
        "{notes}"
    );

    for (format, unit, expected) in [
        (Some(Format::Json), Unit::File, ["1", "2"]),
        (None, Unit::Line, ["[1,", "2]"]),
    ] {
        let settings = Settings {
            format,
            unit,
            ..as_records()
        };
        assert_eq!(in_folder(settings, &whole[1..2]).0, expected.map(Vec::from));
    }
}

#[test]
fn as_bytes_every_file_is_one_document_whatever_it_holds() {
    let as_bytes = || with(|settings| settings.format = Some(Format::Bytes));
    let files: [(_, &[u8]); 6] = [
        ("a.csv", b"id,text\r\n1,caf\xe9\r\n\x1a"),
        ("b.gz", &gzip(b"text")),
        ("c", b"\xff\xfe\0\0a\0\0\0"),
        ("d", b"\n"),
        ("e", b"SQLite format 3\0"),
        ("f", b"\0"),
    ];
    let expected = files.map(|(_, bytes)| bytes.to_vec());
    assert_eq!(in_folder(as_bytes(), &files), (expected.into(), "".into()));

    let endless = |reader: &mut Reader, sink: Sink| reader.read_from("a", io::repeat(0), sink);
    let (documents, notes) = collect(as_bytes(), endless);
    assert!(documents[0].len() == MAX_DOCUMENT && notes.contains("cut to the limit"));
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(0), failure_persistence: None, ..Config::default() })]

    #[test]
    fn whatever_row_a_csv_writer_writes_is_one_record(
        texts in prop::collection::vec("[x \",;\t|\r\n]{0,8}", 1..8),
        delimiter in prop::sample::select(b",;\t|".to_vec()),
    ) {
        let row = |cells: [&str; 3]| {
            let mut writer = csv::WriterBuilder::new().delimiter(delimiter).from_writer(Vec::new());
            writer.write_record(cells).unwrap();
            writer.into_inner().unwrap()
        };
        let rows = Vec::from_iter(texts.iter().map(|text| row(["1", text, "5"])));
        let file = [row(["id", "body", "stars"]), rows.concat()].concat();
        let expected = Vec::from_iter(rows.iter().map(|row| row.trim_ascii_end()));
        prop_assert_eq!(records("a.csv", file).0, expected);
    }
}
