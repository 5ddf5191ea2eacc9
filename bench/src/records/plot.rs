//! Draws our figures over zstd's as bars, with a panel for each ratio.

use std::path::Path;

use anyhow::Result;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use crate::plot::{FONT, LABEL_SIZE, OURS, PEERS};

/// In the order of [`RATIOS`](super::RATIOS).
const HEADINGS: [[&str; 2]; 5] = [
    ["Size: lower is better", "quick, over zstd -3"],
    ["", "thorough, over zstd -19"],
    ["Decompression speed", "over zstd -3"],
    ["Compression speed", "quick, over zstd -3"],
    ["", "thorough, over zstd -19"],
];
// In pixels.
const NAMES: i32 = 130;
const PANEL: i32 = 194;
const LONGEST_BAR: i32 = 140;
const TOP: i32 = 60;
const ROW: i32 = 28;

pub fn draw(path: &Path, rows: &[(&str, [f64; 5])]) -> Result<()> {
    let bottom = TOP + ROW * rows.len() as i32;
    let size = ((NAMES + 5 * PANEL) as u32, (bottom + ROW) as u32);
    let page = SVGBackend::new(path, size).into_drawing_area();
    page.fill(&WHITE)?;
    let write = |text: &str, at: (i32, i32), side: HPos, colour: RGBColor| {
        let style = (FONT, LABEL_SIZE).into_font().color(&colour);
        page.draw_text(text, &style.pos(Pos::new(side, VPos::Center)), at)
    };
    let middle = |row: usize| TOP + ROW * row as i32 + ROW / 2;
    for (row, (name, _)) in rows.iter().enumerate() {
        write(name, (NAMES - 10, middle(row)), HPos::Right, BLACK)?;
    }
    for (column, [subject, ratio]) in HEADINGS.iter().enumerate() {
        let left = NAMES + PANEL * column as i32;
        write(subject, (left, 20), HPos::Left, BLACK)?;
        write(ratio, (left, 42), HPos::Left, BLACK)?;
        let largest = rows.iter().fold(1.0, |most, row| row.1[column].max(most));
        let place = |value: f64| left + (value / largest * f64::from(LONGEST_BAR)) as i32;
        for (row, (_, ratios)) in rows.iter().enumerate() {
            let (value, y) = (ratios[column], middle(row));
            let corners = [(left, y - 8), (place(value), y + 8)];
            page.draw(&Rectangle::new(corners, OURS.filled()))?;
            let label = (left + LONGEST_BAR + 6, y);
            write(&format!("{value:.2}"), label, HPos::Left, BLACK)?;
        }
        let line = [(place(1.0), TOP), (place(1.0), bottom)];
        page.draw(&PathElement::new(line, PEERS.stroke_width(2)))?;
        write("zstd", (place(1.0), bottom + 12), HPos::Center, PEERS)?;
    }
    Ok(page.present()?)
}
