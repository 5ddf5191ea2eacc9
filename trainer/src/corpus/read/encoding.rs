//! Tells text from binary data, and one encoding from another.

use std::cell::OnceCell;
use std::fs::File;
use std::io;
use std::path::PathBuf;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use rustc_hash::FxHashMap;
use syllabary_core::languages::{LANGUAGES, Language};
use syllabary_core::text::encoding::{ByteOrder, Evidence, Utf16, is_mostly_utf8, utf16};

use super::unpack::Unpacked;
use super::{LOOK_AHEAD, Settings, look_ahead};
use crate::corpus::language;

/// With fewer bytes beyond ASCII than this, a file's own evidence is weak.
const ENOUGH_EVIDENCE: usize = 200;

/// What the first bytes of a file show.
pub(super) struct Start {
    /// `None` leaves the choice to the first bytes beyond ASCII.
    pub encoding: Option<&'static Encoding>,
    pub guessed: bool,
    pub binary: bool,
}

/// A byte-order mark outranks what the user has chosen, and that outranks a guess.
pub(super) fn from_start(head: &[u8], settings: &Settings) -> io::Result<Start> {
    if head.starts_with(b"\xff\xfe\0\0") || head.starts_with(b"\0\0\xfe\xff") {
        return Err(io::Error::other(
            "UTF-32 is not read; save the file as UTF-8, or take it as it is with --format bytes",
        ));
    }
    let known = (Encoding::for_bom(head).map(|(marked, _)| marked)).or(settings.encoding);
    // Binary records have zeros too, but machine-made text is mostly ASCII.
    let enough = match settings.records {
        true => Evidence::Strong,
        false => Evidence::Fair,
    };
    let encoding = known.or_else(|| unmarked_utf16(head, enough));
    let binary = match encoding {
        Some(wide) if !wide.is_ascii_compatible() => is_binary(wide.decode(head).0.as_bytes()),
        _ => is_binary(head),
    };
    Ok(Start {
        encoding,
        guessed: known != encoding,
        binary,
    })
}

fn unmarked_utf16(head: &[u8], enough: Evidence) -> Option<&'static Encoding> {
    let Utf16 {
        order, evidence, ..
    } = utf16(head)?;
    (head.len().is_multiple_of(2) && evidence >= enough).then_some(match order {
        ByteOrder::Little => UTF_16LE,
        ByteOrder::Big => UTF_16BE,
    })
}

/// A stray control character does not make text binary.
fn is_binary(head: &[u8]) -> bool {
    let count = |test: fn(&u8) -> bool| head.iter().filter(|byte| test(byte)).count();
    let controls = count(|byte| matches!(byte, 0..=6 | 14..=25 | 28..=31));
    count(|byte| *byte == 0) * 1000 > head.len()
        || (controls * 50 > head.len() && !is_mostly_utf8(head))
}

/// What helps to guess a code page, besides the text itself.
#[derive(Clone, Copy)]
pub(super) struct Hints<'a> {
    pub language: Option<&'a str>,
    pub neighbours: Option<&'a Neighbours<'a>>,
}

impl Hints<'_> {
    /// The encoding of `text`, which is some ASCII-compatible one.
    pub fn guess(self, text: &[u8]) -> &'static Encoding {
        if is_mostly_utf8(text) {
            return UTF_8;
        }
        let weak = text.iter().filter(|byte| !byte.is_ascii()).count() < ENOUGH_EVIDENCE;
        let pooled = self.neighbours.filter(|_| weak).and_then(|neighbours| {
            *(neighbours.guess).get_or_init(|| neighbours.code_page(self.language))
        });
        pooled.unwrap_or_else(|| code_page(text, self.language))
    }
}

fn code_page(text: &[u8], language: Option<&str>) -> &'static Encoding {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(text, false);
    // The detector takes its hint as a country's domain.
    let guess = |language: Option<&str>| {
        let domain = language.and_then(|tag| Language::find(tag)?.domain);
        detector.guess(domain.map(str::as_bytes), Utf8Detection::Deny)
    };
    // The first language that the text is recognised as, when it is read as that language's.
    let recognised = |text: &[u8]| {
        let mut readings = FxHashMap::default();
        LANGUAGES.iter().map(|known| known.code).find(|&code| {
            let encoding = guess(Some(code));
            let read = || {
                let (decoded, _) = encoding.decode_without_bom_handling(text);
                language::recognise([decoded.as_bytes()])
            };
            *readings.entry(encoding).or_insert_with(read) == Some(code)
        })
    };
    // The lines in doubt may be in another language than those around them.
    let lines = text.split_inclusive(|&byte| byte == b'\n');
    let in_doubt: Vec<_> = lines.filter(|line| !line.is_ascii()).collect();
    guess(
        language
            .or_else(|| recognised(&in_doubt.concat()))
            .or_else(|| recognised(text)),
    )
}

/// The files of one folder. A short file is too little to guess an encoding from, but the files of
/// a folder usually share one.
pub(super) struct Neighbours<'a> {
    files: &'a [PathBuf],
    guess: OnceCell<Option<&'static Encoding>>,
}

impl<'a> Neighbours<'a> {
    pub fn new(files: &'a [PathBuf]) -> Self {
        let guess = OnceCell::new();
        Self { files, guess }
    }

    fn code_page(&self, language: Option<&str>) -> Option<&'static Encoding> {
        // A file that cannot be read is reported when its own turn comes.
        let head = |path| {
            Some(
                look_ahead(
                    Unpacked::new(File::open(path).ok()?, &Default::default()).ok()?,
                    4096,
                )
                .ok()?
                .0,
            )
        };
        let mut pooled = Vec::new();
        for head in self.files.iter().take(10_000).filter_map(head) {
            if !is_binary(&head) && !is_mostly_utf8(&head) {
                pooled.extend(head.into_iter().chain([b'\n']));
            }
            if pooled.len() > LOOK_AHEAD {
                break;
            }
        }
        (!pooled.is_empty()).then(|| code_page(&pooled, language))
    }
}
