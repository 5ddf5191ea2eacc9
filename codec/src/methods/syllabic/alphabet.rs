//! A static Huffman code over all 256 bytes and some longer strings, so that it can spell
//! anything.

use std::collections::BTreeMap;

use super::{Map, Syllable, read_list, write_list};
use crate::coding::bits::{BitReader, BitWriter};
use crate::coding::prefix::{Decoder, Encoder, code_lengths};
use crate::coding::wire::Fields;
use crate::text::characters;
use crate::{Error, Result};

const BYTES: usize = 256;
/// Room for a model's entries and for every character.
const MAX_STRINGS: usize = 3 * super::MAX_ENTRIES;
const MAX_CODE_LEN: u8 = 24;

/// The symbols and their code.
#[derive(Clone, Debug)]
pub struct Alphabet {
    /// The bytes, then the longer strings in order.
    symbols: Vec<Syllable>,
    strings: Map<Syllable>,
    encoder: Encoder,
    decoder: Decoder,
}

impl Alphabet {
    /// The code for these counts. A byte that is not among them still gets a code.
    pub fn train(counts: &BTreeMap<Syllable, u64>) -> Self {
        let mut weights = vec![1; BYTES];
        let mut strings = Vec::new();
        for (&string, &count) in counts {
            // Some hundred unseen bytes together should weigh little more than one sighting.
            let weight = 64 * count + 1;
            if let &[byte] = string.bytes() {
                weights[usize::from(byte)] = weight;
            } else {
                strings.push(string);
                weights.push(weight);
            }
        }
        Self::new(strings, &code_lengths(&weights, MAX_CODE_LEN)).expect("Huffman's code is sound")
    }

    fn new(strings: Vec<Syllable>, lengths: &[u8]) -> Result<Self> {
        if lengths.contains(&0) || strings.iter().any(|string| string.bytes().len() < 2) {
            return Err(Error::damaged("an alphabet is malformed"));
        }
        let bytes = (0..=u8::MAX).map(|byte| Syllable::new(&[byte]));
        Ok(Self {
            strings: strings.iter().copied().zip(BYTES as u32..).collect(),
            symbols: bytes.chain(strings).collect(),
            encoder: Encoder::new(lengths)?,
            decoder: Decoder::new(lengths)?,
        })
    }

    pub(crate) fn write(&self, out: &mut Vec<u8>) {
        write_list(self.strings(), out);
        out.extend((0..self.symbols.len() as u32).map(|symbol| self.bits(symbol) as u8));
    }

    pub(crate) fn read(fields: &mut Fields) -> Result<Self> {
        let strings = read_list(fields, MAX_STRINGS)?;
        let lengths = fields.take(BYTES + strings.len())?;
        Self::new(strings, lengths)
    }

    /// The symbols of more than one byte.
    pub(crate) fn strings(&self) -> &[Syllable] {
        &self.symbols[BYTES..]
    }

    /// The symbol that stands for all of `string`.
    #[inline]
    pub(crate) fn find(&self, string: &Syllable) -> Option<u32> {
        match string.bytes() {
            &[byte] => Some(byte.into()),
            _ => self.strings.get(string).copied(),
        }
    }

    /// Visits a symbol for each character, or for each byte of a character that has none.
    #[inline]
    pub(crate) fn spell(&self, syllable: &Syllable, mut visit: impl FnMut(u32)) {
        for (_, bytes) in characters(syllable.bytes()) {
            match (bytes.len() > 1).then(|| self.strings.get(&Syllable::new(bytes))) {
                Some(Some(&symbol)) => visit(symbol),
                _ => bytes.iter().for_each(|&byte| visit(byte.into())),
            }
        }
    }

    pub(crate) fn bits(&self, symbol: u32) -> u32 {
        self.encoder.bits(symbol)
    }

    #[inline]
    pub(crate) fn put(&self, writer: &mut BitWriter, symbol: u32) {
        self.encoder.put(writer, symbol);
    }

    #[inline]
    pub(crate) fn get(&self, reader: &mut BitReader) -> Result<&Syllable> {
        Ok(&self.symbols[self.decoder.get(reader)? as usize])
    }
}
