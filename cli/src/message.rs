//! Messages: one line each, on standard error.
//!
//! File names are untrusted, so their control characters are escaped before they reach the
//! terminal.

use std::fmt::Display;
use std::io::{self, ErrorKind, Write};
use std::ops::Range;
use std::path::PathBuf;

use syllabary::frame::Gap;
use syllabary::{Error, SearchPath};

use crate::arguments::Arguments;

/// The offset of the first block in a file.
const FIRST_BLOCK: u64 = 4;

/// `text`, with its control characters escaped.
pub fn printable(text: impl Display) -> String {
    let mut line = String::new();
    for character in text.to_string().chars() {
        match character {
            '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => {
                line.extend(character.escape_default())
            }
            _ if character.is_control() => line.extend(character.escape_default()),
            _ => line.push(character),
        }
    }
    line
}

pub fn say(text: impl Display) {
    // There is nowhere left to report that standard error has failed.
    let _ = writeln!(io::stderr(), "syl: {}", printable(text));
}

/// Reports the files on the search path that have been passed over.
pub fn warn_of(path: &SearchPath, arguments: &Arguments) {
    let warnings = path.take_warnings().into_iter();
    for (file, cause) in warnings.filter(|_| !arguments.quiet) {
        say(format_args!("warning: {}: {cause}", file.display()));
    }
}

/// Reports an error about `name`, with the flag that would fix it if there is one.
pub fn blame(name: impl Display, error: &anyhow::Error, arguments: &Arguments) {
    let wrapped = || error.downcast_ref::<io::Error>()?.get_ref()?.downcast_ref();
    let ours = error.downcast_ref().or_else(wrapped);
    if let Some(needed) = ours.and_then(|error| needed_model(error, arguments)) {
        return say(format_args!("{name} {needed}"));
    }
    match ours {
        Some(Error::TooLong { max_len, .. }) => say(format_args!("{name}: {}", too_long(*max_len))),
        Some(
            Error::Damaged {
                offset: Some(_), ..
            }
            | Error::UnknownCode { .. },
        ) => say(format_args!(
            "{name}: {error:#}; --salvage recovers what is intact"
        )),
        _ => say(format_args!("{name}: {error:#}")),
    }
}

/// Reports a part of `name` from which `--salvage` recovered nothing.
pub fn list_gap(name: impl Display, gap: &Gap, arguments: &Arguments) {
    let (Range { start, end }, written) = (&gap.input, gap.text_offset);
    let cause = needed_model(&gap.cause, arguments)
        .map_or(gap.cause.to_string(), |needed| format!("it {needed}"));
    say(format_args!(
        "{name}: gap of {} bytes at offset {start}, after {written} bytes of output: {cause}",
        end - start
    ));
}

/// What is needed and how to supply it, if `error` is for want of a user's own dictionary.
fn needed_model(error: &Error, arguments: &Arguments) -> Option<String> {
    let Error::UnknownModel {
        id,
        file: None,
        offset,
        ..
    } = error
    else {
        return None;
    };
    // Past the first block, it may as well be a sign of damage.
    let place = offset.filter(|&offset| offset > FIRST_BLOCK);
    let place = place.map_or(String::new(), |offset| format!(" at offset {offset}"));
    Some(format!(
        "needs model {id}{place}, which {}",
        not_at_hand(&arguments.dictionaries)
    ))
}

fn not_at_hand(named: &[PathBuf]) -> String {
    if named.is_empty() {
        return "is not built in; name its dictionary with -D, or put it on the search path".into();
    }
    let named: Vec<_> = named.iter().map(|name| name.to_string_lossy()).collect();
    format!(
        "is not in {}, nor built in; give -D the dictionary that it was compressed with",
        named.join(" or ")
    )
}

pub fn too_long(max_len: usize) -> String {
    format!("the output is longer than the limit of {max_len} bytes; raise it with --max-output")
}

pub fn is_closed_pipe(error: &anyhow::Error) -> bool {
    let error = error.downcast_ref::<io::Error>();
    error.is_some_and(|error| error.kind() == ErrorKind::BrokenPipe)
}

/// The compressed size as a percentage of the original.
pub fn ratio(compressed: u64, original: u64) -> String {
    match original {
        0 => "-".into(),
        _ => format!("{:.1}%", 100.0 * compressed as f64 / original as f64),
    }
}
