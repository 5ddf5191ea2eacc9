//! Finds a table's delimiter, its header and the column of text, from its first rows.

use std::cmp::Reverse;

use csv::ByteRecord;

use crate::corpus::read::rows::{Choices, Lookup, find_name};

const DELIMITERS: [u8; 4] = *b",;\t|";
/// The header is among this many rows.
const TOP_ROWS: usize = 20;
const ROWS_SEEN: usize = 100;

type Row = Vec<String>;

pub(super) struct Layout {
    pub delimiter: u8,
    /// The number of rows above the header, if there is one.
    pub header: Option<usize>,
    pub column: usize,
    pub width: usize,
    names: Row,
}

/// A row that may be the header, under one delimiter.
struct Candidate<'a> {
    delimiter: u8,
    rows: &'a [Row],
    index: usize,
}

impl Layout {
    /// Of delimiters that fit equally well, `usual` is taken.
    pub fn find(head: &[u8], usual: u8, field: &str) -> Result<Self, String> {
        let readings = readings(head, usual);
        let candidates = candidates(&readings);
        for candidate in &candidates {
            match find_name(candidate.names(), field) {
                Ok(column) if !candidate.is_data(column) => {
                    return Ok(candidate.layout(column, Some(candidate.index)));
                }
                Err(Lookup::Ambiguous) => {
                    let advice = "give the column's exact name or its number with --field";
                    return Err(format!("several columns match {field:?}; {advice}"));
                }
                _ => {}
            }
        }
        let likeliest = candidates.first().ok_or("the table has no header")?;
        match field.parse::<usize>() {
            Ok(number) if (1..=likeliest.names().len()).contains(&number) => {
                Ok(likeliest.layout(number - 1, None))
            }
            _ => Err(format!(
                "no column {field:?}; choose one of {} with --field, by name or by number, \
                 or take the rows whole with --records",
                Choices(likeliest.names())
            )),
        }
    }

    /// For a table whose rows are taken whole, where no column's name shows which is the header.
    pub fn guess(head: &[u8], usual: u8) -> Option<Self> {
        let readings = readings(head, usual);
        let candidates = candidates(&readings);
        let likeliest = candidates.first()?;
        Some(likeliest.layout(0, likeliest.has_names().then_some(likeliest.index)))
    }

    /// Whether prose could hardly look like this by chance. One name alone may be a title, unless
    /// it is spelt exactly or quoted rows follow it.
    pub fn is_convincing(&self, head: &[u8], field: &str) -> bool {
        self.header == Some(0)
            && (self.width > 1 || self.names[0] == field || has_quoted_rows(head))
    }

    /// Whether the header has a space after every delimiter, which is then no part of a cell.
    pub fn is_spaced(&self) -> bool {
        let spaced = |name: &String| name.starts_with(' ') && !name.ends_with(' ');
        self.width > 1 && !self.names[0].starts_with(' ') && self.names[1..].iter().all(spaced)
    }

    /// Whether `record` repeats the header, as happens where two exports were concatenated.
    pub fn repeats_header(&self, record: &ByteRecord) -> bool {
        let names = self.names.iter().map(|name| name.as_bytes().trim_ascii());
        self.header.is_some() && record.iter().map(<[u8]>::trim_ascii).eq(names)
    }
}

/// The first rows under each delimiter, `usual` first.
fn readings(head: &[u8], usual: u8) -> Vec<(u8, Vec<Row>)> {
    let others = DELIMITERS.into_iter().filter(|&other| other != usual);
    ([usual].into_iter().chain(others))
        .map(|delimiter| (delimiter, first_rows(head, delimiter)))
        .collect()
}

/// The rows that may be the header, the likeliest first.
fn candidates(readings: &[(u8, Vec<Row>)]) -> Vec<Candidate<'_>> {
    let mut candidates = Vec::new();
    for (delimiter, rows) in readings {
        candidates.extend((0..rows.len().min(TOP_ROWS)).map(|index| Candidate {
            delimiter: *delimiter,
            rows,
            index,
        }));
    }
    candidates.sort_by_cached_key(|candidate| Reverse(candidate.fit()));
    candidates
}

