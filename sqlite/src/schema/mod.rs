//! Changes to the schema: `syl_enable`, `syl_disable` and `syl_alter`.
//!
//! A table is *wrapped* while a virtual table has its name. Each change unwraps it, is made to the
//! ordinary table, and wraps it again. Neither step touches a row.

mod dependents;
mod full_text;
mod layout;
mod references;
mod refusals;
mod shape;
mod triggers;

use syllabary::Method;

pub use dependents::Dependent;
pub use layout::{Layout, side};
pub use shape::{Affinity, Column, Shape};

use crate::catalog::{self, DICTIONARIES, Entry};
use crate::error::{Result, fail};
use crate::host::{Finally, Host, raise};
use crate::sql::{self, qualified, same, tokens};
use crate::transaction::{atomically, lock};
use references::Reference;

/// Says whether the column was plain before. If it was not, this sets its method, and takes in
/// the full-text indexes that were made since.
pub fn enable(host: &Host, table: &str, column: &str, method: Option<Method>) -> Result<bool> {
    change(host, table, |mut layout| {
        let is_wrapped = !layout.compressed.is_empty();
        let rows = if is_wrapped {
            layout.storage()
        } else {
            layout.table.clone()
        };
        let shape = Shape::read(host, &layout, &rows)?;
        let Some(found) = shape.column(column) else {
            fail!("{:?} has no column {column:?}", layout.table);
        };
        let column = &found.name;
        if !found.is_compressed {
            if shape.column(&side(column)).is_some() {
                fail!(
                    "the column name {:?} is needed, and is in use",
                    side(column)
                );
            }
            unwrap(host, &layout, || Ok(()))?;
            refusals::check(host, &layout, &shape, std::slice::from_ref(column))?;
            catalog::create(host, &layout.schema)?;
            let side = sql::name(&side(column));
            host.run(&format!(
                "ALTER TABLE {} ADD COLUMN {side} ANY",
                layout.qualified()
            ))?;
            layout.compressed.push(column.clone());
            wrap(host, &layout)?;
        } else if full_text::is_needed(host, &layout)? {
            unwrap(host, &layout, || Ok(()))?;
            wrap(host, &layout)?;
        }
        let entry = Entry::find_or_add(host, &layout.schema, &layout.table, column)?;
        if entry.method != method {
            Entry {
                method,
                progress: None,
                ..entry
            }
            .save(host, &layout.schema)?;
        }
        Ok(!found.is_compressed)
    })
}

pub fn disable(host: &Host, table: &str, column: &str) -> Result<()> {
    change(host, table, |mut layout| {
        let Some(at) = layout.compressed.iter().position(|own| same(own, column)) else {
            fail!("{:?} has no compressed column {column:?}", layout.table);
        };
        let column = layout.compressed[at].clone();
        unwrap(host, &layout, || {
            let (table, schema) = (layout.qualified(), sql::string(&layout.schema));
            let (plain, side) = (sql::name(&column), sql::name(&side(&column)));
            // `syl_value` reports whatever else a side column holds as damage.
            host.run(&format!(
                "UPDATE {table} SET {side} = NULL, {plain} = iif(typeof({side}) = 'blob', \
                 syl_unpack({side}, {schema}), syl_value({plain}, {side}, NULL)) WHERE {side} != 0"
            ))?;
            host.run(&format!("ALTER TABLE {table} DROP COLUMN {side}"))
        })?;
        layout.compressed.remove(at);
        wrap(host, &layout)?;
        catalog::forget(host, &layout.schema, &layout.table, &column)
    })
}

/// Runs a statement that SQLite does not allow on a virtual table, such as `CREATE INDEX`.
pub fn alter(host: &Host, table: &str, statement: &str) -> Result<()> {
    // Anything that reads or writes rows would see them as they are stored.
    let all = Vec::from_iter(tokens(statement));
    let is_allowed = match &all[..] {
        [verb, kind, ..] if verb.is("CREATE") && kind.is("TABLE") => {
            !all.iter().any(|token| token.depth == 0 && token.is("AS"))
        }
        [verb, kind, ..] if verb.is("CREATE") => ["INDEX", "UNIQUE", "TRIGGER", "VIRTUAL"]
            .iter()
            .any(|word| kind.is(word)),
        [verb, ..] => verb.is("ALTER"),
        [] => false,
    };
    if !is_allowed {
        fail!(
            "the statement must be ALTER TABLE, or create an index, a trigger, or a table without AS"
        );
    }
    change(host, table, |layout| {
        unwrap(host, &layout, || Ok(()))?;
        host.run(statement)?;
        wrap(host, &layout)
    })
}

