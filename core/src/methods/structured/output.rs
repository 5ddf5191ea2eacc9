//! The decoder's output buffer. For speed, bytes are copied in fixed-size pieces that may overrun
//! the end of the text, and the next step overwrites the excess.

#![allow(unsafe_code)]

use alloc::vec::Vec;
use core::ptr;

use crate::{Error, Result};

/// The bytes that are copied at once.
pub(super) const PIECE: usize = 64;
/// Above this length `memcpy` is faster, since it aligns its writes.
const LONG: usize = 4 * PIECE;

/// Bytes, and then a piece of zeros, so that any part of them can be read in whole pieces.
pub(super) struct Padded(Vec<u8>);

impl Padded {
    pub fn new(bytes: &[u8]) -> Self {
        Self([bytes, &[0; PIECE]].concat())
    }

    #[inline(always)]
    pub fn bytes(&self) -> &[u8] {
        &self.0[..self.0.len() - PIECE]
    }

    #[inline(always)]
    pub fn with_padding(&self) -> &[u8] {
        &self.0
    }
}

/// Where a text goes.
pub(super) enum Target<'a> {
    /// After the vector's bytes, up to a limit. It is added to their length at the end.
    Vector(&'a mut Vec<u8>, usize),
    /// At the start of the slice. A text that does not leave a piece to spare is too long.
    Slice(&'a mut [u8]),
}

/// A record's text so far.
pub(super) struct Output<'a> {
    /// `None` for a slice, which is borrowed for as long.
    vector: Option<&'a mut Vec<u8>>,
    max_len: usize,
    /// The text's `len` bytes, all initialised.
    text: *mut u8,
    len: usize,
    /// From `len` to `max_len`. The target has room for this many bytes of text and one piece.
    room: usize,
}

impl<'a> Output<'a> {
    /// # Panics
    ///
    /// If a slice is shorter than a piece.
    #[inline(always)]
    pub fn new(target: Target<'a>) -> Self {
        let (text, room, max_len, vector) = match target {
            Target::Vector(out, max_len) => {
                let (text, room) = spare_room(out, 0, max_len);
                (text, room, max_len, Some(out))
            }
            Target::Slice(out) => {
                let room = out[PIECE..].len();
                (out.as_mut_ptr(), room, room, None)
            }
        };
        Self {
            vector,
            max_len,
            text,
            len: 0,
            room,
        }
    }

    /// The text so far.
    #[inline(always)]
    pub fn text(&self) -> &[u8] {
        // SAFETY: these bytes are initialised, and lie in the target that `self` has borrowed.
        unsafe { core::slice::from_raw_parts(self.text, self.len) }
    }

    /// Appends `len` bytes of `padded` from `start` on.
    #[inline(always)]
    pub fn append(&mut self, padded: &Padded, start: u32, len: u32) -> Result<()> {
        let (start, len) = (start as usize, len as usize);
        assert!(start as u64 + len as u64 + PIECE as u64 <= padded.0.len() as u64);
        let source = padded.0.as_ptr().wrapping_add(start);
        let end = self.claim(len)?;
        // SAFETY: both sides have `len` bytes and a piece, and `padded` is not in the target.
        unsafe {
            match len > LONG {
                true => ptr::copy_nonoverlapping(source, end, len),
                false => copy_pieces(source, end, len),
            }
        }
        Ok(())
    }

    /// Appends the first `len` bytes of `pairs`.
    #[inline(always)]
    pub fn append_pairs(&mut self, pairs: [[u8; 2]; 4], len: usize) -> Result<()> {
        assert!(len <= 2 * pairs.len());
        let end = self.claim(len)?;
        for (index, pair) in pairs.into_iter().enumerate() {
            // SAFETY: there is room for a piece at `end`.
            unsafe { end.cast::<[u8; 2]>().add(index).write(pair) };
        }
        Ok(())
    }

    /// Appends `len` bytes of the text, starting at `from`. The copy may overlap its own output.
    #[inline(always)]
    pub fn repeat(&mut self, from: usize, len: usize) -> Result<()> {
        let distance = self.text()[from..].len();
        assert!(distance > 0);
        let end = self.claim(len)?;
        // SAFETY: the source starts in the text, and both sides end before the room does. Each
        // byte that is kept comes from one that was written before its own piece or round.
        unsafe {
            let source = self.text.add(from);
            if distance >= len || (distance >= PIECE && len <= LONG) {
                copy_pieces(source, end, len);
            } else {
                let mut done = 0;
                while done < len {
                    let count = (distance + done).min(len - done);
                    ptr::copy_nonoverlapping(source, end.add(done), count);
                    done += count;
                }
            }
        }
        Ok(())
    }

