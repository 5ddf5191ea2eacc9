//! Equality, prefix and substring tests on raw records.

use std::fmt;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use memchr::memmem::Finder;
use syllabary_core::Error as CoreError;
use syllabary_core::methods::batch::{Needle, Sieve, Start};

use super::{Offset, Records, Work, index, threads};
use crate::once::Once;
use crate::{Codec, Result};

/// A sieve takes about as long to build as it saves on this many bytes of records for each of the
/// model's entries. So it is built once a query has been given that many.
const BYTES_PER_ENTRY: usize = 6;

/// Decoded texts are searched about this many bytes at a time, while they are in the cache.
const HAYSTACK_LEN: usize = 32 << 10;

/// A test for the records of one codec: whether a record's text equals a needle, starts with it, or
/// contains it. Bytes are compared, so case matters. Threads can share it.
///
/// The answer is always that of decompressing and then looking, but most take much less time. With
/// [`fast`](crate::Method::FAST) all three tests run on the codes. With `balanced`, `best` and
/// `structured`, equality and prefix tests stop at the first byte that differs. Keep a query for as
/// many batches as you have: it builds a table once it has been given enough records.
///
/// ```
/// # #[cfg(feature = "en")] {
/// use syllabary::{Dictionary, Method, Query};
///
/// let codec = Dictionary::builtin("en")?.codec(Method::FAST)?;
/// let (mut records, mut ends) = (Vec::new(), Vec::new());
/// codec.compress_batch(b"See you at sixSee you at seven", &[0u32, 14, 30], &mut records, &mut ends)?;
///
/// let mut found = Vec::new();
/// Query::contains(&codec, "at se").matches_batch(&records, &ends, 1000, &mut found)?;
/// assert_eq!(found, [false, true]);
/// # }
/// # Ok::<(), syllabary::Error>(())
/// ```
pub struct Query {
    codec: Codec,
    needle: Needle,
    test: Test,
}

enum Test {
    Equals,
    StartsWith,
    Contains(Box<Substring>),
}

struct Substring {
    finder: Finder<'static>,
    /// The bytes of the records so far, until there is a sieve.
    given: AtomicUsize,
    /// `None` within if the method has none.
    sieve: Once<Option<Sieve>>,
}

impl Substring {
    /// Answers for the texts that lie side by side in `texts` and end at `ends`, and drops them. One
    /// search through all is faster than one for each.
    fn search(&self, texts: &mut Vec<u8>, ends: &mut Vec<usize>, mut answer: impl FnMut(bool)) {
        let len = self.finder.needle().len();
        // The first match from some earlier text's start on, if that has been looked for.
        let (mut start, mut found) = (0, None);
        for end in ends.drain(..) {
            if end - start >= len && found < Some(start) {
                found =
                    Some((self.finder.find(&texts[start..])).map_or(usize::MAX, |at| start + at));
            }
            answer(found.is_some_and(|at| at >= start && at.saturating_add(len) <= end));
            start = end;
        }
        texts.clear();
    }
}

impl Query {
    /// Finds the records whose text is `needle`.
    pub fn equals(codec: &Codec, needle: impl AsRef<[u8]>) -> Self {
        Self::new(codec, needle.as_ref(), Test::Equals)
    }

    /// Finds the records whose text starts with `needle`. Every text starts with an empty one.
    pub fn starts_with(codec: &Codec, needle: impl AsRef<[u8]>) -> Self {
        Self::new(codec, needle.as_ref(), Test::StartsWith)
    }

    /// Finds the records whose text contains `needle`. Every text contains an empty one.
    pub fn contains(codec: &Codec, needle: impl AsRef<[u8]>) -> Self {
        let test = match needle.as_ref() {
            [] => Test::StartsWith,
            needle => Test::Contains(Box::new(Substring {
                finder: Finder::new(needle).into_owned(),
                given: AtomicUsize::new(0),
                sieve: Once::new(),
            })),
        };
        Self::new(codec, needle.as_ref(), test)
    }

    fn new(codec: &Codec, needle: &[u8], test: Test) -> Self {
        let (codec, needle) = (codec.clone(), Needle::new(needle));
        Self {
            codec,
            needle,
            test,
        }
    }

