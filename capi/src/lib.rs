//! The C interface. `include/syllabary.h` is generated from these modules, comments included.
//!
//! A handle crosses the boundary as `Option<&T>` or `Option<Box<T>>`, which C sees as a pointer
//! that may be null. Buffers and strings become slices in `arguments` alone, and every function
//! that can fail runs inside `status::call`.

#![allow(unsafe_code, non_camel_case_types)]
// One contract holds for every function. It is at the top of the header.
#![allow(clippy::missing_safety_doc)]

mod arguments;

// The header keeps this order, which the blank lines protect from sorting.
pub mod status;

pub mod dictionary;

pub mod codec;

pub mod batch;

pub mod query;

pub mod encoder;

pub mod decoder;

pub mod trainer;
