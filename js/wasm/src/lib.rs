//! The functions that `js/src/instance.ts` calls.
//!
//! JavaScript writes a call's bytes to the input buffer, and reads its result from the output
//! buffer. Dictionaries, codecs and streams are numbers that index a list, so no pointer is ever
//! taken from JavaScript. A call returns a number that is not negative, or else -1, with the
//! error in the output.
//!
//! Codecs are never freed. JavaScript replaces the whole instance once it has grown,
//! since WebAssembly's memory cannot shrink.

// For `no_mangle` alone.
#![allow(unsafe_code)]

mod error;
#[cfg(feature = "full")]
mod frames;
mod records;

use std::cell::RefCell;

use syllabary::{Codec, Dictionary, Result};

#[derive(Default)]
struct State {
    input: Vec<u8>,
    output: Vec<u8>,
    dictionaries: Vec<Dictionary>,
    codecs: Vec<Codec>,
    #[cfg(feature = "full")]
    frames: frames::State,
}

thread_local! {
    static STATE: RefCell<State> = RefCell::default();
}

/// Runs an exported function with an empty output. A float holds every length, and a sign too.
#[inline(always)]
fn call(body: impl FnOnce(&mut State) -> Result<usize>) -> f64 {
    STATE.with_borrow_mut(|state| {
        state.output.clear();
        match body(state) {
            Ok(number) => number as f64,
            Err(error) => error::report(&error, &mut state.output),
        }
    })
}

/// Adds an item to a list, and gives its handle.
fn add<T>(list: &mut Vec<T>, item: T) -> usize {
    list.push(item);
    list.len() - 1
}

/// Makes the input buffer `len` bytes long, and gives its address.
#[unsafe(no_mangle)]
pub extern "C" fn reserve_input(len: usize) -> f64 {
    call(|state| {
        state.input = Vec::new();
        (state.input.try_reserve_exact(len)).map_err(std::io::Error::from)?;
        state.input.resize(len, 0);
        Ok(state.input.as_mut_ptr().expose_provenance())
    })
}

/// The address of the last call's output.
#[unsafe(no_mangle)]
pub extern "C" fn output_start() -> f64 {
    STATE.with_borrow(|state| state.output.as_ptr().expose_provenance() as f64)
}

/// The length of the last call's output.
#[unsafe(no_mangle)]
pub extern "C" fn output_len() -> f64 {
    STATE.with_borrow(|state| state.output.len() as f64)
}
