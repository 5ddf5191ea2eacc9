//! The trained model of `balanced`: groups of tokens, and a Huffman code over the groups for each
//! context.
//!
//! Tokens are stored in whatever order is smallest, and numbered group by group on loading.

use alloc::vec::Vec;

use crate::coding::wire::{Fields, Put};
use crate::tokens::Vocabulary;
use crate::{Error, Result, Section};

/// A context is one byte.
pub const MAX_CONTEXTS: usize = 256;
/// The context of a record's first token.
pub const START: u8 = 0;
/// The context of the token that opens a record's second half.
pub const MIDDLE: u8 = 1;
/// With the contexts, this bounds the size of the prepared tables.
pub const MAX_GROUPS: usize = 2048;
/// With this many groups some code has at least eight bits, so padding is never mistaken for a
/// token.
pub const MIN_GROUPS: usize = 129;
/// The most tokens in a group.
pub const MAX_GROUP_LEN: usize = 2048;
/// The longest code of a group.
pub const MAX_CODE_LEN: u8 = 16;

/// The trained model, as it is stored.
pub struct Model {
    /// The tokens.
    pub vocabulary: Vocabulary,
    /// For each token, its group. No group is empty.
    pub groups: Vec<u16>,
    /// For each token, the context in which the next token is coded.
    pub contexts: Vec<u8>,
    /// For each context, the length of each group's code.
    pub code_lens: Vec<Vec<u8>>,
}

impl Model {
    /// The dictionary section.
    pub fn section(&self) -> Section {
        let mut out = Vec::new();
        self.vocabulary.write(&mut out);
        out.put_varint(self.code_lens.len() as u64);
        out.put_varint(self.code_lens[0].len() as u64);
        out.extend(self.groups.iter().flat_map(|group| group.to_le_bytes()));
        out.extend_from_slice(&self.contexts);
        for pair in self.code_lens.iter().flat_map(|lens| lens.chunks(2)) {
            out.push((pair[0] - 1) << 4 | pair.get(1).map_or(0, |len| len - 1));
        }
        (super::TAG, out)
    }

    pub(super) fn read(section: &[u8]) -> Result<Self> {
        let mut fields = Fields::new(section);
        let vocabulary = Vocabulary::read(&mut fields)?;
        let context_count = fields.at_most(MAX_CONTEXTS)?;
        let group_count = fields.at_most(MAX_GROUPS)?;
        let (groups, _) = fields.take(2 * vocabulary.count())?.as_chunks();
        let groups: Vec<_> = groups.iter().map(|&g| u16::from_le_bytes(g)).collect();
        let contexts = fields.take(vocabulary.count())?.to_vec();
        if context_count <= usize::from(MIDDLE)
            || group_count < MIN_GROUPS
            || groups.iter().any(|&g| usize::from(g) >= group_count)
            || contexts.iter().any(|&c| usize::from(c) >= context_count)
        {
            return Err(Error::damaged("a token's group or context does not exist"));
        }
        let row = |_| {
            let pairs = fields.take(group_count.div_ceil(2))?.iter();
            let lens = pairs.flat_map(|pair| [(pair >> 4) + 1, (pair & 15) + 1]);
            Ok(lens.take(group_count).collect())
        };
        let code_lens = (0..context_count).map(row).collect::<Result<_>>()?;
        fields.finish()?;
        Ok(Self {
            vocabulary,
            groups,
            contexts,
            code_lens,
        })
    }
}
