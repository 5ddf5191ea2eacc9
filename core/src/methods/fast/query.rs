//! Looks for a needle in a record's codes, without decoding them.
//!
//! The needle is never cut into tokens, since a record may be cut in any way. Its bytes are compared
//! with those of the record's tokens. For a substring, a table first rules out nearly all places:
//! a match lies within one token, or starts at the end of one and goes on in the next.

use core::array::from_fn;

use wide::u8x16;

use super::codes::Codes;
use crate::methods::batch::{Needle, Sieve, Start};
use crate::pages::array;
use crate::tokens::{MAX_TOKEN_LEN, MAX_TOKENS, Vocabulary};

// An entry of the sieve has two halves. The high one says how many of the needle's first bytes the
// token may end with, and the low one after how many of them it may carry the needle on.
const ONE: u8 = 2;
const TWO: u8 = 1;
const MORE: u8 = 4;
/// In the low half: the token holds the whole needle, or does not exist. In the high half it is
/// always set, so that one test finds this case with the others.
const WHOLE: u8 = 8;

/// A longer needle is left to the decoder once this much of it is found, so that no record takes
/// quadratic time.
const MAX_COMPARED: usize = 64;

/// How the text of the codes from `first` on starts, against the needle's bytes from `at` to `end`.
/// `None` if a code names no token.
#[inline(always)]
pub(super) fn compare(
    tokens: &Vocabulary,
    (codes, first): (impl Codes, usize),
    needle: &Needle,
    (mut at, end): (usize, usize),
) -> Option<Start> {
    for index in first..codes.count() {
        if let Some(start) = needle.advance(&mut at, end, tokens.get(codes.code(index))?) {
            return Some(start);
        }
    }
    Some(if at == end {
        Start::Equal
    } else {
        Start::Different
    })
}

/// The sieve for a needle that is not empty.
#[inline(always)]
pub(super) fn sieve(tokens: &Vocabulary, needle: &[u8]) -> Sieve {
    // By byte: a bit for each place in the needle that has it, or that is past the needle's end.
    let mut places = [u32::MAX.unbounded_shl(needle.len().min(32) as u32); 256];
    for (place, &byte) in needle.iter().take(32).enumerate() {
        places[usize::from(byte)] |= 1 << place;
    }
    let inside = !u32::MAX.unbounded_shl(needle.len().min(MAX_TOKEN_LEN + 1) as u32);
    let firsts: [_; 3] = from_fn(|place| match needle.get(place) {
        Some(&byte) => (u8x16::splat(byte), 0),
        None => (u8x16::ZERO, u32::MAX),
    });
    let mut entries = array(WHOLE << 4 | WHOLE);
    for (entry, (text, len)) in entries.iter_mut().zip(tokens.padded()) {
        let past = u32::MAX << len;
        // The places in the needle at which the token's first bytes agree with it.
        let mut carries = inside;
        for (place, &byte) in text[..6].iter().enumerate() {
            let is_past = (past >> place & 1).wrapping_neg();
            carries &= places[usize::from(byte)] >> place | is_past;
        }
        let class = |places: u32, class: u8| class * u8::from(carries & places != 0);
        let low = class(1 << 1, ONE) | class(1 << 2, TWO) | class(u32::MAX << 3, MORE);

        // The places in the token at which the needle's first bytes agree with it.
        let mut starts = !past;
        for (place, (byte, is_past)) in firsts.into_iter().enumerate() {
            starts &=
                (u8x16::from_array(*text).simd_eq(byte).to_bitmask() | is_past | past) >> place;
        }
        *entry = (WHOLE | (starts << 2 >> len) as u8 & (ONE | TWO)) << 4 | low;
        starts &= !past >> (needle.len() - 1).min(2);
        while starts != 0 {
            let rest = &text[starts.trailing_zeros() as usize..len];
            if rest.iter().zip(needle).all(|(one, other)| one == other) {
                *entry |= if rest.len() >= needle.len() {
                    WHOLE
                } else {
                    MORE << 4
                };
            }
            starts &= starts - 1;
        }
    }
    Sieve(entries)
}

/// Whether the text of `codes` contains the needle of `sieve`. `None` leaves that to the decoder,
/// and is certain for codes that it would refuse.
#[inline(always)]
pub(super) fn contains(
    tokens: &Vocabulary,
    codes: impl Codes,
    max_len: usize,
    needle: &Needle,
    sieve: &Sieve,
) -> Option<bool> {
    let found = scan(tokens, codes, needle, sieve)?;
    // A scan stops at a match, and so may not have seen every code.
    let may_be_damaged = found && tokens.count() < MAX_TOKENS;
    if may_be_damaged || codes.count() > max_len / MAX_TOKEN_LEN {
        let take = |left: usize, index| left.checked_sub(tokens.get(codes.code(index))?.1);
        (0..codes.count()).try_fold(max_len, take)?;
    }
    Some(found)
}

