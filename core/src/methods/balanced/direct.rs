//! Codes a record straight from the bytes of the section, with no tables.
//!
//! Each token takes a scan of the model, which is microseconds. The tables take milliseconds to
//! build, so for a sentence or two this is the faster way. It declines whatever is unusual.

use alloc::vec::Vec;

use super::model::{MAX_CODE_LEN, MAX_GROUPS, Stored};
use super::record::{self, Codebook};
use crate::coding::wire::Fields;
use crate::tokens::SortedTokens;

/// It declines a record of more tokens.
const MAX_TOKENS: usize = 1024;

/// A model whose tokens are stored in sorted order. They are numbered in that order here.
pub(super) struct Direct<'a> {
    tokens: SortedTokens<'a>,
    stored: Stored<'a>,
    /// The number of tokens in each group.
    sizes: Vec<u32>,
}

impl<'a> Direct<'a> {
    /// Takes a section that is known to be sound.
    pub(super) fn new(section: &'a [u8]) -> Option<Self> {
        let mut fields = Fields::new(section);
        let tokens = SortedTokens::read(&mut fields)?;
        let stored = Stored::read(fields, tokens.count()).ok()?;
        let mut sizes = alloc::vec![0; MAX_GROUPS];
        for &group in stored.groups {
            sizes[usize::from(u16::from_le_bytes(group)) % MAX_GROUPS] += 1;
        }
        Some(Self {
            tokens,
            stored,
            sizes,
        })
    }

    pub(super) fn encode(&self, mut text: &[u8], out: &mut Vec<u8>) -> Option<()> {
        let mut codes = Vec::new();
        while !text.is_empty() {
            let (token, len) = self
                .tokens
                .longest(text)
                .filter(|_| codes.len() < MAX_TOKENS)?;
            codes.push(token.into());
            text = &text[len..];
        }
        let encode = |context, token| (self.code(context, token), self.context_after(token));
        record::to_codes(&mut codes, encode);
        record::write(&mut codes, out);
        Some(())
    }

    pub(super) fn decode(&self, packed: &[u8]) -> Option<Vec<u8>> {
        let mut text = Vec::new();
        for token in record::read_tokens(self, packed, MAX_TOKENS)? {
            text.extend_from_slice(self.tokens.token(token).text());
        }
        Some(text)
    }

    /// The bits of `token` in `context`, followed by their number in the low five bits.
    fn code(&self, context: u8, token: u16) -> u32 {
        let (earlier, own) = self.stored.groups.split_at(token.into());
        let group = usize::from(u16::from_le_bytes(own[0]));
        let lens = self.stored.code_lens(context.into());
        let len = lens[group];
        // In a canonical code, each shorter code comes first, and each as long of an earlier group.
        let is_before = |&(other, &own): &(usize, &u8)| (own, other) < (len, group);
        let before = lens.iter().enumerate().filter(is_before);
        let bits: u32 = before.map(|(_, &own)| 1 << (len - own)).sum();
        let index_bits = self.index_bits(group);
        (bits << index_bits | count(earlier, own[0])) << 5 | (u32::from(len) + index_bits)
    }

    fn index_bits(&self, group: usize) -> u32 {
        self.sizes[group].next_power_of_two().ilog2()
    }

    /// The token that has this index in its group.
    fn member(&self, group: usize, mut index: u32) -> Option<u16> {
        const STRIDE: usize = 256;
        let group = (group as u16).to_le_bytes();
        for (start, stride) in (0..).step_by(STRIDE).zip(self.stored.groups.chunks(STRIDE)) {
            let Some(later) = index.checked_sub(count(stride, group)) else {
                let mut members = (start..).zip(stride).filter(|(_, own)| **own == group);
                return members
                    .nth(index as usize)
                    .map(|(token, _): (usize, _)| token as u16);
            };
            index = later;
        }
        None
    }
}

impl Codebook for Direct<'_> {
    fn context_after(&self, token: u16) -> u8 {
        self.stored.contexts[usize::from(token)]
    }

    fn decode(&self, context: u8, bits: u64) -> (u16, u64) {
        let found = || {
            let lens = self.stored.code_lens(context.into());
            let mut first = 0;
            for len in 1..=MAX_CODE_LEN {
                let rank = (bits >> (64 - len)) as usize - first;
                let groups = || (0..).zip(&lens).filter(|(_, own)| **own == len);
                let count = lens
                    .iter()
                    .map(|&own| u16::from(own == len))
                    .sum::<u16>()
                    .into();
                if rank < count {
                    let (group, _) = groups().nth(rank)?;
                    let index_bits = self.index_bits(group);
                    let index = (bits << len).unbounded_shr(64 - index_bits) as u32;
                    return Some((
                        self.member(group, index)?,
                        u64::from(u32::from(len) + index_bits),
                    ));
                }
                first = 2 * (first + count);
            }
            None
        };
        // An index past its group's end fits no record. That is right for the padding, and
        // otherwise the halves do not meet.
        found().unwrap_or((0, u64::MAX))
    }
}

/// How many of `groups` are `group`.
fn count(groups: &[[u8; 2]], group: [u8; 2]) -> u32 {
    // A group is small, and 16-bit sums fill the vectors.
    let is_member = |&own| u16::from(u16::from_le_bytes(own) == u16::from_le_bytes(group));
    groups
        .iter()
        .map(is_member)
        .fold(0, u16::wrapping_add)
        .into()
}
