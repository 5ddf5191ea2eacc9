//! `balanced`: the longest token at each step, in a static code that the token before it picks.
//!
//! A token is written as the Huffman code of its group, then its index in the group. Nothing
//! adapts, so a record needs no state of its own. The last byte is filled with ones.

mod model;
mod tables;

use super::{Coder, Unit};
use crate::coding::bits::BitWriter;
use crate::cpu::tuned;
use crate::tokens::Tokenizer;
use crate::{Dictionary, Error, Result, Tag};
pub use model::{MAX_CODE_LEN, MAX_CONTEXTS, MAX_GROUP_LEN, MAX_GROUPS, MIN_GROUPS, Model};
use tables::Tables;

/// The section that holds the model.
pub const TAG: Tag = *b"BALA";
pub(crate) const SECTIONS: &[Tag] = &[TAG];

/// The most tokens decoded between two looks at the limit.
const RUN: usize = 1024;

pub(crate) fn load(dictionary: &Dictionary) -> Result<Box<dyn Coder>> {
    let (tables, vocabulary) = Tables::new(&Model::read(dictionary.section(TAG)?)?)?;
    let tokenizer = Tokenizer::new(vocabulary);
    Ok(Box::new(Balanced { tokenizer, tables }))
}

struct Balanced {
    tokenizer: Tokenizer,
    tables: Tables,
}

impl Balanced {
    /// Calls `each` with every token's bits, their number, and the token's length.
    #[inline(always)]
    fn code(&self, text: &[u8], mut each: impl FnMut(u32, u32, usize)) {
        let mut context = 0;
        self.tokenizer.cut(
            text,
            #[inline(always)]
            |token, len| {
                let (bits, count) = self.tables.encode(context, token);
                context = self.tables.context_after(token);
                each(bits, count, len);
            },
        );
    }

    #[inline(always)]
    fn restore(&self, packed: &[u8], max_len: usize, out: &mut Vec<u8>) -> Result<()> {
        let padding = packed.last().map_or(0, |last| last.trailing_ones().min(7));
        let (all_bits, start) = (8 * packed.len() as u64, out.len());
        let end = all_bits - u64::from(padding);
        let mut short = [0; 8];
        let bytes = match short.get_mut(..packed.len()) {
            Some(room) => {
                room.copy_from_slice(packed);
                &short
            }
            None => packed,
        };
        let (mut position, mut context) = (0u64, 0);
        while position < end {
            let tokens = std::iter::from_fn(
                #[inline(always)]
                || {
                    if position >= end {
                        return None;
                    }
                    let at = ((position / 8) as usize).min(bytes.len() - 8);
                    let word = u64::from_be_bytes(*bytes[at..].first_chunk()?);
                    let (token, len) =
                        (self.tables).decode(context, word << (position - 8 * at as u64));
                    position += len as u64;
                    context = self.tables.context_after(token);
                    Some(token)
                },
            );
            (self.tokenizer.vocabulary()).expand(tokens, RUN.min(packed.len()), out)?;
            if out.len() - start > max_len {
                return Err(Error::TooLong { max_len });
            }
        }
        match position <= all_bits {
            true => Ok(()),
            false => Err(Error::Damaged("the record ends within a code")),
        }
    }
}

impl Coder for Balanced {
    fn encode(&self, text: &[u8], out: &mut Vec<u8>) {
        out.reserve(text.len() / 2 + 8);
        tuned!({
            let mut writer = BitWriter::new(out);
            self.code(text, |bits, count, _| writer.put(bits, count));
            writer.finish_with_ones();
        })
    }

    fn decode(&self, packed: &[u8], max_len: usize, out: &mut Vec<u8>) -> Result<()> {
        tuned!(self.restore(packed, max_len, out))
    }

    fn explain(&self, text: &[u8]) -> Option<Vec<Unit>> {
        let mut units = Vec::new();
        self.code(text, |_, count, len| {
            let (cost, trained) = (count * 256, len > 1);
            units.push(Unit { len, cost, trained });
        });
        Some(units)
    }

    fn entries(&self) -> Option<usize> {
        Some(self.tokenizer.vocabulary().count() - 256)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tokens::Token;
    use crate::{Codec, Method};

    /// 256 groups: one for each byte, and " of" and " the" in that of "b". Context 0 gives every
    /// group eight bits. " of" leaves context 1, where "b"'s group has one bit.
    fn codec() -> Codec {
        let words = [&b" of"[..], b" the"].into_iter().filter_map(Token::new);
        let mut skewed = vec![9; 256];
        (skewed[0], skewed[usize::from(b'b')]) = (8, 1);
        let model = Model {
            vocabulary: Token::single_bytes().chain(words).collect(),
            groups: (0..256).chain([b'b'.into(); 2]).collect(),
            contexts: [0; 256].into_iter().chain([1, 0]).collect(),
            code_lens: vec![vec![8; 256], skewed],
        };
        let dictionary = Dictionary::from_sections(&[model.section()]).unwrap();
        dictionary.codec(Method::BALANCED).unwrap()
    }

    #[test]
    fn a_token_is_its_groups_code_in_the_context_then_its_index() {
        // " of" is 01100010 01, " the" is then 0 10, and three ones fill the byte.
        let (codec, packed) = (codec(), [0b0110_0010, 0b0101_0111]);
        assert_eq!(codec.compress(" of the"), packed);
        assert_eq!(codec.decompress(&packed, 7).unwrap(), b" of the");
    }

    #[test]
    fn a_last_token_of_all_ones_is_not_taken_for_padding() {
        let (codec, text) = (codec(), b" of the of\xff");
        assert_eq!(codec.decompress(&codec.compress(text), 11).unwrap(), text);
    }

    #[test]
    fn a_record_that_ends_within_a_code_is_refused() {
        assert!(codec().decompress(&[0b0110_0010], 7).is_err());
    }
}
