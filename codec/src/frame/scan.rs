//! Walks the blocks of concatenated frames, and finds the codec that each one names.

use std::io::Read;

use syllabary_core::coding::wire::CUT_SHORT;

use super::ReadOptions;
use super::block::{Block, Link, MAGIC};
use crate::{Codec, Dictionary, Error, Result};

pub(super) struct Scanner<R> {
    input: R,
    /// What the next block is chained to; `None` between frames.
    previous: Option<Link>,
    pub frames: u64,
}

/// A block as it was read, not yet verified.
pub(super) struct Scanned {
    pub block: Block,
    previous: Link,
    checksum: Link,
}

impl<R: Read> Scanner<R> {
    pub fn new(input: R) -> Self {
        Self {
            input,
            previous: None,
            frames: 0,
        }
    }

    /// The next block, or `None` if the input ends after a whole frame.
    pub fn next_block(&mut self) -> Result<Option<Scanned>> {
        if self.previous.is_none() && !self.start_frame()? {
            return Ok(None);
        }
        let previous = self.previous.unwrap_or(MAGIC);
        let (block, checksum) = Block::read(&mut self.input)?;
        self.previous = (!block.last).then_some(checksum);
        Ok(Some(Scanned {
            block,
            previous,
            checksum,
        }))
    }

    fn start_frame(&mut self) -> Result<bool> {
        let mut start = Vec::with_capacity(MAGIC.len());
        let mut input = self.input.by_ref().take(MAGIC.len() as u64);
        input.read_to_end(&mut start)?;
        match start[..] {
            [] if self.frames > 0 => Ok(false),
            _ if start == MAGIC => {
                self.frames += 1;
                Ok(true)
            }
            _ if MAGIC.starts_with(&start) => Err(CUT_SHORT.into()),
            [ref magic @ .., version] if *magic == MAGIC[..3] && version > MAGIC[3] => {
                Err(Error::NewerVersion { version })
            }
            _ if self.frames > 0 => Err(Error::damaged("stray bytes follow the last frame")),
            _ => Err(Error::NotAFrame),
        }
    }
}

impl Scanned {
    /// The number of original bytes, if the block declares it.
    pub fn size(&self) -> Option<usize> {
        self.block.size
    }

    /// The codec that the block names: from the dictionaries that are given, the built-in ones or
    /// the search path.
    pub fn codec(&self, options: &ReadOptions) -> Result<Option<Codec>> {
        let Some(method) = self.block.method else {
            return Ok(None);
        };
        let Some(id) = self.block.model else {
            return Dictionary::empty().codec(method).map(Some);
        };
        let mut given = options.dictionaries.iter();
        match given.find(|dictionary| dictionary.model_id(method) == Some(id)) {
            Some(holder) => holder.codec(method).map(Some),
            None => (options.search_path.holder(method, id)?.codec(method)).map(Some),
        }
    }

    /// The original bytes, verified.
    pub fn open(&self, codec: Option<&Codec>) -> Result<Vec<u8>> {
        let original = self.block.unpack(codec)?;
        if self.block.digest(&original).after(self.previous) != self.checksum {
            return Err(Error::damaged("a block's checksum does not match"));
        }
        Ok(original)
    }
}
