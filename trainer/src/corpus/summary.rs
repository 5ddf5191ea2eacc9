//! A sample of bounded size that any amount of text streams into.
//!
//! Put every distinct document in the order of its hash: the sample is the longest start of that
//! list that fits. That rule names no order of arrival, so neither order nor sharding can matter.

use std::collections::BTreeMap;
use std::fmt;

use syllabary::coding::wire::{Fields, Put};
use xxhash_rust::xxh3::{Xxh3, xxh3_64, xxh3_128};

use super::{Document, MAX_DOCUMENT, head};
use crate::{Error, Result};

const MAGIC: [u8; 4] = *b"SYLS";
const VERSION: u8 = 1;
const CAPACITY: usize = 24 << 20;
/// Charged for each document on top of its bytes, so that millions of tiny ones are bounded too.
const OVERHEAD: usize = 24;

/// All that training needs of a set of documents, in at most 24 MiB of text.
///
/// A smaller set is kept whole, less its duplicates; of a larger one, a sample chosen by hash.
/// Summaries of the parts of a set [`merge`](Self::merge) into exactly the summary of the whole,
/// whatever the order of the documents and however they were divided.
///
/// ```
/// use syllabary_trainer::Summary;
///
/// let mut left: Summary = ["one", "two"].into_iter().collect();
/// let right: Summary = ["three"].into_iter().collect();
/// left.merge(Summary::from_bytes(&right.to_bytes())?);
/// assert_eq!(left, ["three", "two", "one"].into_iter().collect());
/// # Ok::<(), syllabary_trainer::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq)]
pub struct Summary {
    sample: BTreeMap<u128, Document>,
    /// The hash of the first document that did not fit. None at or above it may enter, even if
    /// there is room for it.
    ceiling: u128,
    weight: usize,
    capacity: usize,
    documents: u64,
    bytes: u64,
    shortened: u64,
}

impl Summary {
    /// A summary of no documents.
    pub fn new() -> Self {
        Self::with_capacity(CAPACITY)
    }

    fn with_capacity(capacity: usize) -> Self {
        Self {
            sample: BTreeMap::new(),
            ceiling: u128::MAX,
            weight: 0,
            capacity,
            documents: 0,
            bytes: 0,
            shortened: 0,
        }
    }

    /// Takes in one document. An empty one is ignored. Of one over 4 MiB the first 4 MiB are
    /// used, and training warns of it.
    pub fn add(&mut self, document: impl AsRef<[u8]>) {
        let whole = document.as_ref();
        if whole.is_empty() {
            return;
        }
        let text = head(whole, MAX_DOCUMENT);
        self.count(1, whole.len() as u64, (text.len() < whole.len()).into());
        self.offer(xxh3_128(text), || text.to_vec());
    }

    /// Takes in every document that `other` has taken in.
    pub fn merge(&mut self, other: Self) {
        self.count(other.documents, other.bytes, other.shortened);
        self.ceiling = self.ceiling.min(other.ceiling);
        self.trim();
        for (hash, text) in other.sample {
            self.offer(hash, || text);
        }
    }

    /// The number of documents taken in, duplicates included.
    pub fn documents(&self) -> u64 {
        self.documents
    }

    /// The bytes of all the documents taken in.
    pub fn bytes(&self) -> u64 {
        self.bytes
    }

    /// The summary as bytes, to send or to store. They hold the sampled text in the clear.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut out = Vec::with_capacity(self.weight + 64);
        out.extend(MAGIC);
        out.push(VERSION);
        out.extend(self.ceiling.to_le_bytes());
        let sampled = self.sample.len() as u64;
        for number in [self.documents, self.bytes, self.shortened, sampled] {
            out.put_varint(number);
        }
        self.sample().for_each(|text| out.put_blob(text));
        out.extend(xxh3_64(&out).to_le_bytes());
        out
    }

    /// Reads what [`to_bytes`](Self::to_bytes) wrote.
    ///
    /// # Errors
    ///
    /// [`Error::BadSummary`] if the bytes are something else, damaged, or from a later release.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let bad = |cause| Error::BadSummary { cause };
        match bytes.strip_prefix(&MAGIC) {
            Some([VERSION, ..]) => {}
            Some([2..=u8::MAX, ..]) => {
                return Err(bad("a later release wrote it; upgrade Syllabary"));
            }
            _ => return Err(bad("it does not start as one")),
        }
        (bytes.split_last_chunk())
            .filter(|(body, checksum)| xxh3_64(body).to_le_bytes() == **checksum)
            .and_then(|(body, _)| Self::parse(body.get(MAGIC.len() + 1..)?))
            .ok_or(bad("it is cut short or altered"))
    }

    fn parse(body: &[u8]) -> Option<Self> {
        let (mut fields, mut summary) = (Fields::new(body), Self::new());
        summary.ceiling = u128::from_le_bytes(fields.array().ok()?);
        let mut number = || fields.varint().ok();
        summary.count(number()?, number()?, number()?);
        let sampled = fields.count().ok()?;
        for _ in 0..sampled {
            let fits = |text: &&[u8]| (1..=MAX_DOCUMENT).contains(&text.len());
            let text = fields.blob().ok().filter(fits)?;
            summary.offer(xxh3_128(text), || text.to_vec());
        }
        (fields.finish().is_ok() && summary.sample.len() == sampled).then_some(summary)
    }

    /// The distinct documents that were kept, in the order of their hashes.
    #[doc(hidden)]
    pub fn sample(&self) -> impl ExactSizeIterator<Item = &[u8]> {
        self.sample.values().map(Vec::as_slice)
    }

    /// The bytes of the documents that were kept.
    #[doc(hidden)]
    pub fn sampled_bytes(&self) -> usize {
        self.weight - self.sample.len() * OVERHEAD
    }

    /// Whether every distinct document was kept.
    #[doc(hidden)]
    pub fn is_whole(&self) -> bool {
        self.ceiling == u128::MAX
    }

    /// The number of documents that were over the limit.
    pub(crate) fn shortened(&self) -> u64 {
        self.shortened
    }

    /// Names the sampled text.
    pub(crate) fn hash(&self) -> u128 {
        let mut hasher = Xxh3::new();
        for hash in self.sample.keys() {
            hasher.update(&hash.to_le_bytes());
        }
        hasher.digest128()
    }

    fn count(&mut self, documents: u64, bytes: u64, shortened: u64) {
        self.documents = self.documents.saturating_add(documents);
        self.bytes = self.bytes.saturating_add(bytes);
        self.shortened = self.shortened.saturating_add(shortened);
    }

    fn offer(&mut self, hash: u128, text: impl FnOnce() -> Document) {
        if hash < self.ceiling && !self.sample.contains_key(&hash) {
            let text = text();
            self.weight += text.len() + OVERHEAD;
            self.sample.insert(hash, text);
            self.trim();
        }
    }

    fn trim(&mut self) {
        while let Some(last) = self.sample.last_entry()
            && (self.weight > self.capacity || *last.key() >= self.ceiling)
        {
            self.ceiling = self.ceiling.min(*last.key());
            self.weight -= last.remove().len() + OVERHEAD;
        }
    }
}

