//! A prepared method, and the rules that all raw records share.
//!
//! Empty stays empty. A record that starts `FF 00` holds its text as it is, so none grows by
//! more than two bytes. Coded bytes that happen to start with `FF` get one more `FF` in front.
//! A filter with no back end is exempt: its output is meant for another compressor.

#[cfg(any(feature = "unstable", test))]
mod batch;
#[cfg(any(feature = "unstable", test))]
mod measured;
#[cfg(any(feature = "unstable", test))]
mod query;

use alloc::boxed::Box;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::fmt;

use crate::methods::{Coder, Joined, Loader, Unit, balanced, best, fast, structured};
use crate::reuse::per_thread;
use crate::{DictionaryFile, Effort, Error, Result, Tag};

const MARK: u8 = 0xff;
const STORED: [u8; 2] = [MARK, 0];

/// A thread keeps its staging buffer for the next record, unless it has grown past this.
const MAX_KEPT: usize = 1 << 20;

per_thread! {
    /// Where a result is made before it is copied to the caller's slice. The coders write whole
    /// vector registers past the end of their output, which a slice may have no room for.
    mod staging: Vec<u8>
}

/// What a raw record holds.
#[derive(Clone, Copy)]
enum Record<'a> {
    /// The text itself.
    Stored(&'a [u8]),
    /// What the coder made of it, which is never empty.
    Coded(&'a [u8]),
}

/// One method, prepared with one dictionary's model. Cheap to clone, and threads can share it.
///
/// Each constructor fails with [`Error::MissingModel`] if the dictionary was trained without its
/// method, and with [`Error::DamagedDictionary`] if the model makes no sense. It builds the tables
/// that decoding needs. The first call that compresses builds the rest.
#[derive(Clone)]
pub struct Codec {
    coder: Arc<dyn Coder>,
    is_filter: bool,
    effort: Effort,
}

impl Codec {
    /// Prepares `fast`: fixed-width tokens, which decode at close to the speed of a copy.
    pub fn fast(file: DictionaryFile<'_>) -> Result<Self> {
        Self::from_section(file, fast::TAG, fast::load)
    }

    /// Prepares `balanced`: tokens in Huffman codes that depend on the token before. It is the
    /// usual choice for prose.
    pub fn balanced(file: DictionaryFile<'_>) -> Result<Self> {
        match file.section(balanced::TAG) {
            Some(body) => Self::from_body(body, balanced::load),
            None => Self::from_section(file, balanced::COMPACT_TAG, balanced::load_compact),
        }
    }

    /// Prepares `best`: context mixing, which gives the smallest output and is the slowest.
    pub fn best(file: DictionaryFile<'_>) -> Result<Self> {
        Self::from_section(file, best::TAG, best::load)
    }

    /// Prepares `structured`, for JSON, logs and other records that programs write.
    pub fn structured(file: DictionaryFile<'_>) -> Result<Self> {
        Self::from_section(file, structured::TAG, structured::load)
    }

    /// A codec that compresses with this effort, and shares this one's model. Either one
    /// decompresses the other's records.
    #[must_use]
    pub fn with_effort(&self, effort: Effort) -> Self {
        Self {
            effort,
            ..self.clone()
        }
    }

    /// The most bytes that a text of `len` bytes compresses to: `len + 2`.
    pub fn max_compressed_len(&self, len: usize) -> usize {
        match len {
            0 => 0,
            _ => (self.coder.filter_bound(len)).unwrap_or(len.saturating_add(STORED.len())),
        }
    }

    /// Compresses any bytes to a raw record.
    pub fn compress(&self, text: impl AsRef<[u8]>) -> Vec<u8> {
        let mut out = Vec::new();
        self.compress_into(text, &mut out);
        out
    }

    /// Appends the raw record of `text` to `out`.
    pub fn compress_into(&self, text: impl AsRef<[u8]>, out: &mut Vec<u8>) {
        let text = text.as_ref();
        if !text.is_empty() {
            self.wrap(text, out, |out| {
                self.coder.encode_with(self.effort, text, out);
            });
        }
    }

    /// Appends the raw record of `text`, which is not empty and whose coded form `encode` appends.
    #[inline(always)]
    fn wrap(&self, text: &[u8], out: &mut Vec<u8>, encode: impl FnOnce(&mut Vec<u8>)) {
        let start = out.len();
        encode(out);
        if self.is_filter {
            return;
        }
        if out.get(start) == Some(&MARK) {
            out.insert(start, MARK);
        }
        if out.len() == start || out.len() - start >= text.len() + STORED.len() {
            out.truncate(start);
            out.extend_from_slice(&STORED);
            out.extend_from_slice(text);
        }
    }

    /// Writes the raw record of `text` to the start of `out`, and returns its length. What the rest
    /// of `out` then holds is unspecified.
    ///
    /// # Errors
    ///
    /// [`Error::BufferTooSmall`], with the record's length, if it does not fit.
    /// [`max_compressed_len`](Self::max_compressed_len) bytes are always enough.
    pub fn compress_to_slice(&self, text: impl AsRef<[u8]>, out: &mut [u8]) -> Result<usize> {
        staged(out, |record| {
            self.compress_into(text, record);
            Ok(())
        })
    }

    /// Restores the text of a raw record.
    ///
    /// # Errors
    ///
    /// [`Error::TooLong`] if the text is longer than `max_len`, and [`Error::Damaged`] if the
    /// record makes no sense. A raw record has no checksum: a damaged one, or one from another
    /// codec, may also decode to other text.
    pub fn decompress(&self, packed: &[u8], max_len: usize) -> Result<Vec<u8>> {
        let mut out = Vec::new();
        self.decompress_into(packed, max_len, &mut out)?;
        Ok(out)
    }

    /// Appends the text of a raw record to `out`.
    ///
    /// # Errors
    ///
    /// As [`decompress`](Self::decompress). After an error, `out` holds what it held before.
    #[inline(always)]
    pub fn decompress_into(&self, packed: &[u8], max_len: usize, out: &mut Vec<u8>) -> Result<()> {
        match self.open(packed)? {
            Record::Stored(text) if text.len() > max_len => Err(Error::TooLong { max_len }),
            Record::Stored(text) => {
                out.extend_from_slice(text);
                Ok(())
            }
            Record::Coded(coded) => {
                let start = out.len();
                (self.coder.decode(coded, max_len, out)).inspect_err(|_| out.truncate(start))
            }
        }
    }

    #[inline(always)]
    fn open<'a>(&self, packed: &'a [u8]) -> Result<Record<'a>> {
        match packed {
            [] => Ok(Record::Stored(packed)),
            [MARK, rest @ ..] if !self.is_filter => match rest {
                [MARK, ..] => Ok(Record::Coded(rest)),
                [0, text @ ..] => Ok(Record::Stored(text)),
                _ => Err(Error::damaged("the record starts with an unknown mark")),
            },
            _ => Ok(Record::Coded(packed)),
        }
    }

    /// Writes the text of a raw record to the start of `out`, and returns its length. What the rest
    /// of `out` then holds is unspecified.
    ///
    /// # Errors
    ///
    /// [`Error::BufferTooSmall`], with the text's length, if that is within `max_len` but does not
    /// fit `out`. Otherwise as [`decompress`](Self::decompress).
    #[inline]
    pub fn decompress_to_slice(
        &self,
        packed: &[u8],
        max_len: usize,
        out: &mut [u8],
    ) -> Result<usize> {
        if packed.first().is_some_and(|&first| first != MARK) {
            let room = max_len.min(out.len());
            if let Some(len) = self.coder.decode_in_place(packed, &mut out[..room]) {
                return Ok(len);
            }
        }
        self.decompress_staged(packed, max_len, out)
    }

    #[inline(never)]
    fn decompress_staged(&self, packed: &[u8], max_len: usize, out: &mut [u8]) -> Result<usize> {
        staged(out, |text| self.decompress_into(packed, max_len, text))
    }

    /// The units that the method codes `text` in, with the cost of each: in order, and covering
    /// all of it. `None` if the method has no units.
    pub fn explain(&self, text: impl AsRef<[u8]>) -> Option<Vec<Unit>> {
        self.coder.explain(text.as_ref())
    }

    fn from_coder(coder: Box<dyn Coder>) -> Self {
        Self {
            is_filter: coder.filter_bound(0).is_some(),
            coder: coder.into(),
            effort: Effort::default(),
        }
    }

    fn from_body(body: &[u8], load: Loader) -> Result<Self> {
        (load(body).map(Self::from_coder)).map_err(Error::in_dictionary)
    }

    fn from_section(file: DictionaryFile<'_>, tag: Tag, load: Loader) -> Result<Self> {
        Self::from_body(file.section(tag).ok_or(Error::MissingModel)?, load)
    }
}

