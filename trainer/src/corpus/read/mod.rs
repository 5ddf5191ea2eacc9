//! Reads documents from files as people really save them.
//!
//! Every input takes one path: unpack, decode to UTF-8 with plain line ends, then divide by its
//! format. Records are divided but not converted, and [`Format::Bytes`] skips all three steps. All
//! of it streams. Whatever is guessed, changed, cut or left out goes into the [`Notes`].

mod decode;
mod encoding;
mod folder;
mod foreign;
mod format;
mod json;
mod notes;
mod plain;
mod rows;
mod settings;
mod table;
#[cfg(test)]
mod tests;
mod unpack;

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::Path;

use syllabary_core::text::encoding::is_mostly_utf8;

pub use encoding_rs::Encoding;

use super::Summary;
use decode::Decoded;
use encoding::{Hints, Neighbours, Start};
use notes::AsItIs;
pub use notes::Notes;
use rows::Rows;
pub use settings::{Format, Settings, Unit};
use unpack::Unpacked;

/// How much of an input is looked at to tell its encoding and its format.
const LOOK_AHEAD: usize = 64 << 10;
/// With fewer text files than this, too few are left to learn from once some are held out.
const FEWEST_FILES: usize = 5;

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
        let neighbours = Neighbours::new(&files);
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
        neighbours: Option<&Neighbours>,
        sink: Sink,
    ) -> io::Result<()> {
        let (settings, notes, in_folder) = (&self.settings, &mut self.notes, neighbours.is_some());
        if settings.format == Some(Format::Bytes) {
            self.only_whole_files = false;
            return Rows::new(name, settings, notes, sink).whole(source);
        }
        self.only_whole_files &= !settings.records;

        let source = Unpacked::new(source, &settings.frames)?;
        let packed = source.is_packed();
        let (head, source) = look_ahead(source, LOOK_AHEAD)?;
        if let Some(kind) = foreign::recognise(name, &head) {
            return kind.turn_away(name, in_folder, notes);
        }
        let whole = if settings.records && in_folder && format::is_one_record(name, &head, settings)
        {
            let advice = "--lines takes their lines, and --format json the items of their arrays";
            notes.add_with_advice("files taken as one record each", name, Some(advice));
            Rows::new(name, settings, notes, sink).whole(source)?;
            true
        } else {
            let Some(start) = self.start_of_text(name, &head, in_folder)? else {
                return Ok(());
            };
            self.read_text(name, source, start, neighbours, sink)?
        };
        if whole && packed {
            (self.notes).change("compressed files were unpacked", AsItIs::Files);
        }
        self.only_whole_files &= whole;
        Ok(())
    }

    /// `None` for a binary file of a folder, which is skipped.
    fn start_of_text(
        &mut self,
        name: &str,
        head: &[u8],
        in_folder: bool,
    ) -> io::Result<Option<Start>> {
        let start = encoding::from_start(head, &self.settings)?;
        if !start.binary {
            return Ok(Some(start));
        }
        let advice = Some(AsItIs::Files.advice());
        if in_folder {
            (self.notes).add_with_advice("binary files skipped", name, advice);
            return Ok(None);
        }
        // A file that the user has named gets the benefit of the doubt.
        if self.settings.encoding.is_none() && !is_mostly_utf8(head) {
            let or_text = match self.settings.records {
                true => "",
                false => ", or if it is text, name its --encoding",
            };
            return Err(io::Error::other(format!(
                "this is binary data, not text; take it as one document with --format bytes, \
                 unpack it or export it as text{or_text}"
            )));
        }
        (self.notes).add_with_advice("files that look binary, read as text", name, advice);
        Ok(Some(start))
    }

    /// Returns whether the file was left in one piece.
    fn read_text(
        &mut self,
        name: &str,
        source: impl Read,
        start: Start,
        neighbours: Option<&Neighbours>,
        sink: Sink,
    ) -> io::Result<bool> {
        let (settings, in_folder) = (&self.settings, neighbours.is_some());
        let hints = Hints {
            language: settings.language.as_deref(),
            neighbours,
        };
        let mut decoded = Decoded::new(source, start, hints, settings.records);
        let (head, text) = look_ahead(&mut decoded, LOOK_AHEAD)?;
        let text = io::BufReader::with_capacity(LOOK_AHEAD, text);
        let rows = &mut Rows::new(name, settings, &mut self.notes, sink);

        let (mut whole, mut way) = (false, AsItIs::Files);
        let result = if settings.records {
            match format::of_records(name, &head, in_folder, rows)? {
                Format::Text | Format::Bytes => rows.each_line(text, Rows::record),
                Format::Json => json::read_records(&head, text, rows),
                Format::Csv => table::read_records(&head, text, b',', rows),
                Format::Tsv => table::read_records(&head, text, b'\t', rows),
            }
        } else {
            let format = format::of_text(name, &head, in_folder, rows);
            if format != Format::Text || settings.unit == Unit::Line {
                way = AsItIs::Rows;
            }
            match format {
                Format::Text | Format::Bytes => plain::read(text, rows).map(|was| whole = was),
                Format::Json => json::read(&head, text, rows),
                Format::Csv => table::read(&head, text, b',', rows),
                Format::Tsv => table::read(&head, text, b'\t', rows),
            }
        };
        decoded.report(name, way, &mut self.notes);
        result.map(|()| whole)
    }

    /// Cuts the files that went into `summary`, if they were so few that nothing could be learnt
    /// from them as they are: into paragraphs, or into lines if those are too few as well.
    pub fn divide_if_few(&mut self, summary: Summary) -> Summary {
        let files = summary.sample().len();
        if !self.only_whole_files || !(1..FEWEST_FILES).contains(&files) {
            return summary;
        }
        let by_paragraph = plain::has_paragraphs(summary.sample());
        let mut divided = Summary::new();
        for (file, times) in summary.counted() {
            match by_paragraph {
                true => plain::paragraphs(file).for_each(|text| divided.add_times(&text, times)),
                false => plain::lines(file).for_each(|text| divided.add_times(text, times)),
            }
        }
        if divided.sample().len() <= files {
            return summary;
        }
        let (unit, end, way) = match by_paragraph {
            true => ("paragraph", "ending in one empty line", AsItIs::Files),
            false => ("line", "less its end", AsItIs::Rows),
        };
        self.notes.remark(format!(
            "with fewer than {FEWEST_FILES} files, each {unit} is taken as a document, {end}, \
             for --min-documents too (--lines or --paragraphs chooses; {})",
            way.advice()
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
