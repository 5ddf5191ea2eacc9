//! The `.syl` format, for files and streams.
//!
//! A frame is a run of independent blocks. Each names its method and model, and carries a
//! checksum that is verified before any of its bytes is released. Frames concatenate.
//!
//! ```
//! use std::io::{Read, Write};
//! use syllabary::frame::{Reader, Writer};
//!
//! let mut writer = Writer::new(Vec::new());
//! writer.write_all(b"The rain had stopped by morning.")?;
//! let frame = writer.finish()?;
//!
//! let mut text = String::new();
//! Reader::new(&frame[..]).read_to_string(&mut text)?;
//! assert_eq!(text, "The rain had stopped by morning.");
//! # Ok::<(), std::io::Error>(())
//! ```
//!
//! Where the input cannot be asked for but is handed over, as in an event loop, use [`Decoder`].
//! [`salvage()`] recovers what is intact in a damaged file.
//!
//! A failure that is not the underlying stream's own is an [`std::io::Error`] of the kind
//! `InvalidData`, which downcasts to [`Error`](crate::Error).

mod auto;
mod block;
mod choices;
mod code_pages;
mod convert;
mod decoder;
mod detect;
mod encoding;
mod language;
mod levels;
mod queue;
mod race;
mod reader;
mod repeats;
mod salvage;
mod sample;
mod scan;
mod summary;
mod tones;
mod writer;

pub use decoder::Decoder;
pub use reader::{ReadOptions, Reader};
pub use salvage::{Gap, salvage};
pub use summary::{Summary, summarize};
pub use writer::{WriteOptions, Writer};
