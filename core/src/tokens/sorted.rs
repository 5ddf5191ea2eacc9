//! Reads a stored vocabulary in place, if its tokens are in sorted order.
//!
//! A front-coded token can be read only from the one before it. So every 64th is written out, and a
//! lookup goes on from the nearest of those.

use alloc::vec::Vec;

use super::{MAX_TOKEN_LEN, MAX_TOKENS, Token};
use crate::coding::wire::Fields;

const STRIDE: usize = 64;

/// A place in the stored list.
#[derive(Clone, Copy)]
struct Cursor<'a> {
    rest: &'a [u8],
    /// The last token, followed by junk. It has room to copy sixteen bytes to any place in a token.
    text: [u8; 2 * MAX_TOKEN_LEN],
    len: usize,
}

impl Cursor<'_> {
    /// Reads the next token. Sixteen bytes must follow its head, as they do within a section.
    #[inline(always)]
    fn advance(&mut self) -> Option<()> {
        let (&[head, ref tail @ ..], _) = self.rest.split_first_chunk::<{ 1 + MAX_TOKEN_LEN }>()?;
        let (shared, fresh) = (usize::from(head >> 4), usize::from(head & 15) + 1);
        self.text[shared..][..MAX_TOKEN_LEN].copy_from_slice(tail);
        (self.rest, self.len) = (&self.rest[1 + fresh..], shared + fresh);
        Some(())
    }

    fn text(&self) -> &[u8] {
        &self.text[..self.len]
    }
}

/// Distinct tokens in rising order. Their order is not checked.
pub(crate) struct SortedTokens<'a> {
    /// Just after the first token of each stride.
    starts: Vec<Cursor<'a>>,
    count: usize,
}

impl<'a> SortedTokens<'a> {
    /// Reads what [`Vocabulary::write`](super::Vocabulary::write) wrote.
    pub(crate) fn read(fields: &mut Fields<'a>) -> Option<Self> {
        let count = fields.at_most(MAX_TOKENS).ok()?;
        let (text, len, rest) = ([0; _], 0, fields.rest());
        let mut cursor = Cursor { rest, text, len };
        let mut starts = Vec::with_capacity(count.div_ceil(STRIDE));
        for first in (0..count).step_by(STRIDE) {
            cursor.advance()?;
            starts.push(cursor);
            (first + 1..count.min(first + STRIDE)).try_for_each(|_| cursor.advance())?;
        }
        *fields = Fields::new(cursor.rest);
        Some(Self { starts, count })
    }

    pub(crate) fn count(&self) -> usize {
        self.count
    }

    /// The token numbered `id`, which exists.
    pub(crate) fn token(&self, id: u16) -> Token {
        let mut cursor = self.starts[usize::from(id) / STRIDE];
        (0..usize::from(id) % STRIDE).for_each(|_| _ = cursor.advance());
        Token::new(cursor.text()).expect("a token has 1 to 16 bytes")
    }

    /// The number and the length of the longest token that starts `text`.
    pub(crate) fn longest(&self, mut text: &[u8]) -> Option<(u16, usize)> {
        // Any token that starts the text also starts the last token that is not above the text.
        loop {
            let stride =
                (self.starts.partition_point(|start| start.text() <= text)).checked_sub(1)?;
            let (mut id, mut last) = (stride * STRIDE, self.starts[stride]);
            let mut next = last;
            while id + 1 < self.count && next.advance().is_some() && next.text() <= text {
                (id, last) = (id + 1, next);
            }
            let common = last
                .text()
                .iter()
                .zip(text)
                .take_while(|(a, b)| a == b)
                .count();
            if common == last.len {
                return Some((id as u16, common));
            }
            text = &text[..common];
        }
    }
}
