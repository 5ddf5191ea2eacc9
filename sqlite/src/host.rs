//! What the functions and the tables of one connection share.

use std::cell::{Cell, RefCell};

use rusqlite::{Connection, Params, Row};

use crate::error::{Result, fail};
use crate::models::Codecs;
use crate::raw::{Db, Statement};
use crate::sql;

/// Triggers that write to compressed tables may nest this deep. Each level takes native stack.
const MAX_DEPTH: usize = 32;
/// For what the deepest of them reads.
const SPARE_DEPTH: usize = 3;

pub struct Host {
    pub db: Db,
    pub codecs: Codecs,
    /// Counts this connection's changes to the catalog, committed or not.
    pub catalog_changes: Cell<u64>,
    /// Set while values are rewritten without being changed, which must fire no trigger.
    pub is_repacking: Cell<bool>,
    /// Set while a virtual table is dropped whose rows are to stay.
    pub keeps_storage: Cell<bool>,
    /// For each of our statements that is running within another, the trigger that it last fired.
    nested: RefCell<Vec<Vec<u8>>>,
}

/// Runs a closure when it is dropped.
pub struct Finally<F: FnMut()>(pub F);

impl<F: FnMut()> Drop for Finally<F> {
    fn drop(&mut self) {
        self.0();
    }
}

/// Sets a flag until the result is dropped.
pub fn raise(flag: &Cell<bool>) -> Finally<impl FnMut()> {
    let before = flag.replace(true);
    Finally(move || flag.set(before))
}

impl Host {
    pub fn new(db: Db) -> Self {
        Self {
            db,
            codecs: Codecs::default(),
            catalog_changes: Cell::new(0),
            is_repacking: Cell::new(false),
            keeps_storage: Cell::new(false),
            nested: RefCell::default(),
        }
    }

    /// The connection, for rusqlite. Each use gets its own: preparing a statement can connect one of
    /// our tables, which prepares others, and rusqlite panics if that happens on one `Connection`.
    pub fn sql(&self) -> Connection {
        self.db.connection()
    }

    /// Runs exactly one statement.
    pub fn run(&self, statement: &str) -> Result<()> {
        let mut statement = Statement::new(self.db, statement)?;
        let _nested = self.nest()?;
        // `ALTER TABLE` can have rows, for its checks.
        while statement.step()? {}
        Ok(())
    }

    pub fn rows<T>(
        &self,
        query: &str,
        parameters: impl Params,
        read: impl FnMut(&Row<'_>) -> rusqlite::Result<T>,
    ) -> Result<Vec<T>> {
        let (_nested, connection) = (self.nest()?, self.sql());
        let mut query = connection.prepare(query)?;
        Ok(query
            .query_map(parameters, read)?
            .collect::<Result<_, _>>()?)
    }

    pub fn pragma<T: rusqlite::types::FromSql>(&self, name: &str) -> Result<T> {
        Ok(self
            .sql()
            .query_row(&format!("PRAGMA {name}"), [], |row| row.get(0))?)
    }

    /// The names of the main and the attached databases, in the order that SQLite searches them.
    pub fn schemas(&self) -> Result<Vec<String>> {
        let mut names: Vec<String> = self.rows("PRAGMA database_list", [], |row| row.get(1))?;
        names.retain(|name| !sql::same(name, "temp"));
        Ok(names)
    }

    pub fn catalog_changed(&self) {
        self.catalog_changes.update(|count| count + 1);
    }

    /// Marks the start of a statement that can lead back into the extension, through a trigger or a
    /// view. It ends when the result is dropped.
    #[inline]
    pub fn nest(&self) -> Result<Finally<impl FnMut()>> {
        if self.depth() == MAX_DEPTH + SPARE_DEPTH {
            fail!("too many levels of trigger recursion: {MAX_DEPTH} through compressed tables");
        }
        self.nested.borrow_mut().push(Vec::new());
        Ok(Finally(|| drop(self.nested.borrow_mut().pop())))
    }

    pub fn depth(&self) -> usize {
        self.nested.borrow().len()
    }

    /// Whether a trigger on a compressed table should fire now.
    ///
    /// SQLite keeps a trigger from firing itself only within one statement, and each write to a
    /// compressed table is a statement of its own.
    pub fn fires(&self, trigger: &[u8]) -> Result<bool> {
        if self.is_repacking.get() {
            return Ok(false);
        }
        let is_running = match self.nested.borrow_mut().split_last_mut() {
            Some((own, outer)) => {
                trigger.clone_into(own);
                outer.iter().any(|running| running == trigger)
            }
            None => false,
        };
        Ok(!is_running || self.pragma("recursive_triggers")?)
    }
}
