//! Recovers the intact blocks of damaged frames.

mod allowance;
mod search;
mod trail;
mod window;

use std::io::{Read, Write};
use std::mem;
use std::ops::Range;

use super::ReadOptions;
use super::block::Block;
use super::scan::{Position, Scanner};
use crate::{Error, Result};
use search::Search;
use window::Window;

const OVERWORKED: Error = Error::damaged("too much before it looked like blocks that are none");

/// A part of the input from which [`salvage`] recovered nothing.
#[derive(Debug)]
#[non_exhaustive]
pub struct Gap {
    /// Its offsets in the input. The range is empty where a frame was cut between two blocks.
    pub input: Range<u64>,
    /// The bytes of text that were written before it.
    pub text_offset: u64,
    /// What a [`Reader`](super::Reader) reports there.
    pub cause: Error,
}

/// Writes the text of every block of `input` that verifies, and calls `on_gap` for each part
/// between them that does not. If there is no such part, the text is what a
/// [`Reader`](super::Reader) gives. It works on the caller's thread.
///
/// ```
/// use std::io::Write;
/// use syllabary::frame::{ReadOptions, Writer, salvage};
///
/// let mut writer = Writer::new(Vec::new());
/// writer.write_all(b"The first block. ")?;
/// writer.flush()?;
/// writer.write_all(b"The second block.")?;
/// let mut frame = writer.finish()?;
/// frame[5] ^= 1;
///
/// let (mut text, mut gaps) = (Vec::new(), Vec::new());
/// salvage(&frame[..], &mut text, &ReadOptions::default(), |gap| gaps.push(gap))?;
/// assert_eq!(text, b"The second block.");
/// assert_eq!((gaps.len(), gaps[0].input.start), (1, 4));
/// # Ok::<(), std::io::Error>(())
/// ```
///
/// A block's checksum covers that of the block before it. So where a checksum is destroyed along
/// with its block, or two headers nearby are damaged, the next block may be lost too. And a frame
/// that is part of the text, as in an archive of `.syl` files, may be taken for one of the input's
/// own if the block that holds it is damaged.
///
/// The work of searching is kept in proportion to the input. Where that was forged to hold a great
/// many false blocks, true ones among them may become part of a gap.
///
/// # Errors
///
/// If writing fails, or the text passes [`max_len`](ReadOptions::max_len). A failure to read ends
/// the input, and is the cause of a last gap.
pub fn salvage(
    input: impl Read,
    mut output: impl Write,
    options: &ReadOptions,
    mut on_gap: impl FnMut(Gap),
) -> Result<()> {
    let (mut window, mut search) = (Window::new(input), Search::new(options));
    let (mut position, mut is_found) = (Position::default(), false);
    loop {
        window.release(position.offset);
        let next = match mem::take(&mut is_found) || search.allows(position.offset) {
            true => next_text(&mut window, &mut position, options),
            false => Err(OVERWORKED),
        };
        let mut cause = match next {
            Ok(Some((block, text))) => {
                search.passed(&block, text.len());
                options.check_len(search.total)?;
                output.write_all(&text)?;
                continue;
            }
            Ok(None) => break,
            Err(cause) => cause,
        };
        let start = cause.take_offset().unwrap_or(position.offset);
        let found = search.after(&mut window, start, position.previous);
        on_gap(Gap {
            input: start..found.map_or(window.end(), |found| found.offset),
            text_offset: search.total,
            cause,
        });
        let Some(found) = found else { break };
        (position, is_found) = (found, true);
    }
    if let Some(failure) = window.failure.take() {
        on_gap(Gap {
            input: window.end()..window.end(),
            text_offset: search.total,
            cause: failure.into(),
        });
    }
    Ok(output.flush()?)
}

/// The block at `position` with its text. The position moves on only if that verifies.
fn next_text(
    window: &mut Window<impl Read>,
    position: &mut Position,
    options: &ReadOptions,
) -> Result<Option<(Block, Vec<u8>)>> {
    let mut scanner = Scanner {
        input: window.reader(position.offset),
        position: *position,
    };
    let Some(scanned) = scanner.next_block()? else {
        return Ok(None);
    };
    // The text so far does not count yet, or a damaged size would pass for too much text.
    let text = scanned.open_within(options, 0)?;
    *position = scanner.position;
    Ok(Some((scanned.block, text)))
}
