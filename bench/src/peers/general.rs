//! The peers that learn from the text in front of them.
//!
//! Where a crate cannot reuse its context, the context is sized to the record: clearing the
//! tables meant for a large file would take far longer than a short record does.

use std::io::{Read, Write};

use anyhow::{Result, ensure};
use brotli::enc::BrotliEncoderParams;
use lz4_flex::block::{self, CompressTable};
use lzma_rust2::{Lzma2Options, Lzma2Reader, Lzma2Writer};
use ppmd_rust::{Ppmd7Decoder, Ppmd7Encoder};
use syllabary_core::coding::wire::{Fields, Put};
use zlib_rs::{DeflateFlush, InflateFlush, Status};

use crate::column::{Column, Texts};
use crate::contestant::{Batches, Compressor, Contestant};

pub struct Brotli;

impl Compressor for Brotli {
    fn compress(&mut self, mut text: &[u8], out: &mut Vec<u8>) -> Result<()> {
        // A window of 16 bits has the shortest header.
        let window = (text.len() + 16).next_power_of_two().ilog2().clamp(16, 24);
        let parameters = BrotliEncoderParams {
            quality: 11,
            lgwin: window as i32,
            size_hint: text.len(),
            ..Default::default()
        };
        brotli::BrotliCompress(&mut text, out, &parameters)?;
        Ok(())
    }

    fn decompress(&mut self, mut packed: &[u8], out: &mut Vec<u8>) -> Result<()> {
        Ok(brotli::BrotliDecompress(&mut packed, out)?)
    }
}

/// From zlib-rs, whose very short records are smaller than those of flate2's default coder.
pub struct Deflate {
    deflate: zlib_rs::Deflate,
    inflate: zlib_rs::Inflate,
    room: Vec<u8>,
}

impl Deflate {
    pub fn new() -> Self {
        Self {
            deflate: zlib_rs::Deflate::new(9, false, 15),
            inflate: zlib_rs::Inflate::new(false, 15),
            room: Vec::new(),
        }
    }
}

/// Makes `room` large enough for `text`, compressed or not.
fn fit(room: &mut Vec<u8>, text: &[u8]) {
    room.resize(room.len().max(2 * text.len() + 300), 0);
}

impl Compressor for Deflate {
    fn compress(&mut self, text: &[u8], out: &mut Vec<u8>) -> Result<()> {
        fit(&mut self.room, text);
        self.deflate.reset();
        let status = (self.deflate).compress(text, &mut self.room, DeflateFlush::Finish);
        ensure!(status == Ok(Status::StreamEnd), "{status:?}");
        out.extend_from_slice(&self.room[..self.deflate.total_out() as usize]);
        Ok(())
    }

    fn decompress(&mut self, packed: &[u8], out: &mut Vec<u8>) -> Result<()> {
        self.inflate.reset(false);
        let status = (self.inflate).decompress(packed, &mut self.room, InflateFlush::Finish);
        ensure!(status == Ok(Status::StreamEnd), "{status:?}");
        out.extend_from_slice(&self.room[..self.inflate.total_out() as usize]);
        Ok(())
    }
}

pub struct Lz4 {
    table: CompressTable,
    room: Vec<u8>,
}

impl Lz4 {
    pub fn new() -> Self {
        let (table, room) = (CompressTable::small(), Vec::new());
        Self { table, room }
    }
}

impl Compressor for Lz4 {
    fn compress(&mut self, text: &[u8], out: &mut Vec<u8>) -> Result<()> {
        fit(&mut self.room, text);
        let len = block::compress_into_with_table(text, &mut self.room, &mut self.table)?;
        out.extend_from_slice(&self.room[..len]);
        Ok(())
    }

    fn decompress(&mut self, packed: &[u8], out: &mut Vec<u8>) -> Result<()> {
        let len = block::decompress_into(packed, &mut self.room)?;
        out.extend_from_slice(&self.room[..len]);
        Ok(())
    }
}

