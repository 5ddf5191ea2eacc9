//! Passes an insertion, an update or a deletion on to the rows, with its values compressed.

use rusqlite::ffi;
use rusqlite::types::ValueRef;

use super::Table;
use super::origin::{self, Inserts};
use crate::catalog::Entry;
use crate::error::{Error, Result, fail};
use crate::models::Models;
use crate::raw::{Conflict, Statement, Value};
use crate::schema::{Affinity, Column, side};
use crate::sql;
use crate::value::{Number, Plain, TRIED};

/// The form of a statement that changes one row.
#[derive(PartialEq)]
pub struct Change {
    verb: Verb,
    conflict: Conflict,
    /// The columns that get values, or `None` for the row ID.
    columns: Vec<Option<usize>>,
}

#[derive(Clone, Copy, PartialEq)]
enum Verb {
    Insert,
    Update,
    Delete,
}

/// Takes the arguments of `xUpdate`, and gives the ID of a new row.
pub fn apply(table: &Table, arguments: &[Value<'_>]) -> Result<i64> {
    let (verb, old, given) = match *arguments {
        [old] => (Verb::Delete, Some(old), Vec::new()),
        [old, new, ref values @ ..] if old.is_null() => {
            (Verb::Insert, None, inserted(table, new, values)?)
        }
        [old, new, ref values @ ..] => (Verb::Update, Some(old), updated(table, old, new, values)?),
        [] => fail!("SQLite gave no row to change"),
    };
    let host = &table.host;
    let (conflict, columns) = (
        host.db.conflict(),
        given.iter().map(|given| given.0).collect(),
    );
    let change = Change {
        verb,
        conflict,
        columns,
    };
    let mut statement = table.changes.take(host.db, &change, || change.sql(table))?;
    let parameters = table
        .packer
        .borrow_mut()
        .bind(table, &mut statement, &given)?;
    if let Some(old) = old {
        statement.bind_value(parameters + 1, old)?;
    }

    let result = host.nest().and_then(|_nested| statement.step());
    // A failure may have ended the transaction, after which the pool stays empty.
    if result.is_ok() {
        statement.unbind();
        table.changes.put_back(change, statement);
    }
    match result {
        // With OR IGNORE, SQLite takes this code to mean that the row does not count.
        Ok(_) if conflict == Conflict::Ignore && host.db.changes() == 0 => Err(Error::with_code(
            ffi::SQLITE_CONSTRAINT,
            "the row was ignored",
        )),
        Ok(_) => Ok(host.db.last_insert_rowid()),
        Err(error) if error.is(ffi::SQLITE_CONSTRAINT) => {
            // SQLite applies the OR clause to any constraint's code, but a foreign key or RAISE is
            // not what that is about.
            let is_exempt = matches!(
                error.code,
                ffi::SQLITE_CONSTRAINT_FOREIGNKEY | ffi::SQLITE_CONSTRAINT_TRIGGER
            );
            let code = match conflict {
                Conflict::Ignore => ffi::SQLITE_ERROR,
                Conflict::Fail | Conflict::Rollback if is_exempt => ffi::SQLITE_ERROR,
                _ => error.code,
            };
            let [storage, own] =
                [&table.layout.storage(), &table.layout.table].map(|name| format!(" {name}."));
            Err(Error::with_code(
                code,
                error.message.replace(&storage, &own),
            ))
        }
        Err(error) => Err(error),
    }
}

type Given<'a> = Vec<(Option<usize>, Value<'a>)>;

/// The values to insert. A column that should get its default is left out.
fn inserted<'a>(table: &Table, rowid: Value<'a>, values: &[Value<'a>]) -> Result<Given<'a>> {
    origin::refuse_returning(table)?;
    let (shape, mut inserts) = (&table.shape, None);
    let mut given = Vec::from_iter((!rowid.is_null()).then_some((None, rowid)));
    for (at, (column, &value)) in shape.columns.iter().zip(values).enumerate() {
        let is_omitted = match value.is_null() {
            true if shape.alias == Some(at) => true,
            true if column.has_default => match &inserts {
                Some(inserts) => inserts,
                None => inserts.insert(Inserts::find(table)?),
            }
            .omit(&column.name)?,
            _ => false,
        };
        given.extend((!is_omitted).then_some((Some(at), value)));
    }
    Ok(given)
}

/// The values that an `UPDATE` sets.
fn updated<'a>(
    table: &Table,
    old: Value<'a>,
    new: Value<'a>,
    values: &[Value<'a>],
) -> Result<Given<'a>> {
    let is_moved = old.get()? != new.get()?;
    let set = values
        .iter()
        .enumerate()
        .filter(|(_, value)| !value.is_unchanged());
    let mut given = Vec::from_iter(set.map(|(at, &value)| (Some(at), value)));
    if is_moved {
        given.retain(|given| given.0 != table.shape.alias);
    }
    if is_moved || given.is_empty() {
        given.push((None, new));
    }
    Ok(given)
}

