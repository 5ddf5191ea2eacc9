//! Reads a corpus folder: `train/*.jsonl` to learn from, and `dev/CLASS.jsonl` to measure on.
#![allow(dead_code)]

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use syllabary::Codec;

/// The size classes, smallest first.
pub const CLASSES: [&str; 6] = [
    "20b-100b",
    "100b-1kb",
    "1kb-10kb",
    "10kb-50kb",
    "50kb-200kb",
    "200kb-2mb",
];

/// The files of a folder, in the order of their names.
pub fn files(folder: &Path) -> Result<Vec<PathBuf>> {
    let entries = fs::read_dir(folder).with_context(|| folder.display().to_string())?;
    let mut paths = (entries.map(|entry| Ok(entry?.path()))).collect::<Result<Vec<_>>>()?;
    paths.sort();
    Ok(paths)
}

/// The documents of one JSON Lines file; with a `genre`, only those of that genre.
pub fn documents(path: &Path, genre: Option<&str>) -> Result<Vec<Vec<u8>>> {
    let name = || path.display().to_string();
    let mut documents = Vec::new();
    for line in fs::read_to_string(path).with_context(name)?.lines() {
        let row: serde_json::Value = serde_json::from_str(line).with_context(name)?;
        if genre.is_none_or(|genre| row["genre"] == genre) {
            documents.push(row["text"].as_str().with_context(name)?.into());
        }
    }
    Ok(documents)
}

/// The documents of every file in a folder.
pub fn all_in(folder: &Path) -> Result<Vec<Vec<u8>>> {
    let read = |path: &PathBuf| documents(path, None);
    let files = files(folder)?;
    Ok(files.iter().map(read).collect::<Result<Vec<_>>>()?.concat())
}

/// All of a language's training documents.
pub fn train(language: &Path) -> Result<Vec<Vec<u8>>> {
    all_in(&language.join("train"))
}

/// Short texts from sources that the language's `train/` lacks.
pub fn other_source(language: &Path) -> Result<Vec<Vec<u8>>> {
    let modern = language.join("dev-modern/100b-1kb.jsonl");
    match modern.exists() {
        true => documents(&modern, None),
        false => documents(&language.join("other-source.jsonl"), None),
    }
}

/// One size class of a language's measuring documents.
pub fn dev(language: &Path, class: &str, genre: Option<&str>) -> Result<Vec<Vec<u8>>> {
    documents(&language.join(format!("dev/{class}.jsonl")), genre)
}

/// Bits per byte with each document as a raw record, after a checked round trip.
pub fn bpc(codec: &Codec, documents: &[Vec<u8>]) -> Result<f64> {
    let mut packed_bytes = 0;
    for text in documents {
        let packed = codec.compress(text);
        let restored = codec.decompress(&packed, text.len())?;
        ensure!(restored == *text, "{} lost data", codec.method());
        packed_bytes += packed.len();
    }
    Ok(8.0 * packed_bytes as f64 / documents.iter().map(Vec::len).sum::<usize>() as f64)
}
