//! The vocabulary: a numbered list of tokens, which turns token numbers back into text.
//!
//! Every single byte is a token, so any text can be tokenized.

use alloc::vec::Vec;

use crate::coding::wire::{Fields, Put};
use crate::{Error, Result};

/// A token fits one vector register, so that decoding it is one copy.
pub const MAX_TOKEN_LEN: usize = 16;
/// The most tokens that a stored vocabulary holds.
pub const MAX_TOKENS: usize = 1 << 16;

/// One to sixteen bytes. Tokens sort as their text does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Token {
    padded: [u8; MAX_TOKEN_LEN],
    len: u8,
}

impl Token {
    /// The token for `text`, unless that is empty or too long.
    pub fn new(text: &[u8]) -> Option<Self> {
        let mut padded = [0; MAX_TOKEN_LEN];
        padded.get_mut(..text.len())?.copy_from_slice(text);
        let len = text.len() as u8;
        (len > 0).then_some(Self { padded, len })
    }

    /// The 256 tokens that every vocabulary has.
    pub fn single_bytes() -> impl Iterator<Item = Self> {
        (0..=u8::MAX).filter_map(|byte| Self::new(&[byte]))
    }

    /// Its bytes.
    pub fn text(&self) -> &[u8] {
        &self.padded[..usize::from(self.len)]
    }
}

/// Aligned, so that no token straddles two cache lines.
#[derive(Clone, Copy)]
#[repr(align(16))]
pub(crate) struct Padded(pub(crate) [u8; MAX_TOKEN_LEN]);

/// Tokens by number.
#[derive(Clone)]
pub struct Vocabulary {
    pub(super) texts: Vec<Padded>,
    /// One for each of `texts`, and none above [`MAX_TOKEN_LEN`].
    pub(super) lens: Vec<u8>,
}

impl FromIterator<Token> for Vocabulary {
    fn from_iter<T: IntoIterator<Item = Token>>(tokens: T) -> Self {
        let parts = |token: Token| (Padded(token.padded), token.len);
        let (texts, lens) = tokens.into_iter().map(parts).unzip();
        Self { texts, lens }
    }
}

impl Vocabulary {
    /// The number of tokens.
    #[inline]
    pub fn count(&self) -> usize {
        self.texts.len()
    }

    /// The token numbered `id`.
    pub fn token(&self, id: usize) -> Token {
        let (padded, len) = (self.texts[id].0, self.lens[id]);
        Token { padded, len }
    }

    /// The tokens, in order.
    pub fn tokens(&self) -> impl Iterator<Item = Token> {
        (0..self.count()).map(|id| self.token(id))
    }

    /// The text of the token numbered `id` with zeros after it, and its length, if there is one.
    #[inline(always)]
    pub(crate) fn get(&self, id: u16) -> Option<(&[u8; MAX_TOKEN_LEN], usize)> {
        let id = usize::from(id);
        Some((&self.texts.get(id)?.0, self.lens[id].into()))
    }

    /// What [`get`](Self::get) gives for each token, in order.
    #[inline(always)]
    pub(crate) fn padded(&self) -> impl Iterator<Item = (&[u8; MAX_TOKEN_LEN], usize)> {
        (self.texts.iter().zip(&self.lens)).map(|(text, &len)| (&text.0, len.into()))
    }

    /// The texts of a vocabulary that has as many tokens as it can.
    #[inline(always)]
    pub(crate) fn full(&self) -> &[Padded] {
        &self.texts[..MAX_TOKENS]
    }

    /// For such a vocabulary: appends the length of each code's token to `lens`, and gives their sum.
    #[inline(always)]
    pub(crate) fn measure(&self, codes: &[[u8; 2]], lens: &mut Vec<u8>) -> usize {
        let (all, mut sum) = (&self.lens[..MAX_TOKENS], 0);
        lens.extend(codes.iter().map(|&code| {
            let len = all[usize::from(u16::from_le_bytes(code))];
            sum += usize::from(len);
            len
        }));
        sum
    }

    /// Hints that the text of the token numbered `id` will soon be read.
    #[inline(always)]
    pub(crate) fn prefetch(&self, id: u16) {
        crate::cpu::prefetch(&self.texts, id.into());
    }

    /// The tokens that `ids` numbers, in that order.
    pub(crate) fn reordered(&self, ids: &[u16]) -> Self {
        let ids = || ids.iter().map(|&id| usize::from(id));
        Self {
            texts: ids().map(|id| self.texts[id]).collect(),
            lens: ids().map(|id| self.lens[id]).collect(),
        }
    }

    /// Appends the stored form, which is front-coded: each token omits the prefix that it shares
    /// with the previous one.
    pub fn write(&self, out: &mut Vec<u8>) {
        out.put_varint(self.count() as u64);
        let mut previous = [0; MAX_TOKEN_LEN];
        for token in self.tokens() {
            let text = token.text();
            let pairs = text[..text.len() - 1].iter().zip(previous);
            let shared = pairs.take_while(|&(&new, old)| new == old).count();
            out.push((shared << 4 | (text.len() - shared - 1)) as u8);
            out.extend_from_slice(&text[shared..]);
            previous = token.padded;
        }
    }

