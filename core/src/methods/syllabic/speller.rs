//! Spells out a syllable that has no code yet: its length, then its characters. The decoder already
//! knows its type.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use super::{Alphabet, Syllable};
use crate::coding::bits::{BitReader, BitWriter};
use crate::coding::prefix::{Decoder, Encoder, code_lengths};
use crate::coding::wire::Fields;
use crate::text::{MAX_SYLLABLE_LEN, characters};
use crate::{Error, Result};

/// A trained Huffman code for the numbers below `N`.
#[derive(Clone, Debug)]
pub struct SmallCode<const N: usize> {
    pub(crate) encoder: Encoder,
    pub(crate) decoder: Decoder,
}

impl<const N: usize> SmallCode<N> {
    /// The code for these counts. A number that was never seen still gets a code.
    pub fn train(counts: [u64; N]) -> Self {
        let lengths = code_lengths(&counts.map(|count| 4 * count + 1), 16);
        Self::read(&mut Fields::new(&lengths)).expect("Huffman's code is sound")
    }

    /// The length of a number's code.
    pub fn bits(&self, number: usize) -> u32 {
        self.encoder.bits(number as u32)
    }

    pub(crate) fn write(&self, out: &mut Vec<u8>) {
        out.extend((0..N).map(|number| self.bits(number) as u8));
    }

    pub(crate) fn read(fields: &mut Fields) -> Result<Self> {
        let lengths = fields.take(N)?;
        if lengths.contains(&0) {
            return Err(Error::damaged("a code table has a gap"));
        }
        Ok(Self {
            encoder: Encoder::new(lengths)?,
            decoder: Decoder::new(lengths)?,
        })
    }
}

/// The codes that spell the syllables of one type.
#[derive(Clone, Debug)]
pub struct Speller {
    /// For the number of symbols, less one.
    length: SmallCode<MAX_SYLLABLE_LEN>,
    alphabet: Alphabet,
}

impl Speller {
    /// The codes that suit these syllables.
    pub fn train(syllables: impl IntoIterator<Item = Syllable>) -> Self {
        let (mut lengths, mut counts) = ([0; _], BTreeMap::new());
        for syllable in syllables {
            let characters = characters(syllable.bytes());
            lengths[characters.clone().count() - 1] += 1;
            characters.for_each(|(_, bytes)| *counts.entry(Syllable::new(bytes)).or_insert(0) += 1);
        }
        Self {
            length: SmallCode::train(lengths),
            alphabet: Alphabet::train(&counts),
        }
    }

    /// What it costs to spell a syllable.
    pub fn bits(&self, syllable: &Syllable) -> u32 {
        let (alphabet, mut len, mut bits) = (self.alphabet.encoder(), 0, 0);
        alphabet.spell(syllable, |symbol| {
            len += 1;
            bits += alphabet.bits(symbol);
        });
        self.length.bits(len - 1) + bits
    }

    pub(crate) fn write(&self, out: &mut Vec<u8>) {
        self.length.write(out);
        self.alphabet.write(out);
    }

    pub(crate) fn read(fields: &mut Fields) -> Result<Self> {
        Ok(Self {
            length: SmallCode::read(fields)?,
            alphabet: Alphabet::read(fields)?,
        })
    }

    pub(crate) fn put(&self, writer: &mut BitWriter, syllable: &Syllable) {
        let (mut symbols, mut len) = ([0; MAX_SYLLABLE_LEN], 0);
        let alphabet = self.alphabet.encoder();
        alphabet.spell(syllable, |symbol| {
            symbols[len] = symbol;
            len += 1;
        });
        self.length.encoder.put(writer, len as u32 - 1);
        (symbols[..len].iter()).for_each(|&symbol| alphabet.put(writer, symbol));
    }

    pub(crate) fn get(&self, reader: &mut BitReader) -> Result<Syllable> {
        let (mut bytes, mut len) = ([0; MAX_SYLLABLE_LEN + 1], 0);
        for _ in 0..=self.length.decoder.get(reader)? {
            let symbol = self.alphabet.get(reader)?.bytes();
            let room = bytes[..MAX_SYLLABLE_LEN].get_mut(len..len + symbol.len());
            (room.ok_or(Error::damaged("a syllable is too long"))?).copy_from_slice(symbol);
            len += symbol.len();
        }
        Ok(Syllable::at_start_of(&bytes, len))
    }
}
