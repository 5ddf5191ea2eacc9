//! PPMd, variant H, with 7-Zip's range coder.

use std::io::Write;

use ppmd_rust::{Ppmd7Decoder, Ppmd7Encoder};
use syllabary_core::coding::wire::CUT_SHORT;
use syllabary_core::coding::wire::Fields;
use syllabary_core::methods::Coder;
use syllabary_core::{Error, Result};

use super::range_coded;
use super::stream::{IN_MEMORY, MALFORMED};

const ORDER: u32 = 8;
/// No probability exceeds 511/512, so one byte of the stream decodes to under 2,900 bytes of text.
const MAX_RATIO: usize = 4096;

pub(super) struct Ppmd;

/// The size of the model's memory. The model restarts when that is full, so the size is part of the
/// format. All of it is cleared before the first byte, so it is scaled to the text's length.
fn memory(len: usize) -> u32 {
    (16 << 10) + 32 * len.min(4 << 20) as u32
}

impl Coder for Ppmd {
    fn encode(&self, text: &[u8], out: &mut Vec<u8>) {
        // With these parameters only a lack of memory fails, and then the text is stored.
        if let Ok(mut encoder) = Ppmd7Encoder::new(Vec::new(), ORDER, memory(text.len())) {
            encoder.write_all(text).expect(IN_MEMORY);
            range_coded::write(text.len(), &encoder.finish(false).expect(IN_MEMORY), out);
        }
    }

    fn decode(&self, packed: &[u8], max_len: usize, out: &mut Vec<u8>) -> Result<()> {
        let (len, stream) = range_coded::read(packed, max_len)?;
        if len / MAX_RATIO > stream.len() {
            return Err(CUT_SHORT);
        }
        let blame = |error| match error {
            ppmd_rust::Error::MemoryAllocation => Error::OutOfMemory,
            _ => MALFORMED,
        };
        let mut decoder = Ppmd7Decoder::new(&stream[..], ORDER, memory(len)).map_err(blame)?;
        range_coded::drain_exactly(&mut decoder, len, out)?;
        Fields::new(decoder.into_inner()).finish()
    }
}
