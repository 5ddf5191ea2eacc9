//! The bytes of a `.syld` file: magic, version, checksum, then tagged sections.
//!
//! Sections stand in the order of their tags, so that one set of models has one file.

use alloc::vec::Vec;
use core::fmt;
use core::ops::Range;

use xxhash_rust::xxh3::xxh3_64;

use crate::coding::wire::{Fields, Put};
use crate::{Error, Result};

const MAGIC: [u8; 4] = *b"SYLD";
const VERSION: u8 = 1;
/// The bytes before the first section.
pub const HEADER_LEN: usize = MAGIC.len() + 1 + 8;
/// The longest file: sixty-four times the size of a shipped dictionary.
pub const MAX_LEN: usize = 256 << 20;
const MAX_SECTIONS: usize = 1024;

/// The section that says how a dictionary was trained.
pub const PROVENANCE: Tag = *b"INFO";

/// The name of a section of a dictionary, such as `*b"FAST"`.
pub type Tag = [u8; 4];

/// A section's tag and body.
pub type Section = (Tag, Vec<u8>);

/// The borrowed bytes of a `.syld` file, found to be sound.
///
/// A [`Codec`](crate::Codec) copies what it needs, so the bytes may go once it is prepared.
#[derive(Clone, Copy)]
pub struct DictionaryFile<'a>(&'a [u8]);

impl<'a> DictionaryFile<'a> {
    /// Checks the file, which reads every byte and allocates nothing.
    ///
    /// # Errors
    ///
    /// If the bytes are not a dictionary, are damaged, or come from a later release.
    pub fn new(bytes: &'a [u8]) -> Result<Self> {
        let checksum = check_header(bytes)?;
        check_len(bytes.len() as u64)?;
        if xxh3_64(&bytes[HEADER_LEN..]) != checksum {
            return Err(damaged("its checksum does not match"));
        }
        without_checksum(bytes)
    }

    /// The body of one section, if the file has it.
    pub fn section(self, tag: Tag) -> Option<&'a [u8]> {
        let (_, range) = locate(self).find(|(found, _)| *found == tag)?;
        Some(&self.0[range])
    }
}

impl fmt::Debug for DictionaryFile<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "DictionaryFile({} bytes)", self.0.len())
    }
}

fn damaged(cause: &'static str) -> Error {
    Error::DamagedDictionary { cause }
}

/// The file that holds these sections. Of those that share a tag, the first is kept.
pub fn write(sections: &[Section]) -> Vec<u8> {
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

/// The file that holds some sections of `file`, for use at compile time. `pieces` are the start and
/// the length of each with its header, and `checksum` is that of the result.
pub const fn excerpt<const LEN: usize>(
    file: &[u8],
    checksum: u64,
    mut pieces: &[(usize, usize)],
) -> [u8; LEN] {
    const fn append<'a>(out: &'a mut [u8], bytes: &[u8]) -> &'a mut [u8] {
        let (filled, rest) = out.split_at_mut(bytes.len());
        filled.copy_from_slice(bytes);
        rest
    }
    let mut excerpt = [0; LEN];
    let mut rest = append(append(&mut excerpt, &MAGIC), &[VERSION]);
    rest = append(rest, &checksum.to_le_bytes());
    while let [(start, len), later @ ..] = pieces {
        rest = append(rest, file.split_at(*start).1.split_at(*len).0);
        pieces = later;
    }
    excerpt
}

/// The bytes of the tag and the length before a body of `len` bytes.
pub fn section_header_len(len: usize) -> usize {
    let mut header = Vec::from(Tag::default());
    header.put_varint(len as u64);
    header.len()
}

/// Checks the magic and the version, and returns the checksum.
pub fn check_header(bytes: &[u8]) -> Result<u64> {
    let mut fields = Fields::new(bytes.strip_prefix(&MAGIC).ok_or(Error::NotADictionary)?);
    match fields.byte().map_err(Error::in_dictionary)? {
        VERSION => (fields.array().map(u64::from_le_bytes)).map_err(Error::in_dictionary),
        0 => Err(Error::NotADictionary),
        version => Err(Error::NewerVersion { version }),
    }
}

/// Refuses a file that is longer than [`MAX_LEN`].
pub fn check_len(len: u64) -> Result<()> {
    if len > MAX_LEN as u64 {
        return Err(damaged("it is over the limit of 256 MiB"));
    }
    Ok(())
}

/// Checks the header and the list of sections, without reading their bodies.
pub fn without_checksum(bytes: &[u8]) -> Result<DictionaryFile<'_>> {
    check_header(bytes)?;
    let mut previous = None;
    for (count, section) in walk(bytes).enumerate() {
        let (tag, _) = section.map_err(Error::in_dictionary)?;
        if previous.replace(tag) >= Some(tag) {
            return Err(damaged("its sections are out of order"));
        }
        if count == MAX_SECTIONS {
            return Err(damaged("it has over 1,024 sections"));
        }
    }
    Ok(DictionaryFile(bytes))
}

/// Each section's tag, and where its body is in the file.
pub fn locate(file: DictionaryFile<'_>) -> impl Iterator<Item = (Tag, Range<usize>)> {
    walk(file.0).map_while(Result::ok)
}

fn walk(bytes: &[u8]) -> impl Iterator<Item = Result<(Tag, Range<usize>)>> {
    let mut fields = Fields::new(&bytes[HEADER_LEN..]);
    core::iter::from_fn(move || {
        (!fields.rest().is_empty()).then(|| {
            let (tag, len) = (fields.array()?, fields.blob()?.len());
            let end = bytes.len() - fields.rest().len();
            Ok((tag, end - len..end))
        })
    })
}
