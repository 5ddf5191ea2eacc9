//! The view that the FTS5 indexes of a compressed table take their content from.
//!
//! FTS5 can look rows up in a virtual table, but will not scan one, as `rebuild` needs.

use super::layout::require_free;
use super::references::Reference;
use super::{Layout, Shape, restoring};
use crate::catalog;
use crate::error::Result;
use crate::host::Host;
use crate::sql::{self, qualified};

/// Whether an index takes its content from the table's own name.
pub fn is_needed(host: &Host, layout: &Layout) -> Result<bool> {
    Reference::Content.exists(host, &layout.schema, &layout.table)
}

/// Makes the view if it is needed, and points the indexes at it.
pub fn create_view(host: &Host, layout: &Layout, shape: &Shape) -> Result<()> {
    if !is_needed(host, layout)? {
        return Ok(());
    }
    require_free(host, &layout.schema, &layout.view())?;
    host.run(&view(layout, shape))?;
    Reference::Content.redirect(host, &layout.schema, &layout.table, &layout.view())
}

/// Drops the view if there is one, and points the indexes at the table's name.
pub fn drop_view(host: &Host, layout: &Layout) -> Result<()> {
    let (schema, view) = (&layout.schema, layout.view());
    let found = catalog::definition(host, schema, &view)?;
    if found.is_some_and(|(_, sql)| sql::mentions(&sql, "syl_value")) {
        host.run(&format!("DROP VIEW {}", qualified(schema, &view)))?;
        Reference::Content.redirect(host, schema, &view, &layout.table)?;
    }
    Ok(())
}

/// The `CREATE VIEW`. It has every name of the row ID, since `content_rowid` may be any.
fn view(layout: &Layout, shape: &Shape) -> String {
    let rowids = (shape.rowid_names()).map(|name| format!("r.{name} AS {name}"));
    let columns = shape.columns.iter().map(|column| {
        let name = sql::name(&column.name);
        let [before, after] = match column.is_compressed {
            true => restoring("r", column),
            false => Default::default(),
        };
        format!("{before}r.{name}{after} AS {name}")
    });
    format!(
        "CREATE VIEW {} AS SELECT {} FROM {} AS r",
        qualified(&layout.schema, &layout.view()),
        Vec::from_iter(rowids.chain(columns)).join(", "),
        sql::name(&layout.storage())
    )
}
