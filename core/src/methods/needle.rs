//! A text to look for, and how a record's start compares with it.

use alloc::boxed::Box;
use alloc::vec::Vec;

use wide::u8x16;

use crate::tokens::{MAX_TOKEN_LEN, MAX_TOKENS};

/// How a text compares with a needle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Start {
    /// It does not start with the needle.
    Different,
    /// It is the needle.
    Equal,
    /// It is the needle and more.
    Longer,
}

impl Start {
    /// Compares a whole text, or a start of one that is no prefix of `needle`.
    #[inline]
    pub fn of(text: &[u8], needle: &[u8]) -> Self {
        match text.strip_prefix(needle) {
            None => Self::Different,
            Some([]) => Self::Equal,
            Some(_) => Self::Longer,
        }
    }
}

/// A text to look for.
pub struct Needle {
    /// With zeros after it, so that a vector can be loaded at any place.
    padded: Vec<u8>,
}

impl Needle {
    /// Copies `bytes`.
    pub fn new(bytes: &[u8]) -> Self {
        let padded = [bytes, &[0; MAX_TOKEN_LEN]].concat();
        Self { padded }
    }

    /// The text.
    #[inline(always)]
    pub fn bytes(&self) -> &[u8] {
        &self.padded[..self.padded.len() - MAX_TOKEN_LEN]
    }

    /// Compares a text's next token with the bytes from `at` to `end`. Gives the result if that
    /// decides it, and otherwise moves `at` past the token.
    #[inline(always)]
    pub(crate) fn advance(
        &self,
        at: &mut usize,
        end: usize,
        (text, len): (&[u8; MAX_TOKEN_LEN], usize),
    ) -> Option<Start> {
        let own = u8x16::from_array(*self.padded[*at..].first_chunk().expect("it is padded"));
        let common = own
            .simd_eq(u8x16::from_array(*text))
            .to_bitmask()
            .trailing_ones() as usize;
        if common < len.min(end - *at) {
            return Some(Start::Different);
        }
        *at += len;
        (*at > end).then_some(Start::Longer)
    }

    /// A test for a text that grows from call to call: whether it is still a prefix of the needle.
    #[inline(always)]
    pub(crate) fn follower(&self) -> impl FnMut(&[u8]) -> bool {
        let mut checked = 0;
        move |text| {
            let from = core::mem::replace(&mut checked, text.len());
            self.bytes().get(from..text.len()) == Some(&text[from..])
        }
    }
}

/// What each token can have to do with one needle.
pub struct Sieve(pub(crate) Box<[u8; MAX_TOKENS]>);
