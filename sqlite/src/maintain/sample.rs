//! Samples a column's values without reading all its rows.

use std::collections::VecDeque;

use super::clock::Clock;
use super::rows::Rows;
use crate::error::Result;
use crate::value::{MAX_LEN, Number};

/// Rows are read in runs of this many, or of this many bytes.
const RUN_ROWS: usize = 8;
const RUN_BYTES: usize = 2 << 10;
/// No more of one value is kept, so that a few long ones do not fill the sample.
const HEAD: usize = 32 << 10;
/// No more rows are read, however few of them have a value.
const MAX_ROWS: usize = 1 << 19;
/// Rows are counted up to this many, or up to this many bytes. Beyond that, the size of a
/// dictionary no longer matters.
const COUNTED_ROWS: f64 = 4e6;
const COUNTED_BYTES: f64 = 256e6;
/// Even when time is up, the sample gets this much.
const LEAST: usize = 64 << 10;

/// The values that a decision is about: those from this row on that are plain or use this model.
#[derive(Clone, Copy)]
pub struct Scope {
    pub first: i64,
    pub number: Option<Number>,
}

#[derive(Default)]
pub struct Sample {
    /// In such an order that the first of them are a sample too.
    pub texts: Vec<Vec<u8>>,
    /// The bytes of all the values in the scope: exact, or estimated from the number of rows.
    pub total: u64,
    /// Whether time ran out before it was full.
    pub is_hurried: bool,
    /// The bytes of the values that were read, and those that they take in the table.
    plain: u64,
    stored: u64,
}

impl Sample {
    /// Reads about `wanted` bytes. It takes a run from the middle of the range of IDs, then from the
    /// middle of each half, and so on, so that gaps in the IDs do not matter.
    pub fn take(rows: &mut Rows, scope: Scope, wanted: usize, clock: Clock) -> Result<Self> {
        let (mut sample, mut narrow) = (Self::default(), rows.narrow()?);
        let mut ranges = VecDeque::from([scope.first..=i64::MAX]);
        let (mut kept, mut seen, mut seen_bytes) = (0, 0, 0);
        while kept < wanted && seen < MAX_ROWS && !(kept >= LEAST && clock.is_over()) {
            let Some(range) = ranges.pop_front() else {
                sample.total = sample.plain;
                return Ok(sample);
            };
            let Some((first, last)) = narrow(range)?.map(|ids| ids.into_inner()) else {
                continue;
            };
            let middle = first
                .midpoint(last)
                .saturating_sub(RUN_ROWS as i64 / 2)
                .max(first);
            let (mut reached, run_end) = (middle, (seen + RUN_ROWS, kept + RUN_BYTES));
            let is_through = rows.read(middle..=last, |row| {
                let (stored, is_in_scope) = (
                    row.stored_len,
                    row.number.is_none() || row.number == scope.number,
                );
                (reached, seen, seen_bytes) = (row.id, seen + 1, seen_bytes + stored);
                if is_in_scope
                    && let Some(plain) = row.plain()?
                    && (1..=MAX_LEN).contains(&plain.bytes.len())
                {
                    let head = &plain.bytes[..plain.bytes.len().min(HEAD)];
                    sample.texts.push(head.into());
                    sample.plain += plain.bytes.len() as u64;
                    sample.stored += stored as u64;
                    kept += head.len();
                }
                Ok(seen < run_end.0 && kept < run_end.1)
            })?;
            ranges.extend((middle > first).then(|| first..=middle - 1));
            ranges.extend((!is_through && reached < last).then(|| reached + 1..=last));
        }
        sample.is_hurried = kept < wanted && seen < MAX_ROWS;
        let limit = COUNTED_ROWS.min(COUNTED_BYTES * seen as f64 / seen_bytes.max(1) as f64);
        let count = rows.count(scope.first, limit as i64)?.max(seen as i64);
        sample.total = (sample.plain as f64 * count as f64 / seen.max(1) as f64) as u64;
        Ok(sample)
    }

    /// The size that the values have in the table, in thousandths of their own.
    pub fn ratio(&self) -> u64 {
        1000 * self.stored / self.plain.max(1)
    }
}
