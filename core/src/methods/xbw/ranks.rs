//! XBW's last three steps: move-to-front, run-length coding of zeros, and Huffman coding.
//!
//! A *token* here is a move-to-front rank or the length of a run of zero ranks. Values are grouped
//! into buckets, so that a code table stays small for any alphabet. A token is written as the
//! Huffman code of its bucket, then its offset in the bucket as plain bits. The preceding tokens
//! determine the context, which selects the table.

use alloc::vec;
use alloc::vec::Vec;

use super::tables::{self, BUCKETS, CONTEXTS, Counts, LEVELS};
use crate::blocksort::AHEAD;
use crate::blocksort::move_to_front::MoveToFront;
use crate::coding::bits::{BitReader, BitWriter};
use crate::{Error, Result};

/// Set in a token that is the length of a run of zeros rather than a rank.
const RUN: u32 = 1 << 31;

/// Writes the sorted `symbols`, all below `alphabet`.
pub(super) fn write(symbols: &[u32], alphabet: usize, writer: &mut BitWriter) {
    let mut tokens = Vec::with_capacity(symbols.len());
    let mut contexts = Vec::with_capacity(symbols.len());
    let mut counts: Vec<Counts> = vec![[0; _]; CONTEXTS];
    let mut history = History::new(alphabet);
    for_each_token(symbols, alphabet, |token, front| {
        let (context, (code, _)) = (history.context(front), split(token));
        counts[context][code as usize] += 1;
        history.add(code, front);
        tokens.push(token);
        contexts.push(context as u8);
    });
    let tables = tables::write(&counts, writer);
    for (token, context) in tokens.into_iter().zip(contexts) {
        let (code, plain_bits) = split(token);
        tables.get(context.into()).put(writer, code);
        writer.put(token & ((1 << plain_bits) - 1), plain_bits);
    }
}

/// Reads `count` sorted symbols, all below `alphabet`.
pub(super) fn read(reader: &mut BitReader, count: usize, alphabet: usize) -> Result<Vec<u32>> {
    let tables = tables::read(reader)?;
    let (mut list, mut history) = (MoveToFront::new(alphabet), History::new(alphabet));
    // Not allocated up front, since `count` is untrusted.
    let mut symbols = Vec::new();
    while symbols.len() < count {
        let code = tables.get(history.context(list.first())).get(reader)?;
        history.add(code, list.first());
        let (least, plain_bits) = bucket_start(code % BUCKETS);
        let value = (least + reader.get(plain_bits)?) as usize;
        match code < BUCKETS {
            true if value < alphabet => symbols.push(list.decode(value as u32)),
            false if value <= count - symbols.len() => {
                symbols.resize(symbols.len() + value, list.first());
            }
            _ => return Err(Error::damaged("a rank or a run is out of range")),
        }
    }
    Ok(symbols)
}

/// Gives each token, with the symbol at the front of the list before it.
fn for_each_token(symbols: &[u32], alphabet: usize, mut visit: impl FnMut(u32, u32)) {
    let mut list = MoveToFront::new(alphabet);
    let mut ahead = AHEAD;
    for run in symbols.chunk_by(|a, b| a == b) {
        ahead += run.len();
        list.expect(symbols.get(ahead).copied().unwrap_or(0));
        let (front, mut zeros) = (list.first(), run.len() as u32);
        if run[0] != front {
            visit(list.encode(run[0]), front);
            zeros -= 1;
        }
        if zeros > 0 {
            visit(RUN | zeros, run[0]);
        }
    }
}

/// A token's Huffman symbol, and how many of its low bits follow that. There is a bucket for each
/// value from 1 to 7, and then four for each doubling.
#[inline]
fn split(token: u32) -> (u32, u32) {
    let value = token & !RUN;
    let plain_bits = (value | 4).ilog2() - 2;
    let bucket = 4 * plain_bits + (value >> plain_bits) - 1;
    (bucket + token / RUN * BUCKETS, plain_bits)
}

/// The least value in a bucket, and the bits of a place in it.
#[inline]
fn bucket_start(bucket: u32) -> (u32, u32) {
    let plain_bits = ((bucket + 1) / 4).saturating_sub(1);
    ((bucket + 1 - 4 * plain_bits) << plain_bits, plain_bits)
}

/// Statistics of the tokens so far, from which the next token's context is computed.
struct History {
    /// A moving average of the ranks' buckets, in 16ths. Runs lower it.
    mean: u32,
    after_run: bool,
    /// For each symbol, how often a run has lately followed its move to the front, in 256ths.
    run_rates: Vec<u8>,
}

impl History {
    fn new(alphabet: usize) -> Self {
        Self {
            mean: 0,
            after_run: false,
            run_rates: vec![0; alphabet],
        }
    }

    #[inline]
    fn add(&mut self, code: u32, front: u32) {
        let is_run = code >= BUCKETS;
        if !self.after_run {
            let rate = &mut self.run_rates[front as usize];
            *rate = *rate - *rate / 16 + 15 * u8::from(is_run);
        }
        self.mean = if is_run {
            self.mean * (15 - (code - BUCKETS).min(7)) / 16
        } else {
            self.mean * 7 / 8 + 2 * (code + 1)
        };
        self.after_run = is_run;
    }

    #[inline]
    fn context(&self, front: u32) -> usize {
        /// A table of square roots.
        static LEVEL_OF: [u8; LEVELS * LEVELS] = {
            let (mut levels, mut mean) = ([0; _], 0);
            while mean < LEVELS * LEVELS {
                levels[mean] = mean.isqrt() as u8;
                mean += 1;
            }
            levels
        };
        let level = LEVEL_OF[(self.mean as usize).min(LEVEL_OF.len() - 1)];
        let row = if self.after_run {
            0
        } else {
            1 + self.run_rates[front as usize] / 64
        };
        usize::from(row) * LEVELS + usize::from(level)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn zero_runs_shorten_as_in_the_paper() {
        // Their ranks are 2 1 0 0 0 3 0 7 0 0.
        let mut tokens = Vec::new();
        for_each_token(&[2, 0, 0, 0, 0, 3, 3, 7, 7, 7], 8, |token, _| {
            tokens.push(token)
        });
        assert_eq!(tokens, [2, 1, RUN + 3, 3, RUN + 1, 7, RUN + 2]);
    }

    #[test]
    fn the_buckets_cover_every_value_that_a_block_can_hold() {
        let mut next = 1;
        for bucket in 0..BUCKETS {
            let (least, plain_bits) = bucket_start(bucket);
            assert_eq!(least, next);
            next += 1 << plain_bits;
            assert_eq!([split(least), split(next - 1)], [(bucket, plain_bits); 2]);
        }
        assert!(next as usize > super::super::XML_GROWTH * super::super::BLOCK_LEN);
    }

    #[test]
    fn a_rank_outside_the_alphabet_and_a_run_past_the_end_are_refused() {
        let mut bytes = Vec::new();
        let mut writer = BitWriter::new(&mut bytes);
        write(&[4, 4, 4], 5, &mut writer);
        writer.finish();
        let read = |count, alphabet| read(&mut BitReader::new(&bytes), count, alphabet);
        assert_eq!(read(3, 5).unwrap(), [4, 4, 4]);
        assert!(read(3, 4).is_err() && read(2, 5).is_err());
    }
}
