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
        let stored = Stored::read(fields, vocabulary.count())?;
        let groups = Vec::from_iter(stored.groups.iter().map(|&g| u16::from_le_bytes(g)));
        let Stored {
            contexts,
            context_count,
            group_count,
            ..
        } = stored;
        if groups.iter().any(|&g| usize::from(g) >= group_count)
            || contexts.iter().any(|&c| usize::from(c) >= context_count)
        {
            return Err(MISSING);
        }
        Ok(Self {
            vocabulary,
            groups,
            contexts: contexts.to_vec(),
            code_lens: (0..context_count)
                .map(|context| stored.code_lens(context))
                .collect(),
        })
    }
}

const MISSING: Error = Error::damaged("a token's group or context does not exist");

/// The fields that follow the vocabulary, in place.
pub(super) struct Stored<'a> {
    context_count: usize,
    group_count: usize,
    pub(super) groups: &'a [[u8; 2]],
    pub(super) contexts: &'a [u8],
    code_lens: &'a [u8],
}

impl<'a> Stored<'a> {
    pub(super) fn read(mut fields: Fields<'a>, tokens: usize) -> Result<Self> {
        let context_count = fields.at_most(MAX_CONTEXTS)?;
        let group_count = fields.at_most(MAX_GROUPS)?;
        if context_count <= usize::from(MIDDLE) || group_count < MIN_GROUPS {
            return Err(MISSING);
        }
        let stored = Self {
            context_count,
            group_count,
            groups: fields.take(2 * tokens)?.as_chunks().0,
            contexts: fields.take(tokens)?,
            code_lens: fields.take(context_count * group_count.div_ceil(2))?,
        };
        fields.finish().map(|()| stored)
    }

    /// The length of each group's code in one context.
    pub(super) fn code_lens(&self, context: usize) -> Vec<u8> {
        let len = self.group_count.div_ceil(2);
        let pairs = self.code_lens[context * len..][..len].iter();
        let pairs = Vec::from_iter(pairs.map(|pair| [(pair >> 4) + 1, (pair & 15) + 1]));
        let mut lens = pairs.into_flattened();
        lens.truncate(self.group_count);
        lens
    }
}
