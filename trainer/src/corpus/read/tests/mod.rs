//! Files as people save them, each against the documents that were typed into it.

mod packed;
mod records;

use std::io::Write;

use encoding_rs::{ISO_8859_2, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252, WINDOWS_1254};
use flate2::write::GzEncoder;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::*;
use crate::corpus::MAX_DOCUMENT;

const TEXTS: [&str; 3] = [
    "Příliš žluťoučký kůň se napil, a šťastně běžel dál",
    "Řekla: \"Už je čas; pojď\"\na zavřela dveře",
    "Ještě že jsme přišli včas",
];
const CSV: &str = "id,text\n1,\"Příliš žluťoučký kůň se napil, a šťastně běžel dál\"\n\
    2,\"Řekla: \"\"Už je čas; pojď\"\"\na zavřela dveře\"\n3,Ještě že jsme přišli včas\n";

/// The documents and the notes, or else the error.
fn read_with(
    settings: Settings,
    name: &str,
    bytes: &[u8],
) -> Result<(Vec<String>, String), String> {
    let (mut reader, mut documents) = (Reader::new(settings), Vec::new());
    let mut keep = |text: &[u8]| {
        documents.push(String::from_utf8_lossy(text).into_owned());
        Ok(())
    };
    (reader.read_from(name, bytes, &mut keep)).map_err(|error| error.to_string())?;
    Ok((documents, Vec::from_iter(reader.notes.lines()).join("\n")))
}

fn read(name: &str, bytes: impl AsRef<[u8]>) -> (Vec<String>, String) {
    read_with(Settings::default(), name, bytes.as_ref()).unwrap()
}

fn refusal(name: &str, bytes: impl AsRef<[u8]>) -> String {
    read_with(Settings::default(), name, bytes.as_ref()).unwrap_err()
}

