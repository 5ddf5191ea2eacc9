//! Tables, sizes and names as text. Control characters from a user's files are spelt out.

use std::fmt::Display;

/// Whether a character would control a terminal, or change the direction of the text around it.
pub fn is_unprintable(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// `text` on one line, with its control characters spelt out.
pub fn printable(text: impl Display) -> String {
    let spell = |c: char| match is_unprintable(c) {
        true => c.escape_default().to_string(),
        false => c.into(),
    };
    text.to_string().chars().map(spell).collect()
}

/// A size to three figures or so, in powers of 1,000.
pub fn size(bytes: u64) -> String {
    match bytes {
        ..1000 => format!("{bytes} B"),
        1000..999_950 => format!("{:.1} kB", bytes as f64 / 1e3),
        999_950..999_950_000 => format!("{:.1} MB", bytes as f64 / 1e6),
        _ => format!("{:.1} GB", bytes as f64 / 1e9),
    }
}

/// "1 document (20 B)", "7 documents (1.2 kB)".
pub fn documents(count: u64, bytes: u64) -> String {
    let plural = if count == 1 { "" } else { "s" };
    format!("{count} document{plural} ({})", size(bytes))
}

/// Cells under a row of headings.
pub struct Table {
    /// The headings, and then the cells.
    pub rows: Vec<Vec<String>>,
    /// This many columns hold words, and those after them numbers.
    pub labels: usize,
}

impl Table {
    /// A table of headings alone.
    pub fn new(labels: usize, headings: &[&str]) -> Self {
        let rows = vec![headings.iter().map(|&heading| heading.into()).collect()];
        Self { rows, labels }
    }

    /// The rows as lines, with the columns aligned.
    pub fn to_text(&self) -> String {
        let cells = |row: &Vec<String>| row.iter().map(printable).collect();
        let rows: Vec<Vec<String>> = self.rows.iter().map(cells).collect();
        let width = |column: usize| {
            let cells = rows.iter().filter_map(|row| row.get(column));
            cells.map(|cell| cell.chars().count()).max().unwrap_or(0)
        };
        let widths: Vec<_> = (0..rows[0].len()).map(width).collect();
        let mut text = String::new();
        for row in &rows {
            let mut line = String::new();
            for (column, (cell, width)) in row.iter().zip(&widths).enumerate() {
                let padding = " ".repeat(width - cell.chars().count());
                line += &match column < self.labels {
                    true => format!("{cell}{padding}  "),
                    false => format!("{padding}{cell}  "),
                };
            }
            text += line.trim_end();
            text.push('\n');
        }
        text
    }
}
