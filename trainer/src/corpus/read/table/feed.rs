//! The reader that feeds the CSV parser. It limits the size of a row, keeps the raw bytes so that
//! each row can be checked, and removes the spaces after delimiters.

use std::collections::VecDeque;
use std::io::{self, Read};

use crate::corpus::read::rows::MAX_ROW;

pub(super) struct Feed<R> {
    source: R,
    /// The bytes that the parser has read, but that have not yet been matched to a row.
    pub unclaimed: VecDeque<u8>,
    /// The delimiter, if spaces follow it. The parser would take a quote after them for text.
    spaced: Option<u8>,
    place: Place,
}

#[derive(Clone, Copy)]
enum Place {
    /// Where a quote opens quoted text: at the start of a row, or right after such text.
    MayQuote,
    AfterDelimiter,
    Bare,
    Quoted,
}

impl<R: Read> Feed<R> {
    pub fn new(source: R, spaced: Option<u8>) -> Self {
        Self {
            source,
            unclaimed: VecDeque::new(),
            spaced,
            place: Place::MayQuote,
        }
    }

    /// Moves all of `bytes` but the padding to its front, and returns their number.
    fn unpad(&mut self, bytes: &mut [u8], delimiter: u8) -> usize {
        let mut kept = 0;
        for index in 0..bytes.len() {
            self.place = match (self.place, bytes[index]) {
                (Place::AfterDelimiter, b' ') => continue,
                (Place::Quoted, b'"') => Place::MayQuote,
                (Place::Quoted, _) | (Place::MayQuote | Place::AfterDelimiter, b'"') => {
                    Place::Quoted
                }
                (_, b'\n') => Place::MayQuote,
                (_, byte) if byte == delimiter => Place::AfterDelimiter,
                _ => Place::Bare,
            };
            bytes[kept] = bytes[index];
            kept += 1;
        }
        kept
    }
}

impl<R: Read> Read for Feed<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.unclaimed.len() > MAX_ROW {
            let cause = "the row is longer than the limit of 32 MiB; is a quote left open?";
            return Err(io::Error::other(cause));
        }
        loop {
            let len = self.source.read(buffer)?;
            let kept = (self.spaced).map_or(len, |by| self.unpad(&mut buffer[..len], by));
            if kept > 0 || len == 0 {
                self.unclaimed.extend(&buffer[..kept]);
                return Ok(kept);
            }
        }
    }
}
