//! STECA: a static byte-oriented code. Each code is one byte, and stands for a single byte or for a
//! *gram*: a digram or trigram that often follows the previous byte.
//!
//! Code 0 escapes the next byte, codes 1 to 95 are the alphabet, and the other 160 are the grams of
//! the previous byte. There are no grams at the start or after an escape.

mod decoder;
mod encoder;
mod tables;
#[cfg(test)]
mod tests;

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::{Coder, Loader, Unit};
use crate::reuse::Lazy;
use crate::{Result, Tag};
use decoder::Decoder;
use encoder::Encoder;
pub use tables::{ALPHABET_LEN, Context, GRAMS, Tables};

/// The section of `steca-d`.
pub const DIGRAMS: Tag = *b"ST_D";
/// The section of `steca-t`.
pub const TRIGRAMS: Tag = *b"ST_T";
/// The section of `steca-dt`.
pub const BOTH: Tag = *b"STDT";

const ESCAPE: u8 = 0;

/// Prepares `steca-d` from the body of its section.
pub const LOAD_DIGRAMS: Loader = load::<true, false>;
/// Prepares `steca-t` from the body of its section.
pub const LOAD_TRIGRAMS: Loader = load::<false, true>;
/// Prepares `steca-dt` from the body of its section.
pub const LOAD_BOTH: Loader = load::<true, true>;

fn load<const D: bool, const T: bool>(section: &[u8]) -> Result<Box<dyn Coder>> {
    let tables = Tables::read(section, D, T)?;
    Ok(Box::new(Steca::<D, T> {
        encoder: Lazy::new(),
        decoder: Decoder::new(&tables),
        tables,
    }))
}

/// `D` and `T` say whether the mode has digrams and trigrams.
struct Steca<const D: bool, const T: bool> {
    tables: Tables,
    encoder: Lazy<Encoder<D, T>>,
    decoder: Decoder,
}

impl<const D: bool, const T: bool> Steca<D, T> {
    fn encoder(&self) -> &Encoder<D, T> {
        self.encoder.get_or_init(|| Encoder::new(&self.tables))
    }
}

impl<const D: bool, const T: bool> Coder for Steca<D, T> {
    fn encode(&self, text: &[u8], out: &mut Vec<u8>) {
        self.encoder().encode(text, out);
    }

    fn decode(&self, packed: &[u8], max_len: usize, out: &mut Vec<u8>) -> Result<()> {
        self.decoder.decode(packed, max_len, out)
    }

    fn explain(&self, text: &[u8]) -> Option<Vec<Unit>> {
        let (mut units, mut position) = (Vec::new(), 0);
        while position < text.len() {
            let (code, len) = self.encoder().step_at(text, position);
            let trained = code != ESCAPE;
            let cost = 256 * if trained { 8 } else { 16 };
            units.push(Unit { len, cost, trained });
            position += len;
        }
        Some(units)
    }

    fn entries(&self) -> Option<usize> {
        Some((self.tables.0.iter()).flat_map(Context::grams).count())
    }
}
