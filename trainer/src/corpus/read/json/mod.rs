//! JSON Lines, JSON arrays, and indented objects one after another.
//!
//! Rows are found one at a time, so that an array of any length streams.

mod field;

use std::io::{self, BufRead};

use serde::de::IgnoredAny;

use super::LOOK_AHEAD;
use super::notes::AsItIs;
use super::rows::{MAX_ROW, Rows, at_line, count_lines, too_long};

/// Whether an input whose name shows no format starts like JSON rows.
pub(super) fn recognise(head: &[u8]) -> bool {
    let mut marks = head.iter().filter(|byte| !byte.is_ascii_whitespace());
    match (marks.next(), marks.next()) {
        // No prose starts like this, and a broken first row must not turn all the others into text.
        (Some(b'{'), Some(b'"')) => true,
        (Some(b'['), Some(b'{' | b'"')) => first_value(head).is_some(),
        _ => false,
    }
}

/// Whether an input starts with an array, or with an object that is not alone on one line.
pub(super) fn recognise_values(head: &[u8]) -> bool {
    let head = head.trim_ascii_start();
    let sound = match (head.first(), first_value(head)) {
        // A line of a log may start as `[4711] [info]` does.
        (Some(b'['), Some(Start::Whole { lines: 1, rest })) => rest.is_none(),
        (Some(b'[' | b'{'), Some(_)) => true,
        _ => matches!(first_line(head), b"[" | b"{"),
    };
    sound && !has_a_record_a_line(head)
}

/// Whether an input starts with an object or an array on a line of its own, and then another.
pub(super) fn recognise_lines(head: &[u8]) -> bool {
    let opens = |line: &[u8]| matches!(line, [b'{' | b'[', ..]);
    let head = head.strip_prefix(super::decode::MARK).unwrap_or(head);
    let mut lines =
        (head.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii)).filter(|line| !line.is_empty());
    let is_row =
        |line| opens(line) && matches!(first_value(line), Some(Start::Whole { rest: None, .. }));
    lines.next().is_some_and(is_row) && lines.next().is_some_and(opens)
}

/// Passes on the text of each row.
pub(super) fn read(head: &[u8], source: impl BufRead, rows: &mut Rows) -> io::Result<()> {
    let mut has_objects = false;
    let take = |rows: &mut Rows, line, row: &[u8]| {
        has_objects |= row.trim_ascii_start().starts_with(b"{");
        field::take_row(rows, line, row)
    };
    match spans_lines(head) || head.trim_ascii_start().starts_with(b"[") {
        true => each_value(source, rows, take)?,
        false => rows.each_line(source, take)?,
    }
    let change = match has_objects {
        true => format!("only the field {:?} of each row was read", rows.field()),
        false => "JSON strings were decoded".into(),
    };
    rows.change(&change, AsItIs::Rows);
    Ok(())
}

/// Passes on each row as it stands. It is not parsed, so it need not be valid.
pub(super) fn read_records(head: &[u8], source: impl BufRead, rows: &mut Rows) -> io::Result<()> {
    match has_a_record_a_line(head) {
        true => rows.each_line(source, |rows, line, row| {
            let start = row.trim_ascii_start().first();
            if start.is_some_and(|byte| !b"{[\"-0123456789tfn".contains(byte)) {
                rows.note("lines that are not JSON, taken as records", Some(line));
            }
            rows.record(line, row)
        }),
        false => each_value(source, rows, |rows, line, row| {
            rows.text(line, row.trim_ascii_end())
        }),
    }
}

fn has_a_record_a_line(head: &[u8]) -> bool {
    let first_line = first_line(head);
    match (first_line.first(), first_value(first_line)) {
        (Some(b'['), _) => recognise_lines(head),
        // Some services write their objects with nothing between them.
        (Some(b'{'), Some(Start::Whole { rest, .. })) => rest != Some(b'{'),
        _ => !spans_lines(head),
    }
}

/// Whether the first value runs over several lines.
fn spans_lines(head: &[u8]) -> bool {
    let more = head.len() == LOOK_AHEAD;
    let head = head.trim_ascii_start();
    let goes_on = match first_value(head) {
        Some(Start::Whole { lines, .. }) => lines > 1,
        Some(Start::Unfinished) => more && head.trim_ascii_end().contains(&b'\n'),
        None => false,
    };
    goes_on || first_line(head) == b"{"
}

