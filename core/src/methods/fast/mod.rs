//! `fast`: splits the text greedily into tokens, and writes each token's number at a fixed width.
//!
//! The width is the fewest bits that can hold every token's number. It is at least 8, so the
//! padding of the last byte is never mistaken for a code.

mod codes;
mod query;

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::batch::{BatchCoder, Drafts, Needle, Sieve, Start, offer};
use super::{Coder, Unit};
use crate::coding::wire::Fields;
use crate::cpu::tuned;
use crate::tokens::{Filled, MAX_TOKEN_LEN, MAX_TOKENS, Tokenizer, Vocabulary};
use crate::{Error, Result, Tag};
use codes::{Codes, Narrow, Packer};

/// The section that holds the vocabulary.
pub const TAG: Tag = *b"FAST";

/// Codes decoded between two checks of the length limit. A multiple of 8, so that they fill whole
/// bytes.
const RUN: usize = 1024;

/// The bits in each code for a vocabulary of this many tokens.
pub fn width(tokens: usize) -> usize {
    tokens.next_power_of_two().ilog2() as usize
}

/// The section for a vocabulary.
pub fn section(vocabulary: &Vocabulary) -> crate::Section {
    let mut bytes = Vec::new();
    vocabulary.write(&mut bytes);
    (TAG, bytes)
}

/// Prepares the method from the body of its section.
pub fn load(section: &[u8]) -> Result<Box<dyn Coder>> {
    let mut fields = Fields::new(section);
    let vocabulary = Vocabulary::read(&mut fields)?;
    fields.finish()?;
    Ok(Box::new(Fast {
        width: width(vocabulary.count()),
        tokenizer: Tokenizer::lazy(vocabulary),
    }))
}

/// A prepared vocabulary.
pub struct Fast {
    tokenizer: Tokenizer,
    width: usize,
}

impl Coder for Fast {
    fn encode(&self, text: &[u8], out: &mut Vec<u8>) {
        out.reserve(text.len() / 2 + 8);
        if self.width == 16 {
            let put = |id: u16, _| out.extend_from_slice(&id.to_le_bytes());
            return tuned!(self.tokenizer.cut(text, put));
        }
        let mut packer = Packer::new(self.width, out);
        self.tokenizer.cut(text, |id, _| packer.put(id));
        packer.finish();
    }

    fn decode(&self, packed: &[u8], max_len: usize, out: &mut Vec<u8>) -> Result<()> {
        let vocabulary = self.tokenizer.vocabulary();
        match packed.as_chunks() {
            // The usual case: every code names a token, and there is room for the longest.
            (codes, [])
                if vocabulary.count() == MAX_TOKENS
                    && codes.len() <= max_len.min(out.capacity() - out.len()) / MAX_TOKEN_LEN =>
            {
                vocabulary.expand(
                    codes.iter().map(|&code| u16::from_le_bytes(code)),
                    codes.len(),
                    out,
                )
            }
            _ => self.decode_runs(packed, max_len, out),
        }
    }

    fn decode_in_place(&self, packed: &[u8], out: &mut [u8]) -> Option<usize> {
        let vocabulary = self.tokenizer.vocabulary();
        match packed.as_chunks() {
            // The usual case, as above.
            (codes, [])
                if vocabulary.count() == MAX_TOKENS && codes.len() <= out.len() / MAX_TOKEN_LEN =>
            {
                Filled::new(out).with_codes(vocabulary, codes)
            }
            _ => self.decode_tight(packed, out),
        }
    }

    fn for_batches(&self) -> Option<&dyn BatchCoder> {
        offer(self)
    }

    fn explain(&self, text: &[u8]) -> Option<Vec<Unit>> {
        let (mut units, cost) = (Vec::new(), self.width as u32 * 256);
        self.tokenizer.cut(text, |_, len| {
            let trained = len > 1;
            units.push(Unit { len, cost, trained });
        });
        Some(units)
    }

    fn entries(&self) -> Option<usize> {
        Some(self.tokenizer.vocabulary().count() - 256)
    }
}

impl BatchCoder for Fast {
    fn encodes_groups(&self) -> bool {
        true
    }

    fn encode_group(&self, texts: &[&[u8]], drafts: &mut Drafts) {
        if !self.tokenizer.gains_from_groups(texts) {
            return;
        }
        let write = |ids: &[u16], out: &mut Vec<u8>| {
            if self.width == 16 {
                let start = out.len();
                out.resize(start + 2 * ids.len(), 0);
                for (code, id) in out[start..].as_chunks_mut().0.iter_mut().zip(ids) {
                    *code = id.to_le_bytes();
                }
            } else {
                let mut packer = Packer::new(self.width, out);
                ids.iter().for_each(|&id| packer.put(id));
                packer.finish();
            }
            Ok(())
        };
        let each = |record, ids: &[u16]| _ = drafts.put(record, |out| write(ids, out));
        tuned!(self.tokenizer.cut_group(texts, each));
    }

