//! Learns from the running statement what SQLite does not tell a virtual table.

use super::Table;
use crate::error::{Result, fail};
use crate::schema::Dependent;
use crate::sql::insert::Insert;
use crate::sql::{same, tokens};

/// This much of a statement is read first, since one `INSERT` may have megabytes of values.
const HEAD: usize = 4 << 10;

/// SQLite works out `RETURNING` before a virtual table has the row, so it would give no new row ID
/// and no defaults. It refuses the clause itself in an `UPDATE` or a `DELETE`.
pub fn refuse_returning(table: &Table) -> Result<()> {
    let mut is_returning = false;
    table.host.db.running(|statement| {
        if statement.gives_rows() && statement.writes() {
            let sql = String::from_utf8_lossy(statement.sql(usize::MAX));
            is_returning |= tokens(&sql).any(|token| token.is("RETURNING"))
                && Insert::all(&sql).any(|insert| same(&insert.table, &table.layout.table));
        }
    });
    if is_returning && table.host.depth() == 0 {
        fail!(
            "RETURNING is not available on the compressed table {:?}: use last_insert_rowid()",
            table.layout.table
        );
    }
    Ok(())
}

/// Each `INSERT` into the table that may be the one that is running.
pub struct Inserts(Vec<Insert>);

impl Inserts {
    pub fn find(table: &Table) -> Result<Self> {
        let Table { host, layout, .. } = table;
        let is_ours = |insert: &Insert| same(&insert.table, &layout.table);
        let (mut inserts, mut writers) = (Vec::new(), 0);
        host.db.running(|statement| {
            if statement.writes() {
                let first =
                    |limit| Insert::all(&String::from_utf8_lossy(statement.sql(limit))).next();
                inserts.extend(first(HEAD).or_else(|| first(usize::MAX)).filter(is_ours));
                writers += 1;
            }
        });
        if writers == 1 && inserts.len() == 1 {
            return Ok(Self(inserts));
        }
        // Within one of our own statements, only a trigger can have asked for the row.
        if host.depth() > 0 {
            inserts.clear();
        }
        for schema in [&layout.schema, "temp"] {
            for trigger in Dependent::all(host, schema)? {
                inserts.extend(Insert::all(&trigger.sql).filter(is_ours));
            }
        }
        Ok(Self(inserts))
    }

    /// Whether the null in `column` stands for no value. SQLite passes both alike.
    pub fn omit(&self, column: &str) -> Result<bool> {
        match self.0.iter().filter(|insert| insert.gives(column)).count() {
            0 if !self.0.is_empty() => Ok(true),
            giving if giving > 0 && giving == self.0.len() => Ok(false),
            _ => fail!(
                "cannot tell whether column {column:?} is NULL or should get its default: \
                 name it in every trigger that inserts into the table, or in none"
            ),
        }
    }
}
