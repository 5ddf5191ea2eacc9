//! A syllable as a value of sixteen bytes, which is compared, hashed and copied in one piece.

use alloc::vec::Vec;
use core::fmt;
use core::hash::{Hash, Hasher};

use crate::coding::wire::{Fields, Put};
use crate::text::{Kind, MAX_SYLLABLE_LEN, Splitter, characters};
use crate::{Error, Result};

/// Up to fifteen bytes, then zeros, and their number last. It sorts as its bytes do.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Syllable([u8; 16]);

impl Syllable {
    /// Takes at most [`MAX_SYLLABLE_LEN`] bytes.
    #[inline]
    pub fn new(bytes: &[u8]) -> Self {
        let mut padded = [0; 16];
        padded[..MAX_SYLLABLE_LEN][..bytes.len()].copy_from_slice(bytes);
        padded[MAX_SYLLABLE_LEN] = bytes.len() as u8;
        Self(padded)
    }

    /// The first `len` bytes of `text`. Masking a wide load is faster than a copy of any length.
    #[inline]
    pub(super) fn at_start_of(text: &[u8], len: usize) -> Self {
        let Some(&wide) = text.first_chunk() else {
            return Self::new(&text[..len]);
        };
        let bytes = u128::from_le_bytes(wide) & !(u128::MAX << (8 * len));
        Self((bytes | (len as u128) << 120).to_le_bytes())
    }

    /// Its bytes.
    #[inline]
    pub fn bytes(&self) -> &[u8] {
        &self.0[..usize::from(self.0[MAX_SYLLABLE_LEN] & 15)]
    }

    /// Whether it is a single character or stray byte.
    pub fn is_character(&self) -> bool {
        characters(self.bytes()).count() == 1
    }

    /// Appends its bytes.
    #[inline]
    pub(crate) fn append_to(&self, out: &mut Vec<u8>) {
        let end = out.len() + self.bytes().len();
        out.extend_from_slice(&self.0);
        out.truncate(end);
    }
}

impl Hash for Syllable {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u128(u128::from_le_bytes(self.0));
    }
}

impl fmt::Debug for Syllable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\"{}\"", self.bytes().escape_ascii())
    }
}

/// The syllables of `text`, as values.
#[inline]
pub fn syllables(splitter: &Splitter, mut text: &[u8]) -> impl Iterator<Item = (Kind, Syllable)> {
    splitter.syllables(text).map(move |(kind, bytes)| {
        let syllable = Syllable::at_start_of(text, bytes.len());
        text = &text[bytes.len()..];
        (kind, syllable)
    })
}

/// Appends distinct, sorted syllables, front-coded: each omits the prefix that it shares with the
/// previous one.
pub(crate) fn write_list(list: &[Syllable], out: &mut Vec<u8>) {
    out.put_varint(list.len() as u64);
    let mut previous: &[u8] = &[];
    for bytes in list.iter().map(Syllable::bytes) {
        let shared = previous
            .iter()
            .zip(bytes)
            .take_while(|(a, b)| a == b)
            .count();
        out.push((shared << 4 | (bytes.len() - shared)) as u8);
        out.extend_from_slice(&bytes[shared..]);
        previous = bytes;
    }
}

/// Reads what [`write_list`] wrote, if it lists at most `max` syllables.
pub(crate) fn read_list(fields: &mut Fields, max: usize) -> Result<Vec<Syllable>> {
    const MALFORMED: Error = Error::damaged("a list of syllables is malformed");
    let count = fields.at_most(max.min(fields.rest().len()))?;
    let mut list = Vec::with_capacity(count);
    let mut previous = Syllable::new(&[]);
    for _ in 0..count {
        let lengths = usize::from(fields.byte()?);
        let (shared, len) = (lengths >> 4, (lengths >> 4) + (lengths & 15));
        if shared > previous.bytes().len() || len > MAX_SYLLABLE_LEN {
            return Err(MALFORMED);
        }
        let mut bytes = previous.0;
        bytes[shared..len].copy_from_slice(fields.take(len - shared)?);
        let syllable = Syllable::at_start_of(&bytes, len);
        if syllable <= previous {
            return Err(MALFORMED);
        }
        list.push(syllable);
        previous = syllable;
    }
    Ok(list)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_list_leaves_out_shared_starts() {
        let list = [&b"a"[..], b"a\0", b"an", b"and", b"be"].map(Syllable::new);
        let mut bytes = Vec::new();
        write_list(&list, &mut bytes);
        assert_eq!(bytes, b"\x05\x01a\x11\0\x11n\x21d\x02be");
        assert_eq!(read_list(&mut Fields::new(&bytes), 5).unwrap(), list);
        assert!(read_list(&mut Fields::new(&bytes), 4).is_err());
    }

    #[test]
    fn empty_repeated_unsorted_and_overlong_entries_are_refused() {
        let overlong = b"\x02\x01a\x1fbbbbbbbbbbbbbbb";
        for bytes in [
            &b"\x01\0"[..],
            b"\x02\x01a\x10",
            b"\x02\x01b\x01a",
            b"\x01\x11a",
            overlong,
        ] {
            assert!(read_list(&mut Fields::new(bytes), 9).is_err(), "{bytes:?}");
        }
    }
}
