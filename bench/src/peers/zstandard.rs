//! zstd with a trained dictionary. It writes no magic, dictionary ID, content size or checksum.

use std::fs;
use std::io::Cursor;
use std::path::Path;

use anyhow::{Context, Result};
use xxhash_rust::xxh3::xxh3_64;
use zstd::bulk;
use zstd::dict::EncoderDictionary;
use zstd::zstd_safe::{CParameter, DParameter, FrameFormat};

use crate::contestant::{Compressor, Contestant};

pub fn prepare(
    name: &str,
    level: i32,
    size: usize,
    samples: &[&[u8]],
    cache: Option<&Path>,
) -> Result<Contestant> {
    let dictionary = dictionary(size, samples, cache)?;
    Ok(Contestant {
        dictionary_bytes: dictionary.len(),
        ..Contestant::plain(name, compressors(level, dictionary)?)
    })
}

pub fn dictionary(size: usize, samples: &[&[u8]], cache: Option<&Path>) -> Result<Vec<u8>> {
    // zstd keeps the last quarter of its samples to test on, which must be like the rest.
    let mut samples = samples.to_vec();
    samples.sort_by_cached_key(|sample| xxh3_64(sample));
    match cache {
        Some(folder) => cached(folder, &samples, size),
        None => train(&samples, size),
    }
}

/// Makes compressors that share one prepared dictionary.
pub fn compressors(level: i32, dictionary: Vec<u8>) -> Result<impl Fn() -> Result<Zstd>> {
    let prepared = EncoderDictionary::try_copy(&dictionary, level)?;
    Ok(move || {
        let mut compressor = bulk::Compressor::with_prepared_dictionary(&prepared)?;
        compressor.set_parameter(CParameter::Format(FrameFormat::Magicless))?;
        compressor.set_parameter(CParameter::DictIdFlag(false))?;
        compressor.set_parameter(CParameter::ContentSizeFlag(false))?;
        let mut decompressor = bulk::Decompressor::with_dictionary(&dictionary)?;
        decompressor.set_parameter(DParameter::Format(FrameFormat::Magicless))?;
        Ok(Zstd(compressor, decompressor))
    })
}

fn train(samples: &[&[u8]], size: usize) -> Result<Vec<u8>> {
    zstd::dict::from_samples(samples, size).context("zstd cannot train on this text")
}

fn cached(folder: &Path, samples: &[&[u8]], size: usize) -> Result<Vec<u8>> {
    let hashes = samples.iter().flat_map(|text| xxh3_64(text).to_le_bytes());
    let text = xxh3_64(&hashes.collect::<Vec<_>>());
    let version = zstd::zstd_safe::version_number();
    let path = folder.join(format!("zstd-{version}-{size}-{text:016x}"));
    if let Ok(dictionary) = fs::read(&path) {
        return Ok(dictionary);
    }
    let dictionary = train(samples, size)?;
    // Another run may be reading the folder.
    let draft = path.with_extension(std::process::id().to_string());
    fs::create_dir_all(folder)
        .and_then(|()| fs::write(&draft, &dictionary))
        .and_then(|()| fs::rename(&draft, &path))
        .with_context(|| folder.display().to_string())?;
    Ok(dictionary)
}

pub struct Zstd(bulk::Compressor<'static>, bulk::Decompressor<'static>);

fn at_end(out: &mut Vec<u8>) -> Cursor<&mut Vec<u8>> {
    let end = out.len() as u64;
    let mut cursor = Cursor::new(out);
    cursor.set_position(end);
    cursor
}

impl Compressor for Zstd {
    fn compress(&mut self, text: &[u8], out: &mut Vec<u8>) -> Result<()> {
        out.reserve(zstd::zstd_safe::compress_bound(text.len()));
        self.0.compress_to_buffer(text, &mut at_end(out))?;
        Ok(())
    }

    fn decompress(&mut self, packed: &[u8], out: &mut Vec<u8>) -> Result<()> {
        self.1.decompress_to_buffer(packed, &mut at_end(out))?;
        Ok(())
    }
}
