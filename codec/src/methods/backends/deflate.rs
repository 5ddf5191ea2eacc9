//! Deflate: a bare RFC 1951 stream.

use std::io::{self, ErrorKind, Read, Write};

use flate2::write::DeflateEncoder;
use flate2::{Compression, Decompress, FlushDecompress, Status};

use super::stream::{IN_MEMORY, drain};
use crate::Result;
use crate::coding::wire::Fields;
use crate::methods::Coder;

/// Holds the effort, from 1 to 9, which a decoder need not know.
pub(super) struct Deflate(pub u32);

impl Coder for Deflate {
    fn encode(&self, text: &[u8], out: &mut Vec<u8>) {
        let mut encoder = DeflateEncoder::new(out, Compression::new(self.0));
        encoder.write_all(text).expect(IN_MEMORY);
        encoder.finish().expect(IN_MEMORY);
    }

    fn decode(&self, packed: &[u8], max_len: usize, out: &mut Vec<u8>) -> Result<()> {
        let mut decoder = Inflater {
            state: Decompress::new(false),
            rest: packed,
            ended: false,
        };
        drain(&mut decoder, max_len, out)?;
        Fields::new(decoder.rest).finish()
    }
}

/// A reader that ends only where the stream says so, whichever engine `flate2` is built with.
struct Inflater<'a> {
    state: Decompress,
    rest: &'a [u8],
    ended: bool,
}

impl Read for Inflater<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while !self.ended && !buffer.is_empty() {
            let (read, written) = (self.state.total_in(), self.state.total_out());
            let status = (self.state).decompress(self.rest, buffer, FlushDecompress::None)?;
            let read = (self.state.total_in() - read) as usize;
            let written = (self.state.total_out() - written) as usize;
            self.rest = &self.rest[read..];
            self.ended = status == Status::StreamEnd;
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
