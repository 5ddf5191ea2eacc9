//! Takes a database's views and triggers away, and puts them back.
//!
//! `ALTER TABLE RENAME` points everything at the new name. Foreign keys should follow the rows
//! there, but views and triggers must go on using the old name, so they are absent meanwhile.

use crate::error::{Result, fail};
use crate::host::Host;
use crate::sql::{self, qualified, tokens};

pub struct Dependent {
    /// `view` or `trigger`.
    pub kind: String,
    pub name: String,
    /// The table that a trigger is on.
    pub on: String,
    pub sql: String,
}

impl Dependent {
    /// In the order that they were created in, which is the one that triggers depend on.
    pub fn all(host: &Host, schema: &str) -> Result<Vec<Self>> {
        let query = format!(
            "SELECT type, name, tbl_name, sql FROM {} WHERE type IN ('view', 'trigger') \
             ORDER BY type = 'trigger', rowid",
            qualified(schema, "sqlite_master")
        );
        host.rows(&query, [], |row| {
            let (kind, name, on, sql) = row.try_into()?;
            Ok(Self {
                kind,
                name,
                on,
                sql,
            })
        })
    }

    pub fn drop_all(host: &Host, schema: &str, all: &[Self]) -> Result<()> {
        (all.iter().rev()).try_for_each(|Self { kind, name, .. }| {
            host.run(&format!("DROP {kind} {}", qualified(schema, name)))
        })
    }

    pub fn create(&self, host: &Host, schema: &str) -> Result<()> {
        // The text may come from a stranger, so it must be what its row says.
        let head = Vec::from_iter(tokens(&self.sql).take(3));
        match head[..] {
            [create, kind, name]
                if create.is("CREATE") && kind.is(&self.kind) && name.names(&self.name) =>
            {
                let (before, after) = self.sql.split_at(name.start);
                host.run(&format!("{before}{}.{after}", sql::name(schema)))
            }
            _ => fail!(
                "the {} {:?} has a definition that SQLite would not write",
                self.kind,
                self.name
            ),
        }
    }
}
