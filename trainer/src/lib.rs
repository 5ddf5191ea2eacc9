//! Trains dictionaries for the Syllabary text compressor.
//!
//! [`train`] takes any number of documents. To read them in parallel, or on several machines,
//! make a [`Summary`] of each part, merge those, and train on the result. A [`Report`] says
//! how well the dictionary does, and a [`Score`] measures any codec on any documents.
//!
//! Equal documents and options give equal bytes within one release. A later release may train a
//! better dictionary from them.

mod error;
mod options;
mod progress;
mod train;

// The command and the benchmark use these. They are no part of the stable interface.
#[doc(hidden)]
pub mod corpus;
#[doc(hidden)]
pub mod evolve;
#[doc(hidden)]
pub mod models;
#[doc(hidden)]
pub mod provenance;
#[doc(hidden)]
pub mod report;

pub use corpus::Summary;
pub use error::{Error, Result};
pub use options::{Hyphenation, Options, Preset, Search, Selection, Strategy};
pub use progress::{Observer, Progress};
pub use report::{Report, Score};
pub use train::{Trained, train};

#[cfg(doctest)]
#[doc = include_str!("../../docs/training.md")]
struct Manual;
