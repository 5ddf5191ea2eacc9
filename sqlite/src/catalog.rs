//! The two tables that hold a database's dictionaries, and the state of its compressed columns.

use rusqlite::{OptionalExtension, ffi, params};
use syllabary::{Codec, Dictionary, Method};

use crate::error::{Error, Result, fail};
use crate::host::Host;
use crate::models::STORED_NUMBERS;
use crate::sql::{self, qualified};
use crate::value::{Model, Number};

pub const DICTIONARIES: &str = "syl_dictionaries";
pub const COLUMNS: &str = "syl_columns";

/// Each table's name and columns. The dictionary is last, so that the others are read without it.
const TABLES: [(&str, &str); 2] = [
    (
        DICTIONARIES,
        "(number INTEGER PRIMARY KEY, model INTEGER NOT NULL, method TEXT NOT NULL, \
         owner INTEGER, name TEXT, dictionary BLOB NOT NULL)",
    ),
    (
        COLUMNS,
        "(id INTEGER PRIMARY KEY, table_name TEXT NOT NULL, column_name TEXT NOT NULL, \
         method TEXT, number INTEGER, progress TEXT)",
    ),
];

/// The methods that a column or a stored dictionary can have.
pub const METHODS: [Method; 4] = [
    Method::BALANCED,
    Method::STRUCTURED,
    Method::FAST,
    Method::BEST,
];

pub fn method(name: &str) -> Result<Method> {
    match METHODS
        .into_iter()
        .find(|method| method.to_string() == name)
    {
        Some(method) => Ok(method),
        None => fail!("the method must be balanced, structured, fast or best, not {name:?}"),
    }
}

/// The `CREATE` statement of a table or a view, with its name as it is spelt there.
pub fn definition(host: &Host, schema: &str, name: &str) -> Result<Option<(String, String)>> {
    let query = format!(
        "SELECT name, sql FROM {} WHERE type IN ('table', 'view') AND name = ? COLLATE NOCASE",
        qualified(schema, "sqlite_master")
    );
    let found = host
        .sql()
        .query_row(&query, [name], |row| Ok((row.get(0)?, row.get(1)?)));
    Ok(found.optional()?)
}

/// Whether the database has this table of the catalog. Something else under its name is an error.
pub fn has(host: &Host, schema: &str, name: &str) -> Result<bool> {
    let Some((_, sql)) = definition(host, schema, name)? else {
        return Ok(false);
    };
    let is_ours = |&(own, columns): &(&str, &str)| own == name && sql.ends_with(columns);
    if !sql.starts_with("CREATE TABLE") || !TABLES.iter().any(is_ours) {
        fail!("{name} is in use for something else, or comes from a later release");
    }
    Ok(true)
}

/// Fails if the dictionaries' table is lost: a new dictionary must not take an old one's number.
pub fn require_dictionaries(host: &Host, schema: &str) -> Result<()> {
    if !has(host, schema, DICTIONARIES)? {
        fail!("the table {DICTIONARIES} is missing: restore it from a backup");
    }
    Ok(())
}

pub fn create(host: &Host, schema: &str) -> Result<()> {
    if has(host, schema, COLUMNS)? {
        return require_dictionaries(host, schema);
    }
    for (name, columns) in TABLES {
        if !has(host, schema, name)? {
            let schema_name = sql::name(schema);
            host.run(&format!("CREATE TABLE {schema_name}.{name} {columns}"))?;
            guard(host, schema, name, "syl_guard(1)")?;
        }
    }
    Ok(())
}

/// Adds triggers that call `function` for every change to `table`. A connection without the
/// extension cannot prepare them, and so cannot write to the table.
pub fn guard(host: &Host, schema: &str, table: &str, function: &str) -> Result<()> {
    for (event, name) in guards(table) {
        let (name, table) = (qualified(schema, &name), sql::name(table));
        host.run(&format!(
            "CREATE TRIGGER {name} AFTER {event} ON {table} BEGIN SELECT {function}; END"
        ))?;
    }
    Ok(())
}

