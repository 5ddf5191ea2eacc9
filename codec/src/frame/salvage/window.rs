//! The part of a stream that a search may still look at.

use std::io::{self, Read};

const PIECE_LEN: u64 = 64 << 10;

pub(super) struct Window<R> {
    input: R,
    bytes: Vec<u8>,
    /// The offset of `bytes` in the stream.
    start: u64,
    ended: bool,
    /// Why the stream ended, if it could not be read on.
    pub failure: Option<io::Error>,
}

impl<R: Read> Window<R> {
    pub fn new(input: R) -> Self {
        Self {
            input,
            bytes: Vec::new(),
            start: 0,
            ended: false,
            failure: None,
        }
    }

    /// The `len` bytes at offset `at`, or as many as the stream has.
    pub fn get(&mut self, at: u64, len: usize) -> &[u8] {
        let missing = (at + len as u64).saturating_sub(self.end());
        if missing > 0 && !self.ended {
            let wanted = missing.max(PIECE_LEN);
            let read = (self.input.by_ref().take(wanted)).read_to_end(&mut self.bytes);
            self.ended = !read.as_ref().is_ok_and(|&read| read as u64 == wanted);
            self.failure = read.err();
        }
        let rest = &self.bytes[(at.min(self.end()) - self.start) as usize..];
        &rest[..len.min(rest.len())]
    }

    /// The offset after the last byte that has been read.
    pub fn end(&self) -> u64 {
        self.start + self.bytes.len() as u64
    }

    /// Whether the stream ends exactly at `at`, which is not 0.
    pub fn ends_at(&mut self, at: u64) -> bool {
        self.get(at - 1, 2).len() == 1
    }

    /// Lets go of the bytes before `at`.
    pub fn release(&mut self, at: u64) {
        let len = (at.min(self.end()) - self.start) as usize;
        if len > self.bytes.len() / 2 {
            self.bytes.drain(..len);
            self.start += len as u64;
        }
    }

    /// The stream from `at` on.
    pub fn reader(&mut self, at: u64) -> impl Read {
        Cursor { window: self, at }
    }
}

struct Cursor<'a, R> {
    window: &'a mut Window<R>,
    at: u64,
}

impl<R: Read> Read for Cursor<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.window.get(self.at, buffer.len()).read(buffer)?;
        self.at += len as u64;
        Ok(len)
    }
}
