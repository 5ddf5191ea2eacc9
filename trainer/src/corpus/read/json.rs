//! JSON Lines, JSON arrays, and indented objects one after another.
//!
//! A row is an object with the text in one field, or a bare string. Rows are parsed one at a time,
//! so that an array of any length streams.

use std::io::{self, BufRead};

use serde_json::{Map, Value};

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
    let mut values = serde_json::Deserializer::from_slice(head).into_iter::<Value>();
    let spans_lines =
        matches!(values.next(), Some(Ok(_))) && values.byte_offset() > first_line.len();
    match spans_lines || matches!(first_line.trim_ascii_end(), [b'[', ..] | [b'{']) {
        true => read_values(source, rows),
        false => rows.each_line(source, take_row),
    }
}

/// Finds where each row ends by its brackets and quotes alone.
fn read_values(source: impl BufRead, rows: &mut Rows) -> io::Result<()> {
    let (mut row, mut line, mut in_array) = (Vec::new(), 1, false);
    let mut past_array = false;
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
            (in_array, past_array) = (byte == b',', byte == b']');
            if !row.is_empty() {
                flush(&mut row, &mut line)?;
            }
            continue;
        }
        if past_array && !byte.is_ascii_whitespace() {
            let cause = "more follows the array; a row must be an object or a string, not a list";
            return Err(at_line(line, cause));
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
        Ok(Value::String(text)) => rows.text(line, text.as_bytes()),
        Ok(Value::Null) => rows.text(line, b""),
        Ok(object @ Value::Object(_)) => {
            let mut texts = Vec::new();
            match gather(&object, rows.field(), Some(rows.field()), &mut texts) {
                Ok(()) => (texts.iter()).try_for_each(|text| rows.text(line, text.as_bytes())),
                Err(cause) => rows.broken(line, cause),
            }
        }
        Ok(_) => rows.broken(line, "the row is neither an object nor a string"),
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

/// Follows `path`, which is what is left of `field`, down from `value` and through any lists.
fn gather<'a>(
    value: &'a Value,
    field: &str,
    path: Option<&str>,
    texts: &mut Vec<&'a str>,
) -> Result<(), String> {
    match (value, path) {
        (Value::String(text), None) => texts.push(text),
        (Value::Array(items), _) if !items.is_empty() => {
            (items.iter()).try_for_each(|item| gather(item, field, path, texts))?;
        }
        (Value::Null | Value::Array(_), _) => texts.push(""),
        (Value::Object(object), Some(path)) => {
            let (inner, rest) = member(object, path)?;
            gather(inner, field, rest, texts)?;
        }
        (Value::Object(object), None) => {
            let names = Choices(&Vec::from_iter(object.keys())).to_string();
            return Err(format!(
                "the field {field:?} is an object; choose one of {names} with --field {field}.NAME"
            ));
        }
        _ => {
            return Err(format!(
                "the field {field:?} holds no text; choose another with --field"
            ));
        }
    }
    Ok(())
}

/// The member named `path` or, failing that, the one named by its first part, and the other parts.
fn member<'a, 'p>(
    object: &'a Map<String, Value>,
    path: &'p str,
) -> Result<(&'a Value, Option<&'p str>), String> {
    if let Some(value) = object.get(path) {
        return Ok((value, None));
    }
    let (names, values): (Vec<_>, Vec<_>) = object.iter().unzip();
    let outer = (path.split_once('.'))
        .and_then(|(outer, inner)| Some((find_name(&names, outer).ok()?, inner)));
    let choose = || format!("choose one of {} with --field", Choices(&names));
    match (find_name(&names, path), outer) {
        (Ok(index), _) => Ok((values[index], None)),
        (Err(Lookup::Ambiguous), _) => Err(format!("several fields match {path:?}; {}", choose())),
        (_, Some((index, inner))) => Ok((values[index], Some(inner))),
        _ if names.is_empty() => Err(format!("no field {path:?}")),
        _ => Err(format!("no field {path:?}; {}", choose())),
    }
}
