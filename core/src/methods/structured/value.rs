//! Values: what an edge may write before its token. A value is either a run of bytes from one
//! alphabet, or a copy of existing text, like an LZ77 match.

use alloc::vec::Vec;

use crate::coding::wire::{Fields, Put};
use crate::{Error, Result};

/// A mark is a remembered position in the text, and marks are numbered below this. A token that
/// sets none has mark 0, which no copy reads.
pub const MARKS: usize = 64;
/// The longest run.
pub const MAX_RUN: usize = 63;
/// The most extra bits of a copy's distance.
pub const MAX_DISTANCE_BITS: u8 = 24;
/// The most extra bits of a copy's length.
pub const MAX_LENGTH_BITS: u8 = 15;
/// The longest copy that ends at a delimiter.
pub const MAX_UNTIL: usize = 255;

/// Bytes that the model does not hold as a token. There is always at least one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[allow(missing_docs)]
pub enum Value {
    /// `len` bytes of an alphabet, all equally likely.
    Run { alphabet: u8, len: u8 },
    /// Bytes copied from earlier in the record, or from the model's text.
    Copy { source: Source, extent: Extent },
}

/// Where a copy starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[allow(missing_docs)]
pub enum Source {
    /// `skip` bytes after a mark, which is where the value of an earlier field starts.
    Mark { mark: u8, skip: u8 },
    /// At a distance of `2^bits` bytes, plus the number in `bits` extra bits.
    Back { bits: u8 },
    /// In the model's text, at the position that extra bits give.
    Passage,
}

/// Where a copy ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[allow(missing_docs)]
pub enum Extent {
    /// Before the first occurrence of this delimiter, not counting the source's first byte.
    Until(u8),
    /// After `least` bytes, plus the number in `bits` extra bits.
    Length { least: u16, bits: u8 },
}

impl Extent {
    /// The number of its extra bits.
    #[inline(always)]
    pub fn bits(self) -> u8 {
        match self {
            Self::Until(_) => 0,
            Self::Length { bits, .. } => bits,
        }
    }
}

impl Value {
    pub(super) fn write(self, out: &mut Vec<u8>) {
        let (source, extent) = match self {
            Self::Run { alphabet, len } => return out.extend([0, alphabet, len]),
            Self::Copy { source, extent } => (source, extent),
        };
        match source {
            Source::Mark { mark, skip } => out.extend([1, mark, skip]),
            Source::Back { bits } => out.extend([2, bits]),
            Source::Passage => out.push(3),
        }
        match extent {
            Extent::Until(byte) => out.extend([0, byte]),
            Extent::Length { least, bits } => {
                out.put_varint(least.into());
                out.push(bits);
            }
        }
    }

    pub(super) fn read(fields: &mut Fields, alphabets: usize) -> Result<Self> {
        let source = match fields.byte()? {
            0 => {
                let [alphabet, len] = fields.array()?;
                let exists = usize::from(alphabet) < alphabets;
                return match exists && (1..=MAX_RUN).contains(&len.into()) {
                    true => Ok(Self::Run { alphabet, len }),
                    false => Err(Error::damaged("a run's alphabet or length is out of range")),
                };
            }
            1 => match fields.array()? {
                [mark, skip] if (1..MARKS).contains(&mark.into()) => Source::Mark { mark, skip },
                _ => return Err(Error::damaged("a copy's mark does not exist")),
            },
            2 => Source::Back {
                bits: fields.at_most(MAX_DISTANCE_BITS.into())? as u8,
            },
            3 => Source::Passage,
            _ => return Err(Error::damaged("a value is of no known kind")),
        };
        let extent = match fields.at_most(u16::MAX.into())? as u16 {
            0 => Extent::Until(fields.byte()?),
            least => Extent::Length {
                least,
                bits: fields.at_most(MAX_LENGTH_BITS.into())? as u8,
            },
        };
        Ok(Self::Copy { source, extent })
    }
}
