//! The model as lookup tables, for decoding.
//!
//! Speed depends on keeping the tables in the cache. The Huffman codes are canonical, so a context
//! needs only one cache line to get from a code to its *rank* (its index among the codes),
//! and two bytes for each group to map ranks to groups.

use alloc::boxed::Box;
use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use wide::i16x16;

use super::model::{MAX_CODE_LEN, MAX_CONTEXTS, MAX_GROUP_LEN, MAX_GROUPS, Model};
use super::record::Codebook;
use crate::pages::array;
use crate::tokens::{MAX_TOKENS, Vocabulary};
use crate::{Error, Result};

const LENS: usize = MAX_CODE_LEN as usize;

pub(super) struct Tables {
    /// The context after each token. Every `u16` is a valid index.
    contexts: Box<[u8; MAX_TOKENS]>,
    groups: Box<[Group; MAX_GROUPS]>,
    codes: Box<[Code; MAX_CONTEXTS]>,
    /// By context, the number of codes of each length, from 1 on.
    counts: Vec<[u16; LENS]>,
    /// The group, indexed by rank and then context, so that the frequent ranks share cache lines.
    ranked: Vec<[u16; MAX_CONTEXTS]>,
}

/// One context's canonical Huffman code. Both arrays are indexed by code length minus 1.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Code {
    /// The greatest 16-bit value that starts with a code of at most this length, minus 2^15 for a
    /// signed comparison. Where no code is that short, this is -2^15.
    lasts: i16x16,
    /// What to add to a code of this length to get its rank.
    offsets: [u16; LENS],
}

/// A group of tokens with consecutive numbers.
#[derive(Clone, Copy, Default)]
#[repr(align(4))]
pub(super) struct Group {
    first: u16,
    /// 31 minus the bits of an index in the group.
    shift: u16,
}

impl Group {
    fn new(first: usize, len: usize) -> Self {
        let shift = 31 - len.next_power_of_two().ilog2() as u16;
        Self {
            first: first as u16,
            shift,
        }
    }

    /// The token whose index follows the group's code, of `extra + 1` bits, at the start of `bits`;
    /// and the bits that both take.
    #[inline(always)]
    pub(super) fn token(self, bits: u32, extra: u32) -> (u16, u32) {
        let index = (bits << extra & u32::MAX >> 1).wrapping_shr(self.shift.into());
        (
            self.first.wrapping_add(index as u16),
            extra + 32 - u32::from(self.shift),
        )
    }
}

impl Tables {
    /// Lays out `model`, and gives its vocabulary in the order of the tokens' numbers.
    pub(super) fn new(model: &Model) -> Result<(Self, Vocabulary)> {
        let (groups, order) = number_tokens(model)?;
        let mut tables = Self {
            contexts: array(0),
            groups: array(Group::default()),
            codes: array(Code::default()),
            counts: Vec::with_capacity(model.code_lens.len()),
            ranked: vec![[0; _]; groups.len()],
        };
        tables.groups[..groups.len()].copy_from_slice(&groups);
        for (context, &token) in tables.contexts.iter_mut().zip(&order) {
            *context = model.contexts[usize::from(token)];
        }
        for (context, lens) in model.code_lens.iter().enumerate() {
            tables.add_context(context, lens)?;
        }
        Ok((tables, model.vocabulary.reordered(&order)))
    }

    fn add_context(&mut self, context: usize, lens: &[u8]) -> Result<()> {
        let mut next = [0u16; LENS];
        lens.iter().for_each(|&len| next[usize::from(len - 1)] += 1);
        self.counts.push(next);
        let (mut lasts, mut offsets) = ([0; LENS], [0; LENS]);
        let (mut rank, mut bits) = (0, 0u32);
        for index in 0..LENS {
            let count = core::mem::replace(&mut next[index], rank);
            offsets[index] = rank.wrapping_sub((2 * bits) as u16);
            (rank, bits) = (rank + count, 2 * bits + u32::from(count));
            lasts[index] = ((bits << (LENS - 1 - index)).saturating_sub(1) ^ 0x8000) as i16;
        }
        if bits != 1 << LENS {
            return Err(Error::damaged("a context's lengths make no code"));
        }
        let lasts = i16x16::from_array(lasts);
        self.codes[context] = Code { lasts, offsets };
        for (group, &len) in lens.iter().enumerate() {
            let rank = &mut next[usize::from(len - 1)];
            self.ranked[usize::from(*rank)][context] = group as u16;
            *rank += 1;
        }
        Ok(())
    }