    /// Adds the text to the vector, if there is one, and gives its length.
    #[inline(always)]
    pub fn finish(self) -> usize {
        if let Some(out) = self.vector {
            // SAFETY: the text follows the vector's bytes within its capacity, and is initialised.
            unsafe { out.set_len(out.len() + self.len) };
        }
        self.len
    }

    /// Lengthens the text by `len` bytes, which the caller must write at the place returned.
    #[inline(always)]
    fn claim(&mut self, len: usize) -> Result<*mut u8> {
        if len > self.room - self.len {
            let max_len = self.max_len;
            let out = self.vector.as_mut().filter(|_| len <= max_len - self.len);
            let out = out.ok_or(Error::TooLong { max_len })?;
            // SAFETY: `self.len` bytes after the vector's own are initialised.
            unsafe { grow(out, self.len, len) };
            (self.text, self.room) = spare_room(out, self.len + len, max_len);
        }
        // SAFETY: `len` is within the room.
        let end = unsafe { self.text.add(self.len) };
        self.len += len;
        Ok(end)
    }
}

/// The start of the spare room, and how much text it can take: at least `len` bytes.
#[inline(always)]
fn spare_room(out: &mut Vec<u8>, len: usize, max_len: usize) -> (*mut u8, usize) {
    out.reserve(len + PIECE);
    let spare = out.spare_capacity_mut();
    (spare.as_mut_ptr().cast(), max_len.min(spare.len() - PIECE))
}

/// Makes room for `more` bytes and a piece, and keeps the `written` bytes in the spare room.
///
/// # Safety
///
/// Those bytes must be initialised.
#[cold]
unsafe fn grow(out: &mut Vec<u8>, written: usize, more: usize) {
    let len = out.len();
    // SAFETY: the caller vouches for these bytes. A vector that moves keeps only its own.
    unsafe { out.set_len(len + written) };
    out.reserve(more.max(16 * PIECE) + PIECE);
    out.truncate(len);
}

/// Copies `len` bytes, and up to a piece more.
///
/// # Safety
///
/// Both pointers must be valid for `len + PIECE` bytes, which need not be initialised.
#[inline(always)]
unsafe fn copy_pieces(source: *const u8, end: *mut u8, len: usize) {
    let mut done = 0;
    loop {
        // SAFETY: `done` is 0 or below `len`, so this piece is within what the caller vouches for.
        unsafe { ptr::copy(source.add(done), end.add(done), PIECE) };
        done += PIECE;
        if done >= len {
            break;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_copy_of_any_distance_and_length_equals_one_made_byte_by_byte() {
        let padded = Padded::new(&Vec::from_iter(0..100));
        for (distance, len) in (1..=100).flat_map(|d| (1..140).map(move |len| (d, len))) {
            let mut out = b"own".to_vec();
            let mut output = Output::new(Target::Vector(&mut out, 1000));
            output.append(&padded, 0, 100).unwrap();
            output.repeat(100 - distance, len).unwrap();
            output
                .append_pairs([*b"en", *b"d?", *b"??", *b"??"], 3)
                .unwrap();
            output.repeat(0, 600).unwrap();
            output.finish();

            let mut expected = padded.bytes().to_vec();
            (0..len).for_each(|_| expected.push(expected[expected.len() - distance]));
            expected.extend(b"end");
            (0..600).for_each(|at| expected.push(expected[at]));
            assert_eq!(out, [b"own", &expected[..]].concat());
        }
    }

    #[test]
    fn a_slice_takes_a_text_that_leaves_a_piece_to_spare() {
        let (padded, mut out) = (Padded::new(b"abcde"), [0; 5 + PIECE]);
        let mut output = Output::new(Target::Slice(&mut out));
        output.append(&padded, 0, 5).unwrap();
        assert!(output.repeat(0, 1).is_err());
        assert_eq!(output.finish(), 5);
        assert!(out.starts_with(b"abcde"));
    }
}
