//! A prepared method: the core's codec, with its method's name and its model's ID.

use std::fmt;

use crate::{Effort, Method, ModelId, Result, Unit};

/// One method, prepared with one dictionary's model. Cheap to clone, and threads can share it.
///
/// A new codec has only the tables that decoding needs. Its first call that compresses builds the
/// rest, which its clones then share.
#[derive(Clone)]
pub struct Codec {
    pub(crate) raw: syllabary_core::Codec,
    method: Method,
    id: ModelId,
    effort: Effort,
    pub(crate) threads: usize,
}

impl Codec {
    pub(crate) fn new(method: Method, id: ModelId, raw: syllabary_core::Codec) -> Self {
        Self {
            raw,
            method,
            id,
            effort: Effort::default(),
            threads: 1,
        }
    }

    /// The method that this codec applies.
    pub fn method(&self) -> Method {
        self.method
    }

    /// Names the method and its model. Store it beside records to find their codec again with
    /// [`Dictionary::codec_by_id`](crate::Dictionary::codec_by_id).
    pub fn model_id(&self) -> ModelId {
        self.id
    }

    /// A codec that compresses with this effort, and shares this one's model. Either one
    /// decompresses the other's records. A method that has only one way to compress ignores it.
    #[must_use]
    pub fn with_effort(&self, effort: Effort) -> Self {
        Self {
            raw: self.raw.with_effort(effort.to_core()),
            effort,
            ..*self
        }
    }

    /// The effort that this codec compresses with.
    pub fn effort(&self) -> Effort {
        self.effort
    }

    /// The most bytes that a text of `len` bytes compresses to: `len + 2`, except for a filter
    /// with no back end.
    pub fn max_compressed_len(&self, len: usize) -> usize {
        self.raw.max_compressed_len(len)
    }

    /// Compresses any bytes to a raw record.
    pub fn compress(&self, text: impl AsRef<[u8]>) -> Vec<u8> {
        self.raw.compress(text)
    }

    /// Appends the raw record of `text` to `out`.
    pub fn compress_into(&self, text: impl AsRef<[u8]>, out: &mut Vec<u8>) {
        self.raw.compress_into(text, out);
    }

    /// Writes the raw record of `text` to the start of `out`, and returns its length. What the rest
    /// of `out` then holds is unspecified.
    ///
    /// # Errors
    ///
    /// [`BufferTooSmall`](crate::Error::BufferTooSmall), with the record's length, if it does not fit.
    /// [`max_compressed_len`](Self::max_compressed_len) bytes are always enough.
    pub fn compress_to_slice(&self, text: impl AsRef<[u8]>, out: &mut [u8]) -> Result<usize> {
        Ok(self.raw.compress_to_slice(text, out)?)
    }

    /// Restores the text of a raw record.
    ///
    /// # Errors
    ///
    /// [`TooLong`](crate::Error::TooLong) if the text is longer than `max_len`, and [`Damaged`](crate::Error::Damaged) if the
    /// record makes no sense. A raw record has no checksum: a damaged one, or one from another
    /// codec, may also decode to other text.
    pub fn decompress(&self, packed: &[u8], max_len: usize) -> Result<Vec<u8>> {
        Ok(self.raw.decompress(packed, max_len)?)
    }

    /// Appends the text of a raw record to `out`.
    ///
    /// # Errors
    ///
    /// As [`decompress`](Self::decompress). After an error, `out` holds what it held before.
    #[inline(always)]
    pub fn decompress_into(&self, packed: &[u8], max_len: usize, out: &mut Vec<u8>) -> Result<()> {
        Ok(self.raw.decompress_into(packed, max_len, out)?)
    }

    /// Writes the text of a raw record to the start of `out`, and returns its length. What the rest
    /// of `out` then holds is unspecified.
    ///
    /// # Errors
    ///
    /// [`BufferTooSmall`](crate::Error::BufferTooSmall), with the text's length, if that is within `max_len` but does not
    /// fit `out`. Otherwise as [`decompress`](Self::decompress).
    #[inline]
    pub fn decompress_to_slice(
        &self,
        packed: &[u8],
        max_len: usize,
        out: &mut [u8],
    ) -> Result<usize> {
        Ok(self.raw.decompress_to_slice(packed, max_len, out)?)
    }

    /// The units that the method codes `text` in, with the cost of each: in order, and covering
    /// all of it. `None` if the method has no units.
    pub fn explain(&self, text: impl AsRef<[u8]>) -> Option<Vec<Unit>> {
        self.raw.explain(text)
    }

    /// The number of trained entries in the model. `None` if it is not a list of entries.
    pub fn entry_count(&self) -> Option<usize> {
        self.raw.coder().entries()
    }
}

impl fmt::Debug for Codec {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Codec({}, model {})", self.method, self.id)
    }
}