/// Codecs of any method, with the feature `unstable`.
#[cfg(any(feature = "unstable", test))]
impl Codec {
    /// Applies the rules of raw records to `coder`.
    pub fn new(coder: Box<dyn Coder>) -> Self {
        Self::from_coder(coder)
    }

    /// Prepares the model that `load` reads from the section `tag`.
    pub fn load(file: DictionaryFile<'_>, tag: Tag, load: Loader) -> Result<Self> {
        Self::from_section(file, tag, load)
    }

    /// Prepares the model that `load` reads from the body of a section.
    pub fn load_body(body: &[u8], load: Loader) -> Result<Self> {
        Self::from_body(body, load)
    }

    /// This word filter, followed by `back_end`.
    #[must_use]
    pub fn then(self, back_end: Self) -> Self {
        Self::from_coder(Box::new(Joined::new(self.coder, back_end.coder)))
    }

    /// The method itself, without the rules of raw records.
    pub fn coder(&self) -> &dyn Coder {
        &*self.coder
    }
}

/// Copies to `out` what `write` appends to an empty vector.
#[inline]
fn staged(out: &mut [u8], write: impl FnOnce(&mut Vec<u8>) -> Result<()>) -> Result<usize> {
    let mut buffer = staging::take();
    buffer.clear();
    let result = write(&mut buffer).and_then(|()| {
        let needed = buffer.len();
        let room = out.get_mut(..needed);
        (room.ok_or(Error::BufferTooSmall { needed })?).copy_from_slice(&buffer);
        Ok(needed)
    });
    if buffer.capacity() <= MAX_KEPT {
        staging::keep(buffer);
    }
    result
}

impl fmt::Debug for Codec {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (f.debug_struct("Codec").field("effort", &self.effort)).finish_non_exhaustive()
    }
}
