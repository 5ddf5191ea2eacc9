//! The bytes of a block: its header, its checksum and its payload.
//!
//! A length is checked against the limits before anything is allocated for it.

use std::io::{self, Read};

use crc32fast::Hasher;
use syllabary_core::coding::wire::{CUT_SHORT, Fields, Put};

use super::ReadOptions;
use super::convert::Conversion;
use crate::{Codec, Dictionary, Error, Method, ModelId, Result};

/// Three bytes that no UTF-8 text starts with, and the version.
pub(super) const MAGIC: [u8; 4] = [0xf5, b'S', b'Y', 1];
/// The most original bytes that a block holds.
pub(super) const MAX_SIZE: usize = 32 << 20;
/// The most that a block holds without declaring its size. Omitting it saves bytes on short texts.
pub(super) const MAX_UNSIZED: usize = 64 << 10;
/// The most bytes of a header and its checksum.
pub(super) const MAX_HEADER_LEN: usize = 19;

const LAST: u8 = 0x80;
const SIZED: u8 = 0x40;
const STORED: u8 = 0;

const OUT_OF_RANGE: Error = Error::damaged("a block's length is past its limit");

/// A block's checksum, or the magic where there is no block before.
pub(super) type Link = [u8; 4];

/// All of a block but its checksum.
pub(super) struct Block {
    pub last: bool,
    pub conversion: Conversion,
    /// `None` if the payload is the text itself.
    pub method: Option<Method>,
    /// Present if the method needs training.
    pub model: Option<ModelId>,
    /// The number of original bytes, if it is declared.
    pub size: Option<usize>,
    pub payload: Vec<u8>,
}

/// A way to write a block's text.
pub(super) struct Packed {
    pub conversion: Conversion,
    pub codec: Option<Codec>,
    pub payload: Vec<u8>,
}

impl Block {
    /// A block with the `packed` form of `original`, or with `original` stored if that is no
    /// longer.
    pub fn new(original: &[u8], packed: Packed, last: bool) -> Self {
        let (conversion, codec, payload) = if packed.payload.len() < original.len() {
            (packed.conversion, packed.codec, packed.payload)
        } else {
            (Conversion::NONE, None, original.to_vec())
        };
        let method = codec.as_ref().map(Codec::method);
        let trained = codec.filter(|codec| codec.method().needs_training());
        Self {
            last,
            conversion,
            method,
            model: trained.map(|codec| codec.model_id()),
            size: Some(original.len()).filter(|&size| size > MAX_UNSIZED),
            payload,
        }
    }

    /// The most original bytes that this block may stand for.
    fn limit(&self) -> usize {
        self.size.unwrap_or(MAX_UNSIZED)
    }

    /// The bytes before the checksum. A header has only one valid encoding, so these are also the
    /// bytes that were read.
    pub fn header(&self) -> Vec<u8> {
        let flag = |set, bit| if set { bit } else { 0 };
        let flags = flag(self.last, LAST) | flag(self.size.is_some(), SIZED);
        let method = self.method.map_or(STORED, Method::code);
        let mut header = vec![flags | self.conversion.bits(), method];
        header.extend(self.conversion.extension());
        header.extend(
            self.model
                .iter()
                .flat_map(|&id| u32::from(id).to_le_bytes()),
        );
        if let Some(size) = self.size {
            header.put_varint(size as u64);
        }
        header.put_varint(self.payload.len() as u64);
        header
    }

    /// The part of the checksum that needs no other block.
    pub fn digest(&self, original: &[u8]) -> Digest {
        let mut hasher = Hasher::new();
        hasher.update(original);
        hasher.update(&self.header());
        Digest(hasher)
    }

    /// Reads up to the payload. Gives the block without it, the payload's length and the checksum.
    pub fn read_header(input: &mut impl Read) -> Result<(Self, usize, Link)> {
        let [flags, code] = array(input)?;
        // No method has this code.
        if [flags, code] == MAGIC[..2] {
            return Err(Error::damaged("a frame ends too early, and another begins"));
        }
        let conversion = Conversion::read(flags & !(LAST | SIZED), || Ok(array::<1>(input)?[0]))?;
        let method = (code != STORED)
            .then(|| Method::from_code(code).ok_or(Error::unknown_code("method", code)))
            .transpose()?;
        let model = (method.is_some_and(Method::needs_training))
            .then(|| array(input).map(|id| u32::from_le_bytes(id).into()))
            .transpose()?;
        let size = (flags & SIZED != 0)
            .then(|| length(input, MAX_SIZE))
            .transpose()?;
        let len = length(input, size.unwrap_or(MAX_UNSIZED))?;
        let checksum = array(input)?;
        let block = Self {
            last: flags & LAST != 0,
            conversion,
            method,
            model,
            size,
            payload: Vec::new(),
        };
        Ok((block, len, checksum))
    }

    /// The codec that the block names: from the dictionaries that are given, the built-in ones or
    /// the search path.
    pub fn codec(&self, options: &ReadOptions) -> Result<Option<Codec>> {
        let Some(method) = self.method else {
            return Ok(None);
        };
        let Some(id) = self.model else {
            return Dictionary::empty().codec(method).map(Some);
        };
        let mut given = options.dictionaries.iter();
        match given.find(|dictionary| dictionary.model_id(method) == Some(id)) {
            Some(holder) => holder.deferred_codec(method).map(Some),
            None => (options
                .search_path
                .holder(method, id)?
                .deferred_codec(method))
            .map(Some),
        }
    }

    /// Restores the original bytes. The caller verifies them.
    pub fn unpack(&self, codec: Option<&Codec>) -> Result<Vec<u8>> {
        const WRONG_SIZE: Error = Error::damaged("a block does not have the size that it states");
        let text = match codec {
            None => self.payload.clone(),
            Some(codec) => codec
                .decompress(&self.payload, self.conversion.bound(self.limit()))
                .map_err(|error| match error {
                    Error::TooLong { .. } => WRONG_SIZE,
                    other => other,
                })?,
        };
        let original = self.conversion.restore(text)?;
        match self.size {
            Some(size) if original.len() == size => Ok(original),
            None if original.len() <= MAX_UNSIZED => Ok(original),
            _ => Err(WRONG_SIZE),
        }
    }
}

/// A checksum that is not yet chained to the previous block's.
#[derive(Clone)]
pub(super) struct Digest(Hasher);

impl Digest {
    /// Chains the block to the one before it, so that none can be dropped, moved or swapped.
    pub fn after(mut self, previous: Link) -> Link {
        self.0.update(&previous);
        self.0.finalize().to_le_bytes()
    }
}

pub(super) fn array<const N: usize>(input: &mut impl Read) -> Result<[u8; N]> {
    let mut bytes = [0; N];
    match input.read_exact(&mut bytes) {
        Ok(()) => Ok(bytes),
        Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => Err(CUT_SHORT.into()),
        Err(error) => Err(error.into()),
    }
}

/// Reads a varint of at most four bytes.
fn length(input: &mut impl Read, max: usize) -> Result<usize> {
    let mut bytes = [0; 4];
    for at in 0..bytes.len() {
        [bytes[at]] = array(input)?;
        if bytes[at] < 0x80 {
            let value = Fields::new(&bytes).varint()?;
            return (value <= max as u64)
                .then_some(value as usize)
                .ok_or(OUT_OF_RANGE);
        }
    }
    Err(OUT_OF_RANGE)
}
