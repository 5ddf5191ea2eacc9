//! Compresses short text with a dictionary trained on its language.
//!
//! A general compressor learns from the text in front of it, and a sentence gives it too little.
//! Syllabary learns beforehand. A [`Dictionary`] holds the trained models. It prepares a [`Codec`]
//! for a [`Method`], and the codec turns any bytes into a compressed *record* and back.
//!
//! # Which layer to use
//!
//! | You have | Use | It stores |
//! |---|---|---|
//! | A message, a field or a cache entry | [`Codec::compress`] | A raw record: no header, no checksum |
//! | A column of them | [`Codec::compress_batch`] | The same records, in Arrow's layout |
//! | Records to filter | [`Query`] | Nothing: it tests equality, a prefix or a substring |
//! | A buffer of your own to fill | [`Codec::compress_to_slice`] | The same record |
//! | A file or a stream | [`frame::Writer`] | A `.syl` frame, which names its model and has checksums |
//! | No standard library | The crate `syllabary-core` | The same records |
//!
//! # Records
//!
//! ```
//! # #[cfg(feature = "en")] {
//! use syllabary::{Dictionary, Method};
//!
//! // Prepare a codec once, and keep it. Threads can share it.
//! let codec = Dictionary::builtin("en")?.codec(Method::BALANCED)?;
//!
//! let text = "The train leaves at half past seven.";
//! let record = codec.compress(text);
//! assert!(record.len() < text.len() / 2);
//!
//! // The limit guards against a small record that stands for a huge text.
//! assert_eq!(codec.decompress(&record, 1000)?, text.as_bytes());
//! # }
//! # Ok::<(), syllabary::Error>(())
//! ```
//!
//! Whoever decompresses a record needs the same dictionary and the same method. If you will ever
//! train a new dictionary, store [`Codec::model_id`] beside the records.
//!
//! # Which method to use
//!
//! | Method | Choose it for |
//! |---|---|
//! | [`Method::BALANCED`] | Prose, unless you have a reason for another |
//! | [`Method::FAST`] | The fastest decoding, at a larger size |
//! | [`Method::BEST`] | The smallest size, at a few MB/s |
//! | [`Method::STRUCTURED`] | JSON, logs and other records that programs write |
//!
//! # Which dictionary to use
//!
//! Twenty languages have a [built-in](Dictionary::builtin) dictionary. [`Dictionary::choose`] picks
//! the one for a text, and a [`SearchPath`] finds dictionaries in folders.
//!
//! # Your own dictionary
//!
//! A dictionary does well only on text like its training text. The crate `syllabary-trainer` and its
//! command `syl-train` make one from your data. Read it with [`Dictionary::open`], embed it with
//! [`Dictionary::from_static`], or map it with [`Dictionary::from_owner`].
//!
//! ```no_run
//! use syllabary::{Dictionary, Method};
//!
//! // syl-train train events.jsonl --records -o events.syld
//! let codec = Dictionary::open("events.syld")?.codec(Method::STRUCTURED)?;
//! let record = codec.compress(r#"{"user":4711,"action":"login"}"#);
//! # Ok::<(), syllabary::Error>(())
//! ```
//!
//! # Files and streams
//!
//! The writer chooses a built-in dictionary and a method for each block, and the reader finds them
//! again.
//!
//! ```
//! use std::io::{Write, read_to_string};
//! use syllabary::frame::{Reader, Writer};
//!
//! let mut writer = Writer::new(Vec::new());
//! writer.write_all(b"The rain had stopped by morning.")?;
//! let frame = writer.finish()?;
//!
//! assert_eq!(read_to_string(Reader::new(&frame[..]))?, "The rain had stopped by morning.");
//! # Ok::<(), std::io::Error>(())
//! ```
//!
//! # Features
//!
//! | Feature | Adds |
//! |---|---|
//! | `en`, `es`, `cs-2` and so on | That built-in dictionary, whole: about 3 MB |
//! | `en-balanced`, `cs-2-balanced` and so on | Its `balanced` model alone: about 0.5 MB |
//! | `languages` | What the command `syl` embeds. Keep it to read what that writes without `-D`. |
//! | `all-dictionaries` | Every built-in dictionary, whole |
//! | `deflate`, `bzip2`, `xz`, `ppmd` | That general compressor, which frames fall back on |
//! | `backends` (default) | All four of those. Keep it to read what the command `syl` writes. |
//! | `save` (default) | `Dictionary::save`, and the module `save` |

mod backends;
mod batch;
mod codec;
mod dictionary;
mod effort;
mod error;
pub mod frame;
mod method;
mod once;
mod registry;
#[cfg(feature = "save")]
pub mod save;
mod size;

pub use batch::{Offset, Query};
pub use codec::Codec;
pub use dictionary::{Dictionary, Found, ModelId, SearchPath};
pub use effort::Effort;
pub use error::{Error, MissingFile, Result};
pub use method::Method;
pub use size::parse_size;
pub use syllabary_core::{Section, Tag, Unit};
