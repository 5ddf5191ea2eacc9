//! What the race asks of a compressor, ours or a peer.
//!
//! The loop over records is compiled for each compressor, so none pays for a virtual call that its
//! users would not.

use anyhow::Result;
use syllabary::{Codec, Dictionary, Method};

use crate::column::{Column, Texts};

/// A limit on a record's text as generous as users set.
const MAX_LEN: usize = 1 << 30;

/// How a compressor is called.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Calls {
    /// Once for each record.
    Single,
    /// Once for all of them.
    Batch,
}

/// What a compressor's batch calls can do.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Batches {
    /// It has none.
    Absent,
    /// They run on the caller's thread. Decoding yields the bytes, but not where each record ends.
    Bulk,
    /// They start their own threads, and yield whole columns.
    Threaded,
}

type NewLane = Box<dyn Fn(usize) -> Result<Box<dyn Lane>>>;

/// A compressor, trained and prepared.
pub struct Contestant {
    pub name: String,
    pub ours: bool,
    pub batches: Batches,
    /// The size of its stored dictionary.
    pub dictionary_bytes: usize,
    /// Makes a lane, given the number of threads that its batch calls may start.
    pub new_lane: NewLane,
}

impl Contestant {
    /// One of our methods.
    pub fn method(dictionary: &Dictionary, method: Method) -> Result<Self> {
        Self::codec(dictionary, dictionary.codec(method)?)
    }

    /// One of the dictionary's codecs, with its own settings.
    pub fn codec(dictionary: &Dictionary, codec: Codec) -> Result<Self> {
        let method = codec.method();
        Ok(Self {
            name: method.to_string(),
            ours: true,
            batches: Batches::Threaded,
            dictionary_bytes: model_bytes(dictionary, method),
            new_lane: Box::new(move |threads| Ok(lane(codec.with_threads(threads)))),
        })
    }

    /// A peer with no dictionary and no batch calls.
    pub fn plain<C: Compressor>(name: &str, new: impl Fn() -> Result<C> + 'static) -> Self {
        Self {
            name: name.into(),
            ours: false,
            batches: Batches::Absent,
            dictionary_bytes: 0,
            new_lane: Box::new(move |_| Ok(lane(new()?))),
        }
    }
}

/// The size of the sections that a method needs.
pub fn model_bytes(dictionary: &Dictionary, method: Method) -> usize {
    (dictionary.sections_of(method).map(|(_, body)| body.len())).sum()
}

/// One thread's contexts and buffers. It holds what it compressed last.
pub trait Lane: Send {
    fn compress(&mut self, texts: &Texts, calls: Calls) -> Result<()>;

    /// Appends the texts to `out`, which has room for them and to spare. Single calls read the
    /// records in `order`.
    fn decompress(&mut self, order: &[u32], calls: Calls, out: &mut Column) -> Result<()>;

    fn compressed_bytes(&self) -> usize;
}

/// A compressor whose records are bytes. Each call appends to `out`.
pub trait Compressor: Send + 'static {
    fn compress(&mut self, text: &[u8], out: &mut Vec<u8>) -> Result<()>;

    /// `out` has room for the text and to spare.
    fn decompress(&mut self, packed: &[u8], out: &mut Vec<u8>) -> Result<()>;

    fn compress_batch(&mut self, texts: &Texts, out: &mut Column) -> Result<()> {
        out.extend(texts.column.records(), |text, out| self.compress(text, out))
    }

    fn decompress_batch(&mut self, packed: &Column, out: &mut Column) -> Result<()> {
        out.extend(packed.records(), |packed, out| self.decompress(packed, out))
    }
}

fn lane(compressor: impl Compressor) -> Box<dyn Lane> {
    Box::new((compressor, Column::default()))
}

impl<C: Compressor> Lane for (C, Column) {
    fn compress(&mut self, texts: &Texts, calls: Calls) -> Result<()> {
        let (compressor, packed) = self;
        packed.clear();
        match calls {
            Calls::Batch => compressor.compress_batch(texts, packed),
            Calls::Single => packed.extend(texts.column.records_in(&texts.order), |text, out| {
                compressor.compress(text, out)
            }),
        }
    }

    fn decompress(&mut self, order: &[u32], calls: Calls, out: &mut Column) -> Result<()> {
        let (compressor, packed) = self;
        match calls {
            Calls::Batch => compressor.decompress_batch(packed, out),
            Calls::Single => out.extend(packed.records_in(order), |packed, out| {
                compressor.decompress(packed, out)
            }),
        }
    }

    fn compressed_bytes(&self) -> usize {
        self.1.data.len()
    }
}

impl Compressor for Codec {
    fn compress(&mut self, text: &[u8], out: &mut Vec<u8>) -> Result<()> {
        self.compress_into(text, out);
        Ok(())
    }

    fn decompress(&mut self, packed: &[u8], out: &mut Vec<u8>) -> Result<()> {
        Ok(self.decompress_into(packed, MAX_LEN, out)?)
    }

    fn compress_batch(&mut self, texts: &Texts, out: &mut Column) -> Result<()> {
        let Column { data, offsets } = texts.column;
        Codec::compress_batch(self, data, offsets, &mut out.data, &mut out.offsets)?;
        Ok(())
    }

    fn decompress_batch(&mut self, packed: &Column, out: &mut Column) -> Result<()> {
        let Column { data, offsets } = packed;
        Codec::decompress_batch(
            self,
            data,
            offsets,
            MAX_LEN,
            &mut out.data,
            &mut out.offsets,
        )?;
        Ok(())
    }
}
