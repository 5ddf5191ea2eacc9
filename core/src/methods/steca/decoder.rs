//! STECA's decoder, a branchless state machine: a code gives up to three bytes and the next state.
//!
//! A state is the previous byte's code, or one of the three below. Each step depends on the one
//! before, so the codes are split at a point where the state does not matter, and the two parts are
//! decoded interleaved.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::{ALPHABET_LEN, ESCAPE, Tables};
use crate::pages::array;
use crate::{Error, Result};

const NO_CONTEXT: u8 = 0;
const ESCAPED: u8 = ALPHABET_LEN as u8 + 1;
/// The state after an invalid code. It is never left.
const FAILED: u8 = ESCAPED + 1;
/// The states and codes together, rounded up so that a mask stands in for a bounds check.
const MOVES: usize = 128 * 256;
/// Text is gathered on the stack, for this many codes at a time.
const BATCH: usize = 680;
const BATCH_TEXT: usize = (3 * BATCH).next_power_of_two();

pub(super) struct Decoder {
    /// By [`row`] and code: the text, with its length in the last byte.
    texts: Box<[[u8; 4]; MOVES]>,
    /// By [`row`] and code: the next row. It is a separate table so that only one load is on the
    /// dependency chain from step to step.
    rows: Box<[u16; MOVES]>,
}

const fn row(state: u8) -> u16 {
    (state as u16) << 8
}

impl Decoder {
    pub(super) fn new(tables: &Tables) -> Self {
        let (mut texts, mut rows) = (array([0; 4]), array(row(FAILED)));
        let mut set = |state: u8, code: u8, text: &[u8], next: u8| {
            let index = usize::from(row(state)) + usize::from(code);
            texts[index][..text.len()].copy_from_slice(text);
            texts[index][3] = text.len() as u8;
            rows[index] = row(next);
        };
        for state in NO_CONTEXT..=tables.0.len() as u8 {
            set(state, ESCAPE, &[], ESCAPED);
            for (code, context) in (1..).zip(&tables.0) {
                set(state, code, &[context.byte], code);
            }
        }
        let codes = tables.codes();
        for (state, context) in (1..).zip(&tables.0) {
            for (code, gram) in context.grams() {
                set(state, code, gram, codes[usize::from(gram[gram.len() - 1])]);
            }
        }
        for byte in 0..=u8::MAX {
            set(ESCAPED, byte, &[byte], NO_CONTEXT);
        }
        Self { texts, rows }
    }

    pub(super) fn decode(&self, packed: &[u8], max_len: usize, out: &mut Vec<u8>) -> Result<()> {
        let (mut left_text, mut right_text) = ([0; BATCH_TEXT + 4], [0; BATCH_TEXT / 2 + 4]);
        let (mut last, mut room) = (Lane::START, max_len);
        for codes in packed.chunks(BATCH) {
            let (left_codes, right_codes) = codes.split_at(split(codes));
            let (mut left, mut right) = (Lane { used: 0, ..last }, Lane::START);
            for (&left_code, &right_code) in left_codes.iter().zip(right_codes) {
                self.step(&mut left, left_code, &mut left_text);
                self.step(&mut right, right_code, &mut right_text);
            }
            for &code in &left_codes[right_codes.len()..] {
                self.step(&mut left, code, &mut left_text);
            }
            if left.is_in(FAILED) || right.is_in(FAILED) {
                return Err(Error::damaged("a code is not in the tables"));
            }
            if left.used + right.used > room {
                return Err(Error::TooLong { max_len });
            }
            room -= left.used + right.used;
            out.extend_from_slice(&left_text[..left.used]);
            out.extend_from_slice(&right_text[..right.used]);
            last = if right_codes.is_empty() { left } else { right };
        }
        if last.is_in(ESCAPED) {
            return Err(Error::damaged("it ends too early"));
        }
        Ok(())
    }

    /// `N` is a power of two plus four, which leaves room for the last copy.
    #[inline(always)]
    fn step<const N: usize>(&self, lane: &mut Lane, code: u8, batch: &mut [u8; N]) {
        let index = lane.row + usize::from(code);
        let text = &self.texts[index % MOVES];
        batch[lane.used % (N - 4)..][..4].copy_from_slice(text);
        lane.used += usize::from(text[3]);
        lane.row = usize::from(self.rows[index % MOVES]);
    }
}

/// The machine as it runs over one part of the codes.
#[derive(Clone, Copy)]
struct Lane {
    row: usize,
    /// The bytes of text so far in this batch.
    used: usize,
}

impl Lane {
    const START: Self = Self {
        row: row(NO_CONTEXT) as usize,
        used: 0,
    };

    fn is_in(self, state: u8) -> bool {
        self.row == usize::from(row(state))
    }
}

/// The first index in the second half of `codes` that decodes the same in every state, or else
/// their length. That is an escape or a code of the alphabet that does not follow an escape.
fn split(codes: &[u8]) -> usize {
    let is_fresh = |&at: &usize| usize::from(codes[at]) <= ALPHABET_LEN && codes[at - 1] != ESCAPE;
    let fresh = (codes.len().div_ceil(2)..codes.len()).find(is_fresh);
    fresh.unwrap_or(codes.len())
}