impl Default for Summary {
    fn default() -> Self {
        Self::new()
    }
}

impl<T: AsRef<[u8]>> Extend<T> for Summary {
    fn extend<I: IntoIterator<Item = T>>(&mut self, documents: I) {
        documents.into_iter().for_each(|text| self.add(text));
    }
}

impl<T: AsRef<[u8]>> FromIterator<T> for Summary {
    fn from_iter<I: IntoIterator<Item = T>>(documents: I) -> Self {
        let mut summary = Self::new();
        summary.extend(documents);
        summary
    }
}

impl fmt::Debug for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (kept, documents) = (self.sample.len(), self.documents);
        write!(f, "Summary({kept} of {documents} documents)")
    }
}

#[cfg(test)]
mod tests {
    use rand::seq::SliceRandom;
    use rand::{RngExt, SeedableRng};

    use super::*;
    use crate::evolve::Rng;

    #[test]
    fn any_order_and_any_sharding_keep_the_longest_start_that_fits() {
        const ROOM: usize = 3000;
        for seed in 0..50 {
            let rng = &mut Rng::seed_from_u64(seed);
            let mut document = |_| vec![rng.random_range(0..3u8); rng.random_range(1..400u32) as _];
            let mut documents: Vec<Document> = (0..200).map(&mut document).collect();

            let mut expected = documents.clone();
            expected.sort_by_key(|text| xxh3_128(text));
            expected.dedup();
            while expected.iter().map(|t| t.len() + OVERHEAD).sum::<usize>() > ROOM {
                expected.pop();
            }

            let mut whole = Summary::with_capacity(ROOM);
            whole.extend(&documents);
            assert!(whole.sample().eq(&expected));

            documents.shuffle(rng);
            let mut merged = Summary::with_capacity(ROOM);
            for shard in documents.chunks(1 + seed as usize * 2) {
                let mut part = Summary::with_capacity(ROOM);
                part.extend(shard);
                merged.merge(part);
            }
            assert_eq!(merged.to_bytes(), whole.to_bytes());
            assert_eq!(merged.documents(), 200);
        }
    }

    #[test]
    fn a_summary_of_version_1_opens() {
        let stored = [
            &b"SYLS\x01"[..],
            &[0xff; 16],
            b"\x03\x09\x00\x02\x03one\x03two",
            b"\xf0\xb6\x57\xa0\xc8\x3a\x1d\xb3",
        ];
        let summary = Summary::from_bytes(&stored.concat()).unwrap();
        assert_eq!(summary, ["one", "two", "one"].into_iter().collect());
    }

    #[test]
    fn a_cut_or_altered_summary_is_refused() {
        let summary: Summary = ["one", "two", "", "one"].into_iter().collect();
        let bytes = summary.to_bytes();
        assert_eq!(Summary::from_bytes(&bytes).unwrap(), summary);
        assert_eq!((summary.documents(), summary.bytes()), (3, 9));
        for at in 0..bytes.len() {
            assert!(Summary::from_bytes(&bytes[..at]).is_err());
            let mut altered = bytes.clone();
            altered[at] ^= 4;
            assert!(Summary::from_bytes(&altered).is_err());
        }
    }

    #[test]
    fn an_overlong_document_stays_one_document_of_whole_characters() {
        let summary: Summary = ["€".repeat(2 << 20)].into_iter().collect();
        let lengths: Vec<_> = summary.sample().map(<[u8]>::len).collect();
        assert_eq!(lengths, [MAX_DOCUMENT / 3 * 3]);
        assert_eq!(summary.shortened(), 1);
    }
}
