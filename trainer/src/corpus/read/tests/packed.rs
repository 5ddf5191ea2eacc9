//! Compressed inputs against their content, and the files that are named rather than read.

use bzip2::write::BzEncoder;
use lzma_rust2::{XzOptions, XzWriter};
use ruzstd::encoding::{CompressionLevel, compress_to_vec};
use syllabary::frame;

use super::*;

type Pack = fn(&[u8]) -> Vec<u8>;

const PACKERS: [(&str, Pack); 5] = [
    ("gz", gzip),
    ("zst", |bytes| {
        compress_to_vec(bytes, CompressionLevel::Fastest)
    }),
    ("xz", |bytes| {
        let mut writer = XzWriter::new(Vec::new(), XzOptions::with_preset(0)).unwrap();
        writer.write_all(bytes).unwrap();
        writer.finish().unwrap()
    }),
    ("bz2", |bytes| {
        let mut writer = BzEncoder::new(Vec::new(), bzip2::Compression::fast());
        writer.write_all(bytes).unwrap();
        writer.finish().unwrap()
    }),
    ("syl", |bytes| {
        let mut writer = frame::Writer::new(Vec::new());
        writer.write_all(bytes).unwrap();
        writer.finish().unwrap()
    }),
];

#[test]
fn every_compressed_format_is_read_through_all_its_members() {
    for (suffix, pack) in PACKERS {
        // Bare strings are known as JSON by the name alone.
        let file = [pack(b"\"a\"\n\"b"), pack(b""), pack(b"\"\n\"c\"\n")].concat();
        assert_eq!(
            read(&format!("rows.jsonl.{suffix}"), file).0,
            ["a", "b", "c"]
        );
        assert_eq!(
            read("standard input", pack(CSV.as_bytes())).0,
            TEXTS,
            "{suffix}"
        );
    }
    assert_eq!(read("a.txt", "BZh9 is no bzip2").0, ["BZh9 is no bzip2"]);
}

#[test]
fn zeros_after_a_member_are_padding() {
    for (suffix, pack) in &PACKERS[..4] {
        for zeros in [1, 511, 20_000] {
            let padded = [pack(b"\"a\"\n"), vec![0; zeros]].concat().repeat(2);
            assert_eq!(read(&format!("a.jsonl.{suffix}"), padded).0, ["a", "a"]);
        }
    }
}

#[test]
fn compressed_data_that_is_cut_altered_or_followed_is_never_misread() {
    for (suffix, pack) in PACKERS {
        let (name, packed) = (format!("a.csv.{suffix}"), pack(CSV.as_bytes()));
        for at in 10..packed.len() {
            assert!(
                refusal(&name, &packed[..at]).contains("is cut"),
                "{name} {at}"
            );
            let mut altered = packed.clone();
            altered[at] ^= 0x10;
            let result = read_with(Settings::default(), &name, &altered);
            assert!(result.is_err() || result.unwrap().0 == TEXTS, "{name} {at}");
        }
        let followed = [&packed[..], b"\0\x004,more text\n"].concat();
        assert!(refusal(&name, followed).contains("followed by"), "{name}");
    }
}

#[test]
fn a_zstd_frame_may_be_one_to_skip_and_says_what_it_lacks() {
    let skipped = b"\x50\x2a\x4d\x18\x02\0\0\0xy";
    // No checksum, a window of 1 KiB, and a last block of one stored byte.
    let frame = b"\x28\xb5\x2f\xfd\x00\x00\x09\0\0a";
    assert_eq!(
        read("a.zst", [&skipped[..], frame, skipped].concat()).0,
        ["a"]
    );
    assert!(refusal("a.zst", &skipped[..9]).contains("is cut"));
    assert!(refusal("a.zst", b"\x28\xb5\x2f\xfd\x00\xa8\x09\0\0a").contains("window"));
    assert!(refusal("a.zst", b"\x28\xb5\x2f\xfd\x01\x00\x07\x09\0\0a").contains("dictionary"));
}

#[test]
fn a_container_is_named_with_a_way_to_get_its_text() {
    let cases: [(&[u8], _, _); 5] = [
        (b"PAR1\x15\x04", "Parquet", "duckdb"),
        (b"SQLite format 3\0", "SQLite", "sqlite3 -json"),
        (b"PK\x03\x04\x14\0xl/workbook.xml", "xlsx", "CSV"),
        (b"PK\x03\x04\x14\0a.txt", "zip archive", "unpack"),
        (b"%PDF-1.4\n", "PDF", "pdftotext"),
    ];
    for (start, kind, way) in cases {
        // However much text follows, and whatever the flags.
        let file = [start, CSV.repeat(99).as_bytes()].concat();
        for records in [false, true] {
            let settings = with(|settings| settings.records = records);
            let error = read_with(settings, "export", &file).unwrap_err();
            assert!(error.contains(kind) && error.contains(way), "{error}");
        }
    }
    assert_eq!(read("a.txt", "PAR1 is a gene").0, ["PAR1 is a gene"]);
}
