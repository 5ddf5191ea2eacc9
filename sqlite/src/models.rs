//! Finds the model that a number stands for.

use std::cell::RefCell;
use std::ffi::{CString, c_uint};
use std::ops::RangeInclusive;
use std::rc::Rc;

use rusqlite::OptionalExtension;
use rusqlite::types::ValueRef;
use syllabary::{Codec, Dictionary, Method, ModelId};

use crate::catalog::{self, DICTIONARIES};
use crate::error::{Error, Result, fail};
use crate::host::Host;
use crate::raw::{Output, Statement};
use crate::sql;
use crate::value::{Model, Number, Packed, Plain};

/// The dictionaries whose `balanced` models have the numbers from 1 on. Stored values depend on
/// this order: add at the end only.
const BUILT_IN: [&str; 22] = [
    "en-1", "cs-1", "de-1", "tr-1", "es-1", "fr-1", "pt-1", "it-1", "nl-1", "pl-1", "ru-1", "uk-1",
    "ar-1", "fa-1", "hi-1", "id-1", "vi-1", "ja-1", "ko-1", "zh-1", "cs-2", "de-2",
];

/// The numbers of the dictionaries that a database holds.
pub const STORED_NUMBERS: RangeInclusive<Number> = 64..=7999;

/// A cache holds at most this many prepared models.
const KEPT: usize = 32;

pub fn built_in_name(number: Number) -> Option<&'static str> {
    BUILT_IN.get(usize::from(number).checked_sub(1)?).copied()
}

/// The model of a built-in dictionary.
pub fn built_in(dictionary: &Dictionary) -> Result<Model> {
    let Some(at) = BUILT_IN
        .iter()
        .position(|&name| Some(name) == dictionary.name())
    else {
        fail!("the dictionary has no number");
    };
    Ok(Model::new(
        at as Number + 1,
        &dictionary.codec(Method::BALANCED)?,
    ))
}

/// The model of a number that is the same in every database.
pub fn fixed(number: Number) -> Result<Model> {
    match built_in_name(number) {
        Some(name) => built_in(&Dictionary::builtin(name)?),
        None if number == Model::STORED.number => Ok(Model::STORED),
        None => {
            fail!("the value is damaged, or comes from a later release: it names model {number}")
        }
    }
}

pub fn missing(number: Number) -> Error {
    Error::new(format!(
        "the value names dictionary {number}, which is not in {DICTIONARIES}"
    ))
}

/// The stored models that a connection has prepared, the last used at the end.
#[derive(Default)]
pub struct Codecs(RefCell<Vec<Codec>>);

impl Codecs {
    /// The model with this ID. `read` gives the dictionary's bytes, if it has to be prepared.
    pub fn get(
        &self,
        number: Number,
        id: i64,
        read: impl FnOnce() -> Result<Option<Vec<u8>>>,
    ) -> Result<Model> {
        let id_of = |codec: &Codec| i64::from(u32::from(codec.model_id()));
        let found = self.0.borrow().iter().position(|codec| id_of(codec) == id);
        let codec = match found {
            Some(at) => self.0.borrow_mut().remove(at),
            None => {
                let bytes = read()?.ok_or_else(|| missing(number))?;
                let id = ModelId::from(id as u32);
                (Dictionary::from_bytes(bytes).and_then(|dictionary| dictionary.codec_by_id(id)))
                    .map_err(|cause| Error::from(cause).at(format!("dictionary {number}")))?
            }
        };
        let (model, mut all) = (Model::new(number, &codec), self.0.borrow_mut());
        if all.len() == KEPT {
            all.remove(0);
        }
        all.push(codec);
        Ok(model)
    }
}

/// The bytes of the dictionary that has this number and holds this model.
pub fn read(host: &Host, schema: &str, number: Number, id: i64) -> Result<Option<Vec<u8>>> {
    let _nested = host.nest()?;
    if !catalog::has(host, schema, DICTIONARIES)? {
        return Ok(None);
    }
    let table = sql::qualified(schema, DICTIONARIES);
    let query =
        format!("SELECT CAST(dictionary AS BLOB) FROM {table} WHERE number = ? AND model = ?");
    Ok((host.sql().query_row(&query, (number, id), |row| row.get(0))).optional()?)
}

