//! The sizes of frames at the default settings, each after a checked round trip.

use std::io::{Read, Write};
use std::path::Path;

use anyhow::{Result, ensure};
use syllabary::frame::{Reader, WriteOptions, Writer};
use syllabary::{Dictionary, Method};
use syllabary_core::languages::LANGUAGES;
use syllabary_tests::saved;

use super::Subject;
use super::speed::filter;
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
        if self.count == 0 {
            return String::new();
        }
        let ratio = self.size as f64 / self.reference as f64;
        format!("{ratio:.3} ({}/{})", self.over, self.count)
    }
}

/// Each size class of `dev`, which is empty if the language lacks it, and then the other source.
fn sets(language: &Path) -> Result<Vec<Vec<Vec<u8>>>> {
    let class = |class| match language.join(format!("dev/{class}.jsonl")).exists() {
        true => corpus::dev(language, class, None),
        false => Ok(Vec::new()),
    };
    let other = corpus::other_source(language);
    CLASSES.map(class).into_iter().chain([other]).collect()
}

pub fn languages(corpora: &Path) -> Result<Table> {
    let headings = [
        &["auto / balanced (over 1%)"],
        &CLASSES[..],
        &["other source"],
    ];
    let mut table = Table::new(&headings.concat());
    for language in LANGUAGES {
        let mut right = WriteOptions::default();
        right.method = Some(Method::BALANCED);
        let newest = format!("{}-{}", language.code, language.versions);
        right.dictionaries = vec![Dictionary::builtin(&newest)?];
        let mut row = vec![newest];
        for texts in sets(&corpora.join(language.code))? {
            let mut tally = Tally::default();
            for text in texts {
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
    for language in LANGUAGES {
        let sets = sets(&corpora.join(language.code))?;
        let pages = saved::code_pages(language.code);
        for page in (pages.iter().map(Some)).chain(pages.is_empty().then_some(None)) {
            let mut tallies = forms.map(|_| Tally::default());
            for texts in &sets {
                let mut bytes = 0;
                for text in texts {
                    let (text, forms) = saved_forms(str::from_utf8(text)?, page.copied());
                    let twin = auto(text.as_bytes())?;
                    for (tally, saved) in tallies.iter_mut().zip(forms) {
                        tally.add(auto(&saved)?, twin, 3, 8);
                    }
                    bytes += text.len();
                    if bytes > TWIN_BYTES {
                        break;
                    }
                }
            }
            let name = format!("{} {}", language.code, page.unwrap_or(&""));
            table.row([name].into_iter().chain(tallies.iter().map(Tally::cell)));
        }
    }
    Ok(table)
}

/// As much of `text` as the code page can hold, and the forms in which programs save that.
fn saved_forms(text: &str, page: Option<&str>) -> (String, Vec<Vec<u8>>) {
    let crlf = format!("{text}\n").replace('\n', "\r\n");
    let (crlf, in_page) = match page.map(|page| saved::in_code_page(page, &crlf)) {
        Some((kept, bytes)) => (kept, Some(bytes)),
        None => (crlf, None),
    };
    let (text, notepad) = (crlf.replace("\r\n", "\n"), format!("\u{feff}{crlf}"));
    let mut forms = vec![
        crlf.into(),
        format!("\u{feff}{text}").into(),
        notepad.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
    ];
    forms.extend(in_page);
    (text, forms)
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
