//! `balanced`: splits the text greedily into tokens, and writes each in a static Huffman code that
//! is selected by the token before it.
//!
//! A token is written as the Huffman code of its group, then its index in the group. Nothing
//! adapts, so there is no state to set up for each record.

mod codes;
pub mod compact;
mod deferred;
mod direct;
mod lanes;
mod model;
mod record;
mod tables;

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::batch::{BatchCoder, Drafts, Needle, Start, offer};
use super::{Coder, Unit};
use crate::cpu::tuned;
use crate::reuse::Lazy;
use crate::tokens::{Filled, Sink, Tokenizer};
use crate::{Result, Tag};
use codes::Codes;
pub use model::{MAX_CODE_LEN, MAX_CONTEXTS, MAX_GROUP_LEN, MAX_GROUPS, MIDDLE, MIN_GROUPS, Model};
use tables::Tables;

/// The section that holds the model.
pub const TAG: Tag = *b"BALA";
/// The section that holds it in less room. It is read where the other is missing.
pub const COMPACT_TAG: Tag = *b"BALC";

/// Prepares the method from the body of its section.
pub fn load(section: &[u8]) -> Result<Box<dyn Coder>> {
    Ok(Box::new(Balanced::new(&Model::read(section)?)?))
}

/// Prepares the method from the body of its compact section.
pub fn load_compact(section: &[u8]) -> Result<Box<dyn Coder>> {
    Ok(Box::new(Balanced::new(&compact::Compact::read(section)?)?))
}

/// As [`load`], but puts off the work until it pays: the first few short records are coded straight
/// from `section`. That must be sound, and its tokens distinct and sorted, as the trainer's are.
/// Otherwise a later call may panic or write another record.
pub fn load_deferred(section: &'static [u8]) -> Box<dyn Coder> {
    Box::new(deferred::Deferred::new(section))
}

struct Balanced {
    tokenizer: Tokenizer,
    tables: Tables,
    codes: Lazy<Codes>,
}

impl Balanced {
    fn new(model: &Model) -> Result<Self> {
        let (tables, vocabulary) = Tables::new(model)?;
        Ok(Self {
            tokenizer: Tokenizer::lazy(vocabulary),
            tables,
            codes: Lazy::new(),
        })
    }

    /// Replaces a record's token numbers with their codes.
    #[inline(always)]
    fn to_codes(&self, tokens: &mut [u32]) {
        let count = self.tokenizer.vocabulary().count();
        let codes = self.codes.get_or_init(|| Codes::new(&self.tables, count));
        record::to_codes(
            tokens,
            #[inline(always)]
            |context, token| codes.encode(context, token),
        );
    }
}

impl Coder for Balanced {
    fn encode(&self, text: &[u8], out: &mut Vec<u8>) {
        let list = &mut record::List::borrow().0;
        tuned!({
            self.tokenizer.cut(text, |token, _| list.push(token.into()));
            self.to_codes(list);
            record::write(list, out);
        })
    }

    fn decode(&self, packed: &[u8], max_len: usize, out: &mut Vec<u8>) -> Result<()> {
        let vocabulary = self.tokenizer.vocabulary();
        tuned!(record::read(&self.tables, vocabulary, packed, max_len, out))
    }

    fn decode_in_place(&self, packed: &[u8], out: &mut [u8]) -> Option<usize> {
        let (tables, vocabulary) = (&self.tables, self.tokenizer.vocabulary());
        tuned!({
            let mut out = Filled::new(out);
            record::read(tables, vocabulary, packed, usize::MAX, &mut out).ok()?;
            Some(out.written())
        })
    }

    fn for_batches(&self) -> Option<&dyn BatchCoder> {
        offer(self)
    }

    fn explain(&self, text: &[u8]) -> Option<Vec<Unit>> {
        let (mut codes, mut lens) = (Vec::new(), Vec::new());
        self.tokenizer.cut(text, |token, len| {
            codes.push(token.into());
            lens.push(len);
        });
        self.to_codes(&mut codes);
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

impl BatchCoder for Balanced {
    fn encodes_groups(&self) -> bool {
        true
    }

    fn encode_group(&self, texts: &[&[u8]], drafts: &mut Drafts) {
        if !self.tokenizer.gains_from_groups(texts) {
            return;
        }
        let list = &mut record::List::borrow().0;
        tuned!(self.tokenizer.cut_group(
            texts,
            #[inline(always)]
            |record, tokens| {
                list.clear();
                list.extend(tokens.iter().map(|&token| u32::from(token)));
                self.to_codes(list);
                drafts.put(
                    record,
                    #[inline(always)]
                    |out| {
                        record::write(list, out);
                        Ok(())
                    },
                );
            }
        ));
    }

    fn decodes_groups(&self) -> bool {
        true
    }

    fn decode_group(&self, packed: &[&[u8]], drafts: &mut Drafts) {
        let vocabulary = self.tokenizer.vocabulary();
        tuned!(lanes::read(&self.tables, vocabulary, packed, drafts));
    }

    fn compare(&self, packed: &[u8], needle: &Needle, _: &mut Vec<u8>) -> Option<Start> {
        let vocabulary = self.tokenizer.vocabulary();
        tuned!(record::compare(&self.tables, vocabulary, packed, needle))
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;
    use crate::Codec;
    use crate::tokens::Token;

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
        Codec::load_body(&model.section().1, load).unwrap()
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
    fn lanes_draft_just_the_records_that_a_single_call_reads() {
        let file = crate::DictionaryFile::new(syllabary_en_1::BYTES).unwrap();
        let coder = Balanced::new(&Model::read(file.section(TAG).unwrap()).unwrap()).unwrap();
        let rng = &mut rand_chacha::ChaCha8Rng::seed_from_u64(1);
        // About one in ten is sound. The last ones keep the lanes busy until the others have ended.
        let mut records = Vec::from_iter(
            (0..3000).map(|at| Vec::from_iter((0..1 + at % 70).map(|_| rng.random::<u8>()))),
        );
        records.extend(vec![vec![0x55; 2000]; 16]);
        let records = Vec::from_iter(records.iter().map(Vec::as_slice));
        let [mut plain, mut tuned] = [Drafts::default(), Drafts::default()];
        plain.reset(records.len(), usize::MAX);
        tuned.reset(records.len(), usize::MAX);
        lanes::read(
            &coder.tables,
            coder.tokenizer.vocabulary(),
            &records,
            &mut plain,
        );
        coder.decode_group(&records, &mut tuned);
        let mut sound = 0;
        for (at, packed) in records[..3000].iter().enumerate() {
            let mut text = Vec::new();
            let expected = coder
                .decode(packed, usize::MAX, &mut text)
                .ok()
                .map(|()| &text[..]);
            assert!(
                plain.get(at) == expected && tuned.get(at) == expected,
                "{packed:?}"
            );
            sound += usize::from(expected.is_some());
        }
        assert!(sound > 100, "{sound}");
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
