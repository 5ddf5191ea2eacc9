//! Syllabary's compression methods, as `no_std` with `alloc`.
//!
//! Use this crate where there is no standard library. Anywhere else use `syllabary`, which adds
//! built-in dictionaries, the choice of a method by name, batches and files. Both crates write the
//! same records.
//!
//! A [`DictionaryFile`] borrows the bytes of a `.syld` file. A [`Codec`] prepares one method's
//! model from it, and then turns any bytes into a record and back. A program links only the methods
//! whose constructors it calls.
//!
//! ```
//! use syllabary_core::{Codec, DictionaryFile};
//!
//! # static DICTIONARY: &[u8] = syllabary_en_1::BYTES;
//! // static DICTIONARY: &[u8] = include_bytes!("english.syld");
//! let codec = Codec::balanced(DictionaryFile::new(DICTIONARY)?)?;
//!
//! let text = b"The train leaves at half past seven.";
//! let (mut record, mut restored) = ([0; 64], [0; 64]);
//! let record_len = codec.compress_to_slice(text, &mut record)?;
//! assert!(record_len < text.len() / 2);
//!
//! let len = codec.decompress_to_slice(&record[..record_len], 64, &mut restored)?;
//! assert_eq!(&restored[..len], text);
//! # Ok::<(), syllabary_core::Error>(())
//! ```
//!
//! # Features
//!
//! - `std` changes no result. It makes the methods faster: it picks AVX2 at run time, keeps working
//!   buffers for each thread so that a record allocates nothing, and asks Linux for huge pages.
//! - `unstable` makes the building blocks public: bit streams, entropy coders, text splitting and
//!   each method's model. Syllabary's trainer is built on them. **Any release may change them.**
//!   Everything else here keeps working in every later release.

#![cfg_attr(not(test), no_std)]
// Much of the building blocks serves only the crates that ask for them.
#![cfg_attr(not(feature = "unstable"), allow(dead_code, unused_imports))]

extern crate alloc;
#[cfg(all(feature = "std", not(test)))]
extern crate std;

mod codec;
mod cpu;
mod effort;
mod error;
mod hashing;
mod pages;
mod reuse;

#[cfg(feature = "unstable")]
pub mod blocksort;
#[cfg(not(feature = "unstable"))]
mod blocksort;
#[cfg(feature = "unstable")]
pub mod coding;
#[cfg(not(feature = "unstable"))]
mod coding;
#[cfg(feature = "unstable")]
pub mod file;
#[cfg(not(feature = "unstable"))]
mod file;
#[cfg(feature = "unstable")]
pub mod hint;
#[cfg(not(feature = "unstable"))]
mod hint;
#[cfg(feature = "unstable")]
pub mod languages;
#[cfg(not(feature = "unstable"))]
mod languages;
#[cfg(feature = "unstable")]
pub mod methods;
#[cfg(not(feature = "unstable"))]
mod methods;
#[cfg(feature = "unstable")]
pub mod text;
#[cfg(not(feature = "unstable"))]
mod text;
#[cfg(feature = "unstable")]
pub mod tokens;
#[cfg(not(feature = "unstable"))]
mod tokens;

pub use codec::Codec;
pub use effort::Effort;
pub use error::{Error, Result};
#[cfg(feature = "unstable")]
pub use file::Section;
#[cfg(not(feature = "unstable"))]
use file::Section;
pub use file::{DictionaryFile, Tag};
pub use methods::Unit;
