//! The closing tables.

use super::Outcome;
use crate::dictionary::model_size;
use crate::score::{CLASSES, Tally};
use crate::terminal::{Table, size};

/// Each method's real size, beside deflate's and that with the `--compare` dictionary.
pub fn methods(outcome: &Outcome) -> Table {
    let mut table = Table::new(1, &["method", "bpc", "vs deflate", "entries", "model size"]);
    if let Some((name, _)) = &outcome.rival {
        table.rows[0].extend([format!("bpc with {name}"), "change".into()]);
    }
    let deflate = outcome.deflate();
    let dash = || String::from("-");
    for score in &outcome.scores {
        let (method, total) = (score.codec.method(), score.total);
        let bytes = model_size(&outcome.trained.dictionary, method);
        let mut row = vec![
            score.setting().to_string(),
            format!("{:.3}", total.bpc()),
            deflate.map_or_else(dash, |deflate| change_of(total, deflate.total)),
            (score.codec.entries()).map_or_else(dash, |entries| entries.to_string()),
            if bytes > 0 { size(bytes) } else { dash() },
        ];
        if let Some(rival) = outcome.rival_of(score) {
            let before = rival.total;
            row.extend([format!("{:.3}", before.bpc()), change_of(total, before)]);
        }
        table.rows.push(row);
    }
    table
}

/// Each method's bpc in each class of document size that the test set has.
pub fn by_size(outcome: &Outcome) -> Table {
    let mut table = Table::new(1, &["method"]);
    let mut counts = vec![String::from("documents")];
    for (index, score) in outcome.scores.iter().enumerate() {
        let mut row = vec![score.setting().to_string()];
        let classes = CLASSES.iter().zip(score.by_class);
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
pub fn searches(outcome: &Outcome) -> Option<Table> {
    let headings = [
        "search",
        "baselines, bpc",
        "generations",
        "evolved",
        "vs best baseline",
    ];
    let mut table = Table::new(2, &headings);
    for search in &outcome.trained.searches {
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
