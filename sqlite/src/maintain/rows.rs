//! Reads and rewrites one compressed column, as it is stored.

use std::ops::RangeInclusive;
use std::rc::Rc;

use rusqlite::types::ValueRef;

use crate::error::{Error, Result};
use crate::host::{Host, raise};
use crate::models::Models;
use crate::raw::Statement;
use crate::schema::{Layout, Shape, side};
use crate::sql;
use crate::value::{Number, Packed, Plain, TRIED, in_side};

pub struct Rows {
    host: Rc<Host>,
    pub models: Models,
    /// The table and the column, for messages.
    place: String,
    storage: String,
    rowid: &'static str,
    /// The column and its side, quoted.
    names: [String; 2],
    select: Statement,
}

pub struct Row<'a> {
    pub id: i64,
    /// The model of a compressed value.
    pub number: Option<Number>,
    /// Whether it is text or a blob that no model has been tried on.
    pub is_pending: bool,
    /// The bytes that text or a blob takes now.
    pub stored_len: usize,
    own: ValueRef<'a>,
    packed: &'a [u8],
    models: &'a mut Models,
}

impl Row<'_> {
    /// The value, if it is text or a blob.
    pub fn plain(&mut self) -> Result<Option<Plain<'_>>> {
        match self.number {
            Some(_) => self.models.unpack(self.packed).map(Some),
            None => Ok(Plain::of(self.own)),
        }
    }
}

/// What a row should hold from now on.
pub enum Rewrite {
    Packed {
        packed: Vec<u8>,
        is_blob: bool,
    },
    /// It stays plain, and is no longer pending.
    Tried,
    /// It was compressed, and is plain from now on.
    Plain {
        bytes: Vec<u8>,
        is_blob: bool,
    },
}

impl Rows {
    pub fn new(host: &Rc<Host>, layout: &Layout, column: &str) -> Result<Self> {
        let rowid = Shape::read(host, layout, &layout.storage())?.rowid;
        let storage = layout.qualified_storage();
        let names @ [own, side] = &[sql::name(column), sql::name(&side(column))];
        let select = format!(
            "SELECT {rowid}, {own}, {side} FROM {storage} WHERE {rowid} BETWEEN ? AND ? ORDER BY {rowid}"
        );
        Ok(Self {
            host: host.clone(),
            models: Models::new(host, &layout.schema),
            place: format!("{:?}, column {column:?}", layout.table),
            select: Statement::new(host.db, &select)?,
            names: names.clone(),
            storage,
            rowid,
        })
    }

    /// Shows `visit` the rows with these IDs in order, for as long as it returns true. Says whether
    /// it came to their end.
    pub fn read(
        &mut self,
        ids: RangeInclusive<i64>,
        mut visit: impl FnMut(&mut Row<'_>) -> Result<bool>,
    ) -> Result<bool> {
        let _nested = self.host.nest()?;
        self.select.reset();
        self.select.bind(1, ValueRef::Integer(*ids.start()))?;
        self.select.bind(2, ValueRef::Integer(*ids.end()))?;
        while self.select.step()? {
            let id = self.select.integer(0);
            let mut show = || {
                let (own, side) = (self.select.column(1).get()?, self.select.column(2).get()?);
                let (plain, packed) = (Plain::of(own), in_side(side)?);
                visit(&mut Row {
                    id,
                    number: packed
                        .map(Packed::parse)
                        .transpose()?
                        .map(|packed| packed.number),
                    is_pending: plain.is_some() && side == ValueRef::Null,
                    stored_len: packed
                        .or(plain.map(|plain| plain.bytes))
                        .map_or(0, <[u8]>::len),
                    own,
                    packed: packed.unwrap_or_default(),
                    models: &mut self.models,
                })
            };
            let goes_on =
                show().map_err(|error: Error| error.at(format!("{}, row {id}", self.place)));
            if !matches!(goes_on, Ok(true)) {
                self.select.reset();
                return goes_on;
            }
        }
        Ok(true)
    }

    /// The first and the last ID that a row has among these.
    pub fn narrow(
        &self,
    ) -> Result<impl FnMut(RangeInclusive<i64>) -> Result<Option<RangeInclusive<i64>>> + use<>>
    {
        let Self { storage, rowid, .. } = self;
        let end =
            |end| format!("(SELECT {end}({rowid}) FROM {storage} WHERE {rowid} BETWEEN ?1 AND ?2)");
        let mut ends = Statement::new(
            self.host.db,
            &format!("SELECT {}, {}", end("min"), end("max")),
        )?;
        Ok(move |ids: RangeInclusive<i64>| {
            ends.bind(1, ValueRef::Integer(*ids.start()))?;
            ends.bind(2, ValueRef::Integer(*ids.end()))?;
            let has_rows = ends.step()? && !ends.column(0).is_null();
            let found = has_rows.then(|| ends.integer(0)..=ends.integer(1));
            ends.reset();
            Ok(found)
        })
    }

    /// The number of rows from the ID `first` on, up to `limit`.
    pub fn count(&self, first: i64, limit: i64) -> Result<i64> {
        let Self { storage, rowid, .. } = self;
        let query =
            format!("SELECT count(*) FROM (SELECT 1 FROM {storage} WHERE {rowid} >= ? LIMIT ?)");
        Ok(self
            .host
            .sql()
            .query_row(&query, [first, limit], |row| row.get(0))?)
    }

    /// Changes how values are stored. No trigger fires, since none of the values changes.
    pub fn rewrite(&self, changes: &[(i64, Rewrite)]) -> Result<()> {
        if changes.is_empty() {
            return Ok(());
        }
        let _repacking = raise(&self.host.is_repacking);
        let Self {
            storage,
            rowid,
            names: [own, side],
            ..
        } = self;
        let sql = format!(
            "UPDATE {storage} SET {own} = coalesce(?, {own}), {side} = ? WHERE {rowid} = ?"
        );
        let mut update = Statement::new(self.host.db, &sql)?;
        for (id, change) in changes {
            let (own, side) = match *change {
                Rewrite::Packed {
                    ref packed,
                    is_blob,
                } => (
                    Plain {
                        bytes: &[],
                        is_blob,
                    }
                    .value(),
                    ValueRef::Blob(packed),
                ),
                Rewrite::Tried => (ValueRef::Null, TRIED),
                Rewrite::Plain { ref bytes, is_blob } => (Plain { bytes, is_blob }.value(), TRIED),
            };
            update.bind(1, own)?;
            update.bind(2, side)?;
            update.bind(3, ValueRef::Integer(*id))?;
            update.step()?;
        }
        Ok(())
    }
}
