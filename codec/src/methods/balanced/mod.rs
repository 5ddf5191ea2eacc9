//! `balanced`: the longest token at each step, in a static code that the token before it picks.
//!
//! A token is written as the Huffman code of its group, then its index in the group. Nothing
//! adapts, so a record needs no state of its own.

pub mod compact;
mod model;
mod record;
mod tables;

use super::{Coder, Unit};
use crate::cpu::tuned;
use crate::tokens::Tokenizer;
use crate::{Dictionary, Result, Tag};
pub use model::{MAX_CODE_LEN, MAX_CONTEXTS, MAX_GROUP_LEN, MAX_GROUPS, MIDDLE, MIN_GROUPS, Model};
use tables::Tables;

/// The section that holds the model.
pub const TAG: Tag = *b"BALA";
/// The section that holds it in less room. It is read where the other is missing.
pub const COMPACT_TAG: Tag = *b"BALC";
pub(crate) const SECTIONS: &[Tag] = &[TAG];

pub(crate) fn load(dictionary: &Dictionary) -> Result<Box<dyn Coder>> {
    let model = match dictionary.section(TAG) {
        Ok(section) => Model::read(section)?,
        Err(_) => compact::Compact::read(dictionary.section(COMPACT_TAG)?)?,
    };
    let (tables, vocabulary) = Tables::new(&model)?;
    let tokenizer = Tokenizer::new(vocabulary);
    Ok(Box::new(Balanced { tokenizer, tables }))
}

struct Balanced {
    tokenizer: Tokenizer,
    tables: Tables,
}

impl Coder for Balanced {
    fn encode(&self, text: &[u8], out: &mut Vec<u8>) {
        let list = &mut record::List::borrow().0;
        tuned!({
            self.tokenizer.cut(text, |token, _| list.push(token.into()));
            record::to_codes(&self.tables, list);
            record::write(list, out);
        })
    }

    fn decode(&self, packed: &[u8], max_len: usize, out: &mut Vec<u8>) -> Result<()> {
        let vocabulary = self.tokenizer.vocabulary();
        tuned!(record::read(&self.tables, vocabulary, packed, max_len, out))
    }

    fn explain(&self, text: &[u8]) -> Option<Vec<Unit>> {
        let (mut codes, mut lens) = (Vec::new(), Vec::new());
        self.tokenizer.cut(text, |token, len| {
            codes.push(token.into());
            lens.push(len);
        });
        record::to_codes(&self.tables, &mut codes);
        let unit = |(code, len): (u32, usize)| Unit {
            len,
            cost: (code & 31) * 256,
            trained: len > 1,
        };
        Some(codes.into_iter().zip(lens).map(unit).collect())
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

    /// 256 groups: one for each byte, and " of" and " the" in that of "b". Contexts 0 and 1 give
    /// every group eight bits. " of" leaves context 2, where "b"'s group has one bit.
    fn codec() -> Codec {
        let words = [&b" of"[..], b" the"].into_iter().filter_map(Token::new);
        let mut skewed = vec![9; 256];
        (skewed[0], skewed[usize::from(b'b')]) = (8, 1);
        let model = Model {
            vocabulary: Token::single_bytes().chain(words).collect(),
            groups: (0..256).chain([b'b'.into(); 2]).collect(),
            contexts: [0; 256].into_iter().chain([2, 0]).collect(),
            code_lens: vec![vec![8; 256], vec![8; 256], skewed],
        };
        let dictionary = Dictionary::from_sections(&[model.section()]).unwrap();
        dictionary.codec(Method::BALANCED).unwrap()
    }

    #[test]
    fn a_token_is_its_groups_code_then_its_index_and_the_second_half_runs_backwards() {
        // " of" is 01100010 01, " the" is then 0 10, and "!" is 00100001. Three ones fill the gap.
        let (codec, packed) = (codec(), [0b0110_0010, 0b0101_0111, 0b1000_0100]);
        assert_eq!(codec.compress(" of the!"), packed);
        assert_eq!(codec.decompress(&packed, 8).unwrap(), b" of the!");
    }

    #[test]
    fn any_number_of_tokens_comes_back_and_heeds_the_limit() {
        let codec = codec();
        for count in (1..40).chain(2046..2051).chain([4096, 5001]) {
            let words = [" of", " the", " of", "b", " of", " of", "!"];
            let text: String = words.into_iter().cycle().take(count).collect();
            let packed = codec.compress(&text);
            assert_eq!(
                codec.decompress(&packed, text.len()).unwrap(),
                text.as_bytes()
            );
            assert!(codec.decompress(&packed, text.len() - 1).is_err());
        }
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
