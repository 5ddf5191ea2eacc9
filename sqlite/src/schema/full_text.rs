//! Points the FTS5 tables that index a compressed table at a view of it, and back.
//!
//! FTS5 can look rows up in a virtual table, but will not scan one, as `rebuild` needs.

use super::layout::{is_taken, virtual_tables};
use super::{Layout, Shape, restoring};
use crate::error::{Result, fail};
use crate::host::Host;
use crate::sql::{self, qualified, same, tokens};

/// Whether an FTS5 table takes its content from the table's own name.
pub fn is_needed(host: &Host, layout: &Layout) -> Result<bool> {
    Ok(!redefined(host, &layout.schema, &layout.table, "")?.is_empty())
}

/// The `CREATE VIEW`. It has every name of the row ID, since `content_rowid` may be any.
pub fn view(host: &Host, layout: &Layout, shape: &Shape) -> Result<String> {
    if is_taken(host, &layout.schema, &layout.view())? {
        fail!("the name {:?} is needed, and is in use", layout.view());
    }
    let rowids = (shape.rowid_names()).map(|name| format!("r.{name} AS {name}"));
    let columns = shape.columns.iter().map(|column| {
        let name = sql::name(&column.name);
        let [before, after] = match column.is_compressed {
            true => restoring("r", column),
            false => Default::default(),
        };
        format!("{before}r.{name}{after} AS {name}")
    });
    Ok(format!(
        "CREATE VIEW {} AS SELECT {} FROM {} AS r",
        qualified(&layout.schema, &layout.view()),
        Vec::from_iter(rowids.chain(columns)).join(", "),
        sql::name(&layout.storage())
    ))
}

/// Changes `content = from` to `content = to`, which leaves an index as it is. The connection sees
/// the change after the next `ALTER TABLE`.
pub fn redirect(host: &Host, schema: &str, from: &str, to: &str) -> Result<()> {
    let tables = redefined(host, schema, from, to)?;
    if tables.is_empty() {
        return Ok(());
    }
    let master = qualified(schema, "sqlite_master");
    let update = format!("UPDATE {master} SET sql = ?2 WHERE type = 'table' AND name = ?1");
    host.db.with_writable_schema(|| {
        for table in tables {
            host.sql().execute(&update, table)?;
        }
        Ok(())
    })
}

/// The name and the new definition of each FTS5 table whose content is `from`.
fn redefined(host: &Host, schema: &str, from: &str, to: &str) -> Result<Vec<(String, String)>> {
    let redefine = |(name, definition): (String, String)| {
        let all = Vec::from_iter(tokens(&definition));
        all.get(5).filter(|module| module.names("fts5"))?;
        let content = all
            .windows(3)
            .find_map(|three| (three[0].is("content") && three[1].is("=")).then_some(three[2]))?;
        content.name().filter(|content| same(content, from))?;
        let (before, after) = (&definition[..content.start], &definition[content.end()..]);
        Some((name, format!("{before}{}{after}", sql::string(to))))
    };
    let all = virtual_tables(host, schema)?;
    Ok(all.into_iter().filter_map(redefine).collect())
}
