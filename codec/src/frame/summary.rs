//! Describes frames from their blocks' headers, as `syl -l` does.

use std::collections::BTreeSet;
use std::io::Read;

use super::ReadOptions;
use super::scan::Scanner;
use crate::{Error, Method, ModelId, Result};

/// What a stream of frames holds.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Summary {
    /// The number of frames.
    pub frames: u64,
    /// The number of blocks.
    pub blocks: u64,
    /// The number of those blocks that hold their text uncompressed.
    pub stored_blocks: u64,
    /// The number of original bytes; `None` if finding that needs a model that is not at hand.
    pub size: Option<u64>,
    /// The methods of the other blocks, each with its model's ID if it needs training.
    pub methods: BTreeSet<(Method, Option<ModelId>)>,
    /// How the text was saved, where the writer converted it: encodings, byte-order marks and line
    /// ends. The names are for people, and may change.
    pub conversions: BTreeSet<&'static str>,
}

/// Reads `input` to its end, and describes its frames.
///
/// A block of up to 64 KiB does not state its size, so it is decoded, with the models that
/// `options` reach. A larger block is neither decoded nor verified.
///
/// ```
/// use std::io::Write;
/// use syllabary::frame::{ReadOptions, Writer, summarize};
///
/// let mut writer = Writer::new(Vec::new());
/// writer.write_all(b"The rain had stopped by morning.")?;
/// let summary = summarize(&writer.finish()?[..], &ReadOptions::default())?;
/// assert_eq!((summary.frames, summary.blocks, summary.size), (1, 1, Some(32)));
/// # Ok::<(), std::io::Error>(())
/// ```
///
/// # Errors
///
/// If reading fails, or if the input is not whole frames of a version that this release reads.
pub fn summarize(input: impl Read, options: &ReadOptions) -> Result<Summary> {
    let mut scanner = Scanner::new(input);
    let mut summary = Summary {
        size: Some(0),
        ..Summary::default()
    };
    while let Some(scanned) = scanner.next_block()? {
        let block = &scanned.block;
        let size = match block.size {
            Some(size) => Some(size),
            None => match scanned.codec(options) {
                Err(Error::UnknownModel { .. }) => None,
                codec => Some(scanned.open(codec?.as_ref())?.len()),
            },
        };
        summary.size = summary.size.zip(size).map(|(sum, size)| sum + size as u64);
        summary.blocks += 1;
        summary.stored_blocks += u64::from(block.method.is_none());
        (summary.methods).extend(block.method.map(|method| (method, block.model)));
        summary.conversions.extend(block.conversion.names());
    }
    summary.frames = scanner.position.frames;
    Ok(summary)
}
