//! Text for a terminal. Control characters from a user's files never reach it raw.

use std::fmt::Display;
use std::io::{self, Write};

pub use syllabary_trainer::report::layout::{Table, is_unprintable, printable, size};

/// Writes a message to standard error.
pub fn say(text: impl Display) {
    // There is nowhere left to report that standard error has failed.
    let _ = writeln!(io::stderr(), "syl-train: {}", printable(text));
}
