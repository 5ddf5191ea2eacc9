//! The names of a compressed table's parts, and the statement that declares it.

use crate::catalog;
use crate::error::{Result, fail};
use crate::host::Host;
use crate::sql::{self, Kind, qualified, same, tokens};
use crate::table::MODULE;

/// The first argument of the virtual table.
const VERSION: &str = "1";
const SUFFIX: &str = "_syl";

/// A table, and those of its columns that are compressed.
#[derive(Clone)]
pub struct Layout {
    pub schema: String,
    pub table: String,
    /// Empty for a plain table.
    pub compressed: Vec<String>,
}

/// The name of the column that holds the compressed values of `column`.
pub fn side(column: &str) -> String {
    format!("{column}{SUFFIX}")
}

impl Layout {
    /// Takes the arguments of `CREATE VIRTUAL TABLE`.
    pub fn from_arguments(schema: &str, table: &str, arguments: &[&str]) -> Result<Self> {
        let [VERSION, columns @ ..] = arguments else {
            fail!("table {table:?} was not made by syl_enable, or comes from a later release");
        };
        let names = columns
            .iter()
            .filter_map(|column| tokens(column).next()?.name());
        Ok(Self {
            schema: schema.into(),
            table: table.into(),
            compressed: names.map(String::from).collect(),
        })
    }

    /// `None` unless `definition` declares one of our virtual tables.
    fn from_definition(schema: &str, table: &str, definition: &str) -> Result<Option<Self>> {
        let all = Vec::from_iter(tokens(definition));
        match &all[..] {
            [_, kind, _, _, using, module, arguments @ ..]
                if kind.is("VIRTUAL") && using.is("USING") && module.names(MODULE) =>
            {
                let arguments = arguments.iter().filter(|token| token.kind != Kind::Symbol);
                let arguments = Vec::from_iter(arguments.map(|token| token.text));
                Self::from_arguments(schema, table, &arguments).map(Some)
            }
            _ => Ok(None),
        }
    }

    /// The table that `name` means in a query, compressed or not. If there is none, `name` may start
    /// with a schema and a dot.
    pub fn find(host: &Host, name: &str) -> Result<Self> {
        if catalog::definition(host, "temp", name)?.is_some() {
            fail!("{name:?} is temporary, and cannot be compressed");
        }
        for schema in host.schemas()? {
            if let Some(layout) = Self::find_in(host, &schema, name)? {
                return Ok(layout);
            }
        }
        for schema in host.schemas()? {
            if let Some((start, rest)) = name.split_at_checked(schema.len())
                && let Some(table) = rest.strip_prefix('.').filter(|_| same(start, &schema))
                && let Some(layout) = Self::find_in(host, &schema, table)?
            {
                return Ok(layout);
            }
        }
        fail!("no such table: {name:?}")
    }

    pub fn find_in(host: &Host, schema: &str, name: &str) -> Result<Option<Self>> {
        let Some((table, definition)) = catalog::definition(host, schema, name)? else {
            return Ok(None);
        };
        let ours = Self::from_definition(schema, &table, &definition)?;
        Ok(Some(ours.unwrap_or_else(|| Self {
            schema: schema.into(),
            table,
            compressed: Vec::new(),
        })))
    }

    /// Every compressed table of every database on the connection.
    pub fn all(host: &Host) -> Result<Vec<Self>> {
        let mut all = Vec::new();
        for schema in host.schemas()? {
            for (table, definition) in virtual_tables(host, &schema)? {
                all.extend(Self::from_definition(&schema, &table, &definition)?);
            }
        }
        Ok(all)
    }

    /// The `CREATE VIRTUAL TABLE`.
    pub fn declaration(&self) -> String {
        let columns = Vec::from_iter(self.compressed.iter().map(|column| sql::name(column)));
        let (table, columns) = (self.qualified(), columns.join(", "));
        format!("CREATE VIRTUAL TABLE {table} USING {MODULE}({VERSION}, {columns})")
    }

    pub fn is_compressed(&self, column: &str) -> bool {
        self.compressed.iter().any(|own| same(own, column))
    }

    /// The name of the table that holds the rows.
    pub fn storage(&self) -> String {
        format!("{}{SUFFIX}", self.table)
    }

    pub fn qualified(&self) -> String {
        qualified(&self.schema, &self.table)
    }

    pub fn qualified_storage(&self) -> String {
        qualified(&self.schema, &self.storage())
    }

    /// The name of the view that full-text indexes read.
    pub fn view(&self) -> String {
        format!("{}_view", self.storage())
    }
}

/// The name and the definition of each.
fn virtual_tables(host: &Host, schema: &str) -> Result<Vec<(String, String)>> {
    let query = format!(
        "SELECT name, sql FROM {} WHERE sql LIKE 'CREATE VIRTUAL TABLE %' ORDER BY name",
        qualified(schema, "sqlite_master")
    );
    host.rows(&query, [], |row| row.try_into())
}

/// Fails if a table, a view or an index has this name.
pub fn require_free(host: &Host, schema: &str, name: &str) -> Result<()> {
    let query = format!(
        "SELECT 1 FROM {} WHERE type != 'trigger' AND name = ? COLLATE NOCASE",
        qualified(schema, "sqlite_master")
    );
    if !host.rows(&query, [name], |_| Ok(()))?.is_empty() {
        fail!("the name {name:?} is needed, and is in use");
    }
    Ok(())
}
