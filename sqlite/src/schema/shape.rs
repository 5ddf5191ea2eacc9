//! The columns and the indexes of an ordinary table.

use super::{Layout, side};
use crate::catalog;
use crate::error::{Result, fail};
use crate::host::Host;
use crate::sql::{self, same, tokens};

const ROWID_NAMES: [&str; 3] = ["rowid", "_rowid_", "oid"];

pub struct Shape {
    /// The `CREATE TABLE`.
    pub definition: String,
    /// Without the side columns.
    pub columns: Vec<Column>,
    pub indexes: Vec<Index>,
    /// The `INTEGER PRIMARY KEY`, which is another name for the row ID.
    pub alias: Option<usize>,
    /// A name for the row ID in SQL.
    pub rowid: &'static str,
}

pub struct Column {
    pub name: String,
    pub declared_type: String,
    pub affinity: Affinity,
    pub collation: String,
    pub is_not_null: bool,
    pub has_default: bool,
    pub is_in_primary_key: bool,
    pub is_generated: bool,
    pub is_compressed: bool,
}

/// What SQLite converts a column's values to, where it can.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Affinity {
    Text,
    Number,
    None,
}

pub struct Index {
    pub name: String,
    /// Each key's column, or `None` for an expression, and its collating sequence.
    pub keys: Vec<(Option<String>, String)>,
    pub is_unique: bool,
    pub is_partial: bool,
    pub is_primary_key: bool,
}

impl Affinity {
    fn of(declared_type: &str) -> Self {
        let name = declared_type.to_ascii_uppercase();
        match () {
            () if name.contains("INT") => Self::Number,
            () if ["CHAR", "CLOB", "TEXT"]
                .iter()
                .any(|part| name.contains(part)) =>
            {
                Self::Text
            }
            () if name.is_empty() || name.contains("BLOB") => Self::None,
            () => Self::Number,
        }
    }
}

/// Runs a pragma that takes the name of a table or an index.
pub fn describe<T>(
    host: &Host,
    schema: &str,
    pragma: &str,
    name: &str,
    read: impl FnMut(&rusqlite::Row<'_>) -> rusqlite::Result<T>,
) -> Result<Vec<T>> {
    let query = format!(
        "PRAGMA {}.{pragma}({})",
        sql::name(schema),
        sql::string(name)
    );
    host.rows(&query, [], read)
}

impl Shape {
    /// Reads the table `name`, which holds the rows of `layout`.
    pub fn read(host: &Host, layout: &Layout, name: &str) -> Result<Self> {
        let schema = &layout.schema;
        let Some((_, definition)) = catalog::definition(host, schema, name)? else {
            fail!("no such table: {name:?}");
        };
        if !tokens(&definition)
            .nth(1)
            .is_some_and(|kind| kind.is("TABLE"))
        {
            fail!("{name:?} is a view or a virtual table");
        }
        let has_option = |option| {
            let options = tokens(&definition).skip_while(|token| !token.is("("));
            options
                .into_iter()
                .any(|token| token.depth == 0 && token.is(option))
        };
        if has_option("WITHOUT") {
            fail!("{name:?} is a WITHOUT ROWID table");
        }

        let is_strict = has_option("STRICT");
        let mut columns = describe(host, schema, "table_xinfo", name, |row| {
            let (name, mut declared_type): (String, String) = (row.get(1)?, row.get(2)?);
            if is_strict && same(&declared_type, "ANY") {
                declared_type.clear();
            }
            Ok(Column {
                affinity: Affinity::of(&declared_type),
                collation: String::new(),
                is_not_null: row.get(3)?,
                has_default: row.get_ref(4)? != rusqlite::types::ValueRef::Null,
                is_in_primary_key: row.get(5)?,
                is_generated: row.get(6)?,
                is_compressed: layout.is_compressed(&name),
                name,
                declared_type,
            })
        })?;
        let has = |name: &str| columns.iter().any(|column| same(&column.name, name));
        let Some(rowid) = ROWID_NAMES.into_iter().find(|name| !has(name)) else {
            fail!("the columns rowid, _rowid_ and oid of {name:?} leave no name for the row ID");
        };
        let sides = Vec::from_iter(layout.compressed.iter().map(|column| side(column)));
        if let Some(lost) = layout
            .compressed
            .iter()
            .chain(&sides)
            .find(|name| !has(name))
        {
            fail!("{name:?} must have a column {lost:?}");
        }
        columns.retain(|column| !sides.iter().any(|side| same(side, &column.name)));
        for column in &mut columns {
            column.collation = host.db.collation(schema, name, &column.name)?;
        }

        let indexes = Self::indexes(host, schema, name)?;
        // Any other primary key has an index.
        let alias = (columns.iter().position(|column| column.is_in_primary_key))
            .filter(|_| !indexes.iter().any(|index| index.is_primary_key));
        Ok(Self {
            definition,
            columns,
            indexes,
            alias,
            rowid,
        })
    }

    fn indexes(host: &Host, schema: &str, table: &str) -> Result<Vec<Index>> {
        let mut indexes = describe(host, schema, "index_list", table, |row| {
            Ok(Index {
                name: row.get(1)?,
                keys: Vec::new(),
                is_unique: row.get(2)?,
                is_primary_key: row.get::<_, String>(3)? == "pk",
                is_partial: row.get(4)?,
            })
        })?;
        for index in &mut indexes {
            let keys = describe(host, schema, "index_xinfo", &index.name, |row| {
                let key = (row.get(2)?, row.get(4)?);
                Ok(row.get::<_, bool>(5)?.then_some(key))
            })?;
            index.keys.extend(keys.into_iter().flatten());
        }
        Ok(indexes)
    }

    pub fn column(&self, name: &str) -> Option<&Column> {
        self.columns.iter().find(|column| same(&column.name, name))
    }

    /// The names of the row ID that no column has taken.
    pub fn rowid_names(&self) -> impl Iterator<Item = &'static str> {
        (ROWID_NAMES.into_iter()).filter(|name| self.column(name).is_none())
    }

    /// A `CREATE TABLE` with the same columns, for `sqlite3_declare_vtab`.
    pub fn declaration(&self) -> String {
        let declare = |(at, column): (usize, &Column)| {
            // In a virtual table, this word in a type would hide the column.
            let is_hiding = column.declared_type.to_ascii_lowercase().contains("hidden");
            let declared_type = match (is_hiding, column.affinity) {
                (false, _) if column.declared_type.is_empty() => String::new(),
                (false, _) => sql::name(&column.declared_type),
                (true, Affinity::Text) => "TEXT".into(),
                (true, Affinity::Number) => "NUMERIC".into(),
                (true, Affinity::None) => "BLOB".into(),
            };
            let (name, collation) = (sql::name(&column.name), sql::name(&column.collation));
            let key = if self.alias == Some(at) {
                " PRIMARY KEY"
            } else {
                ""
            };
            let not_null = if column.is_not_null { " NOT NULL" } else { "" };
            format!("{name} {declared_type} COLLATE {collation}{key}{not_null}")
        };
        let columns = Vec::from_iter(self.columns.iter().enumerate().map(declare));
        format!("CREATE TABLE x({})", columns.join(", "))
    }
}
