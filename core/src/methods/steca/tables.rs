//! STECA's code tables, and the dictionary section that holds them.

use alloc::vec::Vec;

use crate::coding::wire::{Fields, Put};
use crate::{Error, Result};

/// The most bytes in the alphabet.
pub const ALPHABET_LEN: usize = 95;
/// The most grams after one byte.
pub const GRAMS: usize = 160;

/// The alphabet in the order of its codes, each byte with the grams that may follow it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Tables(pub Vec<Context>);

/// One byte of the alphabet. Its digrams take the codes from 96 on, and its trigrams follow them.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Context {
    /// The byte itself.
    pub byte: u8,
    /// Pairs of alphabet bytes, in ascending order.
    pub digrams: Vec<[u8; 2]>,
    /// Triples of alphabet bytes, in ascending order.
    pub trigrams: Vec<[u8; 3]>,
}

impl Context {
    /// Each gram with its code.
    pub(super) fn grams(&self) -> impl Iterator<Item = (u8, &[u8])> {
        let digrams = self.digrams.iter().map(|gram| &gram[..]);
        let trigrams = self.trigrams.iter().map(|gram| &gram[..]);
        (ALPHABET_LEN as u8 + 1..=u8::MAX).zip(digrams.chain(trigrams))
    }
}

impl Tables {
    /// The body of a section.
    pub fn write(&self) -> Vec<u8> {
        let mut out = Vec::new();
        out.put_blob(&Vec::from_iter(self.0.iter().map(|context| context.byte)));
        for context in &self.0 {
            out.extend([context.digrams.len() as u8, context.trigrams.len() as u8]);
            out.extend(context.digrams.as_flattened());
            out.extend(context.trigrams.as_flattened());
        }
        out
    }

    /// Reads the section of a mode that may have `digrams`, `trigrams` or both.
    pub fn read(section: &[u8], digrams: bool, trigrams: bool) -> Result<Self> {
        let mut fields = Fields::new(section);
        let alphabet = fields.blob()?;
        let mut known = [false; 256];
        let repeats = |&byte: &u8| core::mem::replace(&mut known[usize::from(byte)], true);
        if alphabet.len() > ALPHABET_LEN || alphabet.iter().any(repeats) {
            return Err(Error::damaged("an alphabet is malformed"));
        }
        let read_context = |&byte: &u8| {
            let [pairs, triples] = fields.array()?.map(usize::from);
            if pairs + triples > GRAMS || (pairs > 0 && !digrams) || (triples > 0 && !trigrams) {
                return Err(Error::damaged(
                    "a table has more grams than its mode allows",
                ));
            }
            Ok(Context {
                byte,
                digrams: read_grams(&mut fields, pairs, &known)?,
                trigrams: read_grams(&mut fields, triples, &known)?,
            })
        };
        let contexts = alphabet.iter().map(read_context).collect::<Result<_>>()?;
        fields.finish()?;
        Ok(Self(contexts))
    }

    /// Each byte's code, or the escape for a byte outside the alphabet.
    pub(super) fn codes(&self) -> [u8; 256] {
        let mut codes = [super::ESCAPE; 256];
        for (code, context) in (1..).zip(&self.0) {
            codes[usize::from(context.byte)] = code;
        }
        codes
    }
}

fn read_grams<const N: usize>(
    fields: &mut Fields,
    count: usize,
    known: &[bool; 256],
) -> Result<Vec<[u8; N]>> {
    let bytes = fields.take(count * N)?;
    let (grams, _) = bytes.as_chunks();
    if grams.is_sorted_by(|a, b| a < b) && bytes.iter().all(|&byte| known[usize::from(byte)]) {
        return Ok(grams.to_vec());
    }
    Err(Error::damaged("a table's grams are malformed"))
}
