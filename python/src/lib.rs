//! `syllabary._native`, the compiled half of the Python package.
//!
//! The doc comments of classes and methods are their Python docstrings. `_native.pyi` holds their
//! types, and a test keeps the two in step.

mod arrow;
mod batch;
mod codec;
mod dictionary;
mod error;
mod frame;
mod input;
mod list;
mod options;
mod output;
mod search_path;
mod sizes;
mod summary;
mod texts;
mod train;

// Exports the extension's entry point from this library, for `syllabary.sqlite`.
use syllabary_sqlite as _;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::{
        batch::Batch,
        codec::Codec,
        dictionary::Dictionary,
        error::Error,
        frame::{FrameReader, FrameWriter},
        options::Options,
        sizes::evaluate,
        summary::Summary,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
