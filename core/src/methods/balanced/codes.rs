//! What the encoder needs besides the decoder's tables: two lookups that give a token's code.

use alloc::boxed::Box;
use alloc::vec;
use alloc::vec::Vec;

use super::model::MAX_CONTEXTS;
use super::record::Codebook;
use super::tables::Tables;
use crate::pages::array;
use crate::tokens::MAX_TOKENS;

pub(super) struct Codes {
    /// By token, from the highest bits: its index in its group after a set bit (13 bits), its group
    /// (11), and the context that it leaves (8).
    tokens: Box<[u32; MAX_TOKENS]>,
    /// By group and context: how far the code is below all ones, which is less than the number of
    /// groups; and its length minus 1 in the low four bits.
    groups: Vec<u16>,
}

const GROUP: u32 = 0x7ff << 8;

impl Codes {
    pub(super) fn new(tables: &Tables, count: usize) -> Self {
        let (mut tokens, mut group_count) = (array(0), 0);
        for (group, (members, index_bits)) in (0..).zip(tables.members(count)) {
            for (index, token) in (1 << index_bits..).zip(members) {
                let context = tables.context_after(token as u16);
                tokens[token] = index << 19 | group << 8 | u32::from(context);
            }
            group_count += 1;
        }
        let mut groups = vec![0; group_count * MAX_CONTEXTS];
        tables.each_code(|context, group, bits, len| {
            groups[group * MAX_CONTEXTS + context] =
                (((1 << len) - 1 - bits) << 4 | (len - 1)) as u16;
        });
        Self { tokens, groups }
    }

    /// The bits of `token` in `context`, followed by their number in the low five bits; and the
    /// context that it leaves.
    #[inline(always)]
    pub(super) fn encode(&self, context: u8, token: u16) -> (u32, u8) {
        let token = self.tokens[usize::from(token)];
        let group = u32::from(self.groups[(token & GROUP | u32::from(context)) as usize]);
        let index_bits = (token | 1 << 19).ilog2() - 19;
        let len = (group & 15) + 1 + index_bits;
        // One of the 2 gets from a power of two to all ones, and the other undoes the set bit.
        let bits = (1 << len) + (token >> 19) - (((group >> 4) + 2) << index_bits);
        (bits << 5 | len, token as u8)
    }
}