/// The events and the names of a table's guards.
pub fn guards(table: &str) -> [(&'static str, String); 3] {
    ["insert", "update", "delete"].map(|event| (event, format!("syl_guard_{event}_{table}")))
}

/// A row of `syl_columns`.
#[derive(Clone, Default, PartialEq)]
pub struct Entry {
    pub id: i64,
    /// The method that the user asked for.
    pub method: Option<Method>,
    /// The model that new values get.
    pub number: Option<Number>,
    /// What maintenance keeps between its calls.
    pub progress: Option<String>,
}

impl Entry {
    pub fn find(host: &Host, schema: &str, table: &str, column: &str) -> Result<Option<Self>> {
        if !has(host, schema, COLUMNS)? {
            return Ok(None);
        }
        let query = format!(
            "SELECT id, method, number, progress FROM {} WHERE table_name = ? AND column_name = ?",
            qualified(schema, COLUMNS)
        );
        let read = |row: &rusqlite::Row<'_>| <(_, Option<String>, _, _)>::try_from(row);
        let Some((id, name, number, progress)) = host.rows(&query, [table, column], read)?.pop()
        else {
            return Ok(None);
        };
        let method = name.as_deref().map(method).transpose()?;
        Ok(Some(Self {
            id,
            method,
            number,
            progress,
        }))
    }

    /// The column's row, which is added if there is none.
    pub fn find_or_add(host: &Host, schema: &str, table: &str, column: &str) -> Result<Self> {
        if let Some(entry) = Self::find(host, schema, table, column)? {
            return Ok(entry);
        }
        create(host, schema)?;
        // If a column's row is lost, its dictionaries must not pass to a column that would drop them.
        let [dictionaries, columns] = TABLES.map(|(name, _)| qualified(schema, name));
        let add = format!(
            "INSERT INTO {columns} (id, table_name, column_name) SELECT max(id) + 1, ?, ? \
             FROM (SELECT 0 AS id UNION SELECT id FROM {columns} UNION SELECT owner FROM {dictionaries})"
        );
        host.sql().execute(&add, [table, column])?;
        Ok(Self {
            id: host.db.last_insert_rowid(),
            ..Self::default()
        })
    }

    pub fn save(&self, host: &Host, schema: &str) -> Result<()> {
        let columns = qualified(schema, COLUMNS);
        let save =
            format!("UPDATE {columns} SET method = ?, number = ?, progress = ? WHERE id = ?");
        let method = self.method.map(|method| method.to_string());
        host.catalog_changed();
        host.sql()
            .execute(&save, params![method, self.number, self.progress, self.id])?;
        Ok(())
    }
}

/// Removes a column's row and its dictionaries, and the catalog if that leaves it empty.
pub fn forget(host: &Host, schema: &str, table: &str, column: &str) -> Result<()> {
    let Some(entry) = Entry::find(host, schema, table, column)? else {
        return Ok(());
    };
    let [dictionaries, columns] = TABLES.map(|(name, _)| qualified(schema, name));
    host.catalog_changed();
    host.sql().execute(
        &format!("DELETE FROM {dictionaries} WHERE owner = ?"),
        [entry.id],
    )?;
    host.sql()
        .execute(&format!("DELETE FROM {columns} WHERE id = ?"), [entry.id])?;

    let in_use = format!("SELECT 1 FROM {dictionaries} UNION ALL SELECT 1 FROM {columns}");
    if host.sql().prepare(&in_use)?.exists([])? {
        return Ok(());
    }
    for table in [columns, dictionaries] {
        match host.run(&format!("DROP TABLE {table}")) {
            // Another statement is reading. Two empty tables do no harm.
            Err(error) if error.is(ffi::SQLITE_LOCKED) => break,
            result => result?,
        }
    }
    Ok(())
}

/// A row of `syl_dictionaries`, without the dictionary.
pub struct Stored {
    pub number: Number,
    pub method: String,
    pub bytes: i64,
}

/// The dictionaries that were trained for a column.
pub fn owned_by(host: &Host, schema: &str, entry: &Entry) -> Result<Vec<Stored>> {
    let table = qualified(schema, DICTIONARIES);
    let query = format!("SELECT number, method, length(dictionary) FROM {table} WHERE owner = ?");
    host.rows(&query, [entry.id], |row| {
        let (number, method, bytes) = row.try_into()?;
        Ok(Stored {
            number,
            method,
            bytes,
        })
    })
}

/// Checks the stored bytes of a column's dictionaries, which a connection that has prepared their
/// models does not read again.
pub fn verify(host: &Host, schema: &str, entry: &Entry) -> Result<()> {
    let table = qualified(schema, DICTIONARIES);
    let query = format!("SELECT number, CAST(dictionary AS BLOB) FROM {table} WHERE owner = ?");
    let check = |row: &rusqlite::Row<'_>| {
        let (number, bytes): (i64, Vec<u8>) = row.try_into()?;
        let found = Dictionary::from_bytes(bytes).map(drop);
        Ok(found.map_err(|cause| Error::from(cause).at(format!("dictionary {number}"))))
    };
    host.rows(&query, [entry.id], check)?.into_iter().collect()
}

