//! A table's rows as they stand, quotes and all. Only their ends are looked for.

use std::io::{self, BufRead};

use super::layout::{Layout, resembles};
use crate::corpus::read::rows::{MAX_ROW, Rows, at_line, count_lines, is_blank};

/// Whether an input whose name shows no format starts like a table with a header.
pub(in crate::corpus::read) fn recognise(head: &[u8]) -> bool {
    resembles(head) && Layout::guess(head, b',').is_some_and(|layout| layout.header == Some(0))
}

pub(in crate::corpus::read) fn read(
    head: &[u8],
    source: impl BufRead,
    usual: u8,
    rows: &mut Rows,
) -> io::Result<()> {
    let Some(layout) = Layout::guess(head, usual) else {
        return rows.each_line(source, Rows::record);
    };
    if layout.header.is_none() {
        rows.note("tables with no header, their first row taken too", None);
    }
    let mut table = Table {
        layout,
        row: Vec::new(),
        line: 0,
        place: Place::CellStart,
        stray_quote: false,
        index: 0,
        header: None,
    };
    rows.each_line(source, |rows, line, text| table.take_line(rows, line, text))?;
    match table.place {
        Place::Quoted => table.take_misquoted(rows),
        _ => Ok(()),
    }
}

struct Table {
    layout: Layout,
    /// The lines of the row so far, and the number of the first.
    row: Vec<u8>,
    line: u64,
    place: Place,
    /// Whether a quoted cell of this row went on after its closing quote.
    stray_quote: bool,
    /// The rows so far, less empty lines, which is how the layout counts them.
    index: usize,
    header: Option<Vec<u8>>,
}

#[derive(Clone, Copy, PartialEq)]
enum Place {
    CellStart,
    Bare,
    Quoted,
    AfterQuote,
}

impl Table {
    fn take_line(&mut self, rows: &mut Rows, line: u64, text: &[u8]) -> io::Result<()> {
        if self.place == Place::Quoted {
            self.row.push(b'\n');
        } else {
            (self.line, self.place, self.stray_quote) = (line, Place::CellStart, false);
            self.row.clear();
        }
        self.row.extend(text);
        if self.row.len() > MAX_ROW {
            let cause = "the row is longer than the limit of 32 MiB; is a quote left open?";
            return Err(at_line(self.line, cause));
        }
        text.iter().for_each(|&byte| self.step(byte));
        match self.place {
            Place::Quoted => Ok(()),
            _ if self.stray_quote && line > self.line => self.take_misquoted(rows),
            _ => self.take_row(rows),
        }
    }

    fn step(&mut self, byte: u8) {
        self.place = match (self.place, byte) {
            (Place::Quoted, b'"') => Place::AfterQuote,
            (Place::Quoted, _) | (Place::CellStart | Place::AfterQuote, b'"') => Place::Quoted,
            _ if byte == self.layout.delimiter => Place::CellStart,
            (Place::CellStart, b' ') => Place::CellStart,
            (place, _) => {
                self.stray_quote |= place == Place::AfterQuote && !byte.is_ascii_whitespace();
                Place::Bare
            }
        };
    }

    fn take_row(&mut self, rows: &mut Rows) -> io::Result<()> {
        let (line, row) = (self.line, self.row.strip_suffix(b"\r").unwrap_or(&self.row));
        let index = Some(self.index);
        self.index += usize::from(!row.is_empty());
        let is_empty = row
            .split(|&byte| byte == self.layout.delimiter)
            .all(is_blank);
        let skipped = if is_empty {
            "empty rows skipped"
        } else if index < self.layout.header {
            "rows above the header skipped"
        } else if index == self.layout.header || self.header.as_deref() == Some(row) {
            self.header = Some(row.to_vec());
            "headers skipped (--lines takes every line)"
        } else {
            return rows.record(line, &self.row);
        };
        rows.note(skipped, Some(line));
        Ok(())
    }

    /// Handles lines that a stray quote has joined into what is not a valid row.
    fn take_misquoted(&mut self, rows: &mut Rows) -> io::Result<()> {
        // Most such files are written without quoting: their quotes are text.
        if self.layout.delimiter == b'\t' || self.layout.width == 1 {
            let mut lines = (self.line..).zip(self.row.split(|&byte| byte == b'\n'));
            return lines.try_for_each(|(line, text)| rows.record(line, text));
        }
        let cause = "a quote is left open, or is not doubled inside a cell; \
                     if each line is a record, add --lines";
        rows.broken(self.line, cause)?;
        for swallowed in 1..=count_lines(&self.row) {
            rows.note(
                "lines skipped with a broken row",
                Some(self.line + swallowed),
            );
        }
        Ok(())
    }
}