pub struct Bzip2;

impl Compressor for Bzip2 {
    fn compress(&mut self, text: &[u8], out: &mut Vec<u8>) -> Result<()> {
        // The level only sets the block size: any that holds the text does as well as 9.
        let level = (2 * text.len()).div_ceil(100_000).clamp(1, 9);
        let mut encoder = bzip2::Compress::new(bzip2::Compression::new(level as u32), 0);
        out.reserve(2 * text.len() + 600);
        let status = encoder.compress_vec(text, out, bzip2::Action::Finish)?;
        ensure!(status == bzip2::Status::StreamEnd, "it ran out of room");
        Ok(())
    }

    fn decompress(&mut self, packed: &[u8], out: &mut Vec<u8>) -> Result<()> {
        bzip2::Decompress::new(false).decompress_vec(packed, out)?;
        Ok(())
    }
}

#[derive(Default)]
pub struct Xz {
    /// The largest window so far, which suits the decoder of every record.
    window: u32,
}

impl Compressor for Xz {
    fn compress(&mut self, text: &[u8], out: &mut Vec<u8>) -> Result<()> {
        let mut options = Lzma2Options::with_preset(9);
        let window = &mut options.lzma_options.dict_size;
        *window = text.len().clamp(4096, *window as usize) as u32;
        self.window = self.window.max(*window);
        let mut writer = Lzma2Writer::new(out, options);
        writer.write_all(text)?;
        writer.finish()?;
        Ok(())
    }

    fn decompress(&mut self, packed: &[u8], out: &mut Vec<u8>) -> Result<()> {
        Lzma2Reader::new(packed, self.window, None).read_to_end(out)?;
        Ok(())
    }
}

/// PPMd's model must be the same size on both sides, so a record starts with its length.
pub struct Ppmd;

impl Ppmd {
    const ORDER: u32 = 8;

    fn memory(len: usize) -> u32 {
        (128 * len).clamp(16 << 10, 256 << 20) as u32
    }
}

impl Compressor for Ppmd {
    fn compress(&mut self, text: &[u8], out: &mut Vec<u8>) -> Result<()> {
        out.put_varint(text.len() as u64);
        let start = out.len();
        let mut encoder = Ppmd7Encoder::new(&mut *out, Self::ORDER, Self::memory(text.len()))?;
        encoder.write_all(text)?;
        encoder.finish(false)?;
        // Its range coder always starts with a zero.
        out.remove(start);
        Ok(())
    }

    fn decompress(&mut self, packed: &[u8], out: &mut Vec<u8>) -> Result<()> {
        let mut fields = Fields::new(packed);
        let (start, len) = (out.len(), fields.varint()? as usize);
        let coded = [0].chain(fields.rest());
        out.resize(start + len, 0);
        Ppmd7Decoder::new(coded, Self::ORDER, Self::memory(len))?.read_exact(&mut out[start..])?;
        Ok(())
    }
}

pub fn memcpy(name: &str) -> Contestant {
    Contestant {
        batches: Batches::Bulk,
        ..Contestant::plain(name, || Ok(Memcpy))
    }
}

struct Memcpy;

impl Compressor for Memcpy {
    fn compress(&mut self, text: &[u8], out: &mut Vec<u8>) -> Result<()> {
        out.extend_from_slice(text);
        Ok(())
    }

    fn decompress(&mut self, packed: &[u8], out: &mut Vec<u8>) -> Result<()> {
        self.compress(packed, out)
    }

    fn compress_batch(&mut self, texts: &Texts, out: &mut Column) -> Result<()> {
        self.decompress_batch(texts.column, out)
    }

    fn decompress_batch(&mut self, packed: &Column, out: &mut Column) -> Result<()> {
        out.offsets.clone_from(&packed.offsets);
        self.compress(&packed.data, &mut out.data)
    }
}