    fn as_fast(&self) -> Option<&Fast> {
        Some(self)
    }

    #[inline(always)]
    fn compare(&self, packed: &[u8], needle: &Needle, _: &mut Vec<u8>) -> Option<Start> {
        let (tokens, whole) = (self.tokenizer.vocabulary(), (0, needle.bytes().len()));
        match (self.width, packed.as_chunks::<2>()) {
            (16, (codes, [])) => query::compare(tokens, (codes, 0), needle, whole),
            _ => query::compare(
                tokens,
                (Narrow::new(packed, self.width).ok()?, 0),
                needle,
                whole,
            ),
        }
    }

    fn sieve(&self, needle: &Needle) -> Option<Sieve> {
        Some(tuned!(query::sieve(
            self.tokenizer.vocabulary(),
            needle.bytes()
        )))
    }

    fn contains(
        &self,
        packed: &[u8],
        max_len: usize,
        needle: &Needle,
        sieve: &Sieve,
    ) -> Option<bool> {
        let tokens = self.tokenizer.vocabulary();
        match (self.width, packed.as_chunks::<2>()) {
            (16, (codes, [])) => query::contains(tokens, codes, max_len, needle, sieve),
            _ => query::contains(
                tokens,
                Narrow::new(packed, self.width).ok()?,
                max_len,
                needle,
                sieve,
            ),
        }
    }
}

impl Fast {
    /// Its tokens, if every 16-bit code names one.
    pub(crate) fn full_vocabulary(&self) -> Option<&Vocabulary> {
        Some(self.tokenizer.vocabulary()).filter(|tokens| tokens.count() == MAX_TOKENS)
    }

    #[inline(never)]
    fn decode_runs(&self, packed: &[u8], max_len: usize, out: &mut Vec<u8>) -> Result<()> {
        let start = out.len();
        for run in packed.chunks(RUN / 8 * self.width) {
            match (self.width, run.as_chunks()) {
                (16, (codes, [])) => {
                    let ids = codes.iter().map(|&code| u16::from_le_bytes(code));
                    self.tokenizer.vocabulary().expand(ids, codes.len(), out)?;
                }
                _ => self.decode_narrow(run, out)?,
            }
            if out.len() - start > max_len {
                return Err(Error::TooLong { max_len });
            }
        }
        Ok(())
    }

    #[inline(never)]
    fn decode_tight(&self, packed: &[u8], out: &mut [u8]) -> Option<usize> {
        match (self.width, packed.as_chunks()) {
            (16, (codes, [])) => Filled::new(out).with_codes(self.tokenizer.vocabulary(), codes),
            _ => None,
        }
    }

    fn decode_narrow(&self, run: &[u8], out: &mut Vec<u8>) -> Result<()> {
        let codes = Narrow::new(run, self.width)?;
        let ids = (0..codes.count()).map(|index| codes.code(index));
        self.tokenizer.vocabulary().expand(ids, codes.count(), out)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Codec;
    use crate::tokens::Token;

    fn codec(extra: impl Iterator<Item = Token>) -> Codec {
        let (_, body) = section(&Token::single_bytes().chain(extra).collect());
        Codec::load_body(&body, load).unwrap()
    }

    #[test]
    fn codes_are_packed_lowest_bit_first() {
        // Token 256 is 1_0000_0000 and "!" is 0_0010_0001, in nine bits each.
        let codec = codec(Token::new(b"hello").into_iter());
        assert_eq!(codec.compress("hello!"), [0x00, 0x43, 0x00]);
        assert_eq!(codec.decompress(&[0x00, 0x43, 0x00], 6).unwrap(), b"hello!");
        assert!(codec.decompress(&[0x00, 0x43, 0x04], 6).is_err());
    }

    #[test]
    fn every_width_round_trips_across_runs() {
        let word = |number: usize| format!(" w{number:05}");
        for width in 9..=16 {
            let words = (1 << width) - 256;
            let codec = codec((0..words).filter_map(|n| Token::new(word(n).as_bytes())));
            let text: String = (0..2500).map(|n| word(n * 7919 % words)).collect();
            let packed = codec.compress(&text);
            assert!(packed.len().abs_diff(2500 * width / 8) <= 1);
            assert_eq!(
                codec.decompress(&packed, text.len()).unwrap(),
                text.as_bytes()
            );
            assert!(codec.decompress(&packed, text.len() - 1).is_err());
        }
    }
}