/// The first line that is not blank, without the white space around it.
fn first_line(head: &[u8]) -> &[u8] {
    let mut lines = head.trim_ascii_start().split(|&byte| byte == b'\n');
    lines.next().unwrap_or_default().trim_ascii_end()
}

enum Start {
    Whole {
        lines: u64,
        /// The first byte after it, other than white space.
        rest: Option<u8>,
    },
    Unfinished,
}

/// `None` if `head` does not start with sound JSON.
fn first_value(head: &[u8]) -> Option<Start> {
    let head = with_null_for_nan(head);
    let mut values = serde_json::Deserializer::from_slice(&head).into_iter::<IgnoredAny>();
    match values.next()? {
        Ok(_) => Some(Start::Whole {
            lines: 1 + count_lines(&head[..values.byte_offset()]),
            rest: head[values.byte_offset()..]
                .trim_ascii_start()
                .first()
                .copied(),
        }),
        Err(error) => error.is_eof().then_some(Start::Unfinished),
    }
}

/// Python writes a missing value as `NaN`, and writes `Infinity`, though JSON has neither.
fn with_null_for_nan(mut json: &[u8]) -> Vec<u8> {
    const WORDS: [&[u8]; 3] = [b"NaN", b"Infinity", b"-Infinity"];
    let (mut out, mut in_string) = (Vec::with_capacity(json.len()), false);
    while let [byte, rest @ ..] = json {
        if !in_string && let Some(after) = WORDS.iter().find_map(|word| json.strip_prefix(*word)) {
            out.extend(b"null");
            json = after;
            continue;
        }
        in_string ^= *byte == b'"';
        let (taken, after) = json.split_at(1 + usize::from(*byte == b'\\' && !rest.is_empty()));
        out.extend(taken);
        json = after;
    }
    out
}

/// Calls `take` with the line and the bytes of each row, whose end is found by its brackets and
/// quotes alone.
fn each_value(
    source: impl BufRead,
    rows: &mut Rows,
    mut take: impl FnMut(&mut Rows, u64, &[u8]) -> io::Result<()>,
) -> io::Result<()> {
    let past_the_end = match rows.settings.records {
        true => "more follows the array; if each line is a record, add --lines",
        false => {
            "more follows the array; a row must be an object or a string, not a list, \
                  unless --records takes it whole"
        }
    };
    let (mut row, mut line, mut in_array) = (Vec::new(), 1, false);
    let mut past_array = false;
    let (mut depth, mut in_string, mut escaped) = (0usize, false, false);
    let mut flush = |row: &mut Vec<u8>, line: &mut u64| {
        let taken = take(rows, *line, row);
        *line += count_lines(row);
        row.clear();
        taken
    };
    for byte in source.bytes() {
        let byte = byte?;
        let outermost = depth == 0 && !in_string;
        if outermost && in_array && matches!(byte, b',' | b']') {
            (in_array, past_array) = (byte == b',', byte == b']');
            if !row.is_empty() {
                flush(&mut row, &mut line)?;
            }
            continue;
        }
        if past_array && !byte.is_ascii_whitespace() {
            return Err(at_line(line, past_the_end));
        }
        if row.is_empty() && (byte.is_ascii_whitespace() || (byte == b'[' && !in_array)) {
            line += u64::from(byte == b'\n');
            in_array |= byte == b'[';
            continue;
        }
        if row.len() == MAX_ROW {
            return Err(too_long(line));
        }
        row.push(byte);
        match byte {
            // No string holds a raw line end, so a missing quote spoils no later line.
            b'\n' => (in_string, escaped) = (false, false),
            _ if escaped => escaped = false,
            b'\\' => escaped = in_string,
            b'"' => in_string = !in_string,
            b'{' | b'[' if !in_string => depth += 1,
            b'}' | b']' if !in_string => depth = depth.saturating_sub(1),
            _ => {}
        }
        if byte == b'}' && depth == 0 && !in_string {
            flush(&mut row, &mut line)?;
        }
    }
    if depth > 0 {
        // This may have swallowed any number of rows, so it cannot be skipped as one.
        return Err(at_line(line, "the row that starts here is never closed"));
    }
    if !row.is_empty() {
        flush(&mut row, &mut line)?;
    }
    match in_array {
        true => rows.broken(line, "the file ends before its array does"),
        false => Ok(()),
    }
}
