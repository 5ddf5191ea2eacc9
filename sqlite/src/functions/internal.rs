//! The functions that our own triggers call. Stored schemas name them, so they stay for good.

use rusqlite::types::ValueRef;

use super::{answer, optional};
use crate::error::Result;
use crate::models::{self, STORED_NUMBERS};
use crate::raw::function::Call;
use crate::value::{Packed, in_side};

/// `syl_value(column, side, model)`: the value of a compressed column, in a trigger. `model` is the
/// ID of the stored model that the value names.
pub fn value(call: &Call<'_>) -> Result<()> {
    let Some(bytes) = in_side(call.arguments[1].get()?)? else {
        call.output.copy(call.arguments[0]);
        return Ok(());
    };
    let packed = Packed::parse(bytes)?;
    let (host, number) = (call.host, packed.number);
    let model = match optional(call, 2)? {
        _ if !STORED_NUMBERS.contains(&number) => models::fixed(number)?,
        // A function is not told which database its trigger is in, but the ID is enough.
        Some(ValueRef::Integer(id)) => host.codecs.get(number, id, || {
            let schemas = host.schemas()?;
            let mut found = schemas
                .iter()
                .filter_map(|schema| models::read(host, schema, number, id).transpose());
            found.next().transpose()
        })?,
        _ => return Err(models::missing(number)),
    };
    call.output
        .set(model.unpack(packed, &mut Vec::new())?.value());
    Ok(())
}

/// `syl_fires(trigger)`: whether one of the user's triggers should fire.
pub fn fires(call: &Call<'_>) -> Result<()> {
    let trigger = call.arguments[0].get()?.as_bytes().unwrap_or_default();
    answer(call, call.host.fires(trigger)?);
    Ok(())
}

/// `syl_guard(is_catalog)`: its work is to be missing where the extension is not loaded.
pub fn guard(call: &Call<'_>) -> Result<()> {
    if call.arguments[0].get()? != ValueRef::Integer(0) {
        call.host.catalog_changed();
    }
    Ok(())
}