    /// The tokens of each group, and the bits of an index among them. There are `count` in all.
    pub(super) fn members(&self, count: usize) -> impl Iterator<Item = (Range<usize>, u32)> {
        let groups = &self.groups[..self.ranked.len()];
        let ends = groups[1..].iter().map(|next| next.first.into());
        let members =
            |(group, end): (&Group, usize)| (group.first.into()..end, 31 - u32::from(group.shift));
        groups.iter().zip(ends.chain([count])).map(members)
    }

    /// Calls `each` with every context and group, and with the bits and the length of its code.
    pub(super) fn each_code(&self, mut each: impl FnMut(usize, usize, u32, u32)) {
        for (context, counts) in self.counts.iter().enumerate() {
            let (mut ranked, mut bits) = (self.ranked.iter(), 0);
            for (len, &count) in (1..).zip(counts) {
                bits *= 2;
                for groups in ranked.by_ref().take(count.into()) {
                    each(context, groups[context].into(), bits, len);
                    bits += 1;
                }
            }
        }
    }

    /// The first 16 of `bits`, as [`length`](Self::length) compares them.
    #[inline(always)]
    pub(super) fn key(bits: u32) -> i16 {
        // Treat 0 as 1, so that it compares above the lengths that have no code. Both values start
        // the first code, which is short.
        ((bits >> 16) as u16).max(1) as i16 ^ i16::MIN
    }

    /// For the code that starts `key`: its length minus 1, and what to add to it to get its rank.
    #[inline(always)]
    pub(super) fn length(&self, context: u8, key: i16) -> (u32, u16) {
        let code = &self.codes[usize::from(context)];
        let longer = i16x16::splat(key).simd_gt(code.lasts);
        let extra = longer.to_bitmask().count_ones() % LENS as u32;
        (extra, code.offsets[extra as usize])
    }

    /// The place of a code's group among those of all ranks and contexts.
    #[inline(always)]
    pub(super) fn cell(context: u8, bits: u32, extra: u32, offset: u16) -> u32 {
        let rank = (bits >> (31 - extra)) + u32::from(offset);
        rank % MAX_GROUPS as u32 * MAX_CONTEXTS as u32 + u32::from(context)
    }

    #[inline(always)]
    pub(super) fn group(&self, cell: u32) -> Group {
        self.groups[usize::from(self.ranked.as_flattened()[cell as usize]) % MAX_GROUPS]
    }
}

impl Codebook for Tables {
    #[inline(always)]
    fn context_after(&self, token: u16) -> u8 {
        self.contexts[usize::from(token)]
    }

    #[inline(always)]
    fn decode(&self, context: u8, bits: u64) -> (u16, u64) {
        let (extra, offset) = self.length(context, Self::key((bits >> 32) as u32));
        // As `cell` and `group`, with one step less between a token and the next.
        let rank = ((bits >> (63 - extra)) as u16).wrapping_add(offset);
        let group = self.ranked[usize::from(rank)][usize::from(context)];
        let (token, len) =
            self.groups[usize::from(group) % MAX_GROUPS].token((bits >> 32) as u32, extra);
        (token, len.into())
    }
}

/// The groups, and for each token number the token's place in the stored list.
fn number_tokens(model: &Model) -> Result<(Vec<Group>, Vec<u16>)> {
    let mut next = vec![0; model.code_lens[0].len()];
    (model.groups.iter()).for_each(|&group| next[usize::from(group)] += 1);
    let (mut groups, mut first) = (Vec::new(), 0);
    for slot in &mut next {
        let len: usize = core::mem::replace(slot, first);
        if !(1..=MAX_GROUP_LEN).contains(&len) {
            return Err(Error::damaged("a group has no tokens, or over 2,048"));
        }
        groups.push(Group::new(first, len));
        first += len;
    }
    let mut order = vec![0; model.groups.len()];
    for (token, &group) in model.groups.iter().enumerate() {
        order[next[usize::from(group)]] = token as u16;
        next[usize::from(group)] += 1;
    }
    Ok((groups, order))
}