/// Finds a table, and changes it atomically.
fn change<T>(host: &Host, table: &str, work: impl FnOnce(Layout) -> Result<T>) -> Result<T> {
    let Layout { schema, table, .. } = &Layout::find(host, table)?;
    atomically(host, || {
        lock(host, schema)?;
        match Layout::find_in(host, schema, table)? {
            Some(layout) => work(layout),
            None => fail!("no such table: {table:?}"),
        }
    })
}

/// Puts the virtual table in the place of the ordinary one, unless no column is compressed.
fn wrap(host: &Host, layout: &Layout) -> Result<()> {
    if layout.compressed.is_empty() {
        return Ok(());
    }
    let Layout { schema, table, .. } = layout;
    let shape = Shape::read(host, layout, table)?;
    refusals::check(host, layout, &shape, &layout.compressed)?;
    let dependents = set_aside(host, layout)?;
    rename(host, schema, table, &layout.storage())?;
    host.run(&layout.declaration())?;
    for mut dependent in dependents {
        if same(&dependent.on, table) {
            dependent.sql = triggers::to_storage(&dependent.name, &dependent.sql, layout, &shape)?;
        }
        dependent.create(host, schema)?;
    }
    full_text::create_view(host, layout, &shape)?;
    catalog::guard(host, schema, &layout.storage(), "syl_guard(0)")
}

/// Gives the ordinary table its name back, if it is wrapped. `meanwhile` runs when it has the name,
/// and the database has no views or triggers.
fn unwrap(host: &Host, layout: &Layout, meanwhile: impl FnOnce() -> Result<()>) -> Result<()> {
    if layout.compressed.is_empty() {
        return Ok(());
    }
    let (schema, storage) = (&layout.schema, layout.storage());
    full_text::drop_view(host, layout)?;
    let dependents = set_aside(host, layout)?;
    {
        let _keeping = raise(&host.keeps_storage);
        host.run(&format!("DROP TABLE {}", layout.qualified()))?;
    }
    rename(host, schema, &storage, &layout.table)?;
    meanwhile()?;
    let guards = catalog::guards(&storage);
    for mut dependent in dependents {
        if same(&dependent.on, &storage) {
            if guards.iter().any(|(_, name)| *name == dependent.name) {
                continue;
            }
            dependent.sql = triggers::from_storage(&dependent.sql, layout);
        }
        dependent.create(host, schema)?;
    }
    Ok(())
}

/// The SQL to put before and after `row.column`, in a trigger or a view, to get the plain value.
fn restoring(row: &str, column: &Column) -> [String; 2] {
    // The subquery looks in the row's own database, under whatever name that is attached.
    let packed = format!("{row}.{}", sql::name(&side(&column.name)));
    let model = format!("SELECT model FROM {DICTIONARIES} WHERE number = syl_number({packed})");
    let collate = match same(&column.collation, "BINARY") {
        true => String::new(),
        false => format!(" COLLATE {}", sql::name(&column.collation)),
    };
    [
        "syl_value(".into(),
        format!(", {packed}, ({model})){collate}"),
    ]
}

fn set_aside(host: &Host, layout: &Layout) -> Result<Vec<Dependent>> {
    let dependents = Dependent::all(host, &layout.schema)?;
    refusals::check_temporary(host, layout, &dependents)?;
    Dependent::drop_all(host, &layout.schema, &dependents)?;
    Ok(dependents)
}

/// Renames a table. The foreign keys that refer to it follow.
fn rename(host: &Host, schema: &str, from: &str, to: &str) -> Result<()> {
    let is_legacy: bool = host.pragma("legacy_alter_table")?;
    let _finally = Finally(|| {
        if is_legacy {
            let _ = host.run("PRAGMA legacy_alter_table = ON");
        }
    });
    if is_legacy {
        host.run("PRAGMA legacy_alter_table = OFF")?;
    }
    host.run(&format!(
        "ALTER TABLE {} RENAME TO {}",
        qualified(schema, from),
        sql::name(to)
    ))
}

/// Drops the rows of a compressed table, whose virtual table is being dropped.
pub fn drop_storage(host: &Host, layout: &Layout) -> Result<()> {
    if host.keeps_storage.get() {
        return Ok(());
    }
    full_text::drop_view(host, layout)?;
    host.run(&format!("DROP TABLE {}", layout.qualified_storage()))?;
    // A migration goes on to make the table again.
    Reference::ForeignKey.redirect(host, &layout.schema, &layout.storage(), &layout.table)?;
    (layout.compressed.iter())
        .try_for_each(|column| catalog::forget(host, &layout.schema, &layout.table, column))
}
