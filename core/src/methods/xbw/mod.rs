//! XBW: Burrows-Wheeler compression over letters, syllables, words or n-grams, in place of bytes.
//!
//! Each block stores the dictionary of its own units. So the five methods differ only in how the
//! encoder divides the text, and no record needs a trained model.

mod division;
mod letter_order;
mod numbering;
mod ranks;
mod tables;
mod trie;
mod units;
mod xml;

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::Coder;
use crate::blocksort::transform::{self, Sorted};
use crate::coding::bits::{BitReader, BitWriter};
use crate::text::{Hyphenation, Profile, Splitter};
use crate::{Error, Result};
use division::Division;
use units::TOO_MUCH;

/// The most bytes of text in a block.
pub const BLOCK_LEN: usize = 8 << 20;
/// The XML step may make a block this many times longer, and no more.
const XML_GROWTH: usize = 2;

/// `xbw-letters`, `xbw-3grams` or `xbw-5grams`: each unit is this many characters.
pub fn grams(characters: usize) -> Box<dyn Coder> {
    Box::new(Xbw::new(Division::Grams(characters)))
}

/// `xbw-syllables`. The profile's vowels guide the encoder, and the decoder needs none.
pub fn syllables(profile: Profile) -> Box<dyn Coder> {
    Box::new(Xbw::new(Division::Syllables(splitter(profile))))
}

/// `xbw-words`.
pub fn words(profile: Profile) -> Box<dyn Coder> {
    Box::new(Xbw::new(Division::Words(splitter(profile))))
}

fn splitter(profile: Profile) -> Splitter {
    Splitter::new(profile, Hyphenation::MiddleLeft)
}

/// The five methods in the registry's order, with or without the XML step, to measure what it gains.
pub fn all(tries_xml: bool) -> [Box<dyn Coder>; 5] {
    divisions().map(|division| {
        Box::new(Xbw {
            tries_xml,
            ..Xbw::new(division)
        }) as _
    })
}

fn divisions() -> [Division; 5] {
    [
        Division::Grams(1),
        Division::Syllables(splitter(Profile::default())),
        Division::Words(splitter(Profile::default())),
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
