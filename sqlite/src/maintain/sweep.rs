//! The pass over a column's rows: compresses what is pending, and drops unused dictionaries.

use super::clock::Clock;
use super::progress::Pass;
use super::rows::{Rewrite, Rows};
use crate::error::Result;
use crate::value::{MAX_LEN, Model, Number};

/// A step ends after this many rows, or after compressing this many bytes.
const STEP_ROWS: usize = 4096;
const STEP_BYTES: usize = 128 << 10;

/// Takes steps until the pass or the time is over, and at least one. Says whether the pass is.
pub fn advance(
    rows: &mut Rows,
    model: Option<&Model>,
    pass: &mut Pass,
    clock: Clock,
) -> Result<bool> {
    if model.is_none() && pass.unseen.is_empty() {
        return Ok(true);
    }
    let mut out = Vec::new();
    loop {
        let (mut changes, mut seen, mut bytes, mut reached) = (Vec::new(), 0, 0, pass.next);
        let is_through = rows.read(pass.next..=i64::MAX, |row| {
            (seen, reached) = (seen + 1, row.id);
            let (id, was_packed, was_pending) = (row.id, row.number.is_some(), row.is_pending);
            let is_due = match row.number {
                Some(number) => pass
                    .replaces
                    .is_some_and(|(old, first)| number == old && id >= first),
                None => was_pending || pass.is_new,
            };
            let mut number = row.number;
            if is_due
                && let Some(model) = model
                && let Some(plain) = row.plain()?
            {
                let is_blob = plain.is_blob;
                bytes += plain.bytes.len().min(MAX_LEN);
                number = model.shrinks(plain, &mut out).then_some(model.number);
                let change = match number {
                    Some(_) => Some(Rewrite::Packed {
                        packed: out.clone(),
                        is_blob,
                    }),
                    None if was_packed => Some(Rewrite::Plain {
                        bytes: plain.bytes.into(),
                        is_blob,
                    }),
                    // Marking a row means writing all of it again.
                    None => (was_pending && plain.bytes.len() <= MAX_LEN).then_some(Rewrite::Tried),
                };
                changes.extend(change.map(|change| (id, change)));
            }
            pass.unseen.retain(|&unseen| Some(unseen) != number);
            Ok(seen < STEP_ROWS && bytes < STEP_BYTES)
        })?;
        rows.rewrite(&changes)?;
        match reached.checked_add(1) {
            Some(next) if !is_through => pass.next = next,
            _ => return Ok(true),
        }
        if clock.is_over() {
            return Ok(false);
        }
    }
}

/// Those of `numbers` that no value has. It reads every row at once: between the steps of a pass, a
/// row can move to where the pass has been.
pub fn unused(rows: &mut Rows, mut numbers: Vec<Number>) -> Result<Vec<Number>> {
    if !numbers.is_empty() {
        rows.read(i64::MIN..=i64::MAX, |row| {
            numbers.retain(|&number| Some(number) != row.number);
            Ok(!numbers.is_empty())
        })?;
    }
    Ok(numbers)
}