impl Candidate<'_> {
    fn names(&self) -> &Row {
        &self.rows[self.index]
    }

    fn below(&self) -> impl Iterator<Item = &Row> {
        (self.rows[self.index + 1..].iter()).filter(|row| filled(row) > 0)
    }

    /// A header has several names, and the rows below it are as wide as it is. Under the wrong
    /// delimiter every row is one cell wide, so that counts for less.
    fn fit(&self) -> (bool, usize) {
        let width = self.names().len();
        let alike = self.below().filter(|row| row.len() == width).count();
        let several = filled(self.names()) > 1;
        (several && 2 * alike >= self.below().count(), alike)
    }

    /// Whether this is a row under the real header that merely holds the field's name.
    fn is_data(&self, column: usize) -> bool {
        let names = self.names();
        let mut above = self.rows[..self.index].iter();
        let recurs = self.below().any(|row| row.get(column) == names.get(column));
        let numbered = names.iter().any(|name| name.trim().parse::<u64>().is_ok());
        above.any(|row| filled(row) >= filled(names)) && (recurs || numbered)
    }

    /// Whether this row reads as names: none is a number, a date or an ID, and none comes again in
    /// its column. In doubt it is data, since a header among the records does little harm.
    fn has_names(&self) -> bool {
        let names = self.names();
        let is_name = |(column, name): (usize, &String)| {
            let recurs = |row: &Row| row != names && row.get(column) == Some(name);
            let digits = name.bytes().filter(u8::is_ascii_digit).count();
            let first = name.chars().find(|c| c.is_alphanumeric());
            first.is_none_or(|first| !first.is_numeric() && digits < 4 && !self.below().any(recurs))
        };
        (self.index == 0 || self.fit().0) && names.iter().enumerate().all(is_name)
    }

    fn layout(&self, column: usize, header: Option<usize>) -> Layout {
        Layout {
            delimiter: self.delimiter,
            header,
            column,
            width: self.names().len(),
            names: self.names().clone(),
        }
    }
}

/// Whether rows follow the first line at once, and most of their lines start or end with a quote.
fn has_quoted_rows(head: &[u8]) -> bool {
    let lines = head.trim_ascii().split(|&byte| byte == b'\n');
    let lines: Vec<_> = lines
        .skip(1)
        .take(ROWS_SEEN)
        .map(<[u8]>::trim_ascii)
        .collect();
    let quoted = lines
        .iter()
        .filter(|line| matches!(line, [b'"', ..] | [.., b'"']));
    2 * quoted.count() > lines.len() && !lines[0].is_empty()
}

/// Whether the first rows all have the same several cells, or one quoted cell, whatever their
/// header says.
pub(in crate::corpus::read) fn resembles(head: &[u8]) -> bool {
    let quoted = has_quoted_rows(head);
    DELIMITERS.into_iter().any(|delimiter| {
        let mut rows = first_rows(head, delimiter);
        // The last may be cut short.
        rows.pop();
        let width = rows.first().map_or(0, Vec::len);
        rows.len() >= 5 && (width > 1 || quoted) && rows.iter().all(|row| row.len() == width)
    })
}

fn filled(row: &Row) -> usize {
    row.iter().filter(|cell| !cell.trim().is_empty()).count()
}

fn first_rows(head: &[u8], delimiter: u8) -> Vec<Row> {
    let records = super::parser(head, delimiter).into_byte_records();
    let cell = |cell| String::from_utf8_lossy(cell).into_owned();
    let records: Vec<_> = records.map_while(Result::ok).take(ROWS_SEEN).collect();
    (records.iter().map(|row| row.iter().map(cell).collect())).collect()
}
