//! Moves a trigger to the table that holds the rows, and back.
//!
//! A virtual table cannot have triggers. Every change is an insertion between two marks, so taking
//! out what is marked gives the user's text back.

use super::{Layout, Shape, restoring};
use crate::error::{Result, fail};
use crate::sql::{self, Token, tokens, tokens_and_comments};

const OPEN: &str = "/*syl(*/";
const CLOSE: &str = "/*)syl*/";

pub fn has_marks(sql: &str) -> bool {
    tokens_and_comments(sql).any(|token| [OPEN, CLOSE].contains(&token.text))
}

/// The trigger for the storage. It sees restored values, and asks `syl_fires` whether to fire.
pub fn to_storage(name: &str, sql: &str, layout: &Layout, shape: &Shape) -> Result<String> {
    let all = Vec::from_iter(tokens(sql));
    let (Some(on), Some(begin)) = (keyword(&all, "ON"), keyword(&all, "BEGIN")) else {
        fail!("the trigger {name:?} cannot be read");
    };
    let fires = format!("syl_fires({})", sql::string(name));
    let mut insertions = match keyword(&all[..begin], "WHEN") {
        Some(when) => vec![
            (all[when].end(), format!("{fires} AND (")),
            (all[begin].start, ")".into()),
        ],
        None => vec![(all[begin].start, format!("WHEN {fires}"))],
    };

    for (at, three) in all.windows(3).enumerate().skip(on + 1) {
        let is_row = (three[0].names("new") || three[0].names("old")) && !all[at - 1].is(".");
        let column = three[2].name().and_then(|name| shape.column(&name));
        let Some(column) =
            column.filter(|column| is_row && three[1].is(".") && column.is_compressed)
        else {
            continue;
        };
        let [before, after] = restoring(three[0].text, column);
        insertions.extend([(three[0].start, before), (three[2].end(), after)]);
    }
    // At one place, what closes a value goes before what closes the condition.
    insertions.sort_by_key(|(at, text)| (*at, text == ")"));

    let (mut marked, mut copied) = (String::new(), 0);
    for (at, text) in insertions {
        marked.extend([&sql[copied..at], OPEN, &text, CLOSE]);
        copied = at;
    }
    marked.push_str(&sql[copied..]);
    Ok(moved(&marked, &layout.storage()))
}

/// The trigger as the user wrote it, but for the quotes around the table's name.
pub fn from_storage(sql: &str, layout: &Layout) -> String {
    let (mut plain, mut kept_from) = (String::new(), Some(0));
    for token in tokens_and_comments(sql) {
        match (token.text, kept_from) {
            (OPEN, Some(start)) => {
                plain.push_str(&sql[start..token.start]);
                kept_from = None;
            }
            (CLOSE, None) => kept_from = Some(token.end()),
            _ => {}
        }
    }
    plain.push_str(kept_from.map_or("", |start| &sql[start..]));
    moved(&plain, &layout.table)
}

/// The first `word` that is outside all parentheses, and is not the name of a trigger, a table or a
/// column.
fn keyword(all: &[Token<'_>], word: &str) -> Option<usize> {
    (3..all.len()).find(|&at| {
        let is_name = [".", "OF", ",", "ON"]
            .iter()
            .any(|before| all[at - 1].is(before));
        all[at].is(word) && all[at].depth == 0 && !is_name
    })
}

/// The same trigger on another table.
fn moved(sql: &str, table: &str) -> String {
    let all = Vec::from_iter(tokens(sql));
    let old = match keyword(&all, "ON").map(|on| &all[on + 1..]) {
        Some([_, dot, old, ..]) if dot.is(".") => old,
        Some([old, ..]) => old,
        _ => return sql.into(),
    };
    [
        &sql[..old.start],
        &sql::usual_name(table),
        &sql[old.end()..],
    ]
    .concat()
}
