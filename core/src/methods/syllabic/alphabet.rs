//! A static Huffman code over all 256 bytes and some longer strings. Since every byte has a code,
//! it can encode any input.

use alloc::collections::BTreeMap;
use alloc::vec;
use alloc::vec::Vec;

use super::{Map, Syllable, read_list, write_list};
use crate::coding::bits::{BitReader, BitWriter};
use crate::coding::prefix::{Decoder, Encoder, code_lengths};
use crate::coding::wire::Fields;
use crate::reuse::Lazy;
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
    /// The length of each symbol's code.
    lengths: Vec<u8>,
    decoder: Decoder,
    encoder: Lazy<AlphabetEncoder>,
}

/// What only the encoder needs: the maps from a string to its symbol, and from that to its code.
#[derive(Clone, Debug)]
pub(crate) struct AlphabetEncoder {
    strings: Map<Syllable>,
    code: Encoder,
}

impl Alphabet {
    /// The code for these counts. A byte that is not among them still gets a code.
    pub fn train(counts: &BTreeMap<Syllable, u64>) -> Self {
        let mut weights = vec![1; BYTES];
        let mut strings = Vec::new();
        for (&string, &count) in counts {
            // Scaled so that a hundred or so unseen bytes together weigh little more than one
            // occurrence.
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
            symbols: bytes.chain(strings).collect(),
            lengths: lengths.into(),
            decoder: Decoder::new(lengths)?,
            encoder: Lazy::new(),
        })
    }

    pub(crate) fn write(&self, out: &mut Vec<u8>) {
        write_list(self.strings(), out);
        out.extend_from_slice(&self.lengths);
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

    #[inline]
    pub(crate) fn get(&self, reader: &mut BitReader) -> Result<&Syllable> {
        Ok(&self.symbols[self.decoder.get(reader)? as usize])
    }

    #[inline]
    pub(crate) fn encoder(&self) -> &AlphabetEncoder {
        self.encoder.get_or_init(|| AlphabetEncoder {
            strings: self.strings().iter().copied().zip(BYTES as u32..).collect(),
            code: Encoder::new(&self.lengths).expect("the decoder has checked the lengths"),
        })
    }
}

impl AlphabetEncoder {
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
        self.code.bits(symbol)
    }

    #[inline]
    pub(crate) fn put(&self, writer: &mut BitWriter, symbol: u32) {
        self.code.put(writer, symbol);
    }
}
