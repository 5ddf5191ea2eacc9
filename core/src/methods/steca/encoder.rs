//! STECA's greedy encoder: it takes a trigram if one matches, else a digram, else a single byte.
//!
//! The paper indexes a table by all four bytes, which takes 78 MB. This uses perfect hashing: each
//! previous byte has a multiplier that sends its grams to different slots, so a lookup is one slot
//! and one comparison.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::{ESCAPE, Tables};
use crate::pages::array;

const SLOT_BITS: u32 = 12;
const SLOTS: usize = 1 << SLOT_BITS;
/// How many multipliers are tried. About one in 22 hashes 160 grams without a collision.
const ATTEMPTS: usize = 1 << 14;
/// Codes are gathered on the stack, this many at a time. A byte takes at most two.
const BATCH: usize = 2048;

pub(super) struct Encoder<const D: bool, const T: bool> {
    codes: [u8; 256],
    multipliers: [u32; 256],
    /// By previous byte and hash: the code of the only gram that can match.
    slots: Box<[[u8; SLOTS]; 256]>,
    /// By previous byte and code: the gram's [`key`], or 0.
    keys: Box<[[u32; 256]; 256]>,
}

/// The first `len` bytes of `ahead` in the low bytes, and `len` in the top byte.
fn key(ahead: u32, len: usize) -> u32 {
    ahead & ((1 << (8 * len)) - 1) | (len as u32) << 24
}

/// Up to four bytes as a number, the first lowest.
fn number(bytes: &[u8]) -> u32 {
    (bytes.iter().rev()).fold(0, |number, &byte| number << 8 | u32::from(byte))
}

fn slot(key: u32, multiplier: u32) -> usize {
    (key.wrapping_mul(multiplier) >> (32 - SLOT_BITS)) as usize
}

fn separating_multiplier(keys: &[u32]) -> Option<u32> {
    let next = |last: &u32| Some(last.wrapping_mul(0x2c92_77b5).wrapping_add(0xac56_4b06));
    let separates = |&multiplier: &u32| {
        let mut taken = [false; SLOTS];
        let mut slots = keys.iter().map(|&key| slot(key, multiplier));
        slots.all(|slot| !core::mem::replace(&mut taken[slot], true))
    };
    let odd_numbers = core::iter::successors(Some(0x9e37_79b1), next);
    odd_numbers.take(ATTEMPTS).find(separates)
}

impl<const D: bool, const T: bool> Encoder<D, T> {
    pub(super) fn new(tables: &Tables) -> Self {
        let mut encoder = Self {
            codes: tables.codes(),
            multipliers: [0; 256],
            slots: array([ESCAPE; SLOTS]),
            keys: array([0; 256]),
        };
        for context in &tables.0 {
            let previous = usize::from(context.byte);
            let key = |(_, gram): (_, &[u8])| key(number(gram), gram.len());
            let keys: Vec<_> = context.grams().map(key).collect();
            // If every multiplier has collisions, some grams are never found. That only costs
            // compression.
            let multiplier = separating_multiplier(&keys).unwrap_or(1);
            encoder.multipliers[previous] = multiplier;
            for ((code, _), key) in context.grams().zip(keys) {
                encoder.slots[previous][slot(key, multiplier)] = code;
                encoder.keys[previous][usize::from(code)] = key;
            }
        }
        encoder
    }

    pub(super) fn encode(&self, text: &[u8], out: &mut Vec<u8>) {
        let mut batch = [0; BATCH];
        let mut position = 0;
        while position < text.len() {
            let mut used = 0;
            let mut put = |(code, len): (u8, usize), byte: u8| {
                batch[used % BATCH] = code;
                used += 1;
                if len == 1 && code == ESCAPE {
                    batch[used % BATCH] = byte;
                    used += 1;
                }
                len
            };
            // One step that checks for the ends of the text, then all the steps that need no check.
            let end = text.len().min(position + BATCH / 2);
            position += put(self.step_at(text, position), text[position]);
            let mut rest = &text[position - 1..end];
            while let Some(&window) = rest.first_chunk() {
                rest = &rest[put(self.step(u32::from_le_bytes(window), 3), window[1])..];
            }
            position = end + 1 - rest.len();
            out.extend_from_slice(&batch[..used]);
        }
    }

    /// The code for the text at `position`, and the number of bytes that it stands for.
    #[inline(always)]
    pub(super) fn step_at(&self, text: &[u8], position: usize) -> (u8, usize) {
        let window = text.get(position.wrapping_sub(1)..);
        match window.and_then(<[u8]>::first_chunk) {
            Some(&window) => self.step(u32::from_le_bytes(window), 3),
            None if position == 0 => self.step(u32::from(text[0]) << 8, 1),
            None => self.step(number(&text[position - 1..]), text.len() - position),
        }
    }

    /// `window` holds the previous byte and then three more, of which a gram may take `reach`.
    /// An escaped byte is outside the alphabet, and so has no grams.
    #[inline(always)]
    fn step(&self, window: u32, reach: usize) -> (u8, usize) {
        let (previous, ahead) = (usize::from(window as u8), window >> 8);
        let gram = |len| {
            let key = key(ahead, len);
            let code = self.slots[previous][slot(key, self.multipliers[previous])];
            (len <= reach && self.keys[previous][usize::from(code)] == key).then_some((code, len))
        };
        if T && let Some(trigram) = gram(3) {
            return trigram;
        }
        if D && let Some(digram) = gram(2) {
            return digram;
        }
        (self.codes[usize::from(ahead as u8)], 1)
    }
}
