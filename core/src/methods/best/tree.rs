//! Decomposes a byte into one to four choices down a tree. Each choice has fifteen outcomes, called
//! *lanes* because their scores fit in one SIMD vector.
//!
//! Bytes are ranked by how often they follow the previous byte. The root has a lane for each of the
//! first fourteen ranks, which cover nine in ten bytes of text, and one that leads to the rest.

use alloc::vec;
use alloc::vec::Vec;

use crate::coding::wire::{Fields, Put};
use crate::{Error, Result};

/// The outcomes of each choice. A vector's sixteenth lane holds a row's hash check.
pub const LANES: usize = 15;

/// Where a lane leads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Branch {
    /// To another node.
    Node(u8),
    /// To the byte of this rank. A few lanes of the last node have ranks past 255, and no byte.
    Rank(usize),
}

/// Where `lane` of `node` leads. The root is node 0.
#[inline(always)]
pub fn follow(node: u8, lane: usize) -> Branch {
    // The usual case comes first, so that it takes no jump through a table.
    if (node == 0) & (lane < 14) {
        return Branch::Rank(lane);
    }
    match (node, lane) {
        (0, _) => Branch::Node(1),
        (1, ..13) => Branch::Rank(14 + lane),
        (1, _) => Branch::Node(lane as u8 - 11),
        (2, _) => Branch::Rank(27 + lane),
        (3, _) => Branch::Node(4 + lane as u8),
        _ => Branch::Rank(42 + LANES * usize::from(node - 4) + lane),
    }
}

/// The lane of `node` on the way to `rank`, if that way passes through the node.
#[inline(always)]
pub fn lane_towards(node: u8, rank: u8) -> Option<usize> {
    let rank = usize::from(rank);
    match (node, rank) {
        (0, _) => Some(rank.min(14)),
        (1, 14..27) => Some(rank - 14),
        (1, 27..42) => Some(13),
        (1, 42..) => Some(14),
        (2, 27..42) => Some(rank - 27),
        (3, 42..) => Some((rank - 42) / LANES),
        (4.., 42..) if (rank - 42) / LANES == usize::from(node - 4) => Some((rank - 42) % LANES),
        _ => None,
    }
}

/// The nodes and lanes on the way to `rank`.
#[inline(always)]
pub fn path(rank: u8) -> impl Iterator<Item = (u8, usize)> {
    let step = move |node| Some((node, lane_towards(node, rank)?));
    core::iter::successors(step(0), move |&(node, lane)| match follow(node, lane) {
        Branch::Node(next) => step(next),
        Branch::Rank(_) => None,
    })
}

/// For each byte, the order of the bytes that may follow it.
#[derive(Clone)]
pub struct Ranking {
    /// The bytes seen after each byte, the commonest first.
    seen: Vec<Vec<u8>>,
    bytes: Vec<[u8; 256]>,
    ranks: Vec<[u8; 256]>,
}

impl Ranking {
    /// Takes 256 lists. The bytes that a list leaves out rank after it, in rising order.
    pub fn new(seen: Vec<Vec<u8>>) -> Self {
        let (mut bytes, mut ranks) = (vec![[0; 256]; 256], vec![[0; 256]; 256]);
        for ((list, bytes), ranks) in seen.iter().zip(&mut bytes).zip(&mut ranks) {
            let mut placed = [false; 256];
            let fresh = |byte: &u8| !core::mem::replace(&mut placed[usize::from(*byte)], true);
            for (rank, byte) in list
                .iter()
                .copied()
                .chain(0..=255)
                .filter(fresh)
                .enumerate()
            {
                (bytes[rank], ranks[usize::from(byte)]) = (byte, rank as u8);
            }
        }
        Self { seen, bytes, ranks }
    }

    /// The rank of `byte` after `previous`.
    #[inline(always)]
    pub fn rank(&self, previous: u8, byte: u8) -> u8 {
        self.ranks[usize::from(previous)][usize::from(byte)]
    }

    /// The byte that has `rank` after `previous`.
    #[inline(always)]
    pub fn byte(&self, previous: u8, rank: usize) -> Result<u8> {
        let byte = self.bytes[usize::from(previous)].get(rank);
        byte.copied().ok_or(Error::damaged("a code names no byte"))
    }

    pub(super) fn write(&self, out: &mut Vec<u8>) {
        self.seen.iter().for_each(|list| out.put_blob(list));
    }

    pub(super) fn read(fields: &mut Fields) -> Result<Self> {
        let lists = (0..256).map(|_| Ok(fields.blob()?.to_vec()));
        Ok(Self::new(lists.collect::<Result<_>>()?))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_path_to_each_rank_ends_there() {
        for rank in 0..=255 {
            let (node, lane) = path(rank).last().unwrap();
            assert_eq!(follow(node, lane), Branch::Rank(rank.into()));
            assert!(lane < LANES && path(rank).count() <= 4);
        }
    }
}
