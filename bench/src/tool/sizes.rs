//! The sizes of frames at the default settings, each after a checked round trip.

use std::io::{Read, Write};
use std::path::Path;

use anyhow::{Result, ensure};
use encoding_rs::{WINDOWS_1250, WINDOWS_1252, WINDOWS_1254};
use syllabary::frame::{Reader, WriteOptions, Writer};
use syllabary::{Dictionary, Method};

use super::speed::filter;
use super::{LANGUAGES, Subject};
use crate::corpus::{self, CLASSES};
use crate::table::Table;

/// Of each size class, the twins take documents up to this many bytes in all.
const TWIN_BYTES: usize = 60_000;

fn framed(text: &[u8], options: &WriteOptions) -> Result<usize> {
    let mut writer = Writer::with_options(Vec::new(), options)?;
    writer.write_all(text)?;
    let frame = writer.finish()?;
    let mut restored = Vec::new();
    Reader::new(&frame[..]).read_to_end(&mut restored)?;
    ensure!(restored == text, "a frame lost data");
    Ok(frame.len())
}

fn auto(text: &[u8]) -> Result<usize> {
    framed(text, &WriteOptions::default())
}

/// Sizes beside their references, and how many pass the reference by more than is allowed.
#[derive(Default)]
struct Tally {
    count: usize,
    over: usize,
    size: usize,
    reference: usize,
}

impl Tally {
    fn add(&mut self, size: usize, reference: usize, percent: usize, bytes: usize) {
        self.count += 1;
        self.over += usize::from(100 * size > (100 + percent) * reference + 100 * bytes);
        self.size += size;
        self.reference += reference;
    }

    fn cell(&self) -> String {
        let ratio = self.size as f64 / self.reference as f64;
        format!("{ratio:.3} ({}/{})", self.over, self.count)
    }
}

pub fn languages(corpora: &Path) -> Result<Table> {
    let mut table = Table::new(&[&["auto / balanced (over 1%)"], &CLASSES[..]].concat());
    for language in LANGUAGES {
        let mut right = WriteOptions::default();
        right.method = Some(Method::BALANCED);
        right.dictionaries = vec![Dictionary::builtin(language)?];
        let mut row = vec![language.to_string()];
        for class in CLASSES {
            let mut tally = Tally::default();
            for text in corpus::dev(&corpora.join(language), class, None)? {
                tally.add(auto(&text)?, framed(&text, &right)?, 1, 0);
            }
            row.push(tally.cell());
        }
        table.row(row);
    }
    Ok(table)
}

pub fn twins(corpora: &Path) -> Result<Table> {
    let forms = [
        "CRLF",
        "BOM",
        "UTF-16LE, BOM, CRLF",
        "UTF-16BE",
        "code page, CRLF",
    ];
    let mut table = Table::new(&[&["saved / UTF-8 (over 3% + 8)"], &forms[..]].concat());
    let pages = [WINDOWS_1252, WINDOWS_1250, WINDOWS_1252, WINDOWS_1254];
    for (language, page) in LANGUAGES.into_iter().zip(pages) {
        let mut tallies = forms.map(|_| Tally::default());
        for class in CLASSES {
            let mut bytes = 0;
            for text in corpus::dev(&corpora.join(language), class, None)? {
                let mut text = String::from_utf8(text)?;
                text.retain(|character| !page.encode(character.encode_utf8(&mut [0; 4])).2);
                text.push('\n');
                let crlf = text.replace('\n', "\r\n");
                let notepad = format!("\u{feff}{crlf}");
                let saved: [Vec<u8>; 5] = [
                    crlf.clone().into(),
                    format!("\u{feff}{text}").into(),
                    notepad.encode_utf16().flat_map(u16::to_le_bytes).collect(),
                    text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
                    page.encode(&crlf).0.into(),
                ];
                let twin = auto(text.as_bytes())?;
                for (tally, saved) in tallies.iter_mut().zip(saved) {
                    tally.add(auto(&saved)?, twin, 3, 8);
                }
                bytes += text.len();
                if bytes > TWIN_BYTES {
                    break;
                }
            }
        }
        table.row(
            [language.into()]
                .into_iter()
                .chain(tallies.iter().map(Tally::cell)),
        );
    }
    Ok(table)
}

pub fn files(subjects: &[Subject]) -> Result<Table> {
    let mut table = Table::new(&["file", "bytes", "syl", "gzip -9", "ratio (over 1% + 16)"]);
    for (name, text) in subjects {
        let (size, gzip) = (auto(text)?, filter("gzip", &["-9"], text)?.0.len());
        let mut tally = Tally::default();
        tally.add(size, gzip, 1, 16);
        let [len, size, gzip] = [text.len(), size, gzip].map(|len| len.to_string());
        table.row([name.clone(), len, size, gzip, tally.cell()]);
    }
    Ok(table)
}
