//! The handling of rows that all formats share: pass a row's text on, or note why it was left out.

use std::fmt::{self, Display};
use std::io::{self, BufRead, Read};

use super::notes::AsItIs;
use super::{Notes, Settings, Sink};
use crate::corpus::{MAX_DOCUMENT, head};

/// The most bytes of one line, JSON value or table row, with its other fields and its escapes.
pub(super) const MAX_ROW: usize = 32 << 20;

/// The rows of one input.
pub(super) struct Rows<'a> {
    name: &'a str,
    pub settings: &'a Settings,
    notes: &'a mut Notes,
    sink: Sink<'a>,
}

impl<'a> Rows<'a> {
    pub fn new(
        name: &'a str,
        settings: &'a Settings,
        notes: &'a mut Notes,
        sink: Sink<'a>,
    ) -> Self {
        Self {
            name,
            settings,
            notes,
            sink,
        }
    }

    pub fn field(&self) -> &'a str {
        self.settings.field.as_deref().unwrap_or("text")
    }

    pub fn note(&mut self, what: &str, line: Option<u64>) {
        match line {
            Some(line) => (self.notes).add(what, format_args!("{}, line {line}", self.name)),
            None => self.notes.add(what, self.name),
        }
    }

    /// Records that the documents differ from the input's bytes.
    pub fn change(&mut self, what: &str, way: AsItIs) {
        self.notes.change(what, way);
    }

    /// Passes on a row whose line ends were not converted, given up to its line feed.
    pub fn record(&mut self, line: u64, row: &[u8]) -> io::Result<()> {
        let row = row.strip_suffix(b"\r").unwrap_or(row);
        let is_lone = |at: usize| row[at] == b'\r' && row.get(at + 1) != Some(&b'\n');
        if row.contains(&b'\r') && (0..row.len()).any(is_lone) {
            self.note(
                "records that hold a CR, which alone ends no line",
                Some(line),
            );
        }
        self.text(line, row)
    }

    /// Passes on the whole input as one document, whatever its bytes.
    pub fn whole(&mut self, source: impl Read) -> io::Result<()> {
        let mut bytes = Vec::new();
        source
            .take(MAX_DOCUMENT as u64 + 1)
            .read_to_end(&mut bytes)?;
        if bytes.is_empty() {
            self.note("empty files skipped", None);
            return Ok(());
        }
        self.pass_on(None, &bytes)
    }

    /// Passes on the text of the row that starts at `line`.
    pub fn text(&mut self, line: u64, text: &[u8]) -> io::Result<()> {
        if is_blank(text) {
            self.note("empty rows skipped", Some(line));
            return Ok(());
        }
        self.pass_on(Some(line), text)
    }

    fn pass_on(&mut self, line: Option<u64>, text: &[u8]) -> io::Result<()> {
        if text.len() > MAX_DOCUMENT {
            self.note("documents cut to the limit of 4 MiB", line);
        }
        (self.sink)(head(text, MAX_DOCUMENT))
    }

    /// Stops at a broken row, unless the user has asked to go on.
    pub fn broken(&mut self, line: u64, cause: impl Display) -> io::Result<()> {
        if !self.settings.skip_broken {
            let advice = "--skip-broken leaves such rows out";
            return Err(at_line(line, format_args!("{cause} ({advice})")));
        }
        self.note("broken rows skipped", Some(line));
        Ok(())
    }

    /// Calls `take` with the number of each line, and its text up to the line feed.
    pub fn each_line(
        &mut self,
        mut source: impl BufRead,
        mut take: impl FnMut(&mut Self, u64, &[u8]) -> io::Result<()>,
    ) -> io::Result<()> {
        let mut buffer = Vec::new();
        for line in 1.. {
            buffer.clear();
            let mut limited = (&mut source).take(MAX_ROW as u64 + 1);
            match limited.read_until(b'\n', &mut buffer)? {
                0 => break,
                len if len > MAX_ROW => return Err(too_long(line)),
                _ => take(self, line, buffer.strip_suffix(b"\n").unwrap_or(&buffer))?,
            }
        }
        Ok(())
    }
}

pub(super) fn is_blank(text: &[u8]) -> bool {
    text.iter().all(u8::is_ascii_whitespace)
}

pub(super) fn count_lines(text: &[u8]) -> u64 {
    text.iter().filter(|&&byte| byte == b'\n').count() as u64
}

pub(super) fn at_line(line: u64, cause: impl Display) -> io::Error {
    io::Error::other(format!("line {line}: {cause}"))
}

pub(super) fn too_long(line: u64) -> io::Error {
    at_line(line, "the row is longer than the limit of 32 MiB")
}

/// Why the field does not match exactly one name.
pub(super) enum Lookup {
    Missing,
    Ambiguous,
}

/// Finds `field` among `names`: as it is spelt or, failing that, in any case and with any padding.
pub(super) fn find_name(names: &[impl AsRef<str>], field: &str) -> Result<usize, Lookup> {
    let loosely = |name: &str| {
        let padding = |c: char| c.is_whitespace() || matches!(c, '"' | '\u{feff}' | '\u{200b}');
        name.trim_matches(padding).to_lowercase()
    };
    let only = |matches: &dyn Fn(&str) -> bool| {
        let mut found = (0..names.len()).filter(|&index| matches(names[index].as_ref()));
        match (found.next(), found.next()) {
            (Some(index), None) => Ok(index),
            (None, _) => Err(Lookup::Missing),
            _ => Err(Lookup::Ambiguous),
        }
    };
    only(&|name| name == field).or_else(|_| {
        let field = loosely(field);
        only(&|name| loosely(name) == field)
    })
}

/// Names to choose from, short enough for one line.
pub(super) struct Choices<'a, T>(pub &'a [T]);

impl<T: AsRef<str>> Display for Choices<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const SHOWN: usize = 20;
        let shown = self.0.iter().take(SHOWN);
        let names: Vec<_> = shown
            .map(|name| format!("{:.40}", name.as_ref().trim()))
            .collect();
        let more = if self.0.len() > SHOWN { ", ..." } else { "" };
        write!(f, "{}{more}", names.join(", "))
    }
}
