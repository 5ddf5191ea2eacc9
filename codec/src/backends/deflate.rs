//! Deflate: a bare RFC 1951 stream.

use std::io::{self, Write};

use flate2::write::DeflateEncoder;
use flate2::{Compression, Decompress, FlushDecompress, Status};
use syllabary_core::Result;
use syllabary_core::methods::Coder;

use super::stepped::{self, Stepped};
use super::stream::IN_MEMORY;

/// Holds the effort, from 1 to 9, which a decoder need not know.
pub(super) struct Deflate(pub u32);

impl Coder for Deflate {
    fn encode(&self, text: &[u8], out: &mut Vec<u8>) {
        let mut encoder = DeflateEncoder::new(out, Compression::new(self.0));
        encoder.write_all(text).expect(IN_MEMORY);
        encoder.finish().expect(IN_MEMORY);
    }

    fn decode(&self, packed: &[u8], max_len: usize, out: &mut Vec<u8>) -> Result<()> {
        stepped::decode(Decompress::new(false), packed, max_len, out)
    }
}

impl Stepped for Decompress {
    fn totals(&self) -> (u64, u64) {
        (self.total_in(), self.total_out())
    }

    fn step(&mut self, input: &[u8], output: &mut [u8]) -> io::Result<bool> {
        Ok(self.decompress(input, output, FlushDecompress::None)? == Status::StreamEnd)
    }
}
