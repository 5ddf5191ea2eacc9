//! The model, laid out for coding.
//!
//! A group's code and a token's index in the group are written together, and the tokens of a
//! group have consecutive numbers. So those bits, read as one number, differ from the token's
//! number by a constant, and one table entry turns either into the other.

use super::model::{MAX_CODE_LEN, MAX_CONTEXTS, MAX_GROUP_LEN, Model};
use crate::coding::prefix;
use crate::tokens::{MAX_TOKENS, Vocabulary};
use crate::{Error, Result};

/// The first bits of a code choose one of this many parts of its context's table.
const PART_BITS: u32 = 6;

pub(super) struct Tables {
    /// By token number.
    groups: Vec<u16>,
    /// By token number, for any number at all.
    contexts: Box<[u8; MAX_TOKENS]>,
    /// By group, the number of its first token.
    firsts: Vec<u16>,
    /// By context and group: the bits of the group's first token, above their length.
    codes: Vec<u32>,
    /// By context and first bits: where the entries would start if every code had the length of
    /// the longest in this part, above 64 less that length.
    parts: Box<[[i32; 1 << PART_BITS]; MAX_CONTEXTS]>,
    entries: Vec<Entry>,
}

#[derive(Clone, Copy)]
#[repr(C, align(4))]
struct Entry {
    /// From the bits to the token's number.
    difference: u16,
    /// 64 less the number of bits.
    shift: u8,
    len: u8,
}

/// A group of tokens with consecutive numbers.
#[derive(Clone, Copy)]
struct Group {
    first: u16,
    index_bits: u32,
}

impl Tables {
    /// Lays out `model`, and gives its vocabulary in the order of the tokens' numbers.
    pub(super) fn new(model: &Model) -> Result<(Self, Vocabulary)> {
        let (groups, order) = number_tokens(model)?;
        let mut tables = Self {
            groups: order.iter().map(|&token| model.groups[token]).collect(),
            contexts: boxed(0),
            firsts: groups.iter().map(|group| group.first).collect(),
            codes: Vec::with_capacity(model.code_lens.len() * groups.len()),
            parts: boxed([0; _]),
            entries: Vec::new(),
        };
        for (context, &token) in tables.contexts.iter_mut().zip(&order) {
            *context = model.contexts[token];
        }
        for (context, lens) in model.code_lens.iter().enumerate() {
            tables.add_context(context, lens, &groups)?;
        }
        tables.entries.shrink_to_fit();
        let tokens = order.iter().map(|&token| model.vocabulary.token(token));
        Ok((tables, tokens.collect()))
    }

    fn add_context(&mut self, context: usize, lens: &[u8], groups: &[Group]) -> Result<()> {
        const SPACE_BITS: u32 = MAX_CODE_LEN as u32;
        let code = prefix::Encoder::new(lens)?;
        let codes = || (0..groups.len()).map(|group| code.code(group as u32));
        let part_of = |bits: u32, len: u32| bits << (SPACE_BITS - len) >> (SPACE_BITS - PART_BITS);

        let mut longest = [PART_BITS; 1 << PART_BITS];
        for (bits, len) in codes() {
            let longest = &mut longest[part_of(bits, len) as usize];
            *longest = len.max(*longest);
        }
        let mut end = self.entries.len();
        for (index, (part, len)) in self.parts[context].iter_mut().zip(longest).enumerate() {
            let start = end as i32 - ((index as i32) << (len - PART_BITS));
            *part = start << 8 | (64 - len) as i32;
            end += 1 << (len - PART_BITS);
        }
        let (difference, shift, len) = (0, 0, 0);
        self.entries.resize(
            end,
            Entry {
                difference,
                shift,
                len,
            },
        );

        for ((bits, len), group) in codes().zip(groups) {
            let (first_bits, total) = (bits << group.index_bits, len + group.index_bits);
            self.codes.push(first_bits << 5 | total);
            let entry = Entry {
                difference: group.first.wrapping_sub(first_bits as u16),
                shift: 64 - total as u8,
                len: total as u8,
            };
            let lowest = u64::from(bits) << (64 - len);
            let from = self.entry_index(context as u8, lowest);
            let to = self.entry_index(context as u8, lowest | u64::MAX >> len);
            self.entries[from..=to].fill(entry);
        }
        Ok(())
    }

    /// The context that a token leaves.
    #[inline(always)]
    pub(super) fn context_after(&self, token: u16) -> u8 {
        self.contexts[usize::from(token)]
    }

    /// The bits of `token` in `context`, and how many they are.
    #[inline(always)]
    pub(super) fn encode(&self, context: u8, token: u16) -> (u32, u32) {
        let group = usize::from(self.groups[usize::from(token)]);
        let code = self.codes[usize::from(context) * self.firsts.len() + group];
        (
            (code >> 5) + u32::from(token - self.firsts[group]),
            code & 31,
        )
    }

    /// The token that `bits` start with in `context`, and how many bits it takes.
    #[inline(always)]
    pub(super) fn decode(&self, context: u8, bits: u64) -> (u16, usize) {
        let entry = self.entries[self.entry_index(context, bits)];
        let taken = bits.wrapping_shr(entry.shift.into()) as u16;
        (taken.wrapping_add(entry.difference), entry.len.into())
    }

    #[inline(always)]
    fn entry_index(&self, context: u8, bits: u64) -> usize {
        let part = self.parts[usize::from(context)][(bits >> (64 - PART_BITS)) as usize];
        ((part >> 8) as usize).wrapping_add(bits.wrapping_shr(part as u32) as usize)
    }
}

/// The groups, and for each token number the token's place in the stored list.
fn number_tokens(model: &Model) -> Result<(Vec<Group>, Vec<usize>)> {
    let mut next = vec![0; model.code_lens[0].len()];
    (model.groups.iter()).for_each(|&group| next[usize::from(group)] += 1);
    let (mut groups, mut first) = (Vec::new(), 0);
    for slot in &mut next {
        let len: usize = std::mem::replace(slot, first);
        if !(1..=MAX_GROUP_LEN).contains(&len) {
            return Err(Error::Damaged("a group has no tokens, or over 2,048"));
        }
        groups.push(Group {
            first: first as u16,
            index_bits: len.next_power_of_two().ilog2(),
        });
        first += len;
    }
    let mut order = vec![0; model.groups.len()];
    for (token, &group) in model.groups.iter().enumerate() {
        order[next[usize::from(group)]] = token;
        next[usize::from(group)] += 1;
    }
    Ok((groups, order))
}

/// An array that never stands on the stack.
fn boxed<T: Clone, const N: usize>(value: T) -> Box<[T; N]> {
    match vec![value; N].try_into() {
        Ok(array) => array,
        Err(_) => unreachable!("the vector has the array's length"),
    }
}
