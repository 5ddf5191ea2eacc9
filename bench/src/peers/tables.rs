//! FSST and OnPair, which replace substrings with codes from a trained table.
//!
//! Their fastest calls write to uninitialised memory, and those are the ones that we time.
#![allow(unsafe_code)]

use std::mem::MaybeUninit;
use std::sync::Arc;

use anyhow::Result;
use onpair::{Config, Dictionary, MaxDictBits, Parser, Threshold, Token, WideDictionary, search};

use crate::column::{Column, Texts};
use crate::contestant::{Batches, Calls, Compressor, Contestant, Lane};
use crate::queries::{Scan, Test};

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

fn train_onpair(bits: u8, samples: &[&[u8]]) -> Result<Parser> {
    let config = Config {
        max_dict_bits: MaxDictBits::new(bits)?,
        threshold: Threshold::new(1.0)?,
        ..Config::default()
    };
    Ok(Parser::train_rows(samples, config))
}

/// Texts in OnPair's 16-bit codes, for its own search.
pub struct OnPairColumn {
    parser: Parser,
    codes: Vec<Token>,
    offsets: Vec<u64>,
}

impl OnPairColumn {
    pub fn new(samples: &[&[u8]], texts: &Column) -> Result<Self> {
        let (parser, mut codes, mut offsets) = (train_onpair(16, samples)?, Vec::new(), Vec::new());
        parser.parse_rows_into(
            &Vec::from_iter(texts.records())[..],
            &mut codes,
            &mut offsets,
        );
        Ok(Self {
            parser,
            codes,
            offsets,
        })
    }

    /// Prepares a search.
    pub fn scan(&self, test: Test, needle: &[u8]) -> Scan<'_> {
        let tokens = self.parser.dict.as_view();
        match test {
            Test::Equals => {
                let query = search::tokenize(needle, tokens);
                self.each(move |row| search::equals(row, &query))
            }
            Test::StartsWith => {
                let query = search::PrefixQuery::new(needle, tokens);
                self.each(move |row| search::starts_with(row, &query))
            }
            Test::Contains => {
                let table = search::ContainsTable::new(needle, tokens);
                self.each(move |row| search::contains(row, &table))
            }
        }
    }

    fn each(&self, matches: impl Fn(&[Token]) -> bool + 'static) -> Scan<'_> {
        let row = |pair: &[u64]| &self.codes[pair[0] as usize..pair[1] as usize];
        Box::new(move |out| {
            out.extend(self.offsets.windows(2).map(row).map(&matches));
            Ok(())
        })
    }
}

/// OnPair with at most `bits` bits to a code, trained on all of the samples.
pub fn onpair(name: &str, bits: u8, samples: &[&[u8]]) -> Result<Contestant> {
    let parser = train_onpair(bits, samples)?;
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
    fn record(&self, at: usize) -> &[Token] {
        &self.codes[self.offsets[at] as usize..self.offsets[at + 1] as usize]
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
        for row in texts.column.records_in(&texts.order) {
            parser.parse_rows_into(&[row][..], &mut self.row.0, &mut self.row.1);
            self.codes.extend_from_slice(&self.row.0);
            self.offsets.push(self.codes.len() as u64);
        }
        Ok(())
    }

    fn decompress(&mut self, order: &[u32], calls: Calls, out: &mut Column) -> Result<()> {
        let table = self.tables.1.as_view();
        out.data.reserve(self.text_len + onpair::DECODE_PADDING);
        let decode = |codes: &[Token], out: &mut Vec<u8>| {
            // SAFETY: `out` has just been given room for all the text and the padding, and OnPair
            // returns how many bytes it wrote.
            unsafe { append(out, |room| onpair::decode_into(codes, table, room)) };
            Ok(())
        };
        match calls {
            Calls::Single => out.extend(order.iter().map(|&at| self.record(at as usize)), decode),
            Calls::Batch => decode(&self.codes, &mut out.data),
        }
    }

    /// OnPair leaves the packing of narrow codes to its caller: count it as done, at no cost.
    fn compressed_bytes(&self) -> usize {
        let bits = usize::from(self.tables.0.dict.code_bits());
        let lens = self
            .offsets
            .windows(2)
            .map(|pair| (pair[1] - pair[0]) as usize);
        lens.map(|len| (len * bits).div_ceil(8)).sum()
    }
}
