//! The table `syl_stats`: the rows and the bytes of each compressed column.

use std::rc::Rc;

use rusqlite::types::{Value as Cell, ValueRef};

use crate::catalog::{self, Entry};
use crate::error::Result;
use crate::host::Host;
use crate::maintain::Rows;
use crate::models::built_in_name;
use crate::raw::index::IndexInfo;
use crate::raw::{Output, Value, module};
use crate::schema::Layout;

const COLUMNS: &str = "CREATE TABLE x(table_name TEXT, column_name TEXT, method TEXT, \
    dictionary TEXT, rows INTEGER, compressed_rows INTEGER, pending_rows INTEGER, \
    bytes_before INTEGER, bytes_after INTEGER, dictionary_bytes INTEGER, schema_name TEXT)";

/// The columns that need a pass over the rows.
const COUNTED: std::ops::Range<usize> = 4..9;

pub struct Stats(Rc<Host>);

#[derive(Default)]
pub struct Cursor {
    columns: Vec<(Layout, String)>,
    at: usize,
    /// The current row's figures, once one of them has been asked for.
    counts: Option<[i64; 5]>,
}

impl module::Table for Stats {
    type Cursor = Cursor;

    const IS_EPONYMOUS: bool = true;

    fn connect(host: &Rc<Host>, _: &str, _: &str, _: &[&str]) -> Result<(Self, String)> {
        Ok((Self(host.clone()), COLUMNS.into()))
    }

    fn best_index(&self, _: &mut IndexInfo) -> Result<()> {
        Ok(())
    }
}

impl module::Cursor<Stats> for Cursor {
    fn filter(&mut self, Stats(host): &Stats, _: usize, _: &[Value<'_>]) -> Result<()> {
        *self = Self::default();
        for layout in Layout::all(host)? {
            let columns = layout.compressed.iter();
            (self.columns).extend(columns.map(|column| (layout.clone(), column.clone())));
        }
        Ok(())
    }

    fn next(&mut self, _: &Stats) -> Result<()> {
        (self.at, self.counts) = (self.at + 1, None);
        Ok(())
    }

    fn has_row(&self) -> bool {
        self.at < self.columns.len()
    }

    fn column(&mut self, Stats(host): &Stats, at: usize, output: &Output) -> Result<()> {
        let (layout, column) = &self.columns[self.at];
        let entry = Entry::find(host, &layout.schema, &layout.table, column)?;
        let stored = match &entry {
            Some(entry) => catalog::owned_by(host, &layout.schema, entry)?,
            None => Vec::new(),
        };
        let dictionary_bytes = stored.iter().map(|stored| stored.bytes).sum();
        let number = entry.as_ref().and_then(|entry| entry.number);
        let trained = stored.iter().find(|stored| Some(stored.number) == number);
        let (method, dictionary) = match (trained, number.and_then(built_in_name)) {
            (Some(trained), _) => (Some(trained.method.clone()), Some("trained")),
            (None, Some(name)) => (Some("balanced".into()), Some(name)),
            (None, None) => (None, None),
        };
        let cell: Cell = match at {
            0 => layout.table.clone().into(),
            1 => column.clone().into(),
            2 => method.into(),
            3 => dictionary.map(String::from).into(),
            _ if COUNTED.contains(&at) => {
                let counts = match self.counts {
                    Some(counts) => counts,
                    None => count(host, layout, column, entry.as_ref(), dictionary_bytes)?,
                };
                self.counts.insert(counts)[at - COUNTED.start].into()
            }
            9 => dictionary_bytes.into(),
            _ => layout.schema.clone().into(),
        };
        output.set(ValueRef::from(&cell));
        Ok(())
    }

    fn rowid(&self) -> i64 {
        self.at as i64 + 1
    }
}

/// Restores every value, so this also finds any that is damaged.
fn count(
    host: &Rc<Host>,
    layout: &Layout,
    column: &str,
    entry: Option<&Entry>,
    dictionary_bytes: i64,
) -> Result<[i64; 5]> {
    if let Some(entry) = entry {
        catalog::verify(host, &layout.schema, entry)?;
    }
    let [mut rows, mut compressed, mut pending, mut before, mut after] =
        [0, 0, 0, 0, dictionary_bytes];
    Rows::new(host, layout, column)?.read(i64::MIN..=i64::MAX, |row| {
        rows += 1;
        compressed += i64::from(row.number.is_some());
        pending += i64::from(row.is_pending);
        after += row.stored_len as i64;
        before += row.plain()?.map_or(0, |plain| plain.bytes.len() as i64);
        Ok(true)
    })?;
    Ok([rows, compressed, pending, before, after])
}
