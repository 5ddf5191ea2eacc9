//! Reads frames from a stream. No byte is released before its block's checksum has matched.

use std::io::{self, BufRead, Read};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;
use std::{fmt, thread};

use super::queue::Queue;
use super::scan::{Scanned, Scanner};
use crate::{Dictionary, Error, Result, SearchPath};

/// How often a reader that waits for input looks for a decoded block.
const POLL: Duration = Duration::from_millis(2);

/// How to read frames. Start from the default and set what should differ.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ReadOptions {
    /// Where to look for a block's model, besides the built-in dictionaries.
    pub dictionaries: Vec<Dictionary>,
    /// Where to look for it after those. By default there are no folders.
    pub search_path: SearchPath,
    /// The most bytes to yield, over all frames; past it comes [`Error::TooLong`]. There is no
    /// limit by default.
    pub max_len: Option<u64>,
    /// The blocks to decode at once; 0 means one for each core, up to 8. With the default of 1,
    /// no thread is started and nothing is read ahead.
    pub threads: usize,
}

impl Default for ReadOptions {
    fn default() -> Self {
        Self {
            dictionaries: Vec::new(),
            search_path: SearchPath::default(),
            max_len: None,
            threads: 1,
        }
    }
}

impl ReadOptions {
    /// Refuses a total of `len` bytes if that passes the limit.
    pub(super) fn check_len(&self, len: u64) -> Result<()> {
        match self.max_len {
            Some(max_len) if len > max_len => Err(Error::TooLong {
                max_len: max_len.try_into().unwrap_or(usize::MAX),
            }),
            _ => Ok(()),
        }
    }
}

/// Decompresses one frame, or several in a row, up to the end of its input.
///
/// Input that is empty, cut short or followed by other bytes is an error. After an error, every
/// later read fails too. Headers are read a few bytes at a time, so buffer a slow input.
///
/// With several threads it reads ahead, and decoded blocks wait while such a read does. For an
/// input that may stall, such as a pipe, use [`with_input_thread`](Self::with_input_thread).
pub struct Reader<R> {
    source: Source<R>,
    options: ReadOptions,
    queue: Queue<Vec<u8>>,
    /// The verified block that is being handed out, and how much of it has been.
    text: Vec<u8>,
    consumed: usize,
    total: u64,
    state: State,
}

enum Source<R> {
    Direct(Scanner<R>),
    /// What a scanner on another thread finds. The mutex only keeps the reader `Sync`.
    Thread(Mutex<Receiver<Result<Option<Scanned>>>>),
}

impl<R: Read> Source<R> {
    /// What the scanner finds next, or `None` if a thread has found nothing within `timeout`.
    fn next_block(&mut self, timeout: Duration) -> Option<Result<Option<Scanned>>> {
        let blocks = match self {
            Self::Direct(scanner) => return Some(scanner.next_block()),
            Self::Thread(blocks) => blocks.get_mut().unwrap_or_else(PoisonError::into_inner),
        };
        match blocks.recv_timeout(timeout) {
            Ok(found) => Some(found),
            Err(RecvTimeoutError::Timeout) => None,
            Err(RecvTimeoutError::Disconnected) => {
                Some(Err(io::Error::other("reading the input panicked").into()))
            }
        }
    }
}

#[derive(PartialEq)]
enum State {
    Scanning,
    /// The input has ended or failed, and only the queue is left.
    Draining,
    Failed,
}

impl<R: Read> Reader<R> {
    /// Reads with the built-in dictionaries.
    pub fn new(input: R) -> Self {
        Self::with_options(input, &ReadOptions::default())
    }

    /// Reads as `options` say.
    pub fn with_options(input: R, options: &ReadOptions) -> Self {
        let source = Source::Direct(Scanner::new(input));
        Self::with_source(source, Queue::new(options.threads), options)
    }

    /// As [`with_options`](Self::with_options), but a decoded block never waits for more input.
    ///
    /// With several threads, one more thread reads the input, a block ahead of them. If the
    /// reader is dropped early, that thread keeps the input until its next block or its end.
    ///
    /// # Errors
    ///
    /// If the thread cannot be started.
    pub fn with_input_thread(input: R, options: &ReadOptions) -> Result<Self>
    where
        R: Send + 'static,
    {
        let (mut scanner, queue) = (Scanner::new(input), Queue::new(options.threads));
        if queue.is_serial() {
            return Ok(Self::with_source(Source::Direct(scanner), queue, options));
        }
        let (sender, blocks) = mpsc::sync_channel(0);
        thread::Builder::new().spawn(move || {
            loop {
                let found = scanner.next_block();
                let ended = !matches!(found, Ok(Some(_)));
                if sender.send(found).is_err() || ended {
                    break;
                }
            }
        })?;
        Ok(Self::with_source(
            Source::Thread(blocks.into()),
            queue,
            options,
        ))
    }

    fn with_source(source: Source<R>, queue: Queue<Vec<u8>>, options: &ReadOptions) -> Self {
        Self {
            source,
            options: options.clone(),
            queue,
            text: Vec::new(),
            consumed: 0,
            total: 0,
            state: State::Scanning,
        }
    }

    /// Starts to decode one more block if it arrives in time, and tells whether the input goes on.
    fn start_block(&mut self) -> Result<bool> {
        let timeout = if self.queue.is_empty() {
            Duration::MAX
        } else {
            POLL
        };
        let Some(found) = self.source.next_block(timeout) else {
            return Ok(true);
        };
        let Some(block) = found? else {
            return Ok(false);
        };
        // A block that declares no size is small, and is counted once it is decoded.
        let declared = block.size().unwrap_or(0);
        self.check_room(self.queue.bytes() + declared as u64)?;
        let codec = block.codec(&self.options)?;
        (self.queue).push(declared, move || block.open(codec.as_ref()));
        Ok(true)
    }

    fn next_text(&mut self) -> Result<Option<Vec<u8>>> {
        while self.state == State::Scanning && !self.queue.is_full() && !self.queue.is_ready() {
            match self.start_block() {
                Ok(true) => continue,
                Ok(false) => {}
                // Queue the error, so that the good blocks before it are delivered first.
                Err(error) => self.queue.push(0, || Err(error)),
            }
            self.state = State::Draining;
        }
        let text = self.queue.pop().transpose()?;
        let len = text.as_ref().map_or(0, Vec::len) as u64;
        self.check_room(len)?;
        self.total += len;
        Ok(text)
    }

    /// Refuses `len` more bytes if they would pass the caller's limit.
    fn check_room(&self, len: u64) -> Result<()> {
        self.options.check_len(self.total + len)
    }
}

impl<R: Read> BufRead for Reader<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.state == State::Failed {
            return Err(io::Error::other("an earlier read of this frame failed"));
        }
        while self.consumed == self.text.len() {
            (self.text, self.consumed) = (Vec::new(), 0);
            match (self.next_text()).inspect_err(|_| self.state = State::Failed)? {
                Some(text) => self.text = text,
                None => break,
            }
        }
        Ok(&self.text[self.consumed..])
    }

    fn consume(&mut self, amount: usize) {
        self.consumed += amount.min(self.text.len() - self.consumed);
    }
}

impl<R: Read> Read for Reader<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.fill_buf()?.read(buffer)?;
        self.consume(len);
        Ok(len)
    }
}

impl<R> fmt::Debug for Reader<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Reader").finish_non_exhaustive()
    }
}
