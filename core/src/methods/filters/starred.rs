//! The Star and LIPT filters. A word is replaced by a code: a run of ASCII letters and stars with
//! at least one star. A word is never adjacent to another letter, so the text cannot extend a code.

use alloc::vec::Vec;
use core::marker::PhantomData;

use super::codebook::{CaseFlags, Codebook, Restored};
use super::{LETTERS, MALFORMED, Place, Scheme, put_numeral, run};
use crate::Result;

const STAR: u8 = b'*';
const ESCAPE: u8 = b'\\';
/// These follow their code.
const CASE: CaseFlags = CaseFlags {
    capitalised: b'~',
    upper: b'`',
};

pub(super) trait Codes: Send + Sync + 'static {
    /// `(growth, slack)`: a text of `n` bytes is filtered to at most `growth * n + slack`.
    const BOUND: (usize, usize);

    fn code(place: Place, out: &mut Vec<u8>);
}

/// A code as long as its word. More frequent words get codes with fewer letters and more stars.
pub(super) struct Star;

impl Codes for Star {
    const BOUND: (usize, usize) = (2, 0);

    fn code(place: Place, out: &mut Vec<u8>) {
        let (len, mut rank) = (place.characters, place.rank_in_length);
        let mut spellings = 1;
        for letters in 0..len {
            match rank.checked_sub(choose(len, letters) * spellings) {
                Some(later) => rank = later,
                None => return put_stars(len, letters, rank / spellings, rank % spellings, out),
            }
            spellings *= LETTERS.len();
        }
    }
}

/// The number of ways to pick `some` of `all`.
fn choose(all: usize, some: usize) -> usize {
    (0..some).fold(1, |ways, picked| {
        ways * all.saturating_sub(picked) / (picked + 1)
    })
}

/// Appends a code of `len` bytes, of which `letters` are letters and the rest stars. `layout`
/// numbers the choices of their positions, leftmost first, and `spelling` the choices of the
/// letters themselves, the first changing fastest.
fn put_stars(
    len: usize,
    mut letters: usize,
    mut layout: usize,
    mut spelling: usize,
    out: &mut Vec<u8>,
) {
    for after in (0..len).rev() {
        let with_a_letter_here = letters.checked_sub(1).map_or(0, |rest| choose(after, rest));
        if layout < with_a_letter_here {
            out.push(LETTERS[spelling % LETTERS.len()]);
            spelling /= LETTERS.len();
            letters -= 1;
        } else {
            out.push(STAR);
            layout -= with_a_letter_here;
        }
    }
}

/// A star, a letter for the word's length, and its rank within that length.
pub(super) struct Lipt;

impl Codes for Lipt {
    // The worst is a lone capital with four digits, then an escaped byte: nine bytes for two.
    const BOUND: (usize, usize) = (5, 2);

    fn code(place: Place, out: &mut Vec<u8>) {
        out.extend([STAR, LETTERS[place.characters - 1]]);
        put_numeral(place.rank_in_length, LETTERS, out);
    }
}

pub(super) struct Starred<C>(PhantomData<C>);

fn is_reserved(byte: u8) -> bool {
    byte == STAR || byte == ESCAPE || CASE.contain(byte)
}

#[inline(always)]
fn put_text(bytes: &[u8], out: &mut Vec<u8>) {
    for &byte in bytes {
        if is_reserved(byte) {
            out.push(ESCAPE);
        }
        out.push(byte);
    }
}

impl<C: Codes> Scheme for Starred<C> {
    const GROWTH: usize = C::BOUND.0;
    const SLACK: usize = C::BOUND.1;

    fn code(place: Place, out: &mut Vec<u8>) {
        C::code(place, out);
    }

    fn encode(codebook: &Codebook, text: &[u8], out: &mut Vec<u8>) {
        let rest = codebook.each_known(text, |before, word| {
            put_text(before, out);
            codebook.put_code(word, out);
            CASE.put(word.case, out);
        });
        put_text(rest, out);
    }

    #[inline(always)]
    fn restore<'a>(filtered: &'a [u8], text: &mut Restored) -> Result<&'a [u8]> {
        let len = run(filtered, |byte| byte == STAR || byte.is_ascii_alphabetic());
        match filtered.split_at(len) {
            ([], &[ESCAPE, byte, ref rest @ ..]) if is_reserved(byte) => {
                text.push(byte).map(|()| rest)
            }
            ([], &[byte, ref rest @ ..]) if !is_reserved(byte) => text.push(byte).map(|()| rest),
            ([], _) => Err(MALFORMED),
            (letters, rest) if !letters.contains(&STAR) => text.extend(letters).map(|()| rest),
            (_, rest) => {
                let (case, rest) = CASE.take(rest);
                text.push_word(filtered, len, case).map(|()| rest)
            }
        }
    }
}
