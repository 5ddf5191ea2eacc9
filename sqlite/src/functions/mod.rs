//! The SQL functions: their names, their arguments, and who may call them.

mod internal;
mod plain;

use std::rc::Rc;

use rusqlite::types::ValueRef;
use syllabary::Method;

use crate::error::{Result, fail};
use crate::host::Host;
use crate::maintain::{self, Clock};
use crate::raw::function::{self, Call, DETERMINISTIC, DIRECT_ONLY, INNOCUOUS, Scalar, Signature};
use crate::{catalog, schema, sql};

const PURE: i32 = DETERMINISTIC | INNOCUOUS;

pub fn register(host: &Rc<Host>) -> Result<()> {
    let functions: [(_, &[usize], _, Scalar); _] = [
        ("syl_enable", &[2, 3], DIRECT_ONLY, enable),
        ("syl_disable", &[2], DIRECT_ONLY, disable),
        ("syl_alter", &[2], DIRECT_ONLY, alter),
        ("syl_maintain", &[0, 1], DIRECT_ONLY, maintain),
        ("syl_store", &[2, 3], DIRECT_ONLY, plain::store),
        // Not deterministic: a later release may find a shorter record.
        ("syl_pack", &[1, 2], INNOCUOUS, plain::pack),
        ("syl_unpack", &[1, 2], PURE, plain::unpack),
        ("syl_number", &[1], PURE, plain::number),
        ("syl_value", &[3], PURE, internal::value),
        ("syl_fires", &[1], INNOCUOUS, internal::fires),
        ("syl_guard", &[1], INNOCUOUS, internal::guard),
        // Last, since it is the sign that the extension is loaded.
        ("syl_version", &[0], PURE, version),
    ];
    for count in [1, 2] {
        function::aggregate::<plain::Train>(host, Signature("syl_train", count, DIRECT_ONLY))?;
    }
    for (name, counts, flags, run) in functions {
        for &count in counts {
            function::scalar(host, Signature(name, count, flags), run)?;
        }
    }
    Ok(())
}

/// Fails unless the user's own statement calls the function.
///
/// SQLite keeps a schema from calling such a function, except in a generated column or a `CHECK`
/// that it read before the extension was loaded.
fn require_direct(call: &Call<'_>) -> Result<()> {
    let mut is_named = false;
    call.host.db.running(|statement| {
        let sql = String::from_utf8_lossy(statement.sql(usize::MAX));
        let all = Vec::from_iter(sql::tokens(&sql));
        is_named |= (all.windows(2)).any(|two| two[0].names(call.name) && two[1].is("("));
    });
    if !is_named || call.host.depth() > 0 {
        fail!("a database's own views, triggers and expressions may not call it");
    }
    Ok(())
}

/// The argument at `at`, unless it is null or was not given.
fn optional<'a>(call: &Call<'a>, at: usize) -> Result<Option<ValueRef<'a>>> {
    let given = call.arguments.get(at).filter(|value| !value.is_null());
    given.map(|value| value.get()).transpose()
}

fn optional_text<'a>(call: &Call<'a>, at: usize, what: &str) -> Result<Option<&'a str>> {
    match optional(call, at)?.map(|value| value.as_str()) {
        None => Ok(None),
        Some(Ok(text)) if !text.contains('\0') => Ok(Some(text)),
        Some(_) => fail!("{what} must be text"),
    }
}

fn text<'a>(call: &Call<'a>, at: usize, what: &str) -> Result<&'a str> {
    match optional_text(call, at, what)? {
        Some(text) => Ok(text),
        None => fail!("{what} must be text"),
    }
}

fn method(call: &Call<'_>, at: usize) -> Result<Option<Method>> {
    optional_text(call, at, "the method")?
        .map(catalog::method)
        .transpose()
}

fn answer(call: &Call<'_>, yes: bool) {
    call.output.set(ValueRef::Integer(yes.into()));
}

fn enable(call: &Call<'_>) -> Result<()> {
    require_direct(call)?;
    let (table, column) = (text(call, 0, "the table")?, text(call, 1, "the column")?);
    answer(
        call,
        schema::enable(call.host, table, column, method(call, 2)?)?,
    );
    Ok(())
}

fn disable(call: &Call<'_>) -> Result<()> {
    require_direct(call)?;
    schema::disable(
        call.host,
        text(call, 0, "the table")?,
        text(call, 1, "the column")?,
    )?;
    answer(call, true);
    Ok(())
}

fn alter(call: &Call<'_>) -> Result<()> {
    require_direct(call)?;
    schema::alter(
        call.host,
        text(call, 0, "the table")?,
        text(call, 1, "the statement")?,
    )?;
    answer(call, true);
    Ok(())
}

fn maintain(call: &Call<'_>) -> Result<()> {
    require_direct(call)?;
    let clock = match optional(call, 0)? {
        None => Clock::UNLIMITED,
        Some(ValueRef::Integer(seconds @ 0..)) => Clock::new(seconds as f64),
        Some(ValueRef::Real(seconds @ 0.0..)) => Clock::new(seconds),
        Some(_) => fail!("the time budget must be a number of seconds, 0 or more"),
    };
    answer(call, maintain::maintain(call.host, clock)?);
    Ok(())
}

fn version(call: &Call<'_>) -> Result<()> {
    call.output.set(env!("CARGO_PKG_VERSION").into());
    Ok(())
}
