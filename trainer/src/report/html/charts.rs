//! The page's line charts, as inline SVG.

use std::ops::Range;

use crate::evolve::History;
use plotters::prelude::*;

use super::escape;
use crate::report::Report;
use crate::report::score::{CLASSES, Score};

/// Told apart by most colour-blind readers too.
const COLOURS: [RGBColor; 7] = [
    RGBColor(0x00, 0x72, 0xb2),
    RGBColor(0xd5, 0x5e, 0x00),
    RGBColor(0x00, 0x9e, 0x73),
    RGBColor(0xcc, 0x79, 0xa7),
    RGBColor(0xe6, 0x9f, 0x00),
    RGBColor(0x56, 0xb4, 0xe9),
    RGBColor(0x6a, 0x3d, 0x9a),
];
const GREY: RGBColor = RGBColor(0xb4, 0xba, 0xc1);
/// A longer search is drawn as the means of runs of generations.
const MOST_POINTS: usize = 100;

struct Line {
    name: String,
    colour: RGBColor,
    points: Vec<(f64, f64)>,
    dotted: bool,
}

struct Axis<'a> {
    name: &'a str,
    range: Range<f64>,
    label: &'a dyn Fn(usize) -> String,
}

/// The trained methods that do best, and deflate. The table under the chart has all the methods.
pub fn by_size(report: &Report) -> String {
    let mut scores: Vec<_> = report.trained_scores().collect();
    scores.sort_by_key(|score| score.total.compressed);
    let coloured = scores.into_iter().zip(COLOURS);
    let line = |(score, colour): (&Score, _)| Line {
        name: score.setting().to_string(),
        colour,
        points: (score.by_class.iter().enumerate())
            .filter(|(_, tally)| tally.documents > 0)
            .map(|(class, tally)| (class as f64, tally.bpc()))
            .collect(),
        dotted: true,
    };
    let yardstick = report.deflate().map(|score| (score, GREY));
    let lines: Vec<_> = coloured.chain(yardstick).map(line).collect();
    let classes = span(&lines, |point| point.0);
    let axis = Axis {
        name: "document size",
        range: classes.start - 0.3..classes.end + 0.3,
        label: &|class| CLASSES.get(class).map_or("", |(name, _)| name).into(),
    };
    figure("The best methods, and deflate", &lines, &axis, (720, 340))
}

pub fn search(history: &History) -> String {
    let generations = history.fitness.len();
    if generations == 0 {
        return String::new();
    }
    let run = generations.div_ceil(MOST_POINTS);
    let mean = |(index, costs): (usize, &[f64])| {
        let mean = costs.iter().sum::<f64>() / costs.len() as f64;
        ((index * run + costs.len()) as f64, mean)
    };
    let mut lines = vec![Line {
        name: "fitness".into(),
        colour: GREY,
        points: history.fitness.chunks(run).enumerate().map(mean).collect(),
        dotted: false,
    }];
    for (&(name, cost), &colour) in history.baselines.iter().zip(COLOURS[1..].iter().cycle()) {
        lines.push(Line {
            name: name.into(),
            colour,
            points: vec![(0.0, cost), (generations as f64, cost)],
            dotted: false,
        });
    }
    lines.push(Line {
        name: "leader".into(),
        colour: COLOURS[0],
        points: (history
            .checkpoints
            .iter()
            .map(|&(at, cost)| (at as f64, cost)))
        .collect(),
        dotted: true,
    });
    let axis = Axis {
        name: "generation",
        range: 0.0..generations as f64 * 1.03,
        label: &|generation| generation.to_string(),
    };
    figure(&history.name, &lines, &axis, (320, 240))
}

/// From the least to the greatest of one coordinate.
fn span(lines: &[Line], coordinate: fn(&(f64, f64)) -> f64) -> Range<f64> {
    let points = lines.iter().flat_map(|line| &line.points);
    let values = points.map(coordinate).filter(|value| value.is_finite());
    values.clone().reduce(f64::min).unwrap_or(0.0)..values.reduce(f64::max).unwrap_or(0.0)
}

fn figure(caption: &str, lines: &[Line], axis: &Axis, size: (u32, u32)) -> String {
    let mut html = format!("<figure>\n<figcaption>{}</figcaption>\n", escape(caption));
    html += &draw(lines, axis, size).expect("drawing into a string cannot fail");
    html += "<p class=\"legend\">";
    for line in lines {
        let (RGBColor(red, green, blue), name) = (line.colour, escape(&line.name));
        html +=
            &format!("<span><i style=\"background:rgb({red},{green},{blue})\"></i>{name}</span>");
    }
    html + "</p>\n</figure>\n"
}

fn draw(
    lines: &[Line],
    axis: &Axis,
    size: (u32, u32),
) -> Result<String, Box<dyn std::error::Error>> {
    let costs = span(lines, |point| point.1);
    let margin = 0.06 * (costs.end - costs.start) + 0.02;
    let whole_numbers = |x: &f64| match (x - x.round()).abs() < 1e-6 {
        true => (axis.label)(x.round() as usize),
        false => String::new(),
    };
    let mut svg = String::new();
    {
        let area = SVGBackend::with_string(&mut svg, size).into_drawing_area();
        let mut chart = (ChartBuilder::on(&area).margin(8))
            .x_label_area_size(40)
            .y_label_area_size(52)
            .build_cartesian_2d(axis.range.clone(), costs.start - margin..costs.end + margin)?;
        (chart.configure_mesh().disable_x_mesh().max_light_lines(0))
            .bold_line_style(RGBColor(0xe6, 0xe9, 0xec))
            .label_style(("sans-serif", 15))
            .x_labels(7)
            .y_labels(7)
            .x_desc(axis.name)
            .y_desc("bpc")
            .x_label_formatter(&whole_numbers)
            .draw()?;
        for line in lines {
            let points = line.points.iter().copied().filter(|(_, y)| y.is_finite());
            chart.draw_series([PathElement::new(
                Vec::from_iter(points.clone()),
                line.colour.stroke_width(2),
            )])?;
            let dots = points.filter(|_| line.dotted);
            chart.draw_series(dots.map(|point| Circle::new(point, 3, line.colour.filled())))?;
        }
        area.present()?;
    }
    // Inside HTML the namespace is implied, and without it the page holds no address at all.
    Ok(svg.replace(" xmlns=\"http://www.w3.org/2000/svg\"", " role=\"img\""))
}
