//! XBW: block sorting over letters, syllables, words or n-grams.
//!
//! A block carries the dictionary of its own units, so the five methods differ only in how the
//! encoder divides the text, and no record needs a trained model.

mod letter_order;
mod numbering;
mod ranks;
mod tables;
mod trie;
mod units;
mod xml;

use super::{Coder, huffsyllable};
use crate::blocksort::transform::{self, Sorted};
use crate::coding::bits::{BitReader, BitWriter};
use crate::coding::wire::Fields;
use crate::text::{Hyphenation, Profile, Splitter};
use crate::{Dictionary, Error, Result};
use units::Division;

/// The most bytes of text in a block.
const BLOCK_LEN: usize = 8 << 20;
/// The XML step may make a block this many times longer, and no more.
const XML_GROWTH: usize = 2;

const TOO_MUCH: Error = Error::damaged("a block holds more than its length allows");

pub(crate) fn load_letters(_: &Dictionary) -> Result<Box<dyn Coder>> {
    load(Division::Grams(1))
}

pub(crate) fn load_syllables(dictionary: &Dictionary) -> Result<Box<dyn Coder>> {
    load(Division::Syllables(splitter(dictionary)))
}

pub(crate) fn load_words(dictionary: &Dictionary) -> Result<Box<dyn Coder>> {
    load(Division::Words(splitter(dictionary)))
}

pub(crate) fn load_3grams(_: &Dictionary) -> Result<Box<dyn Coder>> {
    load(Division::Grams(3))
}

pub(crate) fn load_5grams(_: &Dictionary) -> Result<Box<dyn Coder>> {
    load(Division::Grams(5))
}

fn load(division: Division) -> Result<Box<dyn Coder>> {
    Ok(Box::new(Xbw::new(division)))
}

/// Takes the vowels from the dictionary's syllable model, if any. They only guide the encoder.
fn splitter(dictionary: &Dictionary) -> Splitter {
    let trained = (huffsyllable::SECTIONS.first())
        .and_then(|&tag| dictionary.section(tag).ok())
        .and_then(|section| Splitter::read(&mut Fields::new(section)).ok());
    let profile = trained.map_or_else(Profile::default, |splitter| splitter.profile().clone());
    Splitter::new(profile, Hyphenation::MiddleLeft)
}

/// The five methods in the registry's order, less the XML step, for measuring what it gains.
pub fn without_xml() -> [Box<dyn Coder>; 5] {
    divisions().map(|division| {
        Box::new(Xbw {
            tries_xml: false,
            ..Xbw::new(division)
        }) as _
    })
}

fn divisions() -> [Division; 5] {
    let splitter = splitter(&Dictionary::empty());
    let (syllables, words) = (
        Division::Syllables(splitter.clone()),
        Division::Words(splitter),
    );
    [
        Division::Grams(1),
        syllables,
        words,
        Division::Grams(3),
        Division::Grams(5),
    ]
}

struct Xbw {
    division: Division,
    block_len: usize,
    tries_xml: bool,
}

impl Xbw {
    fn new(division: Division) -> Self {
        Self {
            division,
            block_len: BLOCK_LEN,
            tries_xml: true,
        }
    }

    /// Writes a block of `len` bytes. With `is_xml`, `text` is what the XML step made of them.
    fn encode_block(&self, text: &[u8], len: usize, is_xml: bool, out: &mut Vec<u8>) {
        let mut writer = BitWriter::new(out);
        writer.put_delta0(len as u32 - 1);
        writer.put_bit(is_xml);

        let (units, mut stream) = self.division.number(text, is_xml);
        let alphabet = units.len();
        let numbers = trie::write(units, &mut writer);
        for unit in &mut stream {
            *unit = numbers[*unit as usize];
        }
        drop(numbers);

        let Sorted { symbols, rows } = transform::forward(&stream, alphabet);
        drop(stream);
        writer.put_delta0(symbols.len() as u32 - 1);
        for row in rows {
            writer.put(row, transform::row_bits(symbols.len()));
        }
        ranks::write(&symbols, alphabet, &mut writer);
        writer.finish();
    }
}

impl Coder for Xbw {
    fn encode(&self, text: &[u8], out: &mut Vec<u8>) {
        for block in text.chunks(self.block_len) {
            let start = out.len();
            self.encode_block(block, block.len(), false, out);
            if self.tries_xml
                && let Some(marked) = xml::replace_names(block, XML_GROWTH * block.len())
            {
                let middle = out.len();
                self.encode_block(&marked, block.len(), true, out);
                if out.len() - middle < middle - start {
                    out.drain(start..middle);
                } else {
                    out.truncate(middle);
                }
            }
        }
    }

    fn decode(&self, packed: &[u8], max_len: usize, out: &mut Vec<u8>) -> Result<()> {
        let (mut reader, mut room) = (BitReader::new(packed), max_len);
        while reader.remaining() > 0 {
            let len = reader.delta0()? as usize + 1;
            if len > BLOCK_LEN {
                return Err(Error::damaged("a block is too long"));
            }
            room = room.checked_sub(len).ok_or(Error::TooLong { max_len })?;
            let start = out.len();
            if reader.bit()? {
                let mut marked = Vec::new();
                decode_units(&mut reader, XML_GROWTH * len, &mut marked)?;
                xml::restore_names(&marked, len, out)?;
            } else {
                decode_units(&mut reader, len, out)?;
            }
            if out.len() - start != len || reader.get((reader.remaining() % 8) as u32)? != 0 {
                return Err(Error::damaged("a block does not end where its text does"));
            }
        }
        Ok(())
    }
}

/// Reads a block's dictionary and its sorted units, and appends their text: at most `limit` bytes.
fn decode_units(reader: &mut BitReader, limit: usize, out: &mut Vec<u8>) -> Result<()> {
    let units = trie::read(reader, limit)?;
    let count = reader.delta0()? as usize + 1;
    if count > limit {
        return Err(TOO_MUCH);
    }
    let row = |_| reader.get(transform::row_bits(count));
    let rows = (0..transform::lanes(count))
        .map(row)
        .collect::<Result<_>>()?;
    let symbols = ranks::read(reader, count, units.len())?;
    let mut stream = Vec::new();
    transform::inverse(&Sorted { symbols, rows }, units.len(), &mut stream)?;
    units.spell(&stream, limit, out)
}

#[cfg(test)]
mod tests;
