//! The compact form of the model, for a dictionary with a size limit.
//!
//! It stores not the Huffman codes but what they are computed from: a cost for each group, and for
//! each context a *shift* that it adds to the costs of each class of groups. These and the tokens
//! are compressed with a binary arithmetic coder, so this form loads more slowly.

mod predictor;
mod stream;
#[cfg(test)]
mod tests;

use alloc::vec::Vec;

use super::model::{MAX_CODE_LEN, MAX_GROUPS, MIN_GROUPS, Model};
use crate::coding::prefix::code_lengths;
use crate::tokens::Token;
use crate::{Error, Result, Section};

/// A class is one byte.
pub const MAX_CLASSES: usize = 256;
/// The most groups in one class.
pub const MAX_RANKS: usize = 256;
/// A group's cost is in quarters of a bit, and below this.
pub const COSTS: usize = 128;
/// A shift is in halves of a bit, and below this.
pub const SHIFTS: usize = 64;

/// The trained model, as it is stored.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Compact {
    /// The tokens in sorted order, with all the single bytes among them.
    pub entries: Vec<Entry>,
    /// For each class, the cost of each of its groups. Every class has one.
    pub costs: Vec<Vec<u8>>,
    /// For each context, what it adds to the costs of each class.
    pub shifts: Vec<Vec<u8>>,
}

/// A token, and its place in the model.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Entry {
    /// Its bytes.
    pub token: Token,
    /// Its class.
    pub class: u8,
    /// Its group among those of its class.
    pub rank: u8,
    /// The context in which the next token is coded.
    pub context: u8,
}

impl Compact {
    /// The dictionary section.
    pub fn section(&self) -> Section {
        (super::COMPACT_TAG, stream::write(self))
    }

    pub(super) fn read(section: &[u8]) -> Result<Model> {
        stream::read(section)?.expand()
    }

    fn expand(&self) -> Result<Model> {
        let (mut firsts, mut groups) = (Vec::new(), 0);
        for costs in &self.costs {
            firsts.push(groups);
            groups += costs.len();
        }
        if !(MIN_GROUPS..=MAX_GROUPS).contains(&groups) {
            return Err(Error::damaged("it has too few groups, or too many"));
        }
        let entries = || self.entries.iter();
        let group = |entry: &Entry| firsts[usize::from(entry.class)] as u16 + u16::from(entry.rank);
        Ok(Model {
            vocabulary: entries().map(|entry| entry.token).collect(),
            groups: entries().map(group).collect(),
            contexts: entries().map(|entry| entry.context).collect(),
            code_lens: self.shifts.iter().map(|row| self.code(row)).collect(),
        })
    }

    /// The length of each group's code in the context that has these shifts.
    fn code(&self, shifts: &[u8]) -> Vec<u8> {
        /// 2^(-n/4), in units of 2^-16.
        const QUARTERS: [u64; 4] = [65_536, 55_109, 46_341, 38_968];
        let classes = self.costs.iter().zip(shifts);
        let shifted = classes.flat_map(|(costs, shift)| costs.iter().map(move |c| c + 2 * shift));
        let least = shifted.clone().min().unwrap_or(0);
        let weight = |cost: u8| {
            let above = (cost - least).min(64);
            QUARTERS[usize::from(above % 4)] << (16 - above / 4)
        };
        code_lengths(&Vec::from_iter(shifted.map(weight)), MAX_CODE_LEN)
    }
}
