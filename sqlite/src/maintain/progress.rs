//! What maintenance remembers of a column between its calls.
//!
//! No value depends on any of it. If it is missing or cannot be read, maintenance starts afresh.

use serde::{Deserialize, Serialize};

use crate::catalog::Entry;
use crate::value::Number;

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Progress {
    /// The size that the current model should give new values, in thousandths of their own.
    pub expected: u64,
    /// The bytes of the values that the last choice was made for.
    pub chosen_for: u64,
    /// The milliseconds that the last choice had, if it could have used more.
    pub hurried: Option<u64>,
    /// The last row that has been looked at for drift. Those after it are the recent rows.
    pub checked: Option<i64>,
    /// The bytes of the recent rows when a model was last trained on them in vain.
    pub tried: u64,
    /// The pass over the rows, while one is under way.
    pub pass: Option<Pass>,
    /// Whether the column has had its pass, and waits for the other columns to have theirs.
    pub is_waiting: bool,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Pass {
    /// The ID to go on from.
    pub next: i64,
    /// Whether the model is new, so that plain values are worth another try.
    pub is_new: bool,
    /// Values of this model are compressed again, from this ID on.
    pub replaces: Option<(Number, i64)>,
    /// The column's dictionaries that the pass has seen no value of.
    pub unseen: Vec<Number>,
}

impl Progress {
    pub fn of(entry: &Entry) -> Self {
        let text = entry.progress.as_deref().unwrap_or_default();
        serde_json::from_str(text).unwrap_or_default()
    }

    pub fn text(&self) -> Option<String> {
        serde_json::to_string(self).ok()
    }
}
