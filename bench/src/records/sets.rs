//! Reads sets of records. A row of `train.jsonl` or `test.jsonl` holds one record as its `text`.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};

use crate::corpus;

const TRAIN: &str = "train.jsonl";

pub struct Set {
    pub name: String,
    pub train: Vec<Vec<u8>>,
    pub measured: Vec<Vec<u8>>,
}

/// Each of `paths` that is a set, and the sets in each of the others.
pub fn folders(paths: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let is_set = |path: &PathBuf| path.join(TRAIN).exists();
    let mut folders = Vec::new();
    for path in paths {
        match is_set(path) {
            true => folders.push(path.clone()),
            false => folders.extend(corpus::files(path)?.into_iter().filter(is_set)),
        }
    }
    Ok(folders)
}

impl Set {
    /// With `held_out`, `test.jsonl` is not read. The last records stand in for it, and not a
    /// random part, which would hide how the data drifts.
    pub fn read(folder: &Path, held_out: bool) -> Result<Self> {
        let mut train = corpus::documents(&folder.join(TRAIN), None)?;
        let measured = match held_out {
            true => train.split_off(train.len() - train.len() / 5),
            false => corpus::documents(&folder.join("test.jsonl"), None)?,
        };
        ensure!(!measured.is_empty(), "there are no records to measure on");
        let name = folder.file_name().unwrap_or_default().display().to_string();
        Ok(Self {
            name,
            train,
            measured,
        })
    }

    /// The same records in MessagePack, or `None` if one is not JSON.
    pub fn as_messagepack(&self) -> Option<Self> {
        let twins = |all: &[Vec<u8>]| all.iter().map(|json| twin(json)).collect::<Option<_>>();
        Some(Self {
            name: self.name.clone(),
            train: twins(&self.train)?,
            measured: twins(&self.measured)?,
        })
    }
}

fn twin(json: &[u8]) -> Option<Vec<u8>> {
    let value: rmpv::Value = serde_json::from_slice(json).ok()?;
    let mut bytes = Vec::new();
    rmpv::encode::write_value(&mut bytes, &value).ok()?;
    Some(bytes)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_twin_keeps_the_order_of_its_keys() {
        let expected = b"\x82\xa1b\xcd\x01\x00\xa1a\x91\xc0";
        assert_eq!(twin(br#"{"b":256,"a":[null]}"#).unwrap(), expected);
        assert_eq!(twin(b"GET / HTTP/1.1"), None);
    }
}
