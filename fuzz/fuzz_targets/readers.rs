//! The trainer's readers, on any bytes: a kind of file with a way to read it, flags, then its
//! content.
#![no_main]

use std::io;

use libfuzzer_sys::fuzz_target;
use syllabary_trainer::Summary;
use syllabary_trainer::corpus::read::{Encoding, Format, Reader, Settings, Unit};
use xxhash_rust::xxh3::xxh3_64;

/// Compressed input expands a thousand times and more, and the reader streams for as long as it is let.
const MAX_BYTES: usize = 1 << 20;

fuzz_target!(|input: &[u8]| {
    let [kind, flags, content @ ..] = input else {
        return;
    };
    match syllabary_fuzz::FILE_NAMES.get(usize::from(kind & 7)) {
        Some(name) => read_documents(name, kind >> 3, *flags, content),
        None => read_summary(content),
    }
});

fn read_documents(name: &str, way: u8, flags: u8, content: &[u8]) {
    let choice = |shift: u8| usize::from(flags >> shift & 3);
    let (records, as_bytes) = (way & 1 != 0, way & 2 != 0);
    let mut reader = Reader::new(Settings {
        records,
        format: as_bytes.then_some(Format::Bytes),
        unit: [Unit::File, Unit::Line, Unit::Paragraph, Unit::File][choice(0)],
        field: [None, None, Some("body"), Some("a.b")][choice(2)].map(String::from),
        encoding: Encoding::for_label(["", "utf-8", "utf-16le", "shift_jis"][choice(4)].as_bytes())
            .filter(|_| !records),
        language: (flags & 0x40 != 0).then(|| "cs".into()),
        skip_broken: flags & 0x80 != 0,
        ..Settings::default()
    });
    let (mut summary, mut bytes) = (Summary::new(), 0);
    let mut taken = Vec::new();
    let result = reader.read_from(name, content, &mut |document| {
        taken.push(document.to_vec());
        summary.add(document);
        bytes += document.len() + 1;
        (bytes < MAX_BYTES)
            .then_some(())
            .ok_or(io::ErrorKind::FileTooLarge.into())
    });
    if let Err(error) = result {
        let message = error.to_string();
        assert!(message.starts_with(name), "{message:?} names no file");
    }
    if as_bytes {
        assert!(taken.concat() == content);
    } else if records && content.is_ascii() && is_plain(content) {
        assert!(stand_in_order(&taken, content), "a record was altered");
    }
    reader.divide_if_few(summary);
    reader.notes.lines().for_each(drop);
}

/// Whether ASCII bytes are surely neither UTF-16 nor compressed.
fn is_plain(content: &[u8]) -> bool {
    !content.contains(&0) && !content.starts_with(b"BZh") && content.get(1..4) != Some(b"*M\x18")
}

/// Whether each record is a run of `content`, after the one before it.
fn stand_in_order(records: &[Vec<u8>], mut content: &[u8]) -> bool {
    records.iter().all(|record| {
        let found = content.windows(record.len()).position(|run| run == record);
        found
            .map(|at| content = &content[at + record.len()..])
            .is_some()
    })
}

/// Reaches past the checksum. What loads must also merge, and be saved again.
fn read_summary(body: &[u8]) {
    if let Ok(mut summary) = Summary::from_bytes(&[body, &xxh3_64(body).to_le_bytes()].concat()) {
        summary.merge(summary.clone());
        summary.add("one more");
        assert!(Summary::from_bytes(&summary.to_bytes()).unwrap().to_bytes() == summary.to_bytes());
    }
}