fn with(change: impl FnOnce(&mut Settings)) -> Settings {
    let mut settings = Settings::default();
    change(&mut settings);
    settings
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn utf16_without_a_mark_is_read_even_with_control_codes() {
    for text in ["one\u{1f}řádek\u{1f}of fields\n", "a short tëxt\n\u{1a}"] {
        let utf16: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let marked = [&b"\xff\xfe"[..], &utf16].concat();
        let documents = read("a.txt", utf16).0;
        assert!(
            !documents.is_empty() && documents == read("a.txt", marked).0,
            "{text:?}"
        );
    }
}

#[test]
fn a_table_reads_alike_in_every_encoding_and_with_any_line_ends() {
    let marked = format!("\u{feff}{CSV}");
    let utf16 =
        |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect();
    let (front, back) = CSV.as_bytes().split_at(30);
    let files: [Vec<u8>; 11] = [
        marked.clone().into(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(CSV, u16::to_le_bytes),
        WINDOWS_1250.encode(CSV).0.into(),
        ISO_8859_2.encode(CSV).0.into(),
        CSV.replace('\n', "\r\n").into(),
        CSV.replace('\n', "\r\r\n").into(),
        CSV.replace('\n', "\r").into(),
        format!("{CSV}\x1a").into(),
        [gzip(front), gzip(back)].concat(),
    ];
    for (index, file) in files.iter().enumerate() {
        assert_eq!(read("a.CSV", file).0, TEXTS, "file {index}");
    }
}

#[test]
fn a_table_reads_alike_under_any_title_delimiter_and_header() {
    let delimited = |by: &str| {
        let cells = ["id,", "1,", "2,", "3,"].into_iter();
        cells.fold(CSV.to_owned(), |table, cell| {
            table.replace(cell, &cell.replace(',', by))
        })
    };
    let files = [
        delimited(";"),
        delimited("\t"),
        delimited(", "),
        format!("sep=|\n{}", delimited("|")),
        format!("Text\nExported, 3 March\n\n{CSV}"),
        CSV.replace("id,text", "ID, Text "),
        CSV.replace("\n3,", "\n\n,\n \nid,text\n4,\n3,"),
        CSV.trim_end().into(),
    ];
    for file in files {
        assert_eq!(read("a.csv", &file).0, TEXTS, "{file}");
    }
    assert_eq!(read("standard input", CSV).0, TEXTS);
}

#[test]
fn a_table_of_one_column_reads_alike_with_and_without_a_name() {
    let files = [
        "text\n\"a, b\"\n\"c \"\"d\"\"\"\n",
        "\"Text\"\r\n\"a, b\"\r\n\"c \"\"d\"\"\"\r\n",
        "text\na, b\nc \"d\"\n",
    ];
    for file in files {
        let (documents, notes) = read("standard input", file);
        assert_eq!(documents, ["a, b", "c \"d\""]);
        assert!(read("a.csv", file).0 == documents && notes.contains("read as a table"));
    }
    let prose = "Text\n\n\"Yes,\" she said.\n";
    assert_eq!(read("standard input", prose).0, [prose]);
    let other_name = format!("body\n{}", "\"a b\"\n".repeat(9));
    assert!(
        read("standard input", other_name)
            .1
            .contains("look like a table")
    );
}

#[test]
fn files_with_byte_order_marks_joined_read_as_their_clean_twins() {
    let files = [
        ("a.csv", CSV),
        ("a.csv", "\"text\",\"id\"\r\n\"a\",1\r\n"),
        ("a.csv", "text\na\n"),
        ("a.json", "{\n\"text\": \"a\"\n}\n"),
        ("a.txt", "Some\n\nprose\n"),
    ];
    for (name, file) in files {
        let joined = format!("\u{feff}{file}").repeat(2);
        let utf16: Vec<u8> = joined.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let twin = read(name, file.repeat(2));
        assert!(
            read(name, joined) == twin && read(name, utf16) == twin,
            "{file}"
        );
        assert!(!twin.0.contains(&"text".into()));
    }
    // The mark may lie across two blocks, and within a line it is text.
    for len in LOOK_AHEAD - 4..=LOOK_AHEAD {
        let line = "a".repeat(len);
        let (documents, _) = read("a.txt", format!("{line}\n\u{feff}b\u{feff}"));
        assert!(documents == [format!("{line}\nb\u{feff}")], "{len}");
    }
}

#[test]
fn half_a_surrogate_pair_in_another_name_spoils_no_row() {
    let row = r#"{"\ud83d": 1, "post": {"x\ude00": 2, "b\u006fdy": "a"}}"#;
    let nested = with(|settings| settings.field = Some("post.body".into()));
    assert_eq!(
        read_with(nested, "a.jsonl", row.as_bytes()).unwrap().0,
        ["a"]
    );
}

#[test]
fn a_file_without_paragraphs_is_divided_into_lines_whatever_its_size() {
    for count in [24_000, 50_000, 700_000] {
        let file: String = (1..=count).map(|number| format!("{number}\n")).collect();
        let (mut reader, mut summary) = (Reader::new(Settings::default()), Summary::new());
        let mut add = |text: &[u8]| {
            summary.add(text);
            Ok(())
        };
        (reader.read_from("ids.txt", file.as_bytes(), &mut add)).unwrap();
        let summary = reader.divide_if_few(summary);
        assert_eq!(summary.documents(), count);
        assert_eq!(summary.bytes(), file.len() as u64 - count);
    }
}

#[test]
fn one_line_says_how_the_documents_differ_from_the_bytes_and_names_the_flag() {
    let changes = |settings, name, bytes: &[u8]| {
        let mut reader = Reader::new(settings);
        reader.read_from(name, bytes, &mut |_| Ok(())).unwrap();
        reader.notes.changes()
    };
    let by = |unit| with(|settings| settings.unit = unit);
    let packed = gzip(b"a\n");
    let cases: [(_, _, &[u8], _, _); 9] = [
        (
            Unit::Line,
            "a.jsonl",
            b"{\"text\":\"a\"}",
            "field \"text\"",
            "--records",
        ),
        (
            Unit::File,
            "a.json",
            b"[\"a\"]",
            "JSON strings",
            "--records",
        ),
        (
            Unit::File,
            "a.csv",
            b"id,text\n1,a",
            "column \"text\"",
            "--records",
        ),
        (Unit::Line, "a.txt", b"caf\xe9\n", "code page", "--records"),
        (
            Unit::File,
            "a.txt",
            b"\xff\xfea\0",
            "UTF-16",
            "--format bytes",
        ),
        (
            Unit::File,
            "a.txt",
            b"a\r\nb",
            "line ends",
            "--format bytes",
        ),
        (
            Unit::File,
            "a.txt",
            b"\xef\xbb\xbfa",
            "byte-order",
            "--format bytes",
        ),
        (
            Unit::File,
            "a.txt.gz",
            &packed,
            "unpacked",
            "--format bytes",
        ),
        (
            Unit::Paragraph,
            "a.txt",
            b"a\n\n\nb",
            "paragraphs",
            "--format bytes",
        ),
    ];
    for (unit, name, bytes, what, flag) in cases {
        let line = changes(by(unit), name, bytes).unwrap();
        assert!(line.contains(what) && line.contains(flag), "{line}");
    }
    assert_eq!(changes(by(Unit::File), "a.txt", "café\n".as_bytes()), None);
    assert_eq!(changes(by(Unit::Line), "a.txt", b"a\r\nb\r\n"), None);
    assert_eq!(changes(by(Unit::Paragraph), "a.txt", b"a\n\nb\n\n"), None);
}

#[test]
fn quotes_and_commas_are_text_in_tables_that_do_not_quote() {
    let texts = ["\"Yes,\" she said", "a 12\" disc", "\"Open", "end"];
    let rows: String = texts.iter().map(|text| format!("7\t{text}\n")).collect();
    assert_eq!(read("a.tsv", format!("id\ttext\n{rows}")).0, texts);
    assert_eq!(
        read("a.csv", format!("text\n{}", texts.join("\n"))).0,
        texts
    );
}

#[test]
fn a_column_is_found_by_its_number_and_never_by_a_cell_of_data() {
    let table = "id,kind,body\n1,text,one\n2,text,two\n";
    assert!(refusal("a.csv", table).contains("choose one of id, kind, body with --field"));
    assert!(refusal("a.csv", "Text,TEXT\na,b\n").contains("several columns"));
    let by_number = with(|settings| settings.field = Some("2".into()));
    let (documents, _) = read_with(by_number, "a.csv", b"1,one\n2,two\n").unwrap();
    assert_eq!(documents, ["one", "two"]);
}

#[test]
fn json_reads_alike_as_lines_as_an_array_and_indented() {
    let objects = TEXTS.map(|text| serde_json::json!({"tags": ["]", {"}": "\\"}], "Text": text}));
    let files = [
        objects
            .each_ref()
            .map(|row| format!("\u{feff}{row}\n\n"))
            .concat(),
        objects.each_ref().map(|row| format!("{row:#}\n")).concat(),
        format!("{:#}", serde_json::json!(objects)),
        serde_json::json!(TEXTS).to_string(),
    ];
    for file in files {
        assert_eq!(read("a.json.gz", gzip(file.as_bytes())).0, TEXTS, "{file}");
        assert_eq!(read("standard input", &file).0, TEXTS, "{file}");
    }
    let nested = with(|settings| settings.field = Some("post.body".into()));
    let file = b"{\"post\": {\"body\": \"a\"},\n\"id\": 1}{\"post\": [{\"body\": \"b\"}, {\"body\": \"c\"}]}";
    assert_eq!(
        read_with(nested, "a.json", file).unwrap().0,
        ["a", "b", "c"]
    );
    assert!(
        refusal("a.jsonl", "[\"id\", \"a\"]\n[\"id\", \"b\"]").contains("line 2: more follows")
    );
}

#[test]
fn what_python_writes_in_other_fields_spoils_no_row() {
    let deep = format!("{}{}", "[".repeat(999), "]".repeat(999));
    let rows = [
        r#"{"a": NaN, "b": [Infinity, -Infinity], "text": "\\\" NaN"}"#,
        r#"{"text": NaN}"#,
        &format!(r#"{{"a": 1e999, "b": "\ud83d", "c": {deep}, "text": "b"}}"#),
    ];
    for file in [rows.join("\n"), format!("[{}]", rows.join(",\n"))] {
        let (documents, notes) = read("standard input", file);
        assert_eq!(documents, ["\\\" NaN", "b"]);
        assert!(notes.contains("empty rows skipped: 1"), "{notes}");
    }
    assert!(refusal("a.jsonl", r#"{"text": "\ud83d"}"#).contains("surrogate"));
    assert!(refusal("a.jsonl", format!(r#"{{"text": {deep}}}"#)).contains("levels deep"));
    assert!(refusal("standard input", "{\"text\" 1}\n{\"text\": \"a\"}").contains("line 1"));
}

#[test]
fn a_list_inside_one_object_may_run_over_many_lines() {
    let rows = vec![r#"{"text": "a"}"#; 10_000].join(",\n");
    let nested = with(|settings| settings.field = Some("rows.text".into()));
    let file = format!("{{\"rows\": [\n{rows}]}}");
    let (documents, _) = read_with(nested, "a.json", file.as_bytes()).unwrap();
    assert_eq!(documents.len(), 10_000);
}

#[test]
fn paragraphs_are_the_same_however_they_are_spaced() {
    let expected = ["a\n b \n\n", "c\n\n"];
    for file in ["a\n b \n\nc", "\na\n b \n \n\n\nc\n\n\t\n"] {
        let settings = with(|settings| settings.unit = Unit::Paragraph);
        let (documents, _) = read_with(settings, "a.txt", file.as_bytes()).unwrap();
        assert_eq!(documents, expected);
        assert!(plain::paragraphs(file.as_bytes()).eq(expected.map(Vec::from)));
    }
}

#[test]
fn an_archive_is_refused_and_doubtful_input_is_counted() {
    let archive = format!("{:\0<257}{:\0<255}Some text.", "a.txt", "ustar");
    assert!(refusal("a.tar.gz", gzip(archive.as_bytes())).contains("tar archive"));
    assert!(read("a.txt", "a\0\0\0b").1.contains("look binary"));
    let (_, notes) = read("a.csv", "id,text,stars\n1,a,5\n2,b\n3,c,4\n");
    assert!(
        notes.contains("too few cells: 1 (a.csv, line 3)"),
        "{notes}"
    );
}

#[test]
fn a_broken_row_is_named_by_its_line_whether_it_stops_the_reading_or_is_skipped() {
    let files = [
        (
            "a.jsonl",
            "{\"text\":\"a\"}\n\n{\"text\":\"b\n{\"text\":\"c\"}\n",
        ),
        (
            "a.jsonl",
            "{\"text\":\"a\"}\n\n{\"body\":\"b\"}\n{\"text\":\"c\"}\n",
        ),
        (
            "a.jsonl",
            "{\"text\":\"a\"}\n\n{\"text\":7}\n{\"text\":\"c\"}\n",
        ),
        ("a.json", "[{\"text\":\"a\"},\n{\n\"text\" \"b\"},\n\"c\"]"),
        ("a.csv", "id,text\n1,a\n2,b,b\n3,c\n"),
        ("a.csv", "id,text\n1,a\n2\n3,c\n"),
        ("a.csv", "id,text\n1,a\n2,\"b\"b\n3,c\n"),
    ];
    for (name, file) in files {
        assert!(
            refusal(name, file).starts_with(&format!("{name}: line 3: ")),
            "{file}"
        );
        let lenient = with(|settings| settings.skip_broken = true);
        let (documents, notes) = read_with(lenient, name, file.as_bytes()).unwrap();
        assert_eq!(documents, ["a", "c"]);
        assert!(
            notes.contains(&format!("broken rows skipped: 1 ({name}, line 3)")),
            "{notes}"
        );
    }
}

#[test]
fn a_file_that_stops_short_is_refused() {
    assert!(refusal("a.csv", "id,text\n1,\"a\n2,\"b\"\n").contains("line 2: a quote is left open"));
    assert!(refusal("a.csv", "id,text\n1,\"a").contains("line 2: a quote is left open"));
    assert!(refusal("a.json", "[\"a\",\n\"b\",").contains("ends before its array"));
    assert!(refusal("a.json", "[\"a\",\n{\"text\":").contains("line 2"));
    let packed = gzip(CSV.as_bytes());
    assert!(refusal("a.csv.gz", &packed[..packed.len() - 3]).contains("gzip"));
    assert!(refusal("a.csv.gz", &packed[..packed.len() / 2]).contains("gzip"));
    assert!(refusal("a.csv.gz", [&packed[..], b"4,more\n"].concat()).contains("gzip"));
}

#[test]
fn a_code_page_is_guessed_and_named_however_late_it_shows() {
    let ascii = "and so on\n".repeat(20_000);
    let cases = [
        (
            WINDOWS_1252,
            "That will be £5 for the coffee, and you can pay at the door.",
        ),
        (WINDOWS_1252, "Die Straße ist für größere Wagen nicht frei."),
        (
            WINDOWS_1254,
            "Yarın sabah için bir değişiklik yok, lütfen dışarıda bekleyin.",
        ),
        (
            WINDOWS_1251,
            "Поезд уходит в шесть часов, и в нём можно поспать.",
        ),
    ];
    for (encoding, text) in cases {
        for text in [text.to_owned(), format!("{ascii}{text}")] {
            let (documents, notes) = read("a.txt", encoding.encode(&text).0);
            assert!(documents == [text], "{notes}");
            assert!(notes.contains(encoding.name()), "{notes}");
        }
    }
    let told = with(|settings| settings.encoding = Some(WINDOWS_1251));
    assert_eq!(
        read_with(told, "a.txt", b"caf\xe9"),
        Ok((vec!["cafй".into()], "".into()))
    );
}

#[test]
fn a_huge_file_is_cut_at_paragraph_ends_and_loses_no_byte() {
    let paragraph =
        |number: usize| format!("Paragraph {number}.\n{}\n\n", "ž".repeat(number % 900));
    let paragraphs: Vec<_> = (0..10_000).map(paragraph).collect();
    let (documents, notes) = read("a.txt", paragraphs.concat().replace('\n', "\r\n"));
    assert!(documents == paragraphs && notes.contains("over 4 MiB"));

    let endless = "€".repeat(MAX_DOCUMENT / 2);
    let (documents, _) = read("a.txt", &endless);
    assert!(documents.len() > 100 && documents.concat() == endless);
}

#[test]
fn an_overlong_document_is_cut_and_an_endless_row_is_refused() {
    let (documents, notes) = read("a.jsonl", format!("\"{}\"", "a".repeat(MAX_DOCUMENT + 1)));
    assert!(documents[0].len() == MAX_DOCUMENT && notes.contains("cut to the limit"));
    for (name, start) in [("a.jsonl", "{\""), ("a.json", "[\""), ("a.csv", "text\n\"")] {
        let endless = start.as_bytes().chain(io::repeat(b'a'));
        let result = Reader::new(Settings::default()).read_from(name, endless, &mut |_| Ok(()));
        assert!(result.unwrap_err().to_string().contains("limit of 32 MiB"));
    }
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(0), failure_persistence: None, ..Config::default() })]

    #[test]
    fn whatever_a_csv_writer_writes_comes_back(
        texts in prop::collection::vec("[ \",;]?[xé][x \",;\t|\n]{0,8}", 1..8),
        delimiter in prop::sample::select(b",;\t|".to_vec()),
    ) {
        let mut writer = csv::WriterBuilder::new().delimiter(delimiter).from_writer(Vec::new());
        writer.write_record(["id", "text", "stars"]).unwrap();
        texts.iter().for_each(|text| writer.write_record(["1", text, "5"]).unwrap());
        prop_assert_eq!(read("a.csv", writer.into_inner().unwrap()).0, texts);
    }
}
