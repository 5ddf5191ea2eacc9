//! Decides an input's format: from the user's flag, else from its name, else from its content.

use std::io;
use std::path::Path;

use super::rows::Rows;
use super::{Format, Settings, Unit, json, table, unpack};

const AS_JSON: &str = "inputs read as JSON (--format overrides)";
const AS_TABLE: &str = "inputs read as a table (--format overrides)";

/// The format of an input whose text is wanted.
pub(super) fn of_text(name: &str, head: &[u8], in_folder: bool, rows: &mut Rows) -> Format {
    (rows.settings.format.or_else(|| by_name(name)))
        .unwrap_or_else(|| by_content(name, head, in_folder, rows))
}

/// The format of an input whose rows are wanted whole. Plain text has one to a line.
pub(super) fn of_records(
    name: &str,
    head: &[u8],
    in_folder: bool,
    rows: &mut Rows,
) -> io::Result<Format> {
    // A log may hold a CR anywhere, and a table may hold an LF inside quotes.
    let named = rows.settings.format.or_else(|| by_name(name));
    let is_table = matches!(named, Some(Format::Csv | Format::Tsv));
    let first_line = head.split(|&byte| byte == b'\n').next().unwrap_or(head);
    if (is_table || first_line == head) && first_line.trim_ascii_end().contains(&b'\r') {
        return Err(io::Error::other(
            "its lines end in CR alone, but a record ends in LF or CRLF; convert them, \
             as with tr '\\r' '\\n', or take the file whole with --format bytes",
        ));
    }
    if in_folder {
        rows.note("files taken as a record for each row", None);
    }
    if rows.settings.unit == Unit::Line {
        return Ok(Format::Text);
    }
    if let Some(format) = named {
        return Ok(format);
    }
    let (format, note) = if json::recognise_values(head) && !is_log(name) {
        (Format::Json, AS_JSON)
    } else if extension(name).is_none() && !json::recognise(head) && table::recognise_records(head)
    {
        (Format::Csv, AS_TABLE)
    } else {
        return Ok(Format::Text);
    };
    rows.note(note, None);
    Ok(format)
}

/// Whether a file of a folder is a record itself, rather than a file of rows.
pub(super) fn is_one_record(name: &str, head: &[u8], settings: &Settings) -> bool {
    let has_rows = match settings.format {
        Some(format) => format != Format::Text,
        // Spark and many archives name their JSON Lines `.json`.
        None if extension(name).as_deref() == Some("json") => json::recognise_lines(head),
        None => by_name(name).is_some() || is_log(name) || json::recognise_lines(head),
    };
    !has_rows && settings.unit != Unit::Line
}

/// The file's extension in lower case, ignoring a compressor's suffix such as `.gz`.
pub(super) fn extension(name: &str) -> Option<String> {
    let name = name.to_ascii_lowercase();
    let unpacked = (unpack::SUFFIXES.iter()).find_map(|suffix| name.strip_suffix(suffix));
    let extension = Path::new(unpacked.unwrap_or(&name)).extension()?;
    Some(extension.to_string_lossy().into())
}

/// Such as `app.log`, or `app.log.2.gz` and `app.log-20260301` once it has been rotated.
fn is_log(name: &str) -> bool {
    let name = name.to_ascii_lowercase();
    let unpacked = (unpack::SUFFIXES.iter()).find_map(|suffix| name.strip_suffix(suffix));
    let is_serial = |c: char| c.is_ascii_digit() || matches!(c, '.' | '-' | '_');
    (unpacked.unwrap_or(&name).trim_end_matches(is_serial)).ends_with(".log")
}

fn by_name(name: &str) -> Option<Format> {
    match &*extension(name)? {
        "json" | "jsonl" | "ndjson" => Some(Format::Json),
        "csv" => Some(Format::Csv),
        "tsv" | "tab" => Some(Format::Tsv),
        _ => None,
    }
}

/// For standard input, and for names such as `export.txt` or `part-0001`.
fn by_content(name: &str, head: &[u8], in_folder: bool, rows: &mut Rows) -> Format {
    let has_field = rows.settings.field.is_some();
    if !has_field && (rows.settings.unit != Unit::File || extension(name).is_some()) {
        return Format::Text;
    }
    let (format, note) = if json::recognise(head) {
        (Format::Json, AS_JSON)
    } else if (has_field && !in_folder) || table::recognise(head, rows.field()) {
        (Format::Csv, AS_TABLE)
    } else if has_field {
        (Format::Text, "files without that field, read as plain text")
    } else if table::resembles(head) {
        let note = "inputs that look like a table, read as plain text \
                    (--field picks a column, --records takes the rows)";
        (Format::Text, note)
    } else {
        return Format::Text;
    };
    rows.note(note, None);
    format
}
