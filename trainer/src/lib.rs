//! Trains dictionaries for the Syllabary text compressor.

mod error;
mod options;
mod progress;
mod train;

// The binaries and the benchmark use these. They are no part of the stable interface.
#[doc(hidden)]
pub mod corpus;
#[doc(hidden)]
pub mod evolve;
#[doc(hidden)]
pub mod models;

pub use error::{Error, Result};
pub use options::{Hyphenation, Options, Search, Selection, Strategy};
pub use progress::{Observer, Progress};
pub use train::{Trained, train};