/// The models of one database, by their numbers.
///
/// A number can come to mean another dictionary, after the first was dropped or rolled back. So
/// whoever keeps this beyond one transaction calls [`refresh`](Self::refresh) in each.
pub struct Models {
    host: Rc<Host>,
    schema: String,
    c_schema: CString,
    known: Vec<Model>,
    /// The database's version and the connection's count of changes, when `known` was started.
    version: Option<c_uint>,
    changes: u64,
    /// Whether some of those changes may yet be rolled back.
    is_doubtful: bool,
    query: Option<Statement>,
    buffer: Vec<u8>,
}

impl Models {
    pub fn new(host: &Rc<Host>, schema: &str) -> Self {
        Self {
            host: host.clone(),
            schema: schema.into(),
            c_schema: CString::new(schema).unwrap_or_default(),
            known: Vec::new(),
            version: None,
            changes: 0,
            is_doubtful: false,
            query: None,
            buffer: Vec::new(),
        }
    }

    pub fn schema(&self) -> &str {
        &self.schema
    }

    /// Forgets what may be out of date, and says whether it did. A statement must be using the
    /// database.
    #[inline]
    pub fn refresh(&mut self) -> bool {
        let db = self.host.db;
        let (version, changes) = (
            db.data_version(&self.c_schema),
            self.host.catalog_changes.get(),
        );
        let (is_committed, is_changed) = (version != self.version, changes != self.changes);
        let is_stale = is_committed || is_changed || self.is_doubtful || version.is_none();
        if is_stale {
            let is_open = is_changed || self.is_doubtful && !is_committed;
            self.is_doubtful = is_open && db.is_writing(&self.c_schema);
            (self.version, self.changes) = (version, changes);
            (self.known).retain(|model| !STORED_NUMBERS.contains(&model.number));
        }
        is_stale
    }

    /// The place of a model in `known`.
    #[inline]
    fn place(&mut self, number: Number) -> Result<usize> {
        if self.changes != self.host.catalog_changes.get() {
            self.refresh();
        }
        match self.known.iter().position(|model| model.number == number) {
            Some(at) => Ok(at),
            None => self.load(number),
        }
    }

    #[cold]
    fn load(&mut self, number: Number) -> Result<usize> {
        let model = match STORED_NUMBERS.contains(&number) {
            true => {
                let id = self.id_of(number)?.ok_or_else(|| missing(number))?;
                let host = &self.host;
                (host.codecs).get(number, id, || read(host, &self.schema, number, id))?
            }
            false => fixed(number)?,
        };
        if self.known.len() == KEPT {
            self.known.remove(0);
        }
        self.known.push(model);
        Ok(self.known.len() - 1)
    }

    fn id_of(&mut self, number: Number) -> Result<Option<i64>> {
        let _nested = self.host.nest()?;
        let query = match &mut self.query {
            Some(query) => query,
            None if !catalog::has(&self.host, &self.schema, DICTIONARIES)? => return Ok(None),
            none => {
                let table = sql::qualified(&self.schema, DICTIONARIES);
                let query = format!("SELECT model FROM {table} WHERE number = ?");
                none.insert(Statement::new(self.host.db, &query)?)
            }
        };
        query.bind(1, ValueRef::Integer(number.into()))?;
        let id = query.step()?.then(|| query.integer(0));
        query.reset();
        Ok(id)
    }

    pub fn get(&mut self, number: Number) -> Result<&Model> {
        let at = self.place(number)?;
        Ok(&self.known[at])
    }

    /// Restores a value. The result lasts until the next call.
    #[inline]
    pub fn unpack(&mut self, bytes: &[u8]) -> Result<Plain<'_>> {
        let packed = Packed::parse(bytes)?;
        let at = self.place(packed.number)?;
        self.known[at].unpack(packed, &mut self.buffer)
    }

    /// Restores a value as the result of a call.
    #[inline]
    pub fn unpack_to(&mut self, bytes: &[u8], output: &Output) -> Result<()> {
        match self.unpack(bytes)?.value() {
            ValueRef::Text(_) => output.set_text(&mut self.buffer),
            blob => output.set(blob),
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_built_in_dictionary_has_a_number() {
        for (name, dictionary) in Dictionary::all_builtins() {
            assert_eq!(
                built_in_name(built_in(&dictionary).unwrap().number),
                Some(name)
            );
        }
        assert_eq!(Dictionary::all_builtins().count(), BUILT_IN.len());
        assert!(BUILT_IN.len() < usize::from(*STORED_NUMBERS.start()));
    }
}
