//! Drives the decoders of deflate and bzip2, whose streams mark their own end.
//!
//! Their crates' `Read` adapters are not used: one may accept a truncated stream as complete, and
//! the other carries on after an allocation has failed.

use std::io::{self, ErrorKind, Read};

use syllabary_core::Result;
use syllabary_core::coding::wire::Fields;

use super::stream::drain;

/// A decoder that is handed its input and its output.
pub(super) trait Stepped {
    /// The bytes read and the bytes written so far.
    fn totals(&self) -> (u64, u64);

    /// Decodes what it can, and tells whether the stream has ended.
    fn step(&mut self, input: &[u8], output: &mut [u8]) -> io::Result<bool>;
}

/// Appends the text of `stream`, which must be used up exactly.
pub(super) fn decode(
    decoder: impl Stepped,
    stream: &[u8],
    max_len: usize,
    out: &mut Vec<u8>,
) -> Result<()> {
    let mut reader = Reader {
        decoder,
        rest: stream,
        ended: false,
    };
    drain(&mut reader, max_len, out)?;
    Fields::new(reader.rest).finish()
}

struct Reader<'a, D> {
    decoder: D,
    rest: &'a [u8],
    ended: bool,
}

impl<D: Stepped> Read for Reader<'_, D> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while !self.ended && !buffer.is_empty() {
            let before = self.decoder.totals();
            self.ended = self.decoder.step(self.rest, buffer)?;
            let after = self.decoder.totals();
            let (read, written) = ((after.0 - before.0) as usize, (after.1 - before.1) as usize);
            self.rest = &self.rest[read..];
            if written > 0 {
                return Ok(written);
            }
            if read == 0 && !self.ended {
                return Err(ErrorKind::UnexpectedEof.into());
            }
        }
        Ok(0)
    }
}
