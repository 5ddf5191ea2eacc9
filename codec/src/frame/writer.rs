//! Writes a frame to a stream.
//!
//! The bytes depend on the text, the options and the calls to `flush`; never on the number of
//! threads, or on how the text was cut into writes.

use std::io::{self, Write};
use std::sync::Arc;
use std::{fmt, mem};

use super::auto::Chooser;
use super::block::{Block, Digest, Link, MAGIC};
use super::detect;
use super::queue::Queue;
use crate::{Dictionary, Effort, Method, Result};

/// How to write a frame. Start from the default and set what should differ.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct WriteOptions {
    /// The method for every block that it shrinks. The default, `None`, chooses for each block.
    pub method: Option<Method>,
    /// The dictionaries to choose from; the built-in ones if there are none. Of those, a
    /// writer with no `method` uses only the models that the feature `languages` embeds.
    pub dictionaries: Vec<Dictionary>,
    /// From 1, the fastest, to 9, the smallest; 6 by default. It sets the size of a block, and
    /// the methods that are chosen from.
    pub level: u32,
    /// The effort of `structured`. The default, `None`, is quick up to level 6 and thorough above.
    pub effort: Option<Effort>,
    /// The blocks to compress at once; 0 means one for each core, up to 8. With the default of
    /// 1, no thread is started.
    pub threads: usize,
}

impl WriteOptions {
    pub(super) const LEVEL: u32 = 6;
}

impl Default for WriteOptions {
    fn default() -> Self {
        Self {
            method: None,
            dictionaries: Vec::new(),
            level: Self::LEVEL,
            effort: None,
            threads: 1,
        }
    }
}

/// Compresses what is written to it into one frame.
///
/// Call [`finish`](Self::finish) at the end. A writer that is only dropped leaves a frame that
/// readers refuse as cut short, so a job that failed halfway cannot pass for a whole one.
/// After an error, every later call fails too.
///
/// A block is compressed as soon as it is full, and the output is flushed after each block. Only
/// the caller's thread writes to the output, so with several threads a block that is finished
/// between two calls is written by the next one. If more text may be long in coming, call
/// [`write_finished_blocks`](Self::write_finished_blocks) while you wait for it. That changes no
/// byte of the frame.
pub struct Writer<W> {
    output: W,
    chooser: Arc<Chooser>,
    queue: Queue<(Block, Digest)>,
    /// The text of the block that is being filled.
    text: Vec<u8>,
    /// The previous block's checksum, which the next is chained to; `None` until the magic is
    /// written.
    previous: Option<Link>,
    failed: bool,
}

impl<W: Write> Writer<W> {
    /// Writes with the built-in dictionaries, choosing a language and a method for each block.
    pub fn new(output: W) -> Self {
        Self::with_options(output, &WriteOptions::default()).expect("the defaults are valid")
    }

    /// Writes as `options` say.
    ///
    /// # Errors
    ///
    /// If the level is not from 1 to 9, or no dictionary has a model for the method.
    pub fn with_options(output: W, options: &WriteOptions) -> Result<Self> {
        Ok(Self {
            output,
            chooser: Arc::new(Chooser::new(options)?),
            queue: Queue::new(options.threads),
            text: Vec::new(),
            previous: None,
            failed: false,
        })
    }

    /// The output.
    pub fn get_ref(&self) -> &W {
        &self.output
    }

    /// The output, to take away what has been written to it. Writing to it damages the frame.
    pub fn get_mut(&mut self) -> &mut W {
        &mut self.output
    }

    /// How many bytes of text are in the block that is being filled, which `flush` would end.
    pub fn buffered_len(&self) -> usize {
        self.text.len()
    }

    /// Writes the blocks that other threads have finished, without waiting for any, and tells
    /// whether some are still being compressed.
    ///
    /// # Errors
    ///
    /// As for [`finish`](Self::finish).
    pub fn write_finished_blocks(&mut self) -> io::Result<bool> {
        self.guarded(Self::write_ready)?;
        Ok(!self.queue.is_empty())
    }

    /// Ends the frame, flushes the output and gives it back.
    ///
    /// # Errors
    ///
    /// If the output fails, or a model turns out to be damaged.
    pub fn finish(mut self) -> io::Result<W> {
        self.guarded(|writer| {
            writer.start_block(writer.text.len(), true)?;
            writer.drain()
        })?;
        Ok(self.output)
    }

    /// Runs `step`, unless an earlier one failed: that may have written half a block, and nothing
    /// can follow it.
    fn guarded<T>(&mut self, step: impl FnOnce(&mut Self) -> Result<T>) -> io::Result<T> {
        if mem::replace(&mut self.failed, true) {
            return Err(io::Error::other("an earlier write of this frame failed"));
        }
        let result = step(self)?;
        self.failed = false;
        Ok(result)
    }

    /// The room left in this block. UTF-16 gets twice as much, to hold as many characters.
    fn room(&self) -> usize {
        let (len, size) = (self.text.len(), self.chooser.block_size());
        match len.checked_sub(size) {
            None => size - len,
            Some(over) if over > 0 || detect::utf16(&self.text).is_some() => size - over,
            Some(_) => 0,
        }
    }

    /// Starts to compress the first `len` bytes of the text.
    fn start_block(&mut self, len: usize, last: bool) -> Result<()> {
        let rest = self.text.split_off(len);
        let text = mem::replace(&mut self.text, rest);
        while self.queue.is_full() {
            self.write_block()?;
        }
        let chooser = Arc::clone(&self.chooser);
        self.queue.push(len, move || {
            let block = Block::new(&text, chooser.pack(&text)?, last);
            let digest = block.digest(&text);
            Ok((block, digest))
        });
        Ok(())
    }

    fn write_ready(&mut self) -> Result<()> {
        while self.queue.is_ready() {
            self.write_block()?;
        }
        Ok(())
    }

    /// Writes the oldest block in the queue, and tells whether there was one.
    fn write_block(&mut self) -> Result<bool> {
        let Some((block, digest)) = self.queue.pop().transpose()? else {
            return Ok(false);
        };
        let magic = self.previous.map_or(&MAGIC[..], |_| &[]);
        let checksum = digest.after(self.previous.unwrap_or(MAGIC));
        self.previous = Some(checksum);
        (self.output).write_all(&[magic, &block.header(), &checksum].concat())?;
        self.output.write_all(&block.payload)?;
        self.output.flush()?;
        Ok(true)
    }

    fn drain(&mut self) -> Result<()> {
        while self.write_block()? {}
        Ok(())
    }
}

impl<W: Write> Write for Writer<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.guarded(|writer| {
            let len = bytes.len().min(writer.room());
            writer.text.extend_from_slice(&bytes[..len]);
            // A full block does not wait to learn whether it is the last. If it is, an empty
            // block ends the frame.
            if writer.room() == 0 {
                writer.start_block(detect::clean_cut(&writer.text), false)?;
            }
            writer.write_ready()?;
            Ok(len)
        })
    }

    /// Ends the block, so that a reader can have all the text so far. The frame stays open.
    fn flush(&mut self) -> io::Result<()> {
        self.guarded(|writer| {
            if !writer.text.is_empty() {
                writer.start_block(writer.text.len(), false)?;
            } else if writer.queue.is_empty() {
                // No block is left to flush the output.
                writer.output.flush()?;
            }
            writer.drain()
        })
    }
}

impl<W> fmt::Debug for Writer<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Writer").finish_non_exhaustive()
    }
}
