//! The EIDBE and IIDBE filters: a word becomes its rank among the words of its length, then a
//! marker for that length.
//!
//! A single space between two codes is dropped. Anything else between them is a *literal run*,
//! enclosed in two delimiters. Each delimiter also says whether it stands for a space.
//!
//! Decoding is unambiguous. Inside a literal run only the delimiters are special. One that is text
//! is doubled, and one that closes the run is followed by a code, which never starts with a
//! delimiter.

use alloc::vec::Vec;

use super::codebook::{CONTROL_FLAGS as CASE, Codebook, Restored};
use super::{LETTERS, Place, Scheme, bytes_from, put_numeral, run};
use crate::Result;

const WIDE_DIGITS: [u8; 199] = bytes_from(33);
/// The markers of words of two letters, and of more than 22.
const SHORTEST: u8 = 232;
const LONGEST: u8 = 253;
const SPACE: u8 = 254;
const NO_SPACE: u8 = 255;

/// EIDBE, or IIDBE if `LETTERS_ONLY`.
pub(super) struct Eidbe<const LETTERS_ONLY: bool>;

/// Opens a literal run and appends `bytes` to it.
fn put_literal_run(bytes: &[u8], out: &mut Vec<u8>) {
    let spaced = bytes.strip_prefix(b" ");
    out.push(spaced.map_or(NO_SPACE, |_| SPACE));
    for &byte in spaced.unwrap_or(bytes) {
        if byte >= SPACE {
            out.push(byte);
        }
        out.push(byte);
    }
}

impl<const LETTERS_ONLY: bool> Scheme for Eidbe<LETTERS_ONLY> {
    // The worst is two letters (a flag, four digits, a marker), then a doubled delimiter between
    // two delimiters.
    const GROWTH: usize = 4;
    const SLACK: usize = 0;

    fn code(place: Place, out: &mut Vec<u8>) {
        let Some(extra) = place.characters.checked_sub(2) else {
            return;
        };
        let digits: &[u8] = if LETTERS_ONLY { LETTERS } else { &WIDE_DIGITS };
        // The longest words share a marker, so they are told apart by their ranks in the list.
        let (rank, marker) = match extra.min(usize::from(LONGEST - SHORTEST)) as u8 + SHORTEST {
            LONGEST => (place.rank, LONGEST),
            marker => (place.rank_in_length, marker),
        };
        put_numeral(rank + 1, digits, out);
        out.push(marker);
    }

    fn encode(codebook: &Codebook, text: &[u8], out: &mut Vec<u8>) {
        let mut after_code = false;
        let rest = codebook.each_known(text, |before, word| {
            if !(before.is_empty() || after_code && before == b" ") {
                let spaced = before.strip_suffix(b" ");
                put_literal_run(spaced.unwrap_or(before), out);
                out.push(spaced.map_or(NO_SPACE, |_| SPACE));
            }
            CASE.put(word.case, out);
            codebook.put_code(word, out);
            after_code = true;
        });
        if !rest.is_empty() {
            put_literal_run(rest, out);
        }
    }

    #[inline(always)]
    fn restore<'a>(filtered: &'a [u8], text: &mut Restored) -> Result<&'a [u8]> {
        let after_code = core::mem::replace(&mut text.mode, filtered[0] < SPACE);
        if filtered[0] >= SPACE {
            return restore_literal_run(filtered, text);
        }
        if after_code {
            text.push(b' ')?;
        }
        let (case, code) = CASE.take(filtered);
        let len = run(code, |byte| byte < SHORTEST) + 1;
        text.push_word(code, len, case)?;
        Ok(&code[len..])
    }
}

#[inline]
fn restore_literal_run<'a>(filtered: &'a [u8], text: &mut Restored) -> Result<&'a [u8]> {
    let restore_delimiter = |delimiter, text: &mut Restored| match delimiter {
        SPACE => text.push(b' '),
        _ => Ok(()),
    };
    restore_delimiter(filtered[0], text)?;
    let mut rest = &filtered[1..];
    loop {
        rest = match *rest {
            [] => return Ok(rest),
            [byte @ ..SPACE, ref rest @ ..] => text.push(byte).map(|()| rest)?,
            [delimiter, again, ref rest @ ..] if delimiter == again => {
                text.push(delimiter).map(|()| rest)?
            }
            [delimiter, ref rest @ ..] => return restore_delimiter(delimiter, text).map(|()| rest),
        };
    }
}
