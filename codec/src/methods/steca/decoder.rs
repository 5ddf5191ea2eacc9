//! Decoding as a state machine with no branch: a code gives up to three bytes and the next state.
//!
//! A state is the previous byte's code, or one of the three below.

use super::{ALPHABET_LEN, ESCAPE, Tables, table};
use crate::{Error, Result};

const NO_CONTEXT: u8 = 0;
const ESCAPED: u8 = ALPHABET_LEN as u8 + 1;
/// Follows a code that means nothing, and is never left.
const FAILED: u8 = ESCAPED + 1;
/// The states and codes together, rounded up so that a mask stands in for a bounds check.
const MOVES: usize = 128 * 256;
/// Text is gathered on the stack, for this many codes at a time.
const BATCH: usize = 160;
const BATCH_TEXT: usize = (3 * BATCH).next_power_of_two();

pub(super) struct Decoder {
    /// By [`row`] and code: the text, with its length in the last byte.
    texts: Box<[[u8; 4]; MOVES]>,
    /// By [`row`] and code: the next row. It stands apart so that a step waits for one load.
    rows: Box<[u16; MOVES]>,
}

fn row(state: u8) -> u16 {
    u16::from(state) << 8
}

impl Decoder {
    pub(super) fn new(tables: &Tables) -> Self {
        let (mut texts, mut rows) = (table([0; 4]), table(row(FAILED)));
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
        let mut batch = [0; BATCH_TEXT + 4];
        let (mut current, mut room) = (usize::from(row(NO_CONTEXT)), max_len);
        for codes in packed.chunks(BATCH) {
            let mut used = 0;
            for &code in codes {
                let index = (current + usize::from(code)) % MOVES;
                let text = self.texts[index];
                batch[used % BATCH_TEXT..][..4].copy_from_slice(&text);
                used += usize::from(text[3]);
                current = usize::from(self.rows[index]);
            }
            if used > room {
                return Err(Error::TooLong { max_len });
            }
            room -= used;
            out.extend_from_slice(&batch[..used]);
        }
        match (current >> 8) as u8 {
            FAILED => Err(Error::Damaged("a code is not in the tables")),
            ESCAPED => Err(Error::Damaged("it ends too early")),
            _ => Ok(()),
        }
    }
}
