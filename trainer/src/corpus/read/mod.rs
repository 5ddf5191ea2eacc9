//! Reads documents from files as people really save them.
//!
//! Every input takes one path: gunzip, decode to UTF-8 with plain line ends, then divide by its
//! format. All of it streams. Whatever is guessed, cut or left out goes into the [`Notes`].

mod decode;
mod encoding;
mod folder;
mod json;
mod notes;
mod plain;
mod rows;
mod table;
#[cfg(test)]
mod tests;

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::Path;

pub use encoding_rs::Encoding;
use flate2::read::MultiGzDecoder;

use super::Summary;
use decode::Decoded;
use encoding::Hints;
pub use notes::Notes;
use rows::Rows;

/// How much of an input is looked at to tell its encoding and its format.
const LOOK_AHEAD: usize = 64 << 10;
/// With fewer text files than this, too few are left to learn from once some are held out.
const FEWEST_FILES: usize = 5;

/// How a file is divided into documents.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// Plain text.
    Text,
    /// JSON Lines, or a JSON array.
    Json,
    /// A table whose delimiter is found from its header.
    Csv,
    /// A table whose delimiter is the tab, unless its header shows another.
    Tsv,
}

/// What makes one document of plain text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Unit {
    /// The whole file, if it is within the limit.
    #[default]
    File,
    /// The text up to an empty line.
    Paragraph,
    /// A line.
    Line,
}

/// What the user has said of the input. Whatever is `None` is found out.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    /// The format of every file.
    pub format: Option<Format>,
    /// What makes one document of plain text.
    pub unit: Unit,
    /// The field or column that holds the text; `text` by default.
    pub field: Option<String>,
    /// The encoding of every file that has no byte-order mark.
    pub encoding: Option<&'static Encoding>,
    /// The text's language, which helps to guess a code page.
    pub language: Option<String>,
    /// Count broken rows and go on, rather than stop at the first.
    pub skip_broken: bool,
}

/// Takes each document as it is read.
pub type Sink<'a> = &'a mut dyn FnMut(&[u8]) -> io::Result<()>;

/// Reads inputs one after another. Its errors name the file and, for a row, the line.
pub struct Reader {
    settings: Settings,
    /// What the user should be told about the inputs so far.
    pub notes: Notes,
    only_whole_files: bool,
}

impl Reader {
    /// A reader that has read nothing yet.
    pub fn new(settings: Settings) -> Self {
        Self {
            settings,
            notes: Notes::default(),
            only_whole_files: true,
        }
    }

    /// Reads a file, a folder with all that is below it, or standard input for `-`.
    pub fn read(&mut self, path: &Path, sink: Sink) -> io::Result<()> {
        if path == Path::new("-") {
            return self.read_from("standard input", io::stdin().lock(), sink);
        }
        if !path.is_dir() {
            let file = File::open(path).map_err(|error| blame(path.display(), error))?;
            return self.read_from(&path.to_string_lossy(), file, sink);
        }
        let files = folder::files(path, &mut self.notes)?;
        let neighbours = encoding::Neighbours::new(&files);
        for path in &files {
            let name = path.to_string_lossy();
            File::open(path)
                .and_then(|file| self.read_one(&name, file, Some(&neighbours), sink))
                .map_err(|error| blame(&name, error))?;
        }
        Ok(())
    }

    /// Reads `source` as the content of a file of this name. A `&[u8]` will do.
    pub fn read_from(&mut self, name: &str, source: impl Read, sink: Sink) -> io::Result<()> {
        (self.read_one(name, source, None, sink)).map_err(|error| blame(name, error))
    }

