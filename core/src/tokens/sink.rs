//! Where a decoder puts the text of its tokens: at the end of a vector, or into the caller's slice.

use alloc::vec::Vec;

use super::{MAX_TOKEN_LEN, Vocabulary};
use crate::{Error, Result};

pub(crate) trait Sink {
    /// The bytes that it holds.
    fn written(&self) -> usize;

    /// Appends the token that `id` gives for each of `codes`.
    fn put<T: Copy>(
        &mut self,
        vocabulary: &Vocabulary,
        codes: &[T],
        id: impl Fn(T) -> u16,
    ) -> Result<()>;
}

impl Sink for Vec<u8> {
    #[inline(always)]
    fn written(&self) -> usize {
        self.len()
    }

    #[inline(always)]
    fn put<T: Copy>(
        &mut self,
        vocabulary: &Vocabulary,
        codes: &[T],
        id: impl Fn(T) -> u16,
    ) -> Result<()> {
        vocabulary.expand(codes.iter().map(|&code| id(code)), codes.len(), self)
    }
}

/// A slice, and how much of it holds text.
pub(crate) struct Filled<'a> {
    out: &'a mut [u8],
    /// At most the slice's length.
    end: usize,
}

/// The caller tries again with a vector, and so finds the real cause.
const FAILED: Error = Error::damaged("a code names no token, or the text does not fit");

impl<'a> Filled<'a> {
    #[inline(always)]
    pub(crate) fn new(out: &'a mut [u8]) -> Self {
        Self { out, end: 0 }
    }

    /// The length of the text, with the tokens of these 16-bit codes appended.
    #[inline(always)]
    pub(crate) fn with_codes(mut self, tokens: &Vocabulary, codes: &[[u8; 2]]) -> Option<usize> {
        self.put(tokens, codes, u16::from_le_bytes).ok()?;
        Some(self.end)
    }
}

impl Sink for Filled<'_> {
    #[inline(always)]
    fn written(&self) -> usize {
        self.end
    }

    #[inline(always)]
    fn put<T: Copy>(
        &mut self,
        vocabulary: &Vocabulary,
        codes: &[T],
        id: impl Fn(T) -> u16,
    ) -> Result<()> {
        let (texts, lens) = (&vocabulary.texts[..], &vocabulary.lens[..]);
        let (lens, mut end) = (&lens[..texts.len()], self.end);
        let token = |code| {
            let id = usize::from(id(code));
            Ok::<_, Error>((&texts.get(id).ok_or(FAILED)?.0, usize::from(lens[id])))
        };
        if codes.len() <= (self.out.len() - end) / MAX_TOKEN_LEN {
            let start = self.out.as_mut_ptr();
            for &code in codes {
                let (text, len) = token(code)?;
                // SAFETY: each round moves `end` by at most 16, and the slice has 16 bytes for each.
                #[allow(unsafe_code)]
                unsafe {
                    start.add(end).cast::<[u8; MAX_TOKEN_LEN]>().write(*text)
                };
                end += len;
            }
        } else {
            for &code in codes {
                let (text, len) = token(code)?;
                let rest = &mut self.out[end..];
                match rest.first_chunk_mut() {
                    Some(room) => *room = *text,
                    None => (rest.get_mut(..len).ok_or(FAILED)?).copy_from_slice(&text[..len]),
                }
                end += len;
            }
        }
        self.end = end;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::super::Token;
    use super::super::vocabulary::tests::{seeded, vocabulary, words};
    use super::*;

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn a_slice_of_any_length_gets_the_joined_tokens_or_nothing(
            words in words(),
            ids in prop::collection::vec(0..400u16, 0..12),
        ) {
            let vocabulary = vocabulary(&words);
            let tokens = Vec::from_iter(vocabulary.tokens());
            let text = |&id: &u16| tokens.get(usize::from(id)).map(Token::text);
            let joined = ids.iter().map(text).collect::<Option<Vec<_>>>().map(|all| all.concat());
            for room in 0..200 {
                let mut out = vec![0xaa; room];
                let mut filled = Filled::new(&mut out);
                let put = ids.chunks(5).try_for_each(|ids| filled.put(&vocabulary, ids, |id| id));
                let len = put.ok().map(|()| filled.written());
                let fitting = joined.as_deref().filter(|text| text.len() <= room);
                prop_assert_eq!(len.map(|len| &out[..len]), fitting);
            }
        }
    }
}
