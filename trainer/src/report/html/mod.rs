//! The report as one self-contained HTML page, with no scripts and no external resources.
//!
//! Whatever comes from a user passes through [`escape`].

mod charts;
mod units;

use super::{Report, tables};
use crate::report::layout::{Table, printable};

/// How every report starts, so that an earlier one can be recognised and overwritten.
pub const START: &str = concat!(
    "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n",
    "<title>Syllabary training report</title>\n"
);
const HEAD: &str = concat!(
    "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n",
    "<meta http-equiv=\"Content-Security-Policy\" ",
    "content=\"default-src 'none'; style-src 'unsafe-inline'\">\n",
    "<style>\n",
    include_str!("style.css"),
    "</style>\n</head>\n<body>\n<h1>Syllabary training report</h1>\n"
);

pub fn page(report: &Report) -> String {
    let verdict = report.verdict().join(" ");
    let mut page = format!(
        "{START}{HEAD}<p class=\"verdict\">{}</p>\n",
        escape(&verdict)
    );
    page += &format!("<p>{}</p>\n", escape(&report.facts.join(" ")));
    for warning in &report.trained.warnings {
        page += &format!("<p class=\"warning\">Warning: {}.</p>\n", escape(warning));
    }
    page += "<h2>Size of the held-out text</h2>\n";
    for (caption, sizes) in tables::methods(report) {
        page += &format!("<h3>{}</h3>\n{}", escape(caption), table(&sizes));
    }

    page += "<h2>Bits per byte by document size</h2>\n";
    page += &charts::by_size(report);
    page += &table(&tables::by_size(report));

    if let Some(searches) = tables::searches(report) {
        page += "<h2>Fitness by generation</h2>\n<p>Lower is better. The fitness is an estimate, \
                 on a fresh specimen each generation. The leader and the baselines are measured \
                 on the validation set, so they compare with each other.</p>\n";
        page += "<div class=\"charts\">\n";
        for search in &report.trained.searches {
            page += &charts::search(search);
        }
        page += "</div>\n";
        page += &table(&searches);
    }
    page += &units::sections(report);
    page + "</body>\n</html>\n"
}

/// Text for an element or a quoted attribute, with its control characters spelt out.
fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for c in printable(text).chars() {
        match c {
            '&' => escaped += "&amp;",
            '<' => escaped += "&lt;",
            '>' => escaped += "&gt;",
            '"' => escaped += "&quot;",
            _ => escaped.push(c),
        }
    }
    escaped
}

fn table(table: &Table) -> String {
    let mut html = String::from("<div class=\"scroll\"><table>\n");
    for (index, row) in table.rows.iter().enumerate() {
        let tag = if index == 0 { "th" } else { "td" };
        html += "<tr>";
        for (column, cell) in row.iter().enumerate() {
            let class = if column < table.labels {
                " class=\"label\""
            } else {
                ""
            };
            html += &format!("<{tag}{class}>{}</{tag}>", escape(cell));
        }
        html += "</tr>\n";
    }
    html + "</table></div>\n"
}