    fn read_one(
        &mut self,
        name: &str,
        source: impl Read,
        neighbours: Option<&encoding::Neighbours>,
        sink: Sink,
    ) -> io::Result<()> {
        let (settings, in_folder) = (&self.settings, neighbours.is_some());
        let (head, source) = look_ahead(gunzip(source)?, LOOK_AHEAD)?;
        let start = encoding::from_start(&head, settings.encoding)?;
        if start.binary && in_folder {
            self.notes.add("binary files skipped", name);
            return Ok(());
        }
        if start.binary {
            if encoding::is_tar(&head) {
                let advice = "this is a tar archive; unpack it, and name the folder";
                return Err(io::Error::other(advice));
            }
            // A file that the user has named gets the benefit of the doubt.
            if settings.encoding.is_none() && !encoding::is_mostly_utf8(&head) {
                let advice = "this is binary data, not text; unpack it or export it as text, \
                              or if it is text, name its --encoding";
                return Err(io::Error::other(advice));
            }
            self.notes.add("files that look binary, read as text", name);
        }
        let hints = Hints {
            language: settings.language.as_deref(),
            neighbours,
        };
        let mut decoded = Decoded::new(source, start, hints);
        let (head, text) = look_ahead(&mut decoded, LOOK_AHEAD)?;
        let mut rows = Rows::new(name, settings, &mut self.notes, sink);
        let format = (settings.format.or_else(|| format_by_name(name)))
            .unwrap_or_else(|| format_by_content(name, &head, in_folder, &mut rows));

        let text = io::BufReader::with_capacity(LOOK_AHEAD, text);
        let mut whole = false;
        let result = match format {
            Format::Text => plain::read(text, &mut rows).map(|was_whole| whole = was_whole),
            Format::Json => json::read(&head, text, &mut rows),
            Format::Csv => table::read(&head, text, b',', &mut rows),
            Format::Tsv => table::read(&head, text, b'\t', &mut rows),
        };
        self.only_whole_files &= whole;
        decoded.report(name, &mut self.notes);
        result
    }

    /// Cuts the files that went into `summary`, if they were so few that nothing could be learnt
    /// from them as they are: into paragraphs, or into lines if those are too few as well.
    pub fn divide_if_few(&mut self, summary: Summary) -> Summary {
        let files = summary.sample().len();
        if !self.only_whole_files || !(1..FEWEST_FILES).contains(&files) {
            return summary;
        }
        let paragraphs: Summary = summary.sample().flat_map(plain::paragraphs).collect();
        let count = paragraphs.sample().len();
        let (unit, divided) = match count {
            10.. => ("paragraph", paragraphs),
            _ => ("line", summary.sample().flat_map(plain::lines).collect()),
        };
        if divided.sample().len() <= files {
            return summary;
        }
        self.notes.remark(format!(
            "with fewer than {FEWEST_FILES} files, each {unit} is taken as a document, \
             for --min-documents too (--lines or --paragraphs chooses)"
        ));
        divided
    }
}

fn blame(name: impl std::fmt::Display, error: io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("{name}: {error}"))
}

/// The first `len` bytes of `source`, and a reader that still starts with them.
fn look_ahead<R: Read>(mut source: R, len: usize) -> io::Result<(Vec<u8>, impl Read + use<R>)> {
    let mut head = Vec::new();
    (&mut source).take(len as u64).read_to_end(&mut head)?;
    Ok((head.clone(), Cursor::new(head).chain(source)))
}

fn gunzip<'a>(source: impl Read + 'a) -> io::Result<Box<dyn Read + 'a>> {
    struct Gzip<R>(MultiGzDecoder<R>);
    impl<R: Read> Read for Gzip<R> {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            let cause = "its gzip data is cut, damaged or followed by something else";
            self.0.read(buffer).map_err(|error| blame(cause, error))
        }
    }
    let (magic, source) = look_ahead(source, 2)?;
    Ok(match magic[..] {
        [0x1f, 0x8b] => Box::new(Gzip(MultiGzDecoder::new(source))),
        _ => Box::new(source),
    })
}

/// In small letters, and less any `.gz`.
fn extension(name: &str) -> Option<String> {
    let name = name.to_ascii_lowercase();
    let extension = Path::new(name.strip_suffix(".gz").unwrap_or(&name)).extension()?;
    Some(extension.to_string_lossy().into())
}

fn format_by_name(name: &str) -> Option<Format> {
    match &*extension(name)? {
        "json" | "jsonl" | "ndjson" => Some(Format::Json),
        "csv" => Some(Format::Csv),
        "tsv" | "tab" => Some(Format::Tsv),
        _ => None,
    }
}

/// For standard input, and for names such as `export.txt` or `part-0001`.
fn format_by_content(name: &str, head: &[u8], in_folder: bool, rows: &mut Rows) -> Format {
    let has_field = rows.settings.field.is_some();
    if !has_field && (rows.settings.unit != Unit::File || extension(name).is_some()) {
        return Format::Text;
    }
    let (format, note) = if json::recognise(head) {
        (Format::Json, "inputs read as JSON (--format overrides)")
    } else if (has_field && !in_folder) || table::recognise(head, rows.field()) {
        (Format::Csv, "inputs read as a table (--format overrides)")
    } else if has_field {
        (Format::Text, "files without that field, read as plain text")
    } else if table::resembles(head) {
        let note = "inputs that look like a table, read as plain text (--field picks a column)";
        (Format::Text, note)
    } else {
        return Format::Text;
    };
    rows.note(note, None);
    format
}