    /// Tests one raw record. If that needs its text, it decompresses at most `max_len` bytes.
    ///
    /// # Errors
    ///
    /// As [`Codec::decompress`], and only where that fails too. An equality or a prefix test reads no
    /// more of a record than it needs, so it may answer for one that is too long, or is damaged
    /// further on. So may a test for an empty needle.
    pub fn matches(&self, packed: &[u8], max_len: usize) -> Result<bool> {
        let mut found = false;
        self.prepare_for(packed.len());
        self.run(packed, &[0, packed.len()], max_len, |answer| found = answer)?;
        Ok(found)
    }

    /// Tests each record `data[offsets[i]..offsets[i + 1]]`, and appends the answers to `out`. It
    /// uses the codec's [threads](Codec::with_threads).
    ///
    /// # Errors
    ///
    /// [`Error::BadOffsets`](crate::Error::BadOffsets) if `offsets` decrease or leave `data`, and
    /// the first that [`matches`](Self::matches) gives. After an error, `out` holds what it held
    /// before.
    pub fn matches_batch<O: Offset>(
        &self,
        data: &[u8],
        offsets: &[O],
        max_len: usize,
        out: &mut Vec<bool>,
    ) -> Result<()> {
        if let [first, .., last] = *offsets {
            self.prepare_for(index(last).min(data.len()).saturating_sub(index(first)));
        }
        let run = |offsets: &[O], out: &mut Vec<bool>| {
            out.reserve(offsets.len());
            self.run(data, offsets, max_len, |answer| out.push(answer))
        };
        let before = out.len();
        match threads::worth(self.codec.threads, offsets) {
            1 => run(offsets, out),
            count => threads::spread(count, offsets, &run, |answers| {
                out.append(answers);
                Ok(())
            }),
        }
        .inspect_err(|_| out.truncate(before))
    }

    /// Builds the sieve, if it pays with `len` more bytes of records.
    fn prepare_for(&self, len: usize) {
        if let Test::Contains(substring) = &self.test
            && substring.sieve.get().is_none()
            && let Some(entries) = self.codec.entry_count()
            && substring.given.fetch_add(len, Relaxed).saturating_add(len)
                >= entries * BYTES_PER_ENTRY
        {
            substring
                .sieve
                .get_or_init(|| self.codec.raw.sieve(&self.needle));
        }
    }

    fn run<O: Offset>(
        &self,
        data: &[u8],
        offsets: &[O],
        max_len: usize,
        mut answer: impl FnMut(bool),
    ) -> Result<()> {
        let (raw, needle) = (&self.codec.raw, &self.needle);
        let (mut records, mut text) = (Records::new(data, offsets), Vec::new());
        match &self.test {
            Test::Equals => {
                // A text that is longer than the needle need not be decoded. But a joined method
                // also limits the filtered text, which may be longer than a text that is equal.
                let limit = match self.codec.method().is_joined() {
                    true => max_len,
                    false => max_len.min(needle.bytes().len()),
                };
                let mut compare = raw.comparer(needle, limit);
                while let Some(packed) = records.next_by_start() {
                    answer(match compare(packed) {
                        Err(CoreError::TooLong { .. }) if limit == needle.bytes().len() => false,
                        start => start? == Start::Equal,
                    });
                }
            }
            Test::StartsWith => {
                let mut compare = raw.comparer(needle, max_len);
                while let Some(packed) = records.next_by_start() {
                    answer(compare(packed)? != Start::Different);
                }
            }
            Test::Contains(substring) => {
                let Some(Some(sieve)) = substring.sieve.get() else {
                    let (work, mut ends) = (Work::Decompress { max_len }, Vec::new());
                    text.reserve(data.len().saturating_mul(8).min(2 * HAYSTACK_LEN));
                    self.codec.each(work, data, offsets, &mut text, |text| {
                        ends.push(text.len());
                        if text.len() + ends.len() >= HAYSTACK_LEN {
                            substring.search(text, &mut ends, &mut answer);
                        }
                        Ok(())
                    })?;
                    substring.search(&mut text, &mut ends, &mut answer);
                    return Ok(());
                };
                for packed in &mut records {
                    answer(match raw.contains(packed, max_len, needle, sieve) {
                        Some(found) => found,
                        None => {
                            text.clear();
                            raw.decompress_into(packed, max_len, &mut text)?;
                            substring.finder.find(&text).is_some()
                        }
                    });
                }
            }
        }
        records.finish()
    }
}

impl fmt::Debug for Query {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let test = match self.test {
            Test::Equals => "equals",
            Test::StartsWith => "starts with",
            Test::Contains(_) => "contains",
        };
        let needle = self.needle.bytes().escape_ascii();
        write!(f, "Query({test} \"{needle}\", {:?})", self.codec)
    }
}
