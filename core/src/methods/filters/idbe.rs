//! The IDBE filter: a word becomes a marker for the code's length, then the code. A space after the
//! word is implied.
//!
//! Decoding is unambiguous. A marker byte in the text is doubled, and a real marker is followed by
//! a case flag or a digit, which are all below the markers. Byte 255 means "no space" straight
//! after a code and is text anywhere else, so a space that 255 follows is written explicitly.

use alloc::vec::Vec;

use super::codebook::{CONTROL_FLAGS as CASE, Codebook, Restored};
use super::{Place, Scheme, bytes_from, put_numeral};
use crate::Result;

const DIGITS: [u8; 218] = bytes_from(33);
/// The markers of codes of one byte and of four.
const SHORTEST: u8 = 251;
const LONGEST: u8 = 254;
const NO_SPACE: u8 = 255;

pub(super) struct Idbe;

#[inline(always)]
fn put_text(mut bytes: &[u8], after_code: bool, out: &mut Vec<u8>) {
    match bytes {
        _ if !after_code => {}
        [b' ', rest @ ..] if rest.first() != Some(&NO_SPACE) => bytes = rest,
        _ => out.push(NO_SPACE),
    }
    for &byte in bytes {
        if let SHORTEST..=LONGEST = byte {
            out.push(byte);
        }
        out.push(byte);
    }
}

impl Scheme for Idbe {
    // The worst is two letters: a marker, a flag, three digits and "no space".
    const GROWTH: usize = 3;
    const SLACK: usize = 0;

    fn code(place: Place, out: &mut Vec<u8>) {
        if place.characters > 1 {
            put_numeral(place.rank + 1, &DIGITS, out);
        }
    }

    fn encode(codebook: &Codebook, text: &[u8], out: &mut Vec<u8>) {
        let mut after_code = false;
        let rest = codebook.each_known(text, |before, word| {
            put_text(before, after_code, out);
            out.push(SHORTEST - 1 + codebook.code_len(word) as u8);
            CASE.put(word.case, out);
            codebook.put_code(word, out);
            after_code = true;
        });
        put_text(rest, after_code, out);
    }

    #[inline(always)]
    fn restore<'a>(filtered: &'a [u8], text: &mut Restored) -> Result<&'a [u8]> {
        let (first, rest) = (filtered[0], &filtered[1..]);
        if !(SHORTEST..=LONGEST).contains(&first) {
            return text.push(first).map(|()| rest);
        }
        if let Some(rest) = rest.strip_prefix(&[first]) {
            return text.push(first).map(|()| rest);
        }
        let (len, (case, code)) = (usize::from(first - SHORTEST) + 1, CASE.take(rest));
        text.push_word(code, len, case)?;
        match &code[len..] {
            [NO_SPACE, rest @ ..] => Ok(rest),
            rest => text.push(b' ').map(|()| rest),
        }
    }
}
