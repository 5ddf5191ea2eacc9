//! Walks the blocks of concatenated frames. An error gives the offset of its block.

use std::io::Read;

use syllabary_core::coding::wire::CUT_SHORT;

use super::ReadOptions;
use super::block::{Block, Link, MAGIC, MAX_HEADER_LEN};
use crate::{Codec, Error, Result};

pub(super) struct Scanner<R> {
    pub input: R,
    pub position: Position,
}

/// What a scanner remembers of the blocks so far.
#[derive(Clone, Copy, Default)]
pub(super) struct Position {
    /// Where in the input the next block or frame starts.
    pub offset: u64,
    /// What the next block is chained to; `None` between frames.
    pub previous: Option<Link>,
    pub frames: u64,
}

/// A block as it was read, not yet verified.
pub(super) struct Scanned {
    pub block: Block,
    offset: u64,
    previous: Link,
    checksum: Link,
}

impl<R: Read> Scanner<R> {
    pub fn new(input: R) -> Self {
        let position = Position::default();
        Self { input, position }
    }

    /// The next block, or `None` if the input ends after a whole frame.
    pub fn next_block(&mut self) -> Result<Option<Scanned>> {
        let Some((mut scanned, len)) = self.next_header()? else {
            return Ok(None);
        };
        // The buffer grows with the bytes that arrive, not with the length that is claimed.
        let mut payload = self.input.by_ref().take(len as u64);
        if payload.read_to_end(&mut scanned.block.payload)? < len {
            return Err(Error::from(CUT_SHORT).at(scanned.offset));
        }
        Ok(Some(scanned))
    }

    /// As [`next_block`](Self::next_block), but leaves the payload unread, and gives its length.
    pub fn next_header(&mut self) -> Result<Option<(Scanned, usize)>> {
        (self.read_header()).map_err(|error| error.at(self.position.offset))
    }

    fn read_header(&mut self) -> Result<Option<(Scanned, usize)>> {
        if self.position.previous.is_none() && !self.start_frame()? {
            return Ok(None);
        }
        let previous = self.position.previous.unwrap_or(MAGIC);
        let mut header = self.input.by_ref().take(MAX_HEADER_LEN as u64);
        let (block, len, checksum) = Block::read_header(&mut header)?;
        let offset = self.position.offset;
        self.position.offset += (MAX_HEADER_LEN + len) as u64 - header.limit();
        self.position.previous = (!block.last).then_some(checksum);
        let scanned = Scanned {
            block,
            offset,
            previous,
            checksum,
        };
        Ok(Some((scanned, len)))
    }

    fn start_frame(&mut self) -> Result<bool> {
        let mut start = Vec::with_capacity(MAGIC.len());
        let mut input = self.input.by_ref().take(MAGIC.len() as u64);
        input.read_to_end(&mut start)?;
        match start[..] {
            [] if self.position.frames > 0 => Ok(false),
            _ if start == MAGIC => {
                self.position.frames += 1;
                self.position.offset += MAGIC.len() as u64;
                Ok(true)
            }
            _ if MAGIC.starts_with(&start) => Err(CUT_SHORT.into()),
            [ref magic @ .., version] if *magic == MAGIC[..3] && version > MAGIC[3] => {
                Err(Error::NewerVersion {
                    version,
                    offset: None,
                })
            }
            _ if self.position.frames > 0 => {
                Err(Error::damaged("stray bytes follow the last frame"))
            }
            _ => Err(Error::NotAFrame),
        }
    }
}

impl Scanned {
    /// The number of original bytes, if the block declares it.
    pub fn size(&self) -> Option<usize> {
        self.block.size
    }

    /// The codec that the block names.
    pub fn codec(&self, options: &ReadOptions) -> Result<Option<Codec>> {
        (self.block.codec(options)).map_err(|error| error.at(self.offset))
    }

    /// The original bytes, verified.
    pub fn open(&self, codec: Option<&Codec>) -> Result<Vec<u8>> {
        let original = (self.block.unpack(codec)).map_err(|error| error.at(self.offset))?;
        if self.block.digest(&original).after(self.previous) != self.checksum {
            return Err(Error::damaged("a block's checksum does not match").at(self.offset));
        }
        Ok(original)
    }

    /// As [`open`](Self::open), if the text is within the limit after `total` earlier bytes.
    pub fn open_within(&self, options: &ReadOptions, total: u64) -> Result<Vec<u8>> {
        options.check_len(total + self.size().unwrap_or(0) as u64)?;
        let text = self.open(self.codec(options)?.as_ref())?;
        options.check_len(total + text.len() as u64)?;
        Ok(text)
    }
}
