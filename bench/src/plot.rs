//! Draws size against speed, with a panel for each direction.

use std::path::Path;

use anyhow::{Result, ensure};
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use crate::race::{Score, Speed};

pub const OURS: RGBColor = RGBColor(0xc4, 0x4a, 0x00);
pub const PEERS: RGBColor = RGBColor(0x2b, 0x5c, 0x8a);
pub const GRID: RGBColor = RGBColor(0xe4, 0xe4, 0xe4);
pub const FONT: &str = "sans-serif";
/// plotters takes this for the height of a line, and draws letters at four fifths of it.
pub const LABEL_SIZE: i32 = 16;
const DOT: i32 = 4;

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Pixel = (i32, i32);

pub fn draw(path: &Path, title: &str, scores: &[Score]) -> Result<()> {
    ensure!(!scores.is_empty(), "there is nothing to draw");
    let page = SVGBackend::new(path, (1100, 600)).into_drawing_area();
    page.fill(&WHITE)?;
    let title = format!("{title}. Lower right is better. Dots: single calls. Rings: batches.");
    let (left, right) = page.titled(&title, (FONT, 20))?.split_horizontally(550);
    panel(&left, "Compression, MB/s", scores, |speed| speed.compress)?;
    panel(&right, "Decompression, MB/s", scores, |s| s.decompress)?;
    Ok(page.present()?)
}

fn panel(area: &Area, axis: &str, scores: &[Score], pick: fn(Speed) -> f64) -> Result<()> {
    let speeds = (scores.iter()).flat_map(|score| [Some(score.single), score.batch]);
    let (slowest, fastest) = bounds(speeds.flatten().map(pick));
    let (smallest, largest) = bounds(scores.iter().map(|score| score.bpc));
    let mut chart = ChartBuilder::on(area)
        .margin(14)
        .x_label_area_size(44)
        .y_label_area_size(48)
        .build_cartesian_2d(
            (slowest / 3.0..fastest * 5.0).log_scale(),
            smallest - 0.4..largest + 0.4,
        )?;
    (chart.configure_mesh())
        .x_desc(axis)
        .y_desc("Bits per byte")
        .x_label_formatter(&|speed| format!("{}", (speed * 1e3).round() / 1e3))
        .label_style((FONT, LABEL_SIZE))
        .bold_line_style(GRID)
        .max_light_lines(0)
        .draw()?;

    let origin = area.get_base_pixel();
    let pixel = |speed, score: &Score| {
        let (x, y) = chart.backend_coord(&(pick(speed), score.bpc));
        (x - origin.0, y - origin.1)
    };
    let colour = |score: &Score| if score.contestant.ours { OURS } else { PEERS };
    let mut taken = Vec::new();
    for score in scores {
        let dot = pixel(score.single, score);
        let ring = score.batch.map_or(dot, |speed| pixel(speed, score));
        area.draw(&PathElement::new([dot, ring], colour(score)))?;
        area.draw(&Circle::new(ring, DOT, WHITE.filled()))?;
        area.draw(&Circle::new(ring, DOT, colour(score)))?;
        area.draw(&Circle::new(dot, DOT, colour(score).filled()))?;
        taken.push(Rectangle {
            x: (dot.0.min(ring.0) - DOT, dot.0.max(ring.0) + DOT),
            y: (dot.1 - DOT, dot.1 + DOT),
        });
    }
    let (x, y) = chart.plotting_area().get_pixel_range();
    let frame = Rectangle {
        x: (x.start - origin.0, x.end - origin.0),
        y: (y.start - origin.1, y.end - origin.1),
    };
    for (number, score) in scores.iter().enumerate() {
        let name = score.contestant.name.as_str();
        let label = place(name, taken[number], frame, &taken);
        let style = (FONT, LABEL_SIZE).into_font().color(&colour(score));
        let style = style.pos(Pos::new(HPos::Center, VPos::Center));
        area.draw(&Text::new(name, label.centre(), style))?;
        taken.push(label);
    }
    Ok(())
}

pub fn bounds(values: impl Iterator<Item = f64>) -> (f64, f64) {
    values.fold((f64::MAX, 0.0), |(low, high), value| {
        (low.min(value), high.max(value))
    })
}

/// From and to, in pixels.
#[derive(Clone, Copy)]
struct Rectangle {
    x: (i32, i32),
    y: (i32, i32),
}

impl Rectangle {
    fn centre(self) -> Pixel {
        ((self.x.0 + self.x.1) / 2, (self.y.0 + self.y.1) / 2)
    }

    fn overlap(self, other: Self) -> i32 {
        let shared = |a: (i32, i32), b: (i32, i32)| (a.1.min(b.1) - a.0.max(b.0)).max(0);
        shared(self.x, other.x) * shared(self.y, other.y)
    }
}

/// The place next to `mark` where a label covers the least, and stays within the frame.
fn place(name: &str, mark: Rectangle, frame: Rectangle, taken: &[Rectangle]) -> Rectangle {
    // The viewer chooses the font, so widths are a generous guess.
    let letter = |letter| if matches!(letter, 'm' | 'w') { 13 } else { 8 };
    let (width, height): (i32, i32) = (name.chars().map(letter).sum(), LABEL_SIZE * 4 / 5);
    let centred = |(from, to): (i32, i32), size: i32| (from + to - size) / 2;
    let (right, left) = (mark.x.1 + 1, mark.x.0 - 1 - width);
    let (above, below) = (mark.y.0 - 2 - height, mark.y.1 + 2);
    let (middle, level) = (centred(mark.x, width), centred(mark.y, height));
    let corners = [
        (right, level),
        (left, level),
        (middle, above),
        (middle, below),
        (right, above + DOT),
        (right, below - DOT),
        (left, above + DOT),
        (left, below - DOT),
    ];
    let labels = corners.map(|(x, y)| Rectangle {
        x: (x, x + width),
        y: (y, y + height),
    });
    let cost = |label: &Rectangle| {
        let covered: i32 = taken.iter().map(|other| label.overlap(*other)).sum();
        covered + width * height - label.overlap(frame)
    };
    labels.into_iter().min_by_key(cost).expect("eight places")
}
