//! Real sizes: each document is compressed alone as a raw record, and its round trip is checked.

use std::fmt;

use syllabary::{Codec, Effort, Method};

use crate::{Error, Result};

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

#[derive(Clone, Copy, Debug, Default)]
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

/// The real size of some documents under one codec: each is compressed alone, as a raw record, and
/// its round trip is checked.
///
/// ```
/// use syllabary::Dictionary;
/// use syllabary_trainer::Score;
///
/// let mut score = Score::new(Dictionary::empty().codec("deflate".parse()?)?);
/// score.add(["la ".repeat(100), "ha ".repeat(100)])?;
/// assert_eq!((score.documents(), score.bytes()), (2, 600));
/// assert!(score.compressed() < 60);
/// # Ok::<(), syllabary_trainer::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Score {
    pub(super) codec: Codec,
    pub(super) total: Tally,
    pub(super) by_class: [Tally; CLASSES.len()],
}

impl Score {
    /// A score of no documents. It works on [the codec's threads](Codec::with_threads).
    pub fn new(codec: Codec) -> Self {
        Self {
            codec,
            total: Tally::default(),
            by_class: Default::default(),
        }
    }

    /// Measures more documents, which are held in memory together. Empty ones are left out.
    ///
    /// # Errors
    ///
    /// [`Error::NotRestored`] if a round trip fails.
    pub fn add(&mut self, documents: impl IntoIterator<Item = impl AsRef<[u8]>>) -> Result<()> {
        let (mut texts, mut ends, mut longest) = (Vec::new(), vec![0], 0);
        for document in documents {
            texts.extend_from_slice(document.as_ref());
            ends.push(texts.len());
            longest = longest.max(document.as_ref().len());
        }
        ends.dedup();
        let (codec, method) = (&self.codec, self.codec.method());
        let (mut records, mut record_ends) = (Vec::new(), Vec::new());
        codec.compress_batch(&texts, &ends, &mut records, &mut record_ends)?;
        let (mut back, mut back_ends) = (Vec::new(), Vec::new());
        let result =
            codec.decompress_batch(&records, &record_ends, longest, &mut back, &mut back_ends);
        if result.is_err() || back != texts || back_ends != ends {
            return Err(Error::NotRestored { method });
        }
        for (text, record) in ends.windows(2).zip(record_ends.windows(2)) {
            let [bytes, compressed] = [text, record].map(|pair| pair[1] - pair[0]);
            let class = CLASSES.partition_point(|&(_, end)| end <= bytes);
            self.by_class[class].count(bytes, compressed);
            self.total.count(bytes, compressed);
        }
        Ok(())
    }

    /// The codec, with its method and its effort.
    pub fn codec(&self) -> &Codec {
        &self.codec
    }

    /// The method's name, with the effort unless that is quick: `"structured (thorough)"`.
    pub fn name(&self) -> String {
        self.setting().to_string()
    }

    /// The number of documents.
    pub fn documents(&self) -> u64 {
        self.total.documents
    }

    /// Their bytes.
    pub fn bytes(&self) -> u64 {
        self.total.bytes
    }

    /// The bytes of their records.
    pub fn compressed(&self) -> u64 {
        self.total.compressed
    }

    /// The bits of the records for each byte of the documents.
    pub fn bpc(&self) -> f64 {
        self.total.bpc()
    }

    pub(super) fn setting(&self) -> Setting {
        Setting {
            method: self.codec.method(),
            effort: self.codec.effort(),
        }
    }
}
