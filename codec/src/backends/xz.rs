//! LZMA, the coder inside xz, without the container.

use std::io::Write;

use lzma_rust2::{EncodeMode, LzmaOptions, LzmaReader, LzmaWriter, MfType};
use syllabary_core::Result;
use syllabary_core::coding::wire::Fields;
use syllabary_core::methods::Coder;

use super::range_coded;
use super::stream::{IN_MEMORY, MALFORMED};

const LITERAL_CONTEXT_BITS: u32 = 3;
/// Text has no alignment, so neither literals nor matches are coded by their position.
const POSITION_BITS: u32 = 0;
const NICE_MATCH_LEN: u32 = 64;
/// Lets the encoder choose how deep to search.
const DEPTH: i32 = 0;

pub(super) struct Xz;

/// How far back a match may reach. The decoder's window grows only as it fills.
fn window(len: usize) -> u32 {
    len.clamp(4 << 10, 64 << 20) as u32
}

impl Coder for Xz {
    fn encode(&self, text: &[u8], out: &mut Vec<u8>) {
        let options = LzmaOptions::new(
            window(text.len()),
            LITERAL_CONTEXT_BITS,
            POSITION_BITS,
            POSITION_BITS,
            EncodeMode::Normal,
            NICE_MATCH_LEN,
            MfType::Bt4,
            DEPTH,
        );
        let mut encoder = LzmaWriter::new_no_header(Vec::new(), &options, false).expect(IN_MEMORY);
        encoder.write_all(text).expect(IN_MEMORY);
        range_coded::write(text.len(), &encoder.finish().expect(IN_MEMORY), out);
    }

    fn decode(&self, packed: &[u8], max_len: usize, out: &mut Vec<u8>) -> Result<()> {
        let (len, stream) = range_coded::read(packed, max_len)?;
        let mut decoder = LzmaReader::new(
            &stream[..],
            len as u64,
            LITERAL_CONTEXT_BITS,
            POSITION_BITS,
            POSITION_BITS,
            window(len),
            None,
        )
        .map_err(|_| MALFORMED)?;
        // The trimmed stream ends inside the coder's last interval, not at its low end.
        decoder.set_relaxed_end_condition(true);
        range_coded::drain_exactly(&mut decoder, len, out)?;
        let (unread, read_ahead) = decoder.into_parts();
        Fields::new(&read_ahead).finish()?;
        Fields::new(unread).finish()
    }
}
