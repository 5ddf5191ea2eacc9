//! The methods, one module each.
//!
//! A module has a [`Loader`], which turns the bytes of its section into a [`Coder`], and a way for
//! the trainer to write those bytes. It knows nothing of dictionaries, the registry or frames. What
//! all raw records share (empty input, input that does not shrink) is handled once, in
//! [`Codec`](crate::Codec).

pub mod balanced;
pub mod batch;
pub mod best;
pub mod bwt;
pub mod fast;
pub mod filters;
pub mod huffmixed;
pub mod huffsyllable;
mod joined;
pub mod lzwl;
mod needle;
pub mod steca;
pub mod structured;
pub mod syllabic;
pub mod xbw;

use alloc::boxed::Box;
use alloc::vec::Vec;

pub(crate) use joined::Joined;

use crate::{Effort, Error, Result};

/// Prepares a method from the body of its section, which may be any bytes.
pub type Loader = fn(&[u8]) -> Result<Box<dyn Coder>>;

/// The error of a [`Coder`] in another crate, for a record that makes no sense.
pub const fn damaged(cause: &'static str) -> Error {
    Error::damaged(cause)
}

/// The error of a [`Coder`] in another crate, for a text that passes the limit.
pub const fn too_long(max_len: usize) -> Error {
    Error::TooLong { max_len }
}

/// A prepared model: read-only, so that threads share it.
pub trait Coder: Send + Sync {
    /// Appends the coded form of `text`, which is any bytes but never empty.
    ///
    /// A coder that cannot take this text may append nothing, and the text is then stored.
    fn encode(&self, text: &[u8], out: &mut Vec<u8>);

    /// As [`encode`](Self::encode), for a coder that can search harder for a shorter form.
    fn encode_with(&self, _effort: Effort, text: &[u8], out: &mut Vec<u8>) {
        self.encode(text, out);
    }

    /// Appends the text that `packed`, any bytes but never empty, stands for.
    ///
    /// Fails with [`TooLong`](crate::Error::TooLong) rather than append more than `max_len`
    /// bytes. What it leaves in `out` after a failure is discarded.
    fn decode(&self, packed: &[u8], max_len: usize, out: &mut Vec<u8>) -> Result<()>;

    /// A shortcut for a coder so fast that a copy of its text would show: writes the text to the
    /// start of `out`, and gives its length. After `None`, for whatever reason, the caller uses
    /// [`decode`](Self::decode).
    fn decode_in_place(&self, _packed: &[u8], _out: &mut [u8]) -> Option<usize> {
        None
    }

    /// Builds the tables for decoding now, if the loader has put that off.
    fn finish_preparing(&self) {}

    /// Its shortcuts for batches, if it has any.
    fn for_batches(&self) -> Option<&dyn batch::BatchCoder> {
        None
    }

    /// For a filter, whose output is never replaced by the stored text: the most that `len` bytes
    /// can grow to.
    fn filter_bound(&self, _len: usize) -> Option<usize> {
        None
    }

    /// The units that `text` is coded in, in order and covering all of it, if it has units.
    fn explain(&self, _text: &[u8]) -> Option<Vec<Unit>> {
        None
    }

    /// The number of trained entries in the model, if it is a list of entries.
    fn entries(&self) -> Option<usize> {
        None
    }
}

/// A piece of text that a method codes as one symbol: a token, a syllable or a character.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Unit {
    /// Its length in bytes.
    pub len: usize,
    /// What it costs, in 256ths of a bit.
    pub(crate) cost: u32,
    /// Whether it is an entry of the trained model, rather than spelt out or learnt from the
    /// record.
    pub trained: bool,
}

impl Unit {
    /// What it costs, in bits.
    pub fn bits(&self) -> f64 {
        f64::from(self.cost) / 256.0
    }
}