impl Change {
    fn sql(&self, table: &Table) -> String {
        let (storage, rowid) = (table.layout.qualified_storage(), table.shape.rowid);
        let mut names = Vec::new();
        for column in &self.columns {
            let column = column.map(|at| &table.shape.columns[at]);
            names.push(column.map_or(rowid.into(), |column| sql::name(&column.name)));
            let compressed = column.filter(|column| column.is_compressed);
            names.extend(compressed.map(|column| sql::name(&side(&column.name))));
        }
        let or = match self.conflict {
            // No clause, so that those of the table's own constraints hold.
            Conflict::Abort => "",
            Conflict::Fail => "OR FAIL",
            Conflict::Ignore => "OR IGNORE",
            Conflict::Replace => "OR REPLACE",
            // The user's statement does the rolling back.
            Conflict::Rollback => "OR ABORT",
        };
        match self.verb {
            Verb::Insert if names.is_empty() => {
                format!("INSERT {or} INTO {storage} DEFAULT VALUES")
            }
            Verb::Insert => {
                let values = vec!["?"; names.len()].join(", ");
                format!(
                    "INSERT {or} INTO {storage} ({}) VALUES ({values})",
                    names.join(", ")
                )
            }
            Verb::Update => format!(
                "UPDATE {or} {storage} SET {} = ? WHERE {rowid} = ?",
                names.join(" = ?, ")
            ),
            Verb::Delete => format!("DELETE FROM {storage} WHERE {rowid} = ?"),
        }
    }
}

/// Compresses new values, each with its column's current model.
pub struct Packer {
    models: Models,
    /// For the columns that have been looked up since the models were last refreshed.
    current: Vec<(usize, Option<Number>)>,
    buffer: Vec<u8>,
}

impl Packer {
    pub fn new(models: Models) -> Self {
        Self {
            models,
            current: Vec::new(),
            buffer: Vec::new(),
        }
    }

    /// Binds the values in the order of [`Change::sql`], and gives the number of parameters.
    fn bind(
        &mut self,
        table: &Table,
        statement: &mut Statement,
        given: &Given<'_>,
    ) -> Result<usize> {
        if self.models.refresh() {
            self.current.clear();
        }
        let mut count = 0;
        for &(column, value) in given {
            count += 1;
            let Some(at) = column.filter(|&at| table.shape.columns[at].is_compressed) else {
                statement.bind_value(count, value)?;
                continue;
            };
            let plain =
                Plain::of(value.get()?).filter(|plain| stays(&table.shape.columns[at], *plain));
            let number = if plain.is_some() {
                self.current(table, at)?
            } else {
                None
            };
            let (own, side) = match plain.zip(number) {
                Some((plain, number)) => {
                    match self.models.get(number)?.shrinks(plain, &mut self.buffer) {
                        true => (plain.placeholder(), ValueRef::Blob(&self.buffer)),
                        false => (plain.value(), TRIED),
                    }
                }
                None => (value.get()?, ValueRef::Null),
            };
            statement.bind(count, own)?;
            count += 1;
            statement.bind(count, side)?;
        }
        Ok(count)
    }

    fn current(&mut self, table: &Table, at: usize) -> Result<Option<Number>> {
        if let Some(&(_, number)) = self.current.iter().find(|known| known.0 == at) {
            return Ok(number);
        }
        let Table { host, layout, .. } = table;
        let entry = Entry::find(
            host,
            &layout.schema,
            &layout.table,
            &table.shape.columns[at].name,
        )?;
        let number = entry.and_then(|entry| entry.number);
        self.current.push((at, number));
        Ok(number)
    }
}

/// Whether the column would keep a value as it is. Text that it might turn into a number is stored
/// plain, and left for maintenance.
fn stays(column: &Column, plain: Plain<'_>) -> bool {
    let first = plain.bytes.iter().find(|&&byte| byte > b' ');
    let may_be_number = matches!(first, Some(b'0'..=b'9' | b'+' | b'-' | b'.'));
    plain.is_blob || column.affinity != Affinity::Number || !may_be_number
}
