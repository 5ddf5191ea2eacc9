//! The models at work: their most valuable entries, and a text coloured by unit and by cost.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use crate::corpus::{Document, head};
use syllabary::Unit;
use syllabary::{Codec, Effort};

use super::{escape, table};
use crate::report::layout::Table;
use crate::report::{Report, verdict};

const ENTRIES_SHOWN: usize = 30;
const ENTRIES_IN_A_COLUMN: usize = 10;
/// A passage that records share can be far wider than the page, so it is cut to this many bytes.
const ENTRY_LEN: usize = 48;
/// The held-out document nearest to this length is shown, up to twice as much of it.
const EXAMPLE_LEN: usize = 600;
/// The thresholds between the colours, in bits per byte.
const COST_STEPS: [f64; 4] = [1.5, 3.0, 4.5, 6.0];

/// Nothing, if no method codes in units.
pub fn sections(report: &Report) -> String {
    let held_out = &report.trained.held_out;
    let example = (held_out.iter()).min_by_key(|text| text.len().abs_diff(EXAMPLE_LEN));
    let example = head(example.map_or(&[], |text| text), 2 * EXAMPLE_LEN);
    let recommended = verdict::recommended(report).map(|setting| setting.method);
    let mut scores: Vec<_> = report.trained_scores().collect();
    // A coder explains its quick parse only.
    scores.retain(|score| score.codec.effort() == Effort::Quick);
    scores.sort_by_key(|s| (Some(s.codec.method()) != recommended, s.total.compressed));

    let (mut entries, mut texts) = (String::new(), String::new());
    for codec in scores.iter().map(|score| &score.codec) {
        let Some(units) = codec.explain(example) else {
            continue;
        };
        let method = codec.method();
        let fold = |list: &mut String, body: String| {
            let open = if list.is_empty() { " open" } else { "" };
            *list += &format!("<details{open}><summary>{method}</summary>\n{body}</details>\n");
        };
        if codec.entry_count().is_some() {
            fold(&mut entries, valuable_entries(codec, held_out));
        }
        fold(&mut texts, coloured(example, &units));
    }
    let mut html = String::new();
    if !entries.is_empty() {
        html += &format!(
            "<h2>The most valuable entries</h2>\n<p>By the bytes that each saves in the held-out \
             text, against storing it as it is. \u{2423} is a space.</p>\n{entries}"
        );
    }
    if !texts.is_empty() {
        html += &format!(
            "<h2>A held-out text, unit by unit</h2>\n<p>Each box is coded as one. A dotted line \
             marks a unit that is no entry of the model. Point at a box for its cost.</p>\n{}{texts}",
            key()
        );
    }
    html
}

fn valuable_entries(codec: &Codec, documents: &[Document]) -> String {
    let mut entries = BTreeMap::<&[u8], (u64, f64)>::new();
    for document in documents {
        let mut start = 0;
        for unit in codec.explain(document).unwrap_or_default() {
            let text = &document[start..start + unit.len];
            start += unit.len;
            if unit.trained && unit.len > 1 {
                let (uses, saved) = entries.entry(text).or_default();
                *uses += 1;
                *saved += unit.len as f64 - unit.bits() / 8.0;
            }
        }
    }
    let mut entries = Vec::from_iter(entries);
    entries.sort_by_key(|&(_, (_, saved))| Reverse((saved * 8.0) as i64));
    entries.truncate(ENTRIES_SHOWN);
    let column = |entries: &[(&[u8], (u64, f64))]| {
        let mut column = Table::new(1, &["entry", "uses", "bytes saved"]);
        for (text, (uses, saved)) in entries {
            let cut = if text.len() > ENTRY_LEN {
                "\u{2026}"
            } else {
                ""
            };
            let text = spell(head(text, ENTRY_LEN)).replace(' ', "\u{2423}") + cut;
            (column.rows).push(vec![text, uses.to_string(), format!("{saved:.0}")]);
        }
        table(&column)
    };
    let columns: String = entries.chunks(ENTRIES_IN_A_COLUMN).map(column).collect();
    format!("<div class=\"columns\">\n{columns}</div>\n")
}

/// Bytes that are no whole character stand as `\xNN`.
fn spell(text: &[u8]) -> String {
    let chunks = text.utf8_chunks();
    (chunks.map(|chunk| format!("{}{}", chunk.valid(), chunk.invalid().escape_ascii()))).collect()
}

/// The text as coloured boxes, one for each unit. Units that split a character share a box.
fn coloured(text: &[u8], units: &[Unit]) -> String {
    let mut html = String::from("<p class=\"text\" dir=\"auto\">");
    let (mut start, mut end, mut cost, mut trained) = (0, 0, 0.0, true);
    for unit in units {
        (end, cost, trained) = (end + unit.len, cost + unit.bits(), trained && unit.trained);
        if end == start || text.get(end).is_some_and(|byte| byte & 0xc0 == 0x80) {
            continue;
        }
        let colour = COST_STEPS.partition_point(|&step| step <= cost / (end - start) as f64);
        let spelt = if trained { "" } else { " spelt" };
        let lines: Vec<_> = spell(&text[start..end]).split('\n').map(escape).collect();
        html += &format!(
            "<span class=\"cost{colour}{spelt}\" title=\"{cost:.1} bits\">{}</span>",
            lines.join("\u{21b5}\n")
        );
        (start, cost, trained) = (end, 0.0, true);
    }
    html + "</p>\n"
}

fn key() -> String {
    let limits = COST_STEPS.iter().map(|step| format!("under {step}"));
    let boxes = (limits.chain(["more".into()]).enumerate())
        .map(|(colour, limit)| format!("<span class=\"cost{colour}\"> {limit} </span>"));
    format!(
        "<p class=\"text\">Bits per byte: {}</p>\n",
        String::from_iter(boxes)
    )
}
