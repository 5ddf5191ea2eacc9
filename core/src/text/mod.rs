//! Splits text into letters, syllables and words. Nothing here depends on a method.

pub mod encoding;
mod letters;
mod profile;
mod scan;
mod split;
mod tables;

pub use letters::{Class, class, to_lower, to_upper};
pub use profile::Profile;
pub use scan::{characters, first_char};
pub use split::{Hyphenation, Kind, MAX_SYLLABLE_LEN, Splitter};
