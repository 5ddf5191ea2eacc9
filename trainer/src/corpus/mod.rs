//! Reading, sampling and splitting the training text.

pub mod language;
pub mod read;
mod repeats;
mod split;
mod summary;

pub use split::Split;
pub use summary::Summary;

/// One text that would be compressed alone.
pub type Document = Vec<u8>;

/// The most bytes that a document may have.
pub const MAX_DOCUMENT: usize = 4 << 20;

/// The longest prefix of `text` that has at most `max` bytes and cuts no UTF-8 character in two.
pub fn head(text: &[u8], max: usize) -> &[u8] {
    if text.len() <= max {
        return text;
    }
    let starts_character = |&at: &usize| text[at] & 0xc0 != 0x80;
    let end = (max.saturating_sub(3)..=max).rfind(starts_character);
    &text[..end.unwrap_or(max)]
}
