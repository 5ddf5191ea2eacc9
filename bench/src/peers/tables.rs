//! FSST and OnPair, which replace substrings with codes from a trained table.
//!
//! Their fastest calls write to uninitialised memory, and those are the ones that we time.
#![allow(unsafe_code)]

use std::mem::MaybeUninit;
use std::sync::Arc;

use anyhow::Result;
use onpair::{Config, Dictionary, MaxDictBits, Parser, Threshold, Token, WideDictionary};

use crate::column::{Column, Texts};
use crate::contestant::{Batches, Calls, Compressor, Contestant, Lane};

/// Appends the bytes that `write` puts in the spare room of `out`.
///
/// # Safety
///
/// `write` must initialise as many leading bytes as it returns.
#[inline]
unsafe fn append(out: &mut Vec<u8>, write: impl FnOnce(&mut [MaybeUninit<u8>]) -> usize) {
    let written = write(out.spare_capacity_mut());
    // SAFETY: those bytes lie within the capacity, and the caller vouches that they are written.
    unsafe { out.set_len(out.len() + written) }
}

/// FSST learns from a draw of 16 kB, which is worth a percent or two: it gets the best of several.
pub fn fsst(name: &str, samples: &[&[u8]]) -> Contestant {
    const DRAWS: usize = 16;
    let draw = |number: usize| {
        let mut samples = samples.to_vec();
        let shift = samples.len() * number / DRAWS;
        samples.rotate_left(shift);
        fsst::Compressor::train(&samples)
    };
    let size = |table: &fsst::Compressor| -> usize {
        let judges = samples.iter().step_by(1 + samples.len() / 1000);
        judges.map(|text| table.compress(text).len()).sum()
    };
    let table = (0..DRAWS).map(draw).min_by_key(size).expect("one draw");
    Contestant {
        batches: Batches::Bulk,
        dictionary_bytes: 9 * table.n_symbols(),
        ..Contestant::plain(name, move || Ok(Fsst(table.clone())))
    }
}

struct Fsst(fsst::Compressor);

impl Compressor for Fsst {
    fn compress(&mut self, text: &[u8], out: &mut Vec<u8>) -> Result<()> {
        out.reserve(2 * text.len());
        // SAFETY: FSST writes at most two bytes for one, and returns how many it wrote.
        unsafe { append(out, |room| self.0.compress_into(text, room)) };
        Ok(())
    }

    fn decompress(&mut self, packed: &[u8], out: &mut Vec<u8>) -> Result<()> {
        let table = self.0.decompressor();
        // SAFETY: FSST checks the room, and returns how many bytes it wrote.
        unsafe { append(out, |room| table.decompress_into(packed, room)) };
        Ok(())
    }

    fn compress_batch(&mut self, texts: &Texts, out: &mut Column) -> Result<()> {
        const LANES: usize = fsst::Compressor::DEFAULT_BULK_LANES;
        (self.0).compress_bulk_into::<LANES>(&texts.rows, &mut out.data, &mut out.offsets);
        Ok(())
    }

    fn decompress_batch(&mut self, packed: &Column, out: &mut Column) -> Result<()> {
        self.decompress(&packed.data, &mut out.data)
    }
}

/// OnPair with at most `bits` bits to a code, trained on all of the samples.
pub fn onpair(name: &str, bits: u8, samples: &[&[u8]]) -> Result<Contestant> {
    let config = Config {
        max_dict_bits: MaxDictBits::new(bits)?,
        threshold: Threshold::new(1.0)?,
        ..Config::default()
    };
    let parser = Parser::train_rows(samples, config);
    let dictionary_bytes = parser.dict.logical_len() + parser.dict.num_tokens();
    let wide = parser.dict.to_wide();
    let tables = Arc::new((parser, wide));
    Ok(Contestant {
        name: name.into(),
        ours: false,
        batches: Batches::Bulk,
        dictionary_bytes,
        new_lane: Box::new(move |_| {
            Ok(Box::new(OnPair {
                tables: tables.clone(),
                codes: Vec::new(),
                offsets: Vec::new(),
                text_len: 0,
                row: (Vec::new(), Vec::new()),
            }))
        }),
    })
}

struct OnPair {
    tables: Arc<(Parser, WideDictionary)>,
    codes: Vec<Token>,
    offsets: Vec<u64>,
    /// The length of the text that the codes stand for.
    text_len: usize,
    /// The codes and offsets of a single call, which always starts its buffers afresh.
    row: (Vec<Token>, Vec<u64>),
}

impl OnPair {
    fn records(&self) -> impl Iterator<Item = &[Token]> {
        (self.offsets.windows(2)).map(|pair| &self.codes[pair[0] as usize..pair[1] as usize])
    }
}

impl Lane for OnPair {
    fn compress(&mut self, texts: &Texts, calls: Calls) -> Result<()> {
        let (parser, rows) = (&self.tables.0, &texts.rows[..]);
        self.text_len = texts.column.data.len();
        if calls == Calls::Batch {
            parser.parse_rows_into(rows, &mut self.codes, &mut self.offsets);
            return Ok(());
        }
        self.codes.clear();
        self.offsets.clear();
        self.offsets.push(0);
        for row in rows.chunks(1) {
            parser.parse_rows_into(row, &mut self.row.0, &mut self.row.1);
            self.codes.extend_from_slice(&self.row.0);
            self.offsets.push(self.codes.len() as u64);
        }
        Ok(())
    }

    fn decompress(&mut self, calls: Calls, out: &mut Column) -> Result<()> {
        let table = self.tables.1.as_view();
        out.data.reserve(self.text_len + onpair::DECODE_PADDING);
        let decode = |codes: &[Token], out: &mut Vec<u8>| {
            // SAFETY: `out` has just been given room for all the text and the padding, and OnPair
            // returns how many bytes it wrote.
            unsafe { append(out, |room| onpair::decode_into(codes, table, room)) };
            Ok(())
        };
        match calls {
            Calls::Single => out.extend(self.records(), decode),
            Calls::Batch => decode(&self.codes, &mut out.data),
        }
    }

    /// OnPair leaves the packing of narrow codes to its caller: count it as done, at no cost.
    fn compressed_bytes(&self) -> usize {
        let bits = usize::from(self.tables.0.dict.code_bits());
        (self.records().map(|codes| (codes.len() * bits).div_ceil(8))).sum()
    }
}
