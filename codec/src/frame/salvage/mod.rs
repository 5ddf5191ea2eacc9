//! Recovers the intact blocks of damaged frames.

mod search;
mod window;

use std::io::{Read, Write};
use std::ops::Range;

use super::ReadOptions;
use super::scan::{Position, Scanner};
use crate::{Error, Result};
use search::Search;
use window::Window;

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
/// own if the block that holds it is cut, or damaged in its header.
///
/// # Errors
///
/// If reading or writing fails, or the text passes [`max_len`](ReadOptions::max_len). The work of
/// searching is limited in proportion to the input, and one that was forged to pass that limit
/// gives [`Error::Damaged`].
pub fn salvage(
    input: impl Read,
    mut output: impl Write,
    options: &ReadOptions,
    mut on_gap: impl FnMut(Gap),
) -> Result<()> {
    let (mut window, mut search) = (Window::new(input), Search::new(options));
    let mut position = Position::default();
    loop {
        window.release(position.offset);
        let mut cause = match next_text(&mut window, &mut position, options, &mut search) {
            Ok(Some(text)) => {
                output.write_all(&text)?;
                continue;
            }
            Ok(None) => break,
            Err(error @ (Error::Io(_) | Error::TooLong { .. })) => return Err(error),
            Err(cause) => cause,
        };
        let start = cause.take_offset().unwrap_or(position.offset);
        let found = search.after(&mut window, start, position.previous)?;
        on_gap(Gap {
            input: start..found.map_or(window.end(), |found| found.offset),
            text_offset: search.total,
            cause,
        });
        let Some(found) = found else { break };
        position = found;
    }
    Ok(output.flush()?)
}

/// The text of the block at `position`, which moves on only if that verifies.
fn next_text(
    window: &mut Window<impl Read>,
    position: &mut Position,
    options: &ReadOptions,
    search: &mut Search,
) -> Result<Option<Vec<u8>>> {
    let mut scanner = Scanner {
        input: window.reader(position.offset),
        position: *position,
    };
    let Some(scanned) = scanner.next_block()? else {
        return Ok(None);
    };
    let text = scanned.open_within(options, search.total)?;
    search.passed(&scanned.block, text.len());
    *position = scanner.position;
    Ok(Some(text))
}
