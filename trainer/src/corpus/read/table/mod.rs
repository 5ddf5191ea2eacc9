//! CSV and TSV: each row gives one document, from one column.
//!
//! The `csv` crate accepts any bytes, so one stray quote would silently join rows. Each row is
//! therefore checked against the bytes that it came from.

mod feed;
mod layout;
mod records;

use std::io::{self, Read};

use csv::ByteRecord;

use super::notes::AsItIs;
use super::rows::{Rows, at_line, count_lines, is_blank};
use feed::Feed;
use layout::Layout;
pub(super) use layout::resembles;
pub(super) use records::{read as read_records, recognise as recognise_records};

/// Whether an input whose name shows no format starts like a table with this column.
pub(super) fn recognise(head: &[u8], field: &str) -> bool {
    Layout::find(head, b',', field).is_ok_and(|layout| layout.is_convincing(head, field))
}

pub(super) fn read(head: &[u8], source: impl Read, usual: u8, rows: &mut Rows) -> io::Result<()> {
    if is_blank(head) && head.len() < super::LOOK_AHEAD {
        rows.note("empty files skipped", None);
        return Ok(());
    }
    let layout = Layout::find(head, usual, rows.field()).map_err(io::Error::other)?;
    if layout.header.is_none() {
        rows.note("tables read by column number, their first row too", None);
    }
    let change = format!("only the column {:?} of each row was read", rows.field());
    rows.change(&change, AsItIs::Rows);
    let spaced = layout.is_spaced().then_some(layout.delimiter);
    // With this line end, a quote that is open at the end of the file shows as any other does.
    let source = Feed::new(source.chain(&b"\n"[..]), spaced);
    let mut parser = parser(source, layout.delimiter);
    let (mut record, mut raw, mut next_line, mut offset) = (ByteRecord::new(), Vec::new(), 1, 0);
    for index in 0.. {
        match parser.read_byte_record(&mut record) {
            Ok(true) => {}
            Ok(false) => break,
            Err(error) => return Err(at_line(next_line, error)),
        }
        let len = parser.position().byte() - offset;
        offset += len;
        raw.clear();
        raw.extend(parser.get_mut().unclaimed.drain(..len as usize));
        let empty_lines = raw.iter().take_while(|&&byte| byte == b'\n').count();
        let (line, row) = (next_line + empty_lines as u64, &raw[empty_lines..]);
        for empty in next_line..line {
            rows.text(empty, b"")?;
        }
        next_line += count_lines(&raw);

        if Some(index) < layout.header {
            rows.note("rows above the header skipped", Some(line));
        } else if Some(index) == layout.header {
            continue;
        } else if is_quoted_properly(row, &record) && (layout.width > 1 || record.len() == 1) {
            take_row(rows, &layout, line, &record)?;
        } else if layout.delimiter == b'\t' || layout.width == 1 {
            // Most such files are written without quoting: their quotes and commas are text.
            let lines = row
                .strip_suffix(b"\n")
                .unwrap_or(row)
                .split(|&b| b == b'\n');
            for (line, row) in (line..).zip(lines) {
                let record = row
                    .split(|&byte| byte == b'\t' && layout.width > 1)
                    .collect();
                take_row(rows, &layout, line, &record)?;
            }
        } else {
            rows.broken(
                line,
                "a quote is left open, or is not doubled inside a cell",
            )?;
            for swallowed in line + 1..next_line {
                rows.note("lines skipped with a broken row", Some(swallowed));
            }
        }
    }
    Ok(())
}

fn take_row(rows: &mut Rows, layout: &Layout, line: u64, record: &ByteRecord) -> io::Result<()> {
    if record.iter().all(is_blank) {
        return rows.text(line, b"");
    }
    if layout.repeats_header(record) {
        rows.note("repeated headers skipped", Some(line));
        return Ok(());
    }
    match record.get(layout.column) {
        Some(text) if record.iter().skip(layout.width).all(is_blank) => {
            // Spreadsheets leave out a row's last empty cells, but a bare line end does this too.
            if record.len() < layout.width {
                rows.note("rows read though they have too few cells", Some(line));
            }
            rows.text(line, text)
        }
        _ => {
            let (cells, width) = (record.len(), layout.width);
            let cause = format_args!("the table has {width} columns, but the row has {cells}");
            rows.broken(line, cause)
        }
    }
}

fn parser<R: Read>(source: R, delimiter: u8) -> csv::Reader<R> {
    let mut builder = csv::ReaderBuilder::new();
    (builder
        .has_headers(false)
        .flexible(true)
        .delimiter(delimiter))
    .from_reader(source)
}

/// Whether each cell stands in `row` bare, or between quotes with its own quotes doubled.
fn is_quoted_properly(mut row: &[u8], record: &ByteRecord) -> bool {
    for cell in record {
        let mut len = cell.len();
        if row.first() == Some(&b'"') {
            let doubled = |byte: &u8| std::iter::repeat_n(*byte, 1 + usize::from(*byte == b'"'));
            let quoted: Vec<u8> = cell.iter().flat_map(doubled).chain([b'"']).collect();
            if !row[1..].starts_with(&quoted) {
                return false;
            }
            len = 1 + quoted.len();
        }
        row = row.get(len + 1..).unwrap_or_default();
    }
    true
}
