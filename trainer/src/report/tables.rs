//! The closing tables.

use syllabary::{Effort, Method};

use super::Report;
use super::layout::{Table, size};
use super::models::model_size;
use super::score::{Score, Tally};

/// The methods that a user should pick from, in order, and what each is for.
const OURS: [(Method, &str); 4] = [
    (Method::STRUCTURED, "JSON and logs"),
    (Method::BALANCED, "most text"),
    (Method::FAST, "fastest reading"),
    (Method::BEST, "size; it is slow"),
];

/// Each method's real size, under a caption: first those to pick from, then those of the papers.
pub fn methods(report: &Report) -> Vec<(&'static str, Table)> {
    let (papers, mut others): (Vec<_>, Vec<_>) =
        (report.scores.iter()).partition(|score| score.codec.method().is_published());
    let rank = |score: &Score| {
        OURS.iter()
            .position(|&(ours, _)| ours == score.codec.method())
    };
    others.sort_by_key(|score| rank(score).unwrap_or(OURS.len()));
    let mut leading = sizes(report, &others);
    leading.labels += 1;
    leading.rows[0].insert(1, "for".into());
    for (row, score) in leading.rows[1..].iter_mut().zip(others) {
        let purpose = match (rank(score), score.codec.effort()) {
            (None, _) => "no dictionary",
            (Some(rank), Effort::Quick) => OURS[rank].1,
            _ => "slower writing",
        };
        row.insert(1, purpose.into());
    }
    let caption = match report.options.count_repeats {
        true => {
            "Bytes before and after, on occurrences that were held out; a repeat may have been seen"
        }
        false => "Bytes before and after, on the text that training never saw",
    };
    let mut tables = vec![(caption, leading)];
    if !papers.is_empty() {
        tables.push(("The papers' methods, for study", sizes(report, &papers)));
    }
    tables
}

/// The sizes, beside deflate's and those with the dictionary that is compared.
fn sizes(report: &Report, scores: &[&Score]) -> Table {
    let headings = [
        "method",
        "before",
        "after",
        "bpc",
        "vs deflate",
        "model size",
    ];
    let mut table = Table::new(1, &headings);
    if let Some((name, _)) = &report.rival {
        table.rows[0].extend([format!("bpc with {name}"), "change".into()]);
    }
    let deflate = report.deflate();
    let dash = || String::from("-");
    for score in scores {
        let (method, total) = (score.codec.method(), score.total);
        let bytes = model_size(&report.trained.dictionary, method);
        let mut row = vec![
            score.name(),
            total.bytes.to_string(),
            total.compressed.to_string(),
            format!("{:.3}", total.bpc()),
            deflate.map_or_else(dash, |deflate| change_of(total, deflate.total)),
            if bytes > 0 { size(bytes) } else { dash() },
        ];
        if let Some(rival) = report.rival_of(score) {
            let before = rival.total;
            row.extend([format!("{:.3}", before.bpc()), change_of(total, before)]);
        }
        table.rows.push(row);
    }
    table
}

/// Each method's bpc in each class of document size that the test set has.
#[cfg(feature = "html")]
pub fn by_size(report: &Report) -> Table {
    let mut table = Table::new(1, &["method"]);
    let mut counts = vec![String::from("documents")];
    for (index, score) in report.scores.iter().enumerate() {
        let mut row = vec![score.setting().to_string()];
        let classes = super::score::CLASSES.iter().zip(score.by_class);
        for ((name, _), tally) in classes.filter(|(_, tally)| tally.documents > 0) {
            row.push(format!("{:.3}", tally.bpc()));
            if index == 0 {
                table.rows[0].push(name.to_string());
                counts.push(tally.documents.to_string());
            }
        }
        table.rows.push(row);
    }
    table.rows.push(counts);
    table
}

/// Each search's result beside its baselines, on the validation set.
pub fn searches(report: &Report) -> Option<Table> {
    let headings = [
        "search",
        "baselines, bpc",
        "generations",
        "evolved",
        "vs best baseline",
    ];
    let mut table = Table::new(2, &headings);
    for search in &report.trained.searches {
        let baselines = search.baselines.iter();
        let listed: Vec<_> = (baselines
            .clone()
            .map(|(name, bpc)| format!("{name} {bpc:.3}")))
        .collect();
        let best = baselines.map(|&(_, bpc)| bpc).min_by(f64::total_cmp);
        table.rows.push(vec![
            search.name.clone(),
            listed.join(", "),
            search.fitness.len().to_string(),
            format!("{:.3}", search.winner),
            best.map_or("-".into(), |best| change(search.winner, best)),
        ]);
    }
    (table.rows.len() > 1).then_some(table)
}

fn change_of(new: Tally, old: Tally) -> String {
    change(new.bpc(), old.bpc())
}

fn change(new: f64, old: f64) -> String {
    format!("{:+.1}%", 100.0 * (new / old - 1.0))
}