/// The number of the dictionary that the user stored under `name`.
pub fn named(host: &Host, schema: &str, name: &str) -> Result<Option<Number>> {
    if !has(host, schema, DICTIONARIES)? {
        return Ok(None);
    }
    let table = qualified(schema, DICTIONARIES);
    let query = format!("SELECT number FROM {table} WHERE name = ?");
    Ok(host.rows(&query, [name], |row| row.get(0))?.pop())
}

/// Whose a stored dictionary is.
pub enum Owner<'a> {
    Column(&'a Entry),
    /// The user's, under this name. It is never dropped, since its values may be anywhere.
    User(&'a str),
}

/// A dictionary that holds the model of `method` and nothing else.
pub fn excerpt(dictionary: &Dictionary, method: Method) -> Result<(Dictionary, Codec)> {
    let whole = dictionary.extract([method])?;
    let sections = whole
        .sections_of(method)
        .map(|(tag, body)| (tag, body.into()));
    let excerpt = Dictionary::from_sections(&Vec::from_iter(sections))?;
    let codec = excerpt.codec(method)?;
    Ok((excerpt, codec))
}

/// Stores a dictionary under the lowest free number.
pub fn store(
    host: &Host,
    schema: &str,
    owner: &Owner<'_>,
    dictionary: &Dictionary,
    codec: &Codec,
) -> Result<Model> {
    let table = qualified(schema, DICTIONARIES);
    let taken: Vec<i64> = host.rows(
        &format!("SELECT number FROM {table} ORDER BY 1"),
        [],
        |row| row.get(0),
    )?;
    let Some(number) = STORED_NUMBERS
        .into_iter()
        .find(|&n| taken.binary_search(&n.into()).is_err())
    else {
        fail!(
            "a database holds at most {} dictionaries",
            STORED_NUMBERS.len()
        );
    };
    let (column, name) = match owner {
        Owner::Column(entry) => (Some(entry.id), None),
        Owner::User(name) => (None, Some(name)),
    };
    let (id, method) = (u32::from(codec.model_id()), codec.method().to_string());
    host.catalog_changed();
    host.sql().execute(
        &format!("INSERT INTO {table} VALUES (?, ?, ?, ?, ?, ?)"),
        params![number, id, method, column, name, dictionary.as_bytes()],
    )?;
    Ok(Model::new(number, codec))
}

pub fn remove(host: &Host, schema: &str, number: Number) -> Result<()> {
    let table = qualified(schema, DICTIONARIES);
    host.catalog_changed();
    host.sql()
        .execute(&format!("DELETE FROM {table} WHERE number = ?"), [number])?;
    Ok(())
}
