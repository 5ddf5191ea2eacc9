//! The trainer's readers, on any bytes: a kind of file, flags, then its content.
#![no_main]

use std::io;

use libfuzzer_sys::fuzz_target;
use syllabary_trainer::Summary;
use syllabary_trainer::corpus::read::{Encoding, Reader, Settings, Unit};
use xxhash_rust::xxh3::xxh3_64;

/// Gzip expands a thousand times, and the reader streams for as long as it is let.
const MAX_BYTES: usize = 1 << 20;

fuzz_target!(|input: &[u8]| {
    let [kind, flags, content @ ..] = input else {
        return;
    };
    match syllabary_fuzz::FILE_NAMES.get(usize::from(kind & 7)) {
        Some(name) => read_documents(name, *flags, content),
        None => read_summary(content),
    }
});

fn read_documents(name: &str, flags: u8, content: &[u8]) {
    let choice = |shift: u8| usize::from(flags >> shift & 3);
    let mut reader = Reader::new(Settings {
        unit: [Unit::File, Unit::Line, Unit::Paragraph, Unit::File][choice(0)],
        field: [None, None, Some("body"), Some("a.b")][choice(2)].map(String::from),
        encoding: Encoding::for_label(["", "utf-8", "utf-16le", "shift_jis"][choice(4)].as_bytes()),
        language: (flags & 0x40 != 0).then(|| "cs".into()),
        skip_broken: flags & 0x80 != 0,
        ..Settings::default()
    });
    let (mut summary, mut bytes) = (Summary::new(), 0);
    let result = reader.read_from(name, content, &mut |document| {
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
    reader.divide_if_few(summary);
    reader.notes.lines().for_each(drop);
}

/// Reaches past the checksum. What loads must also merge, and be saved again.
fn read_summary(body: &[u8]) {
    if let Ok(mut summary) = Summary::from_bytes(&[body, &xxh3_64(body).to_le_bytes()].concat()) {
        summary.merge(summary.clone());
        summary.add("one more");
        assert!(Summary::from_bytes(&summary.to_bytes()).unwrap() == summary);
    }
}
