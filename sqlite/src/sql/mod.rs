//! Reads and writes SQL text.

pub mod insert;
mod tokens;

pub use tokens::{Kind, Token, tokens, tokens_and_comments};

/// Quotes a name, so that it stays a name whatever it holds.
pub fn name(name: &str) -> String {
    // Not double quotes: if no such column exists, SQLite reads those as a string.
    format!("`{}`", name.replace('`', "``"))
}

/// Quotes a table's name as SQLite does, for a definition that the user wrote.
pub fn usual_name(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\""))
}

/// Quotes the name of a table or a trigger, with its schema.
pub fn qualified(schema: &str, object: &str) -> String {
    format!("{}.{}", name(schema), name(object))
}

pub fn string(text: &str) -> String {
    format!("'{}'", text.replace('\'', "''"))
}

/// Whether two names are the same to SQLite.
pub fn same(one: &str, other: &str) -> bool {
    one.eq_ignore_ascii_case(other)
}

/// Whether `name` occurs in `sql` as anything that SQLite might take for that name.
pub fn mentions(sql: &str, name: &str) -> bool {
    tokens(sql).any(|token| token.names(name))
}
