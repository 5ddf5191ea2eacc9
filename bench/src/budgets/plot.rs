//! Draws bits per byte against the size of the dictionary.

use std::path::Path;

use anyhow::Result;
use plotters::prelude::*;

use super::Point;
use crate::plot::{FONT, GRID, LABEL_SIZE, OURS, PEERS, bounds};

const RULE: RGBColor = RGBColor(0x77, 0x77, 0x77);

pub fn draw(path: &Path, points: &[Point]) -> Result<()> {
    let page = SVGBackend::new(path, (760, 460)).into_drawing_area();
    page.fill(&WHITE)?;
    let doublings = |point: &Point| (point.budget as f64 / 1024.0).log2();
    let (least, most) = bounds(points.iter().map(doublings));
    let (low, high) = bounds(points.iter().flat_map(|p| [p.search, p.frequency, p.zstd]));
    let mut chart = ChartBuilder::on(&page)
        .caption(
            "Short texts, each compressed alone. Lower is better.",
            (FONT, 20),
        )
        .margin(14)
        .x_label_area_size(44)
        .y_label_area_size(48)
        .build_cartesian_2d(least - 0.3..most + 0.3, low - 0.2..high + 0.2)?;
    (chart.configure_mesh())
        .x_desc("Dictionary, KiB")
        .y_desc("Bits per byte")
        .x_label_formatter(&|doublings| format!("{:.0}", doublings.exp2()))
        .label_style((FONT, LABEL_SIZE))
        .bold_line_style(GRID)
        .max_light_lines(0)
        .draw()?;
    let names = [
        ("zstd -19", PEERS),
        ("balanced, by frequency", RULE),
        ("balanced, evolved", OURS),
    ];
    for (line, (name, colour)) in names.into_iter().enumerate() {
        let place = |p: &Point| (doublings(p), [p.zstd, p.frequency, p.search][line]);
        let places = Vec::from_iter(points.iter().map(place));
        chart.draw_series(places.iter().map(|&at| Circle::new(at, 3, colour.filled())))?;
        chart
            .draw_series([PathElement::new(places, colour.stroke_width(2))])?
            .label(name)
            .legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], colour.stroke_width(2)));
    }
    (chart.configure_series_labels())
        .position(SeriesLabelPosition::UpperRight)
        .label_font((FONT, LABEL_SIZE))
        .background_style(WHITE)
        .draw()?;
    Ok(page.present()?)
}
