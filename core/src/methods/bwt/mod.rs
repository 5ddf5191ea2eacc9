//! The `bwt` back end: the Burrows-Wheeler transform, move-to-front, run-length coding and adaptive
//! binary arithmetic coding.
//!
//! A record is the text's length as a varint, then one arithmetic-coded stream. For each block, the
//! stream holds the starting row of each lane (see [`transform`]), the first byte, and then the
//! runs.

mod runs;

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::Coder;
use crate::blocksort::transform::{self, Sorted};
use crate::coding::binary_arithmetic::{BitCoder, Decoder, Encoder};
use crate::coding::wire::{Fields, Put};
use crate::{Error, Result};
use runs::Model;

/// The bytes in every block but the last.
const BLOCK_LEN: usize = 8 << 20;

/// The method. It has no model.
pub fn coder() -> Box<dyn Coder> {
    Box::new(Bwt {
        block_len: BLOCK_LEN,
    })
}

struct Bwt {
    block_len: usize,
}

impl Coder for Bwt {
    fn encode(&self, text: &[u8], out: &mut Vec<u8>) {
        out.put_varint(text.len() as u64);
        let mut encoder = Encoder::new(out);
        for block in text.chunks(self.block_len) {
            encode_block(&mut encoder, &transform::forward(block, 256));
        }
        encoder.finish();
    }

    fn decode(&self, packed: &[u8], max_len: usize, out: &mut Vec<u8>) -> Result<()> {
        let mut fields = Fields::new(packed);
        let len = usize::try_from(fields.varint()?).ok();
        let len = (len.filter(|&len| len <= max_len)).ok_or(Error::TooLong { max_len })?;
        let mut decoder = Decoder::new(fields.rest());
        for start in (0..len).step_by(self.block_len) {
            let sorted = decode_block(&mut decoder, self.block_len.min(len - start))?;
            transform::inverse(&sorted, 256, out)?;
        }
        decoder.finish()
    }
}

fn encode_block(encoder: &mut Encoder, Sorted { symbols, rows }: &Sorted<u8>) {
    for &row in rows {
        encoder.code_plain(row, transform::row_bits(symbols.len()));
    }
    encoder.code_plain(symbols[0].into(), 8);
    let mut model = Model::new(symbols[0]);
    let mut rest = &symbols[..];
    loop {
        let len = run_len(rest);
        model.code_len(encoder, len);
        rest = &rest[len..];
        let Some(&byte) = rest.first() else { break };
        model.code_byte(encoder, byte);
    }
}

/// How often the first of `bytes` repeats. Comparing eight at once spares a branch for each.
#[inline]
fn run_len(bytes: &[u8]) -> usize {
    let mut len = 0;
    while let Some(&word) = bytes[len..].first_chunk() {
        let differing = u64::from_le_bytes(word) ^ u64::from_le_bytes([bytes[0]; 8]);
        if differing != 0 {
            return len + differing.trailing_zeros() as usize / 8;
        }
        len += 8;
    }
    len + bytes[len..]
        .iter()
        .take_while(|&&byte| byte == bytes[0])
        .count()
}

fn decode_block(decoder: &mut Decoder, len: usize) -> Result<Sorted<u8>> {
    const SHORT_RUN: usize = 16;
    let row = |_| decoder.code_plain(0, transform::row_bits(len));
    let rows = (0..transform::lanes(len)).map(row).collect();
    // Not allocated up front, since `len` is untrusted.
    let mut symbols = Vec::new();
    let mut byte = decoder.code_plain(0, 8) as u8;
    let mut model = Model::new(byte);
    loop {
        let end = symbols.len() + model.code_len(decoder, 0);
        decoder.check()?;
        if end > len {
            return Err(Error::damaged("a run passes the end of its block"));
        }
        // Most runs are short, and a copy of fixed length does not branch.
        symbols.extend_from_slice(&[byte; SHORT_RUN]);
        symbols.resize(end, byte);
        if end == len {
            return Ok(Sorted { symbols, rows });
        }
        byte = model.code_byte(decoder, 0);
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    const SMALL_BLOCKS: Bwt = Bwt { block_len: 700 };

    fn encode(bwt: &Bwt, text: &[u8]) -> Vec<u8> {
        let mut packed = Vec::new();
        bwt.encode(text, &mut packed);
        packed
    }

    fn decode(bwt: &Bwt, packed: &[u8], max_len: usize) -> Result<Vec<u8>> {
        let mut text = Vec::new();
        bwt.decode(packed, max_len, &mut text).map(|()| text)
    }

    #[test]
    fn near_ranks_far_ranks_and_runs_come_back_across_blocks() {
        let mut rng = ChaCha8Rng::seed_from_u64(1);
        for len in [1, 2, 9, 699, 700, 701, 5000] {
            for highest in [0, 1, 12, 13, 40, 255] {
                let text: Vec<u8> = (0..len).map(|_| !rng.random_range(0..=highest)).collect();
                let packed = encode(&SMALL_BLOCKS, &text);
                assert_eq!(decode(&SMALL_BLOCKS, &packed, len).unwrap(), text);
                let refused = decode(&SMALL_BLOCKS, &packed, len - 1);
                assert!(matches!(refused, Err(Error::TooLong { .. })));
            }
        }
    }

    #[test]
    fn a_whole_block_of_one_byte_is_one_run() {
        let (bwt, text) = (
            Bwt {
                block_len: BLOCK_LEN,
            },
            vec![0; BLOCK_LEN + 1],
        );
        let packed = encode(&bwt, &text);
        assert!(packed.len() < 70);
        assert!(decode(&bwt, &packed, text.len()).unwrap() == text);
    }

    #[test]
    fn a_record_that_is_cut_padded_or_overstated_is_refused() {
        let text = b"She sells sea shells, and the shells she sells are sea shells. ".repeat(3);
        let packed = encode(&SMALL_BLOCKS, &text);
        assert!(decode(&SMALL_BLOCKS, &packed[..packed.len() / 2], 999).is_err());
        assert!(decode(&SMALL_BLOCKS, &[&packed[..], &[0]].concat(), 999).is_err());
        let mut overstated = Vec::new();
        overstated.put_varint(u32::MAX.into());
        overstated.extend([0x55; 40]);
        assert!(decode(&SMALL_BLOCKS, &overstated, usize::MAX).is_err());
    }
}
