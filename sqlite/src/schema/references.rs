//! Points other tables' definitions at another name, where `ALTER TABLE RENAME` would not.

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

    /// The name and the new definition of each table that refers to `from`.
    fn redefined(
        self,
        host: &Host,
        schema: &str,
        from: &str,
        to: &str,
    ) -> Result<Vec<[String; 2]>> {
        let master = qualified(schema, "sqlite_master");
        let query = format!("SELECT name, sql FROM {master} WHERE type = 'table' AND sql NOT NULL");
        let redefine = |(name, old): (String, String)| {
            let (all, mut new) = (Vec::from_iter(tokens(&old)), old.clone());
            for (at, token) in all.iter().enumerate().rev() {
                if self.follows(&all[..at]) && token.names(from) {
                    new.replace_range(token.start..token.end(), &sql::usual_name(to));
                }
            }
            (new != old).then_some([name, new])
        };
        let tables = host.rows(&query, [], |row| row.try_into())?;
        Ok(tables.into_iter().filter_map(redefine).collect())
    }

    pub fn exists(self, host: &Host, schema: &str, to: &str) -> Result<bool> {
        let other = format!("{to} ");
        Ok(!self.redefined(host, schema, to, &other)?.is_empty())
    }

    /// Only the text of the definitions changes, so their rows and indexes stay valid. The caller
    /// changes the schema in the usual way too, which makes other connections read it again.
    pub fn redirect(self, host: &Host, schema: &str, from: &str, to: &str) -> Result<()> {
        let tables = self.redefined(host, schema, from, to)?;
        if tables.is_empty() {
            return Ok(());
        }
        let master = qualified(schema, "sqlite_master");
        let update = format!("UPDATE {master} SET sql = ?2 WHERE type = 'table' AND name = ?1");
        host.db.with_writable_schema(|| {
            for table in tables {
                host.sql().execute(&update, table)?;
            }
            host.run("PRAGMA writable_schema = RESET")
        })
    }
}
