//! JSON Lines, JSON arrays, and indented objects one after another.
//!
//! A row is an object with the text in one field, or a bare string. Rows are parsed one at a time,
//! so that an array of any length streams.

use std::io::{self, BufRead};

use serde_json::Value;

use super::rows::{
    Choices, Lookup, MAX_ROW, Rows, at_line, count_lines, find_name, is_blank, too_long,
};

/// Whether an input with no telling name starts as JSON rows do.
pub(super) fn recognise(head: &[u8]) -> bool {
    let mut marks = head.iter().filter(|byte| !byte.is_ascii_whitespace());
    let starts = matches!(
        (marks.next(), marks.next()),
        (Some(b'{'), Some(b'"')) | (Some(b'['), Some(b'{' | b'"'))
    );
    let mut values = serde_json::Deserializer::from_slice(head).into_iter::<Value>();
    let sound = |first: serde_json::Result<_>| first.err().is_none_or(|error| error.is_eof());
    starts && values.next().is_some_and(sound)
}

pub(super) fn read(head: &[u8], source: impl BufRead, rows: &mut Rows) -> io::Result<()> {
    let head = head.trim_ascii_start();
    let first_line = head.split(|&byte| byte == b'\n').next().unwrap_or(head);
    match first_line.trim_ascii_end() {
        [b'[', ..] | [b'{'] => read_values(source, rows),
        _ => rows.each_line(source, take_row),
    }
}

/// Finds where each row ends by its brackets and quotes alone.
fn read_values(source: impl BufRead, rows: &mut Rows) -> io::Result<()> {
    let (mut row, mut line, mut in_array) = (Vec::new(), 1, false);
    let (mut depth, mut in_string, mut escaped) = (0usize, false, false);
    let mut flush = |row: &mut Vec<u8>, line: &mut u64| {
        let taken = take_row(rows, *line, row);
        *line += count_lines(row);
        row.clear();
        taken
    };
    for byte in source.bytes() {
        let byte = byte?;
        let outermost = depth == 0 && !in_string;
        if outermost && in_array && matches!(byte, b',' | b']') {
            in_array = byte == b',';
            if !row.is_empty() {
                flush(&mut row, &mut line)?;
            }
            continue;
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

fn take_row(rows: &mut Rows, line: u64, row: &[u8]) -> io::Result<()> {
    if is_blank(row) {
        return rows.text(line, row);
    }
    match serde_json::from_slice(row) {
        Ok(value) => match text_of(&value, rows.field()) {
            Ok(text) => rows.text(line, text.as_bytes()),
            Err(cause) => rows.broken(line, cause),
        },
        Err(_) if str::from_utf8(row).is_err() => rows.broken(
            line,
            "not valid UTF-8; name the file's encoding with --encoding",
        ),
        Err(error) => {
            let message = error.to_string();
            let cause = message.split(" at line ").next().unwrap_or(&message);
            let line = line + error.line().saturating_sub(1) as u64;
            rows.broken(line, format_args!("not valid JSON: {cause}"))
        }
    }
}

fn text_of<'a>(row: &'a Value, field: &str) -> Result<&'a str, String> {
    let value = match row {
        Value::Object(_) => member(row, field)?,
        Value::String(_) | Value::Null => row,
        _ => return Err("the row is neither an object nor a string".into()),
    };
    match value {
        Value::String(text) => Ok(text),
        Value::Null => Ok(""),
        Value::Object(_) => Err(format!(
            "the field {field:?} is an object; name one of its own, as in --field {field}.NAME"
        )),
        _ => Err(format!(
            "the field {field:?} is not a string; choose another with --field"
        )),
    }
}

/// The member named `field` or, failing that, the one at its path of dotted names.
fn member<'a>(object: &'a Value, field: &str) -> Result<&'a Value, String> {
    if let Some(value) = object.get(field) {
        return Ok(value);
    }
    let members = object.as_object().into_iter().flatten();
    let (names, values): (Vec<_>, Vec<_>) = members.unzip();
    let outer = (field.split_once('.'))
        .and_then(|(outer, inner)| Some((find_name(&names, outer).ok()?, inner)));
    let choose = || format!("choose one of {} with --field", Choices(&names));
    match (find_name(&names, field), outer) {
        (Ok(index), _) => Ok(values[index]),
        (Err(Lookup::Ambiguous), _) => Err(format!("several fields match {field:?}; {}", choose())),
        (_, Some((index, inner))) => member(values[index], inner),
        _ if object.is_null() => Ok(object),
        _ if names.is_empty() => Err(format!("no field {field:?}")),
        _ => Err(format!("no field {field:?}; {}", choose())),
    }
}
