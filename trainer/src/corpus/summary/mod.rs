//! A mergeable sample of bounded size, for any amount of text: bottom-k sampling by hash.
//!
//! Sort the distinct documents by their hashes: the sample is the longest prefix of that list that
//! fits. So it does not depend on the order of the documents, or on how they are sharded. A
//! document in the sample of a whole set is in the sample of every part that has it, so its count
//! is exact too.

mod stored;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::fmt;

use xxhash_rust::xxh3::{Xxh3, xxh3_128};

use super::{Document, MAX_DOCUMENT, head};

pub(super) const CAPACITY: usize = 24 << 20;
/// Charged for each document on top of its bytes, so that millions of tiny ones are bounded too.
pub(super) const OVERHEAD: usize = 24;
/// A sample of this many documents tells the number of distinct ones to within a few percent.
const ENOUGH_TO_ESTIMATE: usize = 1000;

/// All that training needs of a set of documents, in at most 24 MiB of text.
///
/// A smaller set is kept whole; of a larger one, a sample chosen by hash. Each document is kept
/// once, with the number of times that it occurred.
/// Summaries of the parts of a set [`merge`](Self::merge) into exactly the summary of the whole,
/// whatever the order of the documents and however they were divided.
///
/// `==` compares the sample and the totals, which every version of a stored summary holds. To
/// compare the count of each document too, compare [`to_bytes`](Self::to_bytes).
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
#[derive(Clone)]
pub struct Summary {
    sample: BTreeMap<u128, Sampled>,
    /// The hash of the first document that did not fit. None at or above it may enter, even if
    /// there is room for it.
    ceiling: u128,
    weight: usize,
    capacity: usize,
    documents: u64,
    bytes: u64,
    shortened: u64,
}

#[derive(Clone)]
struct Sampled {
    text: Document,
    count: u64,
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
        self.add_times(document.as_ref(), 1);
    }

    /// As `times` calls of [`add`](Self::add), which must be at least one.
    pub(super) fn add_times(&mut self, whole: &[u8], times: u64) {
        if whole.is_empty() {
            return;
        }
        let text = head(whole, MAX_DOCUMENT);
        let shortened = if text.len() < whole.len() { times } else { 0 };
        self.count(times, times.saturating_mul(whole.len() as u64), shortened);
        self.offer(xxh3_128(text), times, || text.to_vec());
    }

    /// Takes in every document that `other` has taken in.
    pub fn merge(&mut self, other: Self) {
        self.count(other.documents, other.bytes, other.shortened);
        self.ceiling = self.ceiling.min(other.ceiling);
        self.trim();
        for (hash, Sampled { text, count }) in other.sample {
            self.offer(hash, count, || text);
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

    /// The distinct documents that were kept to train on, in no particular order.
    pub fn sample(&self) -> impl ExactSizeIterator<Item = &[u8]> {
        self.counted().map(|(text, _)| text)
    }

    /// The same, each with the number of times that it occurred.
    #[doc(hidden)]
    pub fn counted(&self) -> impl ExactSizeIterator<Item = (&[u8], u64)> {
        (self.sample.values()).map(|sampled| (&sampled.text[..], sampled.count))
    }

    /// The number of times that the documents that were kept occurred.
    pub(crate) fn sampled_occurrences(&self) -> u64 {
        (self.counted().map(|(_, count)| count)).fold(0, u64::saturating_add)
    }

    /// The share of the documents taken in that repeat an earlier one. Of a set that was not kept
    /// whole it is an estimate, which also covers common documents that the sample missed.
    pub(crate) fn share_of_repeats(&self) -> f64 {
        let kept = self.sample.len() as f64;
        if !self.is_whole() && self.sample.len() < ENOUGH_TO_ESTIMATE {
            return self.share_of_repeats_in_sample();
        }
        let distinct = kept * (u128::MAX as f64 / self.ceiling as f64);
        (1.0 - distinct / self.documents as f64).max(0.0)
    }

    /// The same share among the occurrences that the sample has counted.
    pub(crate) fn share_of_repeats_in_sample(&self) -> f64 {
        1.0 - self.sample.len() as f64 / self.sampled_occurrences().max(1) as f64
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

    /// A hash that identifies the sampled text.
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

    fn offer(&mut self, hash: u128, count: u64, text: impl FnOnce() -> Document) {
        if hash >= self.ceiling {
            return;
        }
        if let Some(known) = self.sample.get_mut(&hash) {
            known.count = known.count.saturating_add(count);
            return;
        }
        let text = text();
        self.weight += text.len() + OVERHEAD;
        self.sample.insert(hash, Sampled { text, count });
        self.trim();
    }

    fn trim(&mut self) {
        while let Some(last) = self.sample.last_entry()
            && (self.weight > self.capacity || *last.key() >= self.ceiling)
        {
            self.ceiling = self.ceiling.min(*last.key());
            self.weight -= last.remove().text.len() + OVERHEAD;
        }
    }
}

impl PartialEq for Summary {
    fn eq(&self, other: &Self) -> bool {
        let totals = |of: &Self| (of.ceiling, of.documents, of.bytes, of.shortened);
        totals(self) == totals(other) && self.sample().eq(other.sample())
    }
}

impl Eq for Summary {}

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
