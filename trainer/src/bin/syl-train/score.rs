//! Real sizes: each document is compressed alone as a raw record, and its round trip is checked.

use std::fmt;

use anyhow::{Result, ensure};
use rayon::prelude::*;
use syllabary::{Codec, Effort, Method};
use syllabary_trainer::corpus::Document;

/// The classes of document size: each one's name, and the length that it stays below.
pub const CLASSES: [(&str, usize); 7] = [
    ("< 30 B", 30),
    ("30-100 B", 100),
    ("100-300 B", 300),
    ("0.3-1 kB", 1000),
    ("1-10 kB", 10_000),
    ("10-100 kB", 100_000),
    ("> 100 kB", usize::MAX),
];

#[derive(Clone, Copy, Default)]
pub struct Tally {
    pub documents: u64,
    pub bytes: u64,
    pub compressed: u64,
}

impl Tally {
    /// Bits per input byte.
    pub fn bpc(self) -> f64 {
        8.0 * self.compressed as f64 / self.bytes.max(1) as f64
    }

    fn count(&mut self, bytes: usize, compressed: usize) {
        self.documents += 1;
        self.bytes += bytes as u64;
        self.compressed += compressed as u64;
    }
}

/// A method at an effort: what a row of a table is for.
#[derive(Clone, Copy, PartialEq)]
pub struct Setting {
    pub method: Method,
    pub effort: Effort,
}

impl fmt::Display for Setting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.effort {
            Effort::Quick => write!(f, "{}", self.method),
            effort => write!(f, "{} ({effort})", self.method),
        }
    }
}

/// How one codec has done.
#[derive(Clone)]
pub struct Score {
    pub codec: Codec,
    pub total: Tally,
    pub by_class: [Tally; CLASSES.len()],
}

impl Score {
    pub fn new(codec: Codec) -> Self {
        Self {
            codec,
            total: Tally::default(),
            by_class: Default::default(),
        }
    }

    pub fn of(codec: Codec, documents: &[Document]) -> Result<Self> {
        let mut score = Self::new(codec);
        score.add(documents)?;
        Ok(score)
    }

    pub fn setting(&self) -> Setting {
        Setting {
            method: self.codec.method(),
            effort: self.codec.effort(),
        }
    }

    pub fn add(&mut self, documents: &[Document]) -> Result<()> {
        let codec = &self.codec;
        let checked_len = |text: &Document| {
            let packed = codec.compress(text);
            let restored = codec.decompress(&packed, text.len());
            let (method, intact) = (codec.method(), restored.is_ok_and(|back| back == *text));
            ensure!(
                intact,
                "{method} did not restore a document; please report this bug"
            );
            Ok(packed.len())
        };
        let lengths: Vec<_> = documents
            .par_iter()
            .map(checked_len)
            .collect::<Result<_>>()?;
        for (text, compressed) in documents.iter().zip(lengths) {
            let class = CLASSES.partition_point(|&(_, end)| end <= text.len());
            self.by_class[class].count(text.len(), compressed);
            self.total.count(text.len(), compressed);
        }
        Ok(())
    }
}
