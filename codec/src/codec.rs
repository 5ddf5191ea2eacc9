//! A prepared method, and the rules that all raw records share.
//!
//! Empty stays empty. A record that starts `FF 00` holds its text as it is, so none grows by
//! more than two bytes. Coded bytes that happen to start with `FF` get one more `FF` in front.
//! A filter with no back end is exempt: its output is meant for another compressor.

use std::fmt;
use std::sync::Arc;

use crate::methods::Coder;
use crate::{Effort, Error, Method, ModelId, Result};

const MARK: u8 = 0xff;
const STORED: [u8; 2] = [MARK, 0];

/// One method, prepared with one dictionary's model. Cheap to clone, and threads can share it.
#[derive(Clone)]
pub struct Codec {
    coder: Arc<dyn Coder>,
    method: Method,
    id: ModelId,
    effort: Effort,
    pub(crate) threads: usize,
}

impl Codec {
    pub(crate) fn new(method: Method, id: ModelId, coder: Box<dyn Coder>) -> Self {
        Self {
            coder: coder.into(),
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
            effort,
            ..self.clone()
        }
    }

    /// The effort that this codec compresses with.
    pub fn effort(&self) -> Effort {
        self.effort
    }

    /// The most bytes that a text of `len` bytes compresses to: `len + 2`, except for a filter
    /// with no back end.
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
        let (text, start) = (text.as_ref(), out.len());
        if text.is_empty() {
            return;
        }
        self.coder.encode_with(self.effort, text, out);
        if self.method.is_filter() {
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
    #[inline]
    pub fn decompress_into(&self, packed: &[u8], max_len: usize, out: &mut Vec<u8>) -> Result<()> {
        let coded = match packed {
            [] => return Ok(()),
            [MARK, rest @ ..] if !self.method.is_filter() => match rest {
                [MARK, ..] => rest,
                [0, text @ ..] if text.len() > max_len => return Err(Error::TooLong { max_len }),
                [0, text @ ..] => {
                    out.extend_from_slice(text);
                    return Ok(());
                }
                _ => return Err(Error::damaged("the record starts with an unknown mark")),
            },
            _ => packed,
        };
        let start = out.len();
        (self.coder.decode(coded, max_len, out)).inspect_err(|_| out.truncate(start))
    }

    /// The model itself, for the trainer's reports.
    #[doc(hidden)]
    pub fn coder(&self) -> &dyn Coder {
        &*self.coder
    }
}

impl fmt::Debug for Codec {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Codec({}, model {})", self.method, self.id)
    }
}
