//! The functions that compress and restore one value, and train and store a dictionary for them.

use rusqlite::types::ValueRef;
use syllabary::{Dictionary, Method};
use syllabary_trainer::Summary;

use super::{method, optional_text, require_direct, text};
use crate::catalog::{self, METHODS, Owner};
use crate::error::{Result, fail};
use crate::maintain::{Clock, Values};
use crate::models::{self, Models};
use crate::raw::function::{Aggregate, Call};
use crate::transaction::{atomically, lock};
use crate::value::{Model, Packed, Plain};

/// What the calls of one statement have looked up.
#[derive(Default)]
struct Found {
    databases: Vec<Models>,
    by_name: Vec<(String, Model)>,
}

impl Found {
    fn models(&mut self, call: &Call<'_>, schema: &str) -> &mut Models {
        let known = self
            .databases
            .iter()
            .position(|models| models.schema() == schema);
        let at = known.unwrap_or_else(|| {
            self.databases.push(Models::new(call.host, schema));
            self.databases.len() - 1
        });
        &mut self.databases[at]
    }

    /// A stored dictionary comes first, so that a later built-in name takes none of the user's.
    fn named(&mut self, call: &Call<'_>, name: &str) -> Result<Model> {
        if let Some((_, model)) = self.by_name.iter().find(|known| known.0 == name) {
            return Ok(model.clone());
        }
        let model = match (
            catalog::named(call.host, "main", name)?,
            Dictionary::builtin(name),
        ) {
            (Some(number), _) => self.models(call, "main").get(number)?.clone(),
            (None, Ok(dictionary)) => models::built_in(&dictionary)?,
            (None, Err(_)) => fail!("no dictionary named {name:?} is stored or built in"),
        };
        self.by_name.push((name.into(), model.clone()));
        Ok(model)
    }
}

/// `syl_pack(value [, dictionary])`
pub fn pack(call: &Call<'_>) -> Result<()> {
    let named = optional_text(call, 1, "the dictionary")?;
    let named = named
        .map(|name| call.for_statement::<Found>().borrow_mut().named(call, name))
        .transpose()?;
    let Some(plain) = Plain::of(call.arguments[0].get()?) else {
        call.output.copy(call.arguments[0]);
        return Ok(());
    };
    let model = match named {
        Some(model) => model,
        None => models::built_in(&Dictionary::choose(plain.bytes, &[])?)?,
    };
    let mut packed = Vec::new();
    if !model.shrinks(plain, &mut packed) {
        Model::STORED.pack(plain, &mut packed);
    }
    call.output.set(ValueRef::Blob(&packed));
    Ok(())
}

/// `syl_unpack(value [, schema])`
pub fn unpack(call: &Call<'_>) -> Result<()> {
    let schema = optional_text(call, 1, "the schema")?.unwrap_or("main");
    match call.arguments[0].get()? {
        ValueRef::Blob(packed) => {
            let found = call.for_statement::<Found>();
            let mut found = found.borrow_mut();
            found.models(call, schema).unpack_to(packed, &call.output)?;
        }
        _ => call.output.copy(call.arguments[0]),
    }
    Ok(())
}

/// `syl_number(value)`
pub fn number(call: &Call<'_>) -> Result<()> {
    if let ValueRef::Blob(packed) = call.arguments[0].get()? {
        call.output
            .set(ValueRef::Integer(Packed::parse(packed)?.number.into()));
    }
    Ok(())
}

/// `syl_store(name, dictionary [, method])`
pub fn store(call: &Call<'_>) -> Result<()> {
    require_direct(call)?;
    let (host, name) = (call.host, text(call, 0, "the name")?);
    let ValueRef::Blob(bytes) = call.arguments[1].get()? else {
        fail!("the dictionary must be a blob: the result of syl_train, or a .syld file");
    };
    let whole = Dictionary::from_bytes(bytes)?;
    // A dictionary has `structured` only if it was trained on records.
    let mut held = [Method::STRUCTURED]
        .into_iter()
        .chain(METHODS)
        .filter(|&method| whole.model_id(method).is_some());
    let Some(method) = method(call, 2)?.or_else(|| held.next()) else {
        fail!("the dictionary has no model for balanced, structured, fast or best");
    };
    let (dictionary, codec) = catalog::excerpt(&whole, method)?;
    let model = atomically(host, || {
        lock(host, "main")?;
        catalog::create(host, "main")?;
        if catalog::named(host, "main", name)?.is_some() {
            fail!("a dictionary named {name:?} is stored already");
        }
        catalog::store(host, "main", &Owner::User(name), &dictionary, &codec)
    })?;
    call.output.set(ValueRef::Integer(model.number.into()));
    Ok(())
}

/// `syl_train(value [, method])`
#[derive(Default)]
pub struct Train {
    summary: Summary,
    method: Option<Method>,
}

impl Aggregate for Train {
    fn step(&mut self, call: &Call<'_>) -> Result<()> {
        self.method = method(call, 1)?;
        if let Some(plain) = Plain::of(call.arguments[0].get()?) {
            self.summary.add(plain.bytes);
        }
        Ok(())
    }

    fn finish(self, call: &Call<'_>) -> Result<()> {
        require_direct(call)?;
        self.summary.check()?;
        let texts = Vec::from_iter(self.summary.sample().map(Vec::from));
        let values = Values {
            host: call.host,
            texts: &texts,
            total: self.summary.bytes(),
        };
        let best = values.choose(self.method, true, Clock::UNLIMITED)?.best;
        let Some(dictionary) = best.and_then(|best| best.dictionary) else {
            fail!("there are too few different values to train on");
        };
        call.output.set(ValueRef::Blob(dictionary.as_bytes()));
        Ok(())
    }
}
