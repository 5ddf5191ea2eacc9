//! A compressed value: the number of its model and its type, a check byte, and a raw record.

use crc::{CRC_8_AUTOSAR, Crc, Table};
use rusqlite::types::ValueRef;
use syllabary::{Codec, Effort};

use crate::error::{Error, Result, fail};

/// Longer values are not compressed. That bounds the memory of maintenance, and what a damaged
/// value can decode to.
pub const MAX_LEN: usize = 16 << 20;

/// A first byte from here on is followed by a second.
const TWO_BYTES: usize = 0xc0;

static CHECK: Crc<u8, Table<16>> = Crc::<u8, Table<16>>::new(&CRC_8_AUTOSAR);

/// Names a model within one database.
pub type Number = u16;

/// In a side column: the value is plain, because compressing did not make it shorter.
pub const TRIED: ValueRef<'_> = ValueRef::Integer(0);

/// The compressed value in a side column, if it holds one.
#[inline]
pub fn in_side(side: ValueRef<'_>) -> Result<Option<&[u8]>> {
    match side {
        ValueRef::Blob(packed) => Ok(Some(packed)),
        ValueRef::Null | ValueRef::Integer(0) => Ok(None),
        _ => fail!("the value is damaged: its side column is not a blob, 0 or NULL"),
    }
}

/// Text or a blob, as it is before compression.
#[derive(Clone, Copy)]
pub struct Plain<'a> {
    pub bytes: &'a [u8],
    pub is_blob: bool,
}

impl<'a> Plain<'a> {
    pub fn of(value: ValueRef<'a>) -> Option<Self> {
        let is_blob = matches!(value, ValueRef::Blob(_));
        let bytes = value.as_bytes().ok()?;
        Some(Self { bytes, is_blob })
    }

    #[inline]
    pub fn value(self) -> ValueRef<'a> {
        match self.is_blob {
            true => ValueRef::Blob(self.bytes),
            false => ValueRef::Text(self.bytes),
        }
    }

    /// The empty value of the same type, which takes its place in the column.
    pub fn placeholder(self) -> ValueRef<'static> {
        let (bytes, is_blob) = (&[], self.is_blob);
        Plain { bytes, is_blob }.value()
    }
}

/// A compressed value, taken apart.
#[derive(Clone, Copy)]
pub struct Packed<'a> {
    pub number: Number,
    is_blob: bool,
    check: u8,
    record: &'a [u8],
}

impl<'a> Packed<'a> {
    #[inline]
    pub fn parse(bytes: &'a [u8]) -> Result<Self> {
        let (head, check, record) = match bytes {
            [first, check, record @ ..] if usize::from(*first) < TWO_BYTES => {
                (usize::from(*first), *check, record)
            }
            [first, second, check, record @ ..] => {
                let beyond = (usize::from(*first) - TWO_BYTES) << 8 | usize::from(*second);
                (TWO_BYTES + beyond, *check, record)
            }
            _ => fail!("the value is damaged: it is cut short"),
        };
        Ok(Self {
            number: (head >> 1) as Number,
            is_blob: head & 1 != 0,
            check,
            record,
        })
    }
}

/// A model, with the number that it has in one database.
#[derive(Clone)]
pub struct Model {
    pub number: Number,
    /// `None` for the model that leaves the bytes as they are.
    pub codec: Option<Codec>,
}

impl Model {
    pub const STORED: Self = Self {
        number: 0,
        codec: None,
    };

    pub fn new(number: Number, codec: &Codec) -> Self {
        // A value is written once and kept, and a shorter record is no slower to read.
        let codec = Some(codec.with_effort(Effort::Thorough));
        Self { number, codec }
    }

