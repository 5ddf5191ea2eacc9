//! The record format of LZMA and PPMd, which share 7-Zip's range coder: the text's length, then the
//! stream without its redundant bytes.
//!
//! That coder's first byte is always 0, and is left out. Its last four are the low end of an
//! interval at least 2^24 wide, and any value in the interval decodes the same. Rounded up to the
//! next multiple of 2^16, the value stays inside whatever its last two bytes are, so those are left
//! out too. Stray bytes after a record therefore cannot change its text: they are just left over.

use std::io::Read;

use syllabary_core::Result;
use syllabary_core::coding::wire::CUT_SHORT;
use syllabary_core::coding::wire::{Fields, Put};
use syllabary_core::methods::{damaged, too_long};

use super::stream::drain;

const HEAD: [u8; 1] = [0];
const TAIL: [u8; 2] = [0; 2];

/// Appends the record of a text of `len` bytes that was coded as `stream`.
pub(super) fn write(len: usize, stream: &[u8], out: &mut Vec<u8>) {
    out.put_varint(len as u64);
    out.extend_from_slice(&stream[HEAD.len()..stream.len() - TAIL.len()]);
    // Round up by adding 1. The sum stays inside the interval, so the carry stops within the
    // stream.
    for byte in out.iter_mut().rev() {
        *byte = byte.wrapping_add(1);
        if *byte != 0 {
            break;
        }
    }
}

/// The length of a record's text, and its whole stream.
pub(super) fn read(packed: &[u8], max_len: usize) -> Result<(usize, Vec<u8>)> {
    let mut fields = Fields::new(packed);
    match usize::try_from(fields.varint()?) {
        Ok(0) => Err(damaged("the back end holds no text")),
        Ok(len) if len <= max_len => Ok((len, [&HEAD, fields.rest(), &TAIL].concat())),
        _ => Err(too_long(max_len)),
    }
}

/// Appends exactly `len` bytes from `decoder`.
pub(super) fn drain_exactly(decoder: impl Read, len: usize, out: &mut Vec<u8>) -> Result<()> {
    let start = out.len();
    drain(decoder.take(len as u64), len, out)?;
    (out.len() - start == len).then_some(()).ok_or(CUT_SHORT)
}
