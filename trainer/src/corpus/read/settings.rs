//! What the user can say about the input.

use encoding_rs::Encoding;
use syllabary::frame::ReadOptions;

/// How a file is divided into documents.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// Plain text.
    Text,
    /// JSON Lines, or a JSON array.
    Json,
    /// A table whose delimiter is found from its header.
    Csv,
    /// A table whose delimiter is the tab, unless its header shows another.
    Tsv,
    /// Any bytes: the file is one document, exactly as it is.
    Bytes,
}

/// What makes one document of plain text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Unit {
    /// The whole file, if it is within the limit.
    #[default]
    File,
    /// The text up to an empty line.
    Paragraph,
    /// A line.
    Line,
}

/// The user's settings for the input. Whatever is `None` is detected.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    /// The format of every file.
    pub format: Option<Format>,
    /// What makes one document of plain text.
    pub unit: Unit,
    /// Take each row whole and as it is, not the text in it. `field` and `encoding` are not used,
    /// and [`Unit::Line`] takes the lines of any format.
    pub records: bool,
    /// The field or column that holds the text; `text` by default.
    pub field: Option<String>,
    /// The encoding of every file that has no byte-order mark.
    pub encoding: Option<&'static Encoding>,
    /// The text's language, which helps to guess a code page.
    pub language: Option<String>,
    /// Count broken rows and go on, rather than stop at the first.
    pub skip_broken: bool,
    /// Where to look for the models of a `.syl` file.
    pub frames: ReadOptions,
}
