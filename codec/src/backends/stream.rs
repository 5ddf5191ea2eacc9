//! What the four decoders share: reading a stream to its end within a limit.

use std::io::{ErrorKind, Read};

use syllabary_core::coding::wire::CUT_SHORT;
use syllabary_core::methods::{damaged, too_long};
use syllabary_core::{Error, Result};

pub(super) const IN_MEMORY: &str = "valid parameters, and a Vec takes every write";
pub(super) const MALFORMED: Error = damaged("the back end's stream is malformed");

/// Appends all that `decoder` yields, unless that is more than `max_len` bytes.
pub(super) fn drain(mut decoder: impl Read, max_len: usize, out: &mut Vec<u8>) -> Result<()> {
    let blame = |error: std::io::Error| match error.kind() {
        ErrorKind::UnexpectedEof => CUT_SHORT,
        ErrorKind::OutOfMemory => Error::OutOfMemory,
        _ => MALFORMED,
    };
    let mut allowed = decoder.by_ref().take(max_len as u64);
    allowed.read_to_end(out).map_err(blame)?;
    match decoder.read(&mut [0]).map_err(blame)? {
        0 => Ok(()),
        _ => Err(too_long(max_len)),
    }
}
