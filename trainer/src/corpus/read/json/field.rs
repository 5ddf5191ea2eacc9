//! Takes the text out of a JSON row: an object with the text in one field, or a bare string.
//!
//! Only the field is decoded, so that no number, depth or escape in another one can spoil a row.

use std::collections::BTreeMap;
use std::{fmt, io};

use serde::de::{Deserialize, Deserializer, Visitor};
use serde_json::value::RawValue;

use super::with_null_for_nan;
use crate::corpus::read::rows::{Choices, Lookup, Rows, find_name, is_blank};

/// Each level is scanned again, so this bounds the time as well as the stack.
const MAX_DEPTH: usize = 32;

type Object<'a> = BTreeMap<Key, &'a RawValue>;

/// A member's name. It is parsed as bytes, which may hold half of a surrogate pair.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Key(String);

impl AsRef<str> for Key {
    fn as_ref(&self) -> &str {
        &self.0
    }
}

impl<'de> Deserialize<'de> for Key {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Lossy;
        impl Visitor<'_> for Lossy {
            type Value = Key;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("a member's name")
            }

            fn visit_bytes<E>(self, name: &[u8]) -> Result<Key, E> {
                Ok(Key(String::from_utf8_lossy(name).into_owned()))
            }
        }
        deserializer.deserialize_bytes(Lossy)
    }
}

pub(super) fn take_row(rows: &mut Rows, line: u64, row: &[u8]) -> io::Result<()> {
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

/// The error's message without its position, which would be relative to the row and not the file.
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
    if let Some((_, value)) = object.iter().find(|(name, _)| name.0 == path) {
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
            "no field {path:?}; {}, or take the rows whole with --records",
            choose()
        )),
    }
}
