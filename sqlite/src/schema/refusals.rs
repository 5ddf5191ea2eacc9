//! Refuses, by name, what a compressed table could not keep.

use super::dependents::Dependent;
use super::layout::require_free;
use super::shape::describe;
use super::{Layout, Shape, triggers};
use crate::catalog::{COLUMNS, DICTIONARIES};
use crate::error::{Result, fail};
use crate::host::Host;
use crate::sql::insert::Insert;
use crate::sql::{Kind, Token, mentions, qualified, same, tokens};

/// Checks a table that has its own name and `shape`, before `columns` of it are compressed.
pub fn check(host: &Host, layout: &Layout, shape: &Shape, columns: &[String]) -> Result<()> {
    let Layout { schema, table, .. } = layout;
    if host.pragma::<String>("encoding")? != "UTF-8" {
        fail!("the database's encoding is UTF-16, and only UTF-8 is supported");
    }
    let is_sqlites = table.get(..7).is_some_and(|start| same(start, "sqlite_"));
    let is_storage = (Layout::all(host)?.iter())
        .any(|other| other.schema == *schema && same(&other.storage(), table));
    if is_sqlites || is_storage || same(table, COLUMNS) || same(table, DICTIONARIES) {
        fail!("{table:?} is an internal table");
    }
    require_free(host, schema, &layout.storage())?;
    if let Some(generated) = shape.columns.iter().find(|column| column.is_generated) {
        fail!("{table:?} has the generated column {:?}", generated.name);
    }
    for column in columns {
        check_column(host, layout, shape, column)
            .map_err(|error| error.at(format!("column {column:?}")))?;
    }
    check_dependents(host, layout)
}

/// Constraints and indexes work on what is stored, which for a compressed value is an empty one.
fn check_column(host: &Host, layout: &Layout, shape: &Shape, column: &str) -> Result<()> {
    if shape
        .column(column)
        .is_some_and(|column| column.is_in_primary_key)
    {
        fail!("it is in the PRIMARY KEY");
    }
    let definitions = format!(
        "SELECT name, sql FROM {} WHERE type = 'index' AND tbl_name = ? COLLATE NOCASE AND sql NOT NULL",
        qualified(&layout.schema, "sqlite_master")
    );
    for (name, sql) in host.rows(&definitions, [&layout.table], |row| {
        <(String, String)>::try_from(row)
    })? {
        if reads(
            &Vec::from_iter(tokens(&sql).skip_while(|token| !token.is("("))),
            column,
        ) {
            fail!("the index {name:?} uses it");
        }
    }
    let is_key = |(key, _): &(Option<String>, _)| key.as_ref().is_some_and(|key| same(key, column));
    if let Some(index) = shape
        .indexes
        .iter()
        .find(|index| index.keys.iter().any(is_key))
    {
        fail!(
            "it is in a UNIQUE constraint or in the index {:?}",
            index.name
        );
    }

    let keys = describe(
        host,
        &layout.schema,
        "foreign_key_list",
        &layout.table,
        |row| Ok((row.get::<_, String>(2)?, row.get::<_, String>(3)?)),
    )?;
    if let Some((parent, _)) = keys.iter().find(|(_, from)| same(from, column)) {
        fail!("it is in a FOREIGN KEY to {parent:?}");
    }

    let all = Vec::from_iter(tokens(&shape.definition));
    for (at, check) in all
        .iter()
        .enumerate()
        .filter(|(_, token)| token.is("CHECK"))
    {
        let inside = all.get(at + 2..).unwrap_or_default();
        let len = inside
            .iter()
            .take_while(|token| token.depth > check.depth)
            .count();
        if reads(&inside[..len], column) {
            let text = &shape.definition[inside[0].start..inside[len - 1].end()];
            fail!("the CHECK constraint {text:?} uses it");
        }
    }
    Ok(())
}

/// Whether an expression reads `column`.
fn reads(expression: &[Token<'_>], column: &str) -> bool {
    expression.iter().enumerate().any(|(at, token)| {
        let is_call_or_table =
            (expression.get(at + 1)).is_some_and(|next| next.is("(") || next.is("."));
        let is_string = token.kind == Kind::String && (at == 0 || !expression[at - 1].is("."));
        token.names(column) && !is_call_or_table && !is_string
    })
}

fn check_dependents(host: &Host, layout: &Layout) -> Result<()> {
    let table = &layout.table;
    for Dependent {
        kind,
        name,
        sql,
        on,
    } in Dependent::all(host, &layout.schema)?
    {
        if same(&on, table) && triggers::has_marks(&sql) {
            fail!("the {kind} {name:?} has a comment that Syllabary uses as a mark");
        }
        let all = Vec::from_iter(tokens(&sql));
        for statement in all
            .split(|token| token.is(";"))
            .filter(|part| !part.is_empty())
        {
            let text = &sql[statement[0].start..statement[statement.len() - 1].end()];
            let has = |first, second| {
                statement
                    .windows(2)
                    .any(|two| two[0].is(first) && two[1].is(second))
            };
            if has("ON", "CONFLICT") && Insert::all(text).any(|insert| same(&insert.table, table)) {
                fail!("the {kind} {name:?} has an upsert into {table:?}");
            }
            if has("INDEXED", "BY") && mentions(text, table) {
                fail!("the {kind} {name:?} has INDEXED BY");
            }
        }
    }
    Ok(())
}

/// Temporary views and triggers belong to one connection, and could not be put back as they were.
pub fn check_temporary(host: &Host, layout: &Layout, dependents: &[Dependent]) -> Result<()> {
    let views = dependents
        .iter()
        .filter(|dependent| dependent.kind == "view");
    let storage = layout.storage();
    let names = Vec::from_iter(
        views
            .map(|view| &view.name)
            .chain([&layout.table, &storage]),
    );
    for Dependent {
        kind, name, sql, ..
    } in Dependent::all(host, "temp")?
    {
        if let Some(used) = names.iter().find(|used| mentions(&sql, used)) {
            fail!("the temporary {kind} {name:?} uses {used:?}: drop it first");
        }
    }
    Ok(())
}
