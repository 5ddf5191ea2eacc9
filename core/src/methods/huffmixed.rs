//! HuffMixed: one static Huffman code over characters and the syllables that training chose.
//!
//! Any other syllable is spelt out in characters every time.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::syllabic::{Alphabet, Explanation, Listener, syllables};
use super::{Coder, Unit};
use crate::coding::bits::{BitReader, BitWriter};
use crate::coding::wire::Fields;
use crate::text::Splitter;
use crate::{Error, Result, Tag};

/// The model's section.
pub const TAG: Tag = *b"HMIX";

/// The body of the section.
pub fn section(splitter: &Splitter, alphabet: &Alphabet) -> Vec<u8> {
    let mut out = Vec::new();
    splitter.write(&mut out);
    alphabet.write(&mut out);
    out
}

/// Prepares the method from the body of its section.
pub fn load(section: &[u8]) -> Result<Box<dyn Coder>> {
    let mut fields = Fields::new(section);
    let splitter = Splitter::read(&mut fields)?;
    let alphabet = Alphabet::read(&mut fields)?;
    fields.finish()?;
    Ok(Box::new(HuffMixed { splitter, alphabet }))
}

struct HuffMixed {
    splitter: Splitter,
    alphabet: Alphabet,
}

impl HuffMixed {
    fn write(&self, text: &[u8], out: &mut Vec<u8>, listener: &mut impl Listener) {
        let (alphabet, mut writer) = (self.alphabet.encoder(), BitWriter::new(out));
        for (_, syllable) in syllables(&self.splitter, text) {
            let symbol = alphabet.find(&syllable);
            let mut put = |symbol| alphabet.put(&mut writer, symbol);
            match symbol {
                Some(symbol) => put(symbol),
                None => alphabet.spell(&syllable, put),
            }
            listener.unit(&writer, syllable.bytes().len(), symbol.is_some());
        }
        writer.finish_marked();
    }
}

impl Coder for HuffMixed {
    fn encode(&self, text: &[u8], out: &mut Vec<u8>) {
        self.write(text, out, &mut ());
    }

    fn decode(&self, packed: &[u8], max_len: usize, out: &mut Vec<u8>) -> Result<()> {
        let (mut reader, start) = (BitReader::marked(packed)?, out.len());
        while reader.remaining() > 0 {
            self.alphabet.get(&mut reader)?.append_to(out);
            if out.len() - start > max_len {
                return Err(Error::TooLong { max_len });
            }
        }
        Ok(())
    }

    fn explain(&self, text: &[u8]) -> Option<Vec<Unit>> {
        let mut explanation = Explanation::default();
        self.write(text, &mut Vec::new(), &mut explanation);
        Some(explanation.units)
    }

    fn entries(&self) -> Option<usize> {
        let strings = self.alphabet.strings().iter();
        Some(strings.filter(|string| !string.is_character()).count())
    }
}