#[inline(always)]
fn scan(tokens: &Vocabulary, codes: impl Codes, needle: &Needle, sieve: &Sieve) -> Option<bool> {
    let entry = |code: u16| u64::from(sieve.0[usize::from(code)]);
    let (mut at, mut before, count) = (0, u64::from(WHOLE), codes.count());
    while at < count {
        // The entries of eight codes, the first lowest. At the end, fewer are new.
        let mut entries = 0;
        if count >= 8 {
            let from = at.min(count - 8);
            for (step, code) in codes.eight(from).into_iter().enumerate() {
                entries |= entry(code) << (8 * step);
            }
            entries >>= 8 * (at - from);
        } else {
            for step in 0..count {
                entries |= entry(codes.code(step)) << (8 * step);
            }
        }
        let mut hits = (entries << 4 | before) & entries & u64::from_le_bytes([15; 8]);
        while hits != 0 {
            let step = hits.trailing_zeros() / 8;
            if confirm(
                tokens,
                codes,
                at + step as usize,
                needle,
                (hits >> (8 * step)) as u8,
            )? {
                return Some(true);
            }
            hits &= !(15 << (8 * step));
        }
        (at, before) = (at + 8, entries >> 60);
    }
    Some(false)
}

/// Whether the needle lies within the token at `index`, or starts in the one before. `hit` is what
/// the sieve allows.
#[inline(never)]
fn confirm(
    tokens: &Vocabulary,
    codes: impl Codes,
    index: usize,
    needle: &Needle,
    hit: u8,
) -> Option<bool> {
    if hit & WHOLE != 0 {
        return tokens.get(codes.code(index)).map(|_| true);
    }
    let (text, len) = tokens.get(codes.code(index - 1))?;
    let (bytes, end) = (needle.bytes(), needle.bytes().len().min(MAX_COMPARED));
    let mut starts = u8x16::from_array(*text)
        .simd_eq(u8x16::splat(bytes[0]))
        .to_bitmask();
    starts &= !(u32::MAX << len);
    while starts != 0 {
        let rest = &text[starts.trailing_zeros() as usize..len];
        if rest.len() < end
            && rest.iter().zip(bytes).all(|(one, other)| one == other)
            && compare(tokens, (codes, index), needle, (rest.len(), end))? != Start::Different
        {
            return (end == bytes.len()).then_some(true);
        }
        starts &= starts - 1;
    }
    Some(false)
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;
    use crate::cpu::tuned;
    use crate::tokens::tests::{seeded, vocabulary, words};

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn any_codes_give_the_answers_of_their_text(
            words in words(),
            picks in vec((any::<bool>(), any::<usize>()), 1..40),
            (from, len) in (0..200usize, 1..80usize),
            other in vec(0..3u8, 1..9),
        ) {
            let tokens = vocabulary(&words);
            // Tokens in any order, as no greedy encoder would cut them.
            let id = |&(is_word, pick): &(bool, usize)| match tokens.count() - 256 {
                count @ 1.. if is_word => 256 + pick % count,
                _ => pick % 3,
            };
            let codes = Vec::from_iter(picks.iter().map(|pick| (id(pick) as u16).to_le_bytes()));
            let text = Vec::from_iter(picks.iter().flat_map(|pick| tokens.token(id(pick)).text().to_vec()));
            let rest = &text[from % text.len()..];
            let (piece, start) = (&rest[..len.min(rest.len())], &text[..len.min(text.len())]);
            for bytes in [piece, start, &text, &other, &[piece, &other[..1]].concat()] {
                let needle = Needle::new(bytes);
                let found = compare(&tokens, (&codes[..], 0), &needle, (0, bytes.len()));
                prop_assert_eq!(found, Some(Start::of(&text, bytes)));

                let table = sieve(&tokens, bytes);
                prop_assert!(table.0 == tuned!(sieve(&tokens, bytes)).0);
                let expected = text.windows(bytes.len()).any(|window| window == bytes);
                prop_assert_eq!(contains(&tokens, &codes[..], text.len() - 1, &needle, &table), None);
                match contains(&tokens, &codes[..], text.len(), &needle, &table) {
                    Some(found) => prop_assert_eq!(found, expected),
                    None => prop_assert!(bytes.len() > MAX_COMPARED),
                }
            }
        }
    }

    #[test]
    fn a_code_that_names_no_token_is_left_to_the_decoder() {
        let (tokens, needle) = (vocabulary(&["ab"]), Needle::new(b"abc"));
        let codes = &[256u16, 257].map(u16::to_le_bytes)[..];
        assert_eq!(compare(&tokens, (codes, 0), &needle, (0, 3)), None);
        assert_eq!(
            contains(&tokens, codes, 99, &needle, &sieve(&tokens, b"abc")),
            None
        );
    }
}
