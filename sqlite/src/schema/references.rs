//! Points other tables' definitions at another name, where `ALTER TABLE RENAME` would not.

use std::ops::Range;

use crate::error::Result;
use crate::host::Host;
use crate::sql::{self, Token, qualified, tokens};

/// A place in a `CREATE TABLE` that names another table.
#[derive(Clone, Copy)]
pub enum Reference {
    /// `content = name`, in an FTS5 table.
    Content,
    /// `REFERENCES name`
    ForeignKey,
}

impl Reference {
    /// Whether such a name comes after these tokens.
    fn follows(self, before: &[Token<'_>]) -> bool {
        match (self, before) {
            (Self::Content, [_, kind, _, _, _, module, .., option, equals]) => {
                kind.is("VIRTUAL") && module.names("fts5") && option.is("content") && equals.is("=")
            }
            (Self::ForeignKey, [_, kind, .., last]) => kind.is("TABLE") && last.is("REFERENCES"),
            _ => false,
        }
    }

    /// Where a definition refers to `table`.
    fn places(self, definition: &str, table: &str) -> Vec<Range<usize>> {
        let all = Vec::from_iter(tokens(definition));
        let found = (0..all.len()).filter(|&at| self.follows(&all[..at]) && all[at].names(table));
        found.map(|at| all[at].start..all[at].end()).collect()
    }

    /// The name and the definition of each table that refers to `table`.
    fn holders(self, host: &Host, schema: &str, table: &str) -> Result<Vec<(String, String)>> {
        let master = qualified(schema, "sqlite_master");
        let query = format!("SELECT name, sql FROM {master} WHERE type = 'table' AND sql NOT NULL");
        let mut all: Vec<(String, String)> = host.rows(&query, [], |row| row.try_into())?;
        all.retain(|(_, definition)| !self.places(definition, table).is_empty());
        Ok(all)
    }

    pub fn exists(self, host: &Host, schema: &str, table: &str) -> Result<bool> {
        Ok(!self.holders(host, schema, table)?.is_empty())
    }

    /// Only the text of the definitions changes, so their rows and indexes stay valid. The caller
    /// changes the schema in the usual way too, which makes other connections read it again.
    pub fn redirect(self, host: &Host, schema: &str, from: &str, to: &str) -> Result<()> {
        let tables = self.holders(host, schema, from)?;
        if tables.is_empty() {
            return Ok(());
        }
        let master = qualified(schema, "sqlite_master");
        let update = format!("UPDATE {master} SET sql = ?2 WHERE type = 'table' AND name = ?1");
        host.db.with_writable_schema(|| {
            for (name, mut definition) in tables {
                for place in self.places(&definition, from).into_iter().rev() {
                    definition.replace_range(place, &sql::usual_name(to));
                }
                host.sql().execute(&update, [name, definition])?;
            }
            host.run("PRAGMA writable_schema = RESET")
        })
    }
}
