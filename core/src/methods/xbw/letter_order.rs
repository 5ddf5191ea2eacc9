//! The order of a block's letters in its trie: grouped by type, and by frequency within a type. A
//! letter's index in this order is what TD3 calls its `ord`.
//!
//! The block stores the order, so the decoder needs no knowledge of the language.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use core::cmp::Reverse;

use super::units::Units;
use crate::coding::bits::{BitReader, BitWriter};
use crate::text::{Class, characters, class};
use crate::{Error, Result};

/// Small letters, capitals, digits and all else.
const TYPES: usize = 4;
const CAPITALS: usize = 1;
/// A stray byte is represented as this plus the byte: a surrogate, which no character can be.
const STRAY: u32 = 0xdc00;
/// Any order but ascending code points must be stored, which is worthwhile only if a type's letters
/// are used this often on average.
const USES_TO_REORDER: usize = 12;

const BAD_LETTERS: Error = Error::damaged("a dictionary's letters are malformed");

/// The letters' codes by type. A letter's place in the whole of it is its `ord`.
#[derive(Debug)]
pub(super) struct LetterOrder {
    codes: Vec<u32>,
    /// Where each type starts, and then where the last ends.
    bounds: [u32; TYPES + 1],
}

impl LetterOrder {
    pub(super) fn from_types(types: [Vec<u32>; TYPES]) -> Self {
        let mut bounds = [0; _];
        for (kind, codes) in types.iter().enumerate() {
            bounds[kind + 1] = bounds[kind] + codes.len() as u32;
        }
        Self {
            codes: types.concat(),
            bounds,
        }
    }

    /// The order for a dictionary of `units`.
    pub(super) fn of(units: &Units) -> Self {
        let mut counts = ByCode::new();
        for code in units.iter().flat_map(codes) {
            *counts.at(code) += 1;
        }
        let mut types: [Vec<(u32, u32)>; TYPES] = Default::default();
        for (code, count) in (0..).zip(counts.low).chain(counts.high) {
            let kind = match char::from_u32(code).map_or(Class::Other, class) {
                Class::Lower | Class::Mark | Class::Syllabic => 0,
                Class::Upper => CAPITALS,
                Class::Digit => 2,
                Class::Other => 3,
            };
            types[kind].extend((count > 0).then_some((code, count)));
        }
        Self::from_types(types.map(|mut letters| {
            let uses: usize = letters.iter().map(|&(_, count)| count as usize).sum();
            if uses >= USES_TO_REORDER * letters.len() {
                letters.sort_by_key(|&(_, count)| Reverse(count));
            }
            letters.iter().map(|&(code, _)| code).collect()
        }))
    }

    pub(super) fn len(&self) -> u32 {
        self.bounds[TYPES]
    }

    /// `units`, with each letter replaced by its `ord`.
    pub(super) fn respell(&self, units: &Units) -> Units<u32> {
        let mut ords = ByCode::new();
        for (&code, ord) in self.codes.iter().zip(0..) {
            *ords.at(code) = ord;
        }
        let mut respelt = Units::with_capacity(units.len(), units.total_len());
        for unit in units.iter() {
            respelt.push(codes(unit).map(|code| *ords.at(code)));
        }
        respelt
    }

    /// Appends the bytes of a letter.
    pub(super) fn spell(&self, ord: u32, out: &mut Vec<u8>) {
        let code = self.codes[ord as usize];
        match char::from_u32(code) {
            Some(c) => out.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes()),
            None => out.push(code as u8),
        }
    }

    /// The least `ord` that can follow this one in a syllable or word: the first of its type,
    /// except that small letters may follow a capital that `starts` the unit.
    pub(super) fn least_after(&self, ord: u32, starts: bool) -> u32 {
        match self.bounds[1..].iter().filter(|&&end| end <= ord).count() {
            CAPITALS if starts => 0,
            kind => self.bounds[kind],
        }
    }

    /// For each type: its codes in rising order, and then their order if it is another.
    pub(super) fn write(&self, writer: &mut BitWriter) {
        for bounds in self.bounds.windows(2) {
            let codes = &self.codes[bounds[0] as usize..bounds[1] as usize];
            let mut rising = codes.to_vec();
            rising.sort_unstable();
            writer.put_gamma0(codes.len() as u32);
            let mut least = 0;
            for &code in &rising {
                writer.put_delta0(code - least);
                least = code + 1;
            }
            if codes.len() > 1 {
                writer.put_bit(codes != rising);
            }
            if codes != rising {
                for code in codes {
                    let place = rising.partition_point(|other| other < code);
                    writer.put(place as u32, place_bits(codes.len()));
                }
            }
        }
    }

    pub(super) fn read(reader: &mut BitReader) -> Result<Self> {
        let mut types: [Vec<u32>; TYPES] = Default::default();
        for codes in &mut types {
            let mut least = 0;
            for _ in 0..reader.gamma0()? {
                let code = reader.delta0()?.saturating_add(least);
                if char::from_u32(code).is_none() && !(STRAY + 0x80..=STRAY + 0xff).contains(&code)
                {
                    return Err(BAD_LETTERS);
                }
                codes.push(code);
                least = code + 1;
            }
            if codes.len() > 1 && reader.bit()? {
                let mut unused: Vec<_> = codes.iter().copied().map(Some).collect();
                for code in codes {
                    let place = reader.get(place_bits(unused.len()))? as usize;
                    *code = (unused.get_mut(place).and_then(Option::take)).ok_or(BAD_LETTERS)?;
                }
            }
        }
        Ok(Self::from_types(types))
    }
}

fn place_bits(letters: usize) -> u32 {
    (letters - 1).ilog2() + 1
}

fn codes(unit: &[u8]) -> impl Iterator<Item = u32> {
    characters(unit).map(|(c, bytes)| c.map_or(STRAY + u32::from(bytes[0]), u32::from))
}

/// A map from code point to number, 0 by default. Common alphabets use an array, for speed.
struct ByCode {
    low: [u32; 0x500],
    high: BTreeMap<u32, u32>,
}

impl ByCode {
    fn new() -> Self {
        Self {
            low: [0; _],
            high: BTreeMap::new(),
        }
    }

    #[inline]
    fn at(&mut self, code: u32) -> &mut u32 {
        (self.low.get_mut(code as usize)).unwrap_or_else(|| self.high.entry(code).or_default())
    }
}