    /// Catches every change of one byte, and 255 in 256 of other damage or of the wrong model.
    #[inline]
    fn check(&self, is_blob: bool, record: &[u8]) -> u8 {
        let id = (self.codec.as_ref()).map_or(0, |codec| u32::from(codec.model_id()));
        let head = self.number << 1 | u16::from(is_blob);
        let mut digest = CHECK.digest();
        digest.update(&id.to_le_bytes());
        digest.update(&head.to_le_bytes());
        digest.update(record);
        digest.finalize()
    }

    /// Replaces the content of `out` with the compressed value.
    pub fn pack(&self, plain: Plain<'_>, out: &mut Vec<u8>) {
        out.clear();
        let head = usize::from(self.number) << 1 | usize::from(plain.is_blob);
        match head.checked_sub(TWO_BYTES) {
            None => out.extend([head as u8, 0]),
            Some(beyond) => out.extend([(TWO_BYTES + (beyond >> 8)) as u8, beyond as u8, 0]),
        }
        let start = out.len();
        match &self.codec {
            Some(codec) => codec.compress_into(plain.bytes, out),
            None => out.extend_from_slice(plain.bytes),
        }
        out[start - 1] = self.check(plain.is_blob, &out[start..]);
    }

    /// As [`pack`](Self::pack), and says whether the result is worth storing.
    pub fn shrinks(&self, plain: Plain<'_>, out: &mut Vec<u8>) -> bool {
        plain.bytes.len() <= MAX_LEN && {
            self.pack(plain, out);
            out.len() < plain.bytes.len()
        }
    }

    /// Replaces the content of `buffer` with the restored value.
    #[inline]
    pub fn unpack<'a>(&self, packed: Packed<'_>, buffer: &'a mut Vec<u8>) -> Result<Plain<'a>> {
        let Packed {
            is_blob, record, ..
        } = packed;
        if packed.check != self.check(is_blob, record) {
            fail!("the value is damaged, or was made with another dictionary");
        }
        buffer.clear();
        match &self.codec {
            Some(codec) => (codec.decompress_into(record, MAX_LEN, buffer))
                .map_err(|cause| Error::new(format!("the value is damaged: {cause}")))?,
            None => buffer.extend_from_slice(record),
        }
        Ok(Plain {
            bytes: buffer,
            is_blob,
        })
    }
}

#[cfg(test)]
mod tests {
    use syllabary::{Dictionary, Method};

    use super::*;
    use crate::models::STORED_NUMBERS;

    const TEXT: Plain<'_> = Plain {
        bytes: b"See you at the station at six, and bring the tickets.",
        is_blob: false,
    };

    fn english(number: Number) -> Model {
        let codec = Dictionary::builtin("en").unwrap().codec(Method::BALANCED);
        Model::new(number, &codec.unwrap())
    }

    #[test]
    fn every_number_takes_two_bytes_at_most() {
        let (mut out, mut buffer) = (Vec::new(), Vec::new());
        let record = english(1).codec.unwrap().compress(TEXT.bytes);
        for number in 1..=*STORED_NUMBERS.end() {
            let (model, is_blob) = (english(number), number % 3 == 0);
            model.pack(Plain { is_blob, ..TEXT }, &mut out);
            assert_eq!(out.len() - record.len(), if number < 96 { 2 } else { 3 });
            let packed = Packed::parse(&out).unwrap();
            let plain = model.unpack(packed, &mut buffer).unwrap();
            assert_eq!(
                (packed.number, plain.is_blob, plain.bytes),
                (number, is_blob, TEXT.bytes)
            );
        }
    }

    #[test]
    fn every_change_of_one_byte_is_caught() {
        let (model, mut out, mut buffer) = (english(1), Vec::new(), Vec::new());
        model.pack(TEXT, &mut out);
        for (at, change) in (0..out.len()).flat_map(|at| (1..=255).map(move |by| (at, by))) {
            let mut damaged = out.clone();
            damaged[at] ^= change;
            let packed = Packed::parse(&damaged).unwrap();
            assert!(packed.number != 1 || model.unpack(packed, &mut buffer).is_err());
        }
    }
}
