//! A set of records too large for a branch predictor or a core's own caches, none of which occurs
//! twice.
//!
//! It takes all of a language's text, the training text too. So its sizes mean nothing, and its
//! speeds compare only among compressors that are all trained.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::corpus;

const MIN_BYTES: usize = 20_000_000;
const MIN_LEN: usize = 100;
/// The records average 450 bytes, as those of the class 100b-1kb do.
const MAX_LEN: usize = 800;

#[derive(clap::Args)]
pub struct Distinct {
    /// Measure on 20 MB or more of distinct records, in random order. They are cut from train/,
    /// dev/ and these text files
    #[arg(long, value_name = "FILE", num_args = 0..)]
    distinct: Option<Vec<PathBuf>>,
}

impl Distinct {
    /// The records, if they were asked for.
    pub fn records(&self, language: &Path) -> Result<Option<Vec<Vec<u8>>>> {
        let Some(files) = &self.distinct else {
            return Ok(None);
        };
        let mut documents = corpus::train(language)?;
        documents.extend(corpus::all_in(&language.join("dev"))?);
        for file in files {
            documents.push(fs::read(file).with_context(|| file.display().to_string())?);
        }
        let records = cut(&documents);
        let bytes: usize = records.iter().map(Vec::len).sum();
        ensure!(
            bytes >= MIN_BYTES,
            "that is {bytes} bytes of distinct records; give more files"
        );
        Ok(Some(records))
    }
}

/// Pieces that do not overlap, each from just after a space, shuffled.
fn cut(documents: &[Vec<u8>]) -> Vec<Vec<u8>> {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let (mut records, mut seen) = (Vec::new(), HashSet::new());
    for document in documents {
        let mut rest = &document[..];
        while rest.len() >= MIN_LEN {
            let least = rng.random_range(MIN_LEN..MAX_LEN).min(rest.len());
            let word = rest[least..].iter().take(30).position(|&byte| byte == b' ');
            let record;
            (record, rest) = rest.split_at(least + word.map_or(0, |at| at + 1));
            if seen.insert(record) {
                records.push(record.to_vec());
            }
        }
    }
    records.shuffle(&mut rng);
    records
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_text_that_comes_twice_gives_one_record() {
        let [one, other] = [b'a', b'b'].map(|byte| vec![byte; MIN_LEN]);
        let mut records = cut(&[one.clone(), other.clone(), one.clone(), b"short".into()]);
        records.sort();
        assert_eq!(records, [one, other]);
    }
}
