//! bzip2: one header byte, then a stream without its two magic numbers and, if it has only one
//! block, without its trailer.
//!
//! The trailer is a magic number and a checksum of the blocks' checksums, which for one block
//! equals that block's own, so the decoder can rebuild it. It need not be byte-aligned, so the
//! header byte says how far it is shifted.

use std::io::{self, ErrorKind, Write};

use bzip2::write::BzEncoder;
use bzip2::{Compression, Decompress, Status};
use syllabary_core::Result;
use syllabary_core::coding::wire::Fields;
use syllabary_core::methods::Coder;

use super::stepped::{self, Stepped};
use super::stream::{IN_MEMORY, MALFORMED};

const HEAD_LEN: usize = 10;
const TAIL_LEN: usize = 10;
const END_MAGIC: u128 = 0x1772_4538_5090;
/// The input that surely fits a block, for each level: bzip2's first run-length pass can add a
/// quarter.
const BYTES_PER_LEVEL: usize = 79_000;

pub(super) struct Bzip2;

/// The stream's magic, its block size in units of 100 kB, and the first block's magic.
fn head(level: u8) -> [u8; HEAD_LEN] {
    let mut head = *b"BZh01AY&SY";
    head[3] += level;
    head
}

/// The last bytes of a stream of one block that ends in `padding` unused bits.
fn tail(checksum: [u8; 4], padding: u8) -> [u8; TAIL_LEN] {
    let trailer = (END_MAGIC << 32 | u128::from(u32::from_be_bytes(checksum))) << padding;
    std::array::from_fn(|index| (trailer >> (8 * (TAIL_LEN - 1 - index))) as u8)
}

impl Coder for Bzip2 {
    fn encode(&self, text: &[u8], out: &mut Vec<u8>) {
        // Both sides clear a whole block's memory, so a short text asks for a small block.
        let level = text.len().div_ceil(BYTES_PER_LEVEL).clamp(1, 9) as u8;
        let mut encoder = BzEncoder::new(Vec::new(), Compression::new(level.into()));
        encoder.write_all(text).expect(IN_MEMORY);
        let stream = encoder.finish().expect(IN_MEMORY);

        let body = &stream[HEAD_LEN..];
        let checksum = *body.first_chunk().expect("a block starts with a checksum");
        let trim = |padding| Some((padding + 1, body.strip_suffix(&tail(checksum, padding))?));
        let (ending, body) = (0..8).find_map(trim).unwrap_or((0, body));
        out.push(ending << 4 | level);
        out.extend_from_slice(body);
    }

    fn decode(&self, packed: &[u8], max_len: usize, out: &mut Vec<u8>) -> Result<()> {
        let mut fields = Fields::new(packed);
        let first = fields.byte()?;
        let body = fields.rest();
        let (ending @ 0..=8, level @ 1..=9) = (first >> 4, first & 15) else {
            return Err(MALFORMED);
        };
        let tail = match ending {
            0 => &[][..],
            _ => &tail(fields.array()?, ending - 1),
        };
        let stream = [&head(level), body, tail].concat();
        stepped::decode(Decompress::new(false), &stream, max_len, out)
    }
}

impl Stepped for Decompress {
    fn totals(&self) -> (u64, u64) {
        (self.total_in(), self.total_out())
    }

    fn step(&mut self, input: &[u8], output: &mut [u8]) -> io::Result<bool> {
        match self.decompress(input, output)? {
            Status::MemNeeded => Err(ErrorKind::OutOfMemory.into()),
            status => Ok(status == Status::StreamEnd),
        }
    }
}
