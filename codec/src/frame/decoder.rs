//! Decodes frames from bytes that are handed over as they arrive.
//!
//! A block is consumed only once it has been verified, so a call that fails changes nothing.

use std::fmt;
use std::io::{self, ErrorKind, Read};

use super::ReadOptions;
use super::scan::{Position, Scanner};
use crate::{Dictionary, Error, Result};

/// Decompresses one frame, or several in a row, for a caller that cannot wait for input: an event
/// loop, or a binding to another language. [`Reader`](super::Reader) is simpler where there is a
/// [`Read`].
///
/// ```
/// use std::io::Write;
/// use syllabary::frame::{Decoder, ReadOptions, Writer};
///
/// let mut writer = Writer::new(Vec::new());
/// writer.write_all(b"The rain had stopped by morning.")?;
/// let frame = writer.finish()?;
///
/// let (mut decoder, mut text) = (Decoder::new(&ReadOptions::default()), Vec::new());
/// for piece in frame.chunks(5) {
///     decoder.push(piece);
///     while let Some(block) = decoder.next_block()? {
///         text.extend(block);
///     }
/// }
/// decoder.finish()?; // without this, a frame that is cut short goes unnoticed
/// assert_eq!(text, b"The rain had stopped by morning.");
/// # Ok::<(), std::io::Error>(())
/// ```
pub struct Decoder {
    options: ReadOptions,
    input: Vec<u8>,
    /// The bytes of `input` that belong to blocks already released.
    consumed: usize,
    position: Position,
    /// The bytes of text released so far.
    total: u64,
}

impl Decoder {
    /// Decodes as `options` say, but always on the caller's thread.
    pub fn new(options: &ReadOptions) -> Self {
        Self {
            options: options.clone(),
            input: Vec::new(),
            consumed: 0,
            position: Position::default(),
            total: 0,
        }
    }

    /// Adds a dictionary to look for models in. After [`Error::UnknownModel`], add the one that has
    /// the model and go on.
    pub fn add_dictionary(&mut self, dictionary: Dictionary) {
        self.options.dictionaries.push(dictionary);
    }

    /// Changes [`max_len`](ReadOptions::max_len). The text that has been released counts towards it.
    pub fn set_max_len(&mut self, max_len: Option<u64>) {
        self.options.max_len = max_len;
    }

    /// Takes a copy of the next bytes of the input. It keeps them until their block is released.
    pub fn push(&mut self, bytes: &[u8]) {
        if self.consumed >= self.input.len() / 2 {
            self.input.drain(..self.consumed);
            self.consumed = 0;
        }
        self.input.extend_from_slice(bytes);
    }

    /// The verified text of the next block, which is never empty, or `None` if that block has not
    /// arrived whole.
    ///
    /// # Errors
    ///
    /// If the input is not a frame or is damaged, needs a model that is not at hand, or passes
    /// [`max_len`](ReadOptions::max_len). The decoder then stays before that block.
    pub fn next_block(&mut self) -> Result<Option<Vec<u8>>> {
        loop {
            let mut scanner = self.scanner(self.rest().chain(NotYet));
            let (mut scanned, len) = match scanner.next_header() {
                Ok(Some(header)) => header,
                Err(Error::Io(error)) if error.kind() == ErrorKind::WouldBlock => return Ok(None),
                other => return other.map(|_| None),
            };
            let Some((payload, later)) = scanner.input.get_ref().0.split_at_checked(len) else {
                return Ok(None);
            };
            scanned.block.payload = payload.to_vec();
            let text = scanned.open_within(&self.options, self.total)?;

            (self.consumed, self.position) = (self.input.len() - later.len(), scanner.position);
            self.total += text.len() as u64;
            if !text.is_empty() {
                return Ok(Some(text));
            }
        }
    }

    /// Checks that the input so far is whole frames. Call it at the end of the input, once
    /// [`next_block`](Self::next_block) has given `None`.
    ///
    /// # Errors
    ///
    /// If the input is empty, cut short or followed by other bytes, and [`Error::BadOption`] if a
    /// block is still to be taken.
    pub fn finish(&self) -> Result<()> {
        match self.scanner(self.rest()).next_block()? {
            None => Ok(()),
            Some(_) => Err(Error::BadOption {
                cause: "the decoder cannot finish before all its text has been taken",
            }),
        }
    }

    fn rest(&self) -> &[u8] {
        &self.input[self.consumed..]
    }

    fn scanner<R>(&self, input: R) -> Scanner<R> {
        let position = self.position;
        Scanner { input, position }
    }
}

/// The input that is still to come.
struct NotYet;

impl Read for NotYet {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        Err(ErrorKind::WouldBlock.into())
    }
}

impl fmt::Debug for Decoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Decoder").finish_non_exhaustive()
    }
}
