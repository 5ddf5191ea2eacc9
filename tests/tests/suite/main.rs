//! The tests that cross crates. They share one binary, and so one trained dictionary.
//!
//! They run over the registry, so a new method is tested the moment that it is listed.

mod batches;
mod budgets;
mod damage;
mod deferred;
mod golden;
mod inputs;
mod languages;
mod ledger;
mod limits;
mod manual;
mod memory;
mod queries;
mod records;
mod salvage;
mod search_path;
mod shipped;
mod structured;
mod training;

use std::panic::{AssertUnwindSafe, catch_unwind};

use syllabary::{Codec, Method};
use syllabary_tests::sample;

/// Runs `test` for each method with the sample's dictionary, then names all that failed.
fn for_each(methods: impl IntoIterator<Item = Method>, test: impl Fn(&Codec)) {
    let dictionary = sample::dictionary();
    let fails = |&method: &Method| {
        catch_unwind(AssertUnwindSafe(|| {
            test(&dictionary.codec(method).unwrap())
        }))
        .is_err()
    };
    let failed: Vec<_> = methods.into_iter().filter(fails).collect();
    assert!(failed.is_empty(), "failed: {failed:?}");
}

fn method(name: &str) -> Method {
    name.parse().unwrap()
}
