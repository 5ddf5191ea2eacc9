//! JSON Lines, JSON arrays, and indented objects one after another.
//!
//! A row is an object with the text in one field, or a bare string. Rows are parsed one at a time,
//! so that an array of any length streams. Only the field is decoded, so that no number, depth or
//! escape in another one can spoil a row.

use std::collections::BTreeMap;
use std::io::{self, BufRead};

use serde::de::IgnoredAny;
use serde_json::value::RawValue;

use super::LOOK_AHEAD;
use super::rows::{
    Choices, Lookup, MAX_ROW, Rows, at_line, count_lines, find_name, is_blank, too_long,
};

/// Each level is scanned again, so this bounds the time as well as the stack.
const MAX_DEPTH: usize = 32;

type Object<'a> = BTreeMap<String, &'a RawValue>;

/// Whether an input with no telling name starts as JSON rows do.
pub(super) fn recognise(head: &[u8]) -> bool {
    let mut marks = head.iter().filter(|byte| !byte.is_ascii_whitespace());
    match (marks.next(), marks.next()) {
        // No prose starts so, and a broken first row must not turn all the others into text.
        (Some(b'{'), Some(b'"')) => true,
        (Some(b'['), Some(b'{' | b'"')) => first_value(head).is_some(),
        _ => false,
    }
}

pub(super) fn read(head: &[u8], source: impl BufRead, rows: &mut Rows) -> io::Result<()> {
    let more = head.len() == LOOK_AHEAD;
    let head = head.trim_ascii_start();
    let first_line = head.split(|&byte| byte == b'\n').next().unwrap_or(head);
    let spans_lines = match first_value(head) {
        Some(Start::Whole { lines }) => lines > 1,
        Some(Start::Unfinished) => more && first_line.len() + 1 < head.len(),
        None => false,
    };
    match spans_lines || matches!(first_line.trim_ascii_end(), [b'[', ..] | [b'{']) {
        true => read_values(source, rows),
        false => rows.each_line(source, take_row),
    }
}

enum Start {
    Whole { lines: u64 },
    Unfinished,
}

/// `None` if `head` does not start with sound JSON.
fn first_value(head: &[u8]) -> Option<Start> {
    let head = with_null_for_nan(head);
    let mut values = serde_json::Deserializer::from_slice(&head).into_iter::<IgnoredAny>();
    match values.next()? {
        Ok(_) => Some(Start::Whole {
            lines: 1 + count_lines(&head[..values.byte_offset()]),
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
    let mended;
    let parsed = match serde_json::from_slice::<&RawValue>(row) {
        Ok(value) => Ok(value),
        Err(_) => {
            mended = with_null_for_nan(row);
            serde_json::from_slice(&mended)
        }
    };
    let value = match parsed {
        Ok(value) => value,
        Err(_) if str::from_utf8(row).is_err() => {
            let cause = "not valid UTF-8; name the file's encoding with --encoding";
            return rows.broken(line, cause);
        }
        Err(error) => {
            let line = line + error.line().saturating_sub(1) as u64;
            return rows.broken(line, invalid(error));
        }
    };
    let path = match value.get().as_bytes() {
        [b'{', ..] => Some(rows.field()),
        [b'"' | b'n', ..] => None,
        _ => return rows.broken(line, "the row is neither an object nor a string"),
    };
    let mut texts = Vec::new();
    match gather(value, rows.field(), path, MAX_DEPTH, &mut texts) {
        Ok(()) => (texts.iter()).try_for_each(|text| rows.text(line, text.as_bytes())),
        Err(cause) => rows.broken(line, cause),
    }
}

/// Less the error's place, which counts from the start of the row.
fn invalid(error: serde_json::Error) -> String {
    let message = error.to_string();
    let cause = message.split(" at line ").next().unwrap_or(&message);
    format!("not valid JSON: {cause}")
}

/// Follows `path`, which is what is left of `field`, down from `value` and through any lists.
fn gather(
    value: &RawValue,
    field: &str,
    path: Option<&str>,
    depth_left: usize,
    texts: &mut Vec<String>,
) -> Result<(), String> {
    let too_deep = || format!("the field {field:?} is more than {MAX_DEPTH} levels deep");
    let depth_left = depth_left.checked_sub(1).ok_or_else(too_deep)?;
    let json = value.get();
    match (json.as_bytes(), path) {
        ([b'"', ..], None) => {
            // Its escapes are known to be well formed, so only this can be wrong.
            let half = |_| "the text has a \\u escape that is half of a surrogate pair";
            texts.push(serde_json::from_str(json).map_err(half)?);
        }
        (b"null", _) => texts.push(String::new()),
        ([b'[', ..], _) => {
            let items: Vec<&RawValue> = serde_json::from_str(json).map_err(invalid)?;
            if items.is_empty() {
                texts.push(String::new());
            }
            for item in items {
                gather(item, field, path, depth_left, texts)?;
            }
        }
        ([b'{', ..], _) => {
            let object: Object = serde_json::from_str(json).map_err(invalid)?;
            let Some(path) = path else {
                let names = Choices(&Vec::from_iter(object.keys())).to_string();
                return Err(format!(
                    "the field {field:?} is an object; choose one of {names} with --field {field}.NAME"
                ));
            };
            let (inner, rest) = member(&object, path)?;
            gather(inner, field, rest, depth_left, texts)?;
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
    object: &Object<'a>,
    path: &'p str,
) -> Result<(&'a RawValue, Option<&'p str>), String> {
    if let Some(value) = object.get(path) {
        return Ok((value, None));
    }
    let (names, values): (Vec<_>, Vec<&RawValue>) = object.iter().unzip();
    let outer = (path.split_once('.'))
        .and_then(|(outer, inner)| Some((find_name(&names, outer).ok()?, inner)));
    let choose = || format!("choose one of {} with --field", Choices(&names));
    match (find_name(&names, path), outer) {
        (Ok(index), _) => Ok((values[index], None)),
        (Err(Lookup::Ambiguous), _) => Err(format!("several fields match {path:?}; {}", choose())),
        (_, Some((index, inner))) => Ok((values[index], Some(inner))),
        _ if names.is_empty() => Err(format!("no field {path:?}")),
        _ => Err(format!(
            "no field {path:?}; {}, or take the JSON itself with --format text",
            choose()
        )),
    }
}