    /// Reads what [`write`](Self::write) wrote.
    pub fn read(fields: &mut Fields) -> Result<Self> {
        let count = fields.count()?;
        if count > MAX_TOKENS {
            return Err(Error::damaged("it has over 65,536 tokens"));
        }
        let (mut texts, mut lens) = (Vec::with_capacity(count), Vec::with_capacity(count));
        let (mut text, mut single) = (0u128, [false; 256]);
        for _ in 0..count {
            let head = usize::from(fields.byte()?);
            let (shared, fresh) = (head >> 4, (head & 15) + 1);
            if shared + fresh > MAX_TOKEN_LEN {
                return Err(Error::damaged("a token is over 16 bytes"));
            }
            let ahead = fields.rest();
            let bytes = fields.take(fresh)?;
            let tail = ahead.first_chunk().copied().unwrap_or_else(|| pad(bytes));
            let tail = u128::from_le_bytes(tail) & FIRST_BYTES[fresh];
            text = text & FIRST_BYTES[shared] | tail << (8 * shared);
            single[usize::from(text as u8)] |= head == 0;
            texts.push(Padded(text.to_le_bytes()));
            lens.push((shared + fresh) as u8);
        }
        if single.contains(&false) {
            return Err(Error::damaged("a single byte has no token"));
        }
        Ok(Self { texts, lens })
    }

    /// Appends the text of the first `count` tokens in `ids`.
    ///
    /// Each is copied as 16 bytes, including its padding, and the next one overwrites the padding.
    #[inline(always)]
    #[allow(unsafe_code)]
    pub(crate) fn expand(
        &self,
        ids: impl Iterator<Item = u16>,
        count: usize,
        out: &mut Vec<u8>,
    ) -> Result<()> {
        out.reserve(count.saturating_mul(MAX_TOKEN_LEN));
        let (texts, lens) = (&self.texts[..], &self.lens[..self.texts.len()]);
        let (base, mut end) = (out.as_mut_ptr(), out.len());
        for id in ids.take(count).map(usize::from) {
            let Some(text) = texts.get(id) else {
                return Err(Error::damaged("a code names no token"));
            };
            // SAFETY: each of at most `count` rounds moves `end` by at most 16, and 16 bytes
            // for each are reserved.
            unsafe { base.add(end).cast::<[u8; MAX_TOKEN_LEN]>().write(text.0) };
            end += usize::from(lens[id]);
        }
        // SAFETY: every byte below `end` was there before, or was written above.
        unsafe { out.set_len(end) };
        Ok(())
    }
}

/// `FIRST_BYTES[n]` masks the first `n` bytes of a little-endian number.
pub(crate) const FIRST_BYTES: [u128; MAX_TOKEN_LEN + 1] = {
    let mut masks = [0; MAX_TOKEN_LEN + 1];
    let mut len = 1;
    while len <= MAX_TOKEN_LEN {
        masks[len] = masks[len - 1] << 8 | 0xff;
        len += 1;
    }
    masks
};

/// At most sixteen bytes, with zeros after them.
pub(super) fn pad(bytes: &[u8]) -> [u8; MAX_TOKEN_LEN] {
    let mut padded = [0; MAX_TOKEN_LEN];
    padded[..bytes.len()].copy_from_slice(bytes);
    padded
}

#[cfg(test)]
pub(crate) mod tests {
    use proptest::prelude::*;

    use super::*;

    /// The single bytes, then those of `words` that are longer.
    pub(crate) fn vocabulary(words: &[impl AsRef<[u8]>]) -> Vocabulary {
        let longer = words
            .iter()
            .map(AsRef::as_ref)
            .filter(|word| word.len() > 1);
        Token::single_bytes()
            .chain(longer.filter_map(Token::new))
            .collect()
    }

    pub(crate) fn seeded() -> ProptestConfig {
        ProptestConfig {
            rng_seed: proptest::test_runner::RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        }
    }

    /// Short words over few bytes, zero among them, so that many share a start.
    pub(crate) fn words() -> impl Strategy<Value = Vec<Vec<u8>>> {
        prop::collection::vec(prop::collection::vec(0..3u8, 1..=16), 0..200)
    }

    #[test]
    fn a_token_is_stored_as_what_it_adds_to_the_one_before() {
        let mut bytes = Vec::new();
        vocabulary(&["then", "there"]).write(&mut bytes);
        assert!(bytes.ends_with(b"\x03then\x31re"));
    }

    #[test]
    fn a_vocabulary_that_lacks_a_byte_is_refused() {
        let mut bytes = Vec::new();
        Vocabulary::from_iter(Token::single_bytes().skip(1)).write(&mut bytes);
        assert!(Vocabulary::read(&mut Fields::new(&bytes)).is_err());
    }

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn a_stored_vocabulary_comes_back(words in words()) {
            let (written, mut bytes) = (vocabulary(&words), Vec::new());
            written.write(&mut bytes);
            let read = Vocabulary::read(&mut Fields::new(&bytes)).unwrap();
            prop_assert!(read.tokens().eq(written.tokens()));
        }

        #[test]
        fn expanding_equals_joining(words in words(), ids in prop::collection::vec(0..400u16, 0..40)) {
            let (vocabulary, mut out) = (vocabulary(&words), b"kept".to_vec());
            let tokens: Vec<_> = vocabulary.tokens().collect();
            let texts: Option<Vec<_>> =
                ids.iter().map(|&id| tokens.get(usize::from(id)).map(Token::text)).collect();
            let expanded = vocabulary.expand(ids.iter().copied(), 40, &mut out).ok().map(|()| out);
            prop_assert_eq!(expanded, texts.map(|texts| [b"kept", &texts.concat()[..]].concat()));
        }
    }
}
