//! The bytes of a `.syld` file: magic, version, checksum, then tagged sections.
//!
//! Sections stand in the order of their tags, so that one set of models has one file.

use std::ops::Range;

use xxhash_rust::xxh3::xxh3_64;

use super::in_dictionary;
use crate::coding::wire::{Fields, Put};
use crate::{Error, Result};

const MAGIC: [u8; 4] = *b"SYLD";
const VERSION: u8 = 1;
pub(super) const HEADER_LEN: usize = MAGIC.len() + 1 + 8;
/// Sixty-four times the size of a shipped dictionary.
pub(super) const MAX_LEN: usize = 256 << 20;
const MAX_SECTIONS: usize = 1024;

/// The name of a section.
pub type Tag = [u8; 4];

/// A section's tag and body.
pub type Section = (Tag, Vec<u8>);

pub(super) fn write(sections: &[Section]) -> Vec<u8> {
    let mut sections: Vec<_> = sections.iter().collect();
    sections.sort_by_key(|(tag, _)| tag);
    sections.dedup_by_key(|(tag, _)| tag);
    let mut body = Vec::new();
    for (tag, bytes) in sections {
        body.extend_from_slice(tag);
        body.put_blob(bytes);
    }
    [&MAGIC[..], &[VERSION], &xxh3_64(&body).to_le_bytes(), &body].concat()
}

/// Checks the magic and the version, and returns the checksum.
pub(super) fn check_header(bytes: &[u8]) -> Result<u64> {
    let mut fields = Fields::new(bytes.strip_prefix(&MAGIC).ok_or(Error::NotADictionary)?);
    match fields.byte().map_err(in_dictionary)? {
        VERSION => Ok(u64::from_le_bytes(fields.array().map_err(in_dictionary)?)),
        0 => Err(Error::NotADictionary),
        version => Err(Error::NewerVersion { version }),
    }
}

pub(super) fn check_len(len: u64) -> Result<()> {
    if len > MAX_LEN as u64 {
        return Err(Error::damaged_dictionary("it is over the limit of 256 MiB"));
    }
    Ok(())
}

/// Checks the file's length and checksum, which reads every byte.
pub(super) fn verify(bytes: &[u8]) -> Result<()> {
    let checksum = check_header(bytes)?;
    check_len(bytes.len() as u64)?;
    if xxh3_64(&bytes[HEADER_LEN..]) != checksum {
        return Err(Error::damaged_dictionary("its checksum does not match"));
    }
    Ok(())
}

/// Finds the sections, without reading their bodies.
pub(super) fn sections(bytes: &[u8]) -> Result<Vec<(Tag, Range<usize>)>> {
    check_header(bytes)?;
    let mut fields = Fields::new(&bytes[HEADER_LEN..]);
    let mut sections: Vec<(Tag, Range<usize>)> = Vec::new();
    while !fields.rest().is_empty() {
        let tag = fields.array().map_err(in_dictionary)?;
        let len = fields.blob().map_err(in_dictionary)?.len();
        if sections.last().is_some_and(|(last, _)| *last >= tag) {
            return Err(Error::damaged_dictionary("its sections are out of order"));
        }
        if sections.len() == MAX_SECTIONS {
            return Err(Error::damaged_dictionary("it has over 1,024 sections"));
        }
        let end = bytes.len() - fields.rest().len();
        sections.push((tag, end - len..end));
    }
    Ok(sections)
}
