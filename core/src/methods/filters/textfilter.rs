//! TextFilter: replaces words with codes of two or three bytes above 127, and drops the single
//! spaces between words.
//!
//! The escape byte has two uses, told apart by the byte after it. Before a flag byte, it makes that
//! byte literal text. Before a byte above 127, it toggles whether such bytes are codes or text, so
//! that a run of Czech or Russian needs only one escape.

use alloc::vec::Vec;

use super::codebook::{CONTROL_FLAGS as CASE, Codebook, Restored};
use super::scanner::Case;
use super::{MALFORMED, Place, Scheme};
use crate::Result;

const ESCAPE: u8 = 6;
const UNKNOWN_WORD: u8 = 127;
const FIRST_DIGIT: u8 = 128;
const DIGITS: usize = 118;
/// A byte from this value up starts a three-byte code.
const FIRST_LONG: u8 = FIRST_DIGIT + DIGITS as u8;

pub(super) struct TextFilter;

fn is_flag(byte: u8) -> bool {
    byte == ESCAPE || byte == UNKNOWN_WORD || CASE.contain(byte)
}

#[inline(always)]
fn put_text(bytes: &[u8], high_is_text: &mut bool, out: &mut Vec<u8>) {
    for &byte in bytes {
        if is_flag(byte) || (byte >= FIRST_DIGIT && !*high_is_text) {
            out.push(ESCAPE);
            *high_is_text |= byte >= FIRST_DIGIT;
        }
        out.push(byte);
    }
}

impl Scheme for TextFilter {
    // The worst is a capital with a long code, then an escaped byte: six bytes for two.
    const GROWTH: usize = 3;
    const SLACK: usize = 1;

    fn code(Place { rank, .. }: Place, out: &mut Vec<u8>) {
        if let Some(lead) = (rank / (DIGITS * DIGITS)).checked_sub(1) {
            out.push(FIRST_LONG + lead as u8);
        }
        out.extend([rank / DIGITS, rank].map(|digit| FIRST_DIGIT + (digit % DIGITS) as u8));
    }

    fn encode(codebook: &Codebook, text: &[u8], out: &mut Vec<u8>) {
        let (mut after_word, mut high_is_text) = (false, false);
        let rest = codebook.each_word(text, |gap, word, known| {
            if !(after_word && gap == b" ") {
                put_text(gap, &mut high_is_text, out);
            }
            after_word = true;
            let Some(known) = known else {
                out.push(UNKNOWN_WORD);
                return put_text(word, &mut high_is_text, out);
            };
            if core::mem::take(&mut high_is_text) && known.case == Case::Small {
                out.push(ESCAPE);
            }
            CASE.put(known.case, out);
            codebook.put_code(known, out);
        });
        put_text(rest, &mut high_is_text, out);
    }

    #[inline(always)]
    fn restore<'a>(filtered: &'a [u8], text: &mut Restored) -> Result<&'a [u8]> {
        let high_is_text = text.mode;
        match *filtered {
            [FIRST_DIGIT..=u8::MAX, ..] if !high_is_text => {
                restore_word(Case::Small, filtered, text)
            }
            [byte, ref rest @ ..] if !is_flag(byte) => text.push(byte).map(|()| rest),
            [ESCAPE, flag, ref rest @ ..] if is_flag(flag) => text.push(flag).map(|()| rest),
            [ESCAPE, FIRST_DIGIT..=u8::MAX, ..] => {
                text.mode = !high_is_text;
                Ok(&filtered[1..])
            }
            [UNKNOWN_WORD, ref rest @ ..] => restore_space(text).map(|()| rest),
            [ESCAPE, ..] | [] => Err(MALFORMED),
            _ => {
                text.mode = false;
                let (case, code) = CASE.take(filtered);
                restore_word(case, code, text)
            }
        }
    }
}

/// Two words are never adjacent, so if a word follows a letter, a space was dropped.
#[inline(always)]
fn restore_space(text: &mut Restored) -> Result<()> {
    if text.ends_in_letter() {
        text.push(b' ')?;
    }
    Ok(())
}

#[inline(always)]
fn restore_word<'a>(case: Case, code: &'a [u8], text: &mut Restored) -> Result<&'a [u8]> {
    let len = 2 + usize::from(code.first() >= Some(&FIRST_LONG));
    restore_space(text)?;
    text.push_word(code, len, case)?;
    Ok(&code[len..])
}
