//! Move-to-front over alphabets of any size: a symbol is replaced by its *rank* in a list, and then
//! moved to the front of the list.
//!
//! A step costs O(log n): with 100,000 distinct words, scanning a list would take longer than the
//! sort before it. Nothing is shifted. A symbol moves to the free slot before the front and leaves
//! a hole, so its rank is its distance from the front minus the holes between, which a Fenwick tree
//! counts. When no slot is free, the list is compacted.

use alloc::vec;
use alloc::vec::Vec;

/// The list of an alphabet's symbols, the latest used first. It starts in rising order.
#[derive(Clone, Debug)]
pub struct MoveToFront {
    slot_of: Vec<u32>,
    symbol_in: Vec<u32>,
    front: usize,
    /// One bit for each slot.
    holes: Vec<u64>,
    /// Entry `i` counts the holes in the `lowest_bit(i)` words of `holes` that precede word `i`.
    sums: Vec<u32>,
}

impl MoveToFront {
    /// The list of the symbols below `alphabet`.
    pub fn new(alphabet: usize) -> Self {
        let words = (2 * alphabet).div_ceil(64) + 3;
        let front = 64 * words - alphabet;
        let mut symbol_in = Vec::with_capacity(64 * words);
        symbol_in.resize(front, 0);
        symbol_in.extend(0..alphabet as u32);
        Self {
            slot_of: (front as u32..).take(alphabet).collect(),
            symbol_in,
            front,
            holes: vec![0; words],
            sums: vec![0; words],
        }
    }

    /// The symbol at rank 0.
    #[inline]
    pub fn first(&self) -> u32 {
        self.symbol_in[self.front]
    }

    /// Hints that `symbol` will soon be encoded.
    #[inline]
    pub fn expect(&self, symbol: u32) {
        crate::cpu::prefetch(&self.slot_of, symbol as usize);
    }

    /// Returns the rank of `symbol`, and moves it to the front.
    #[inline]
    pub fn encode(&mut self, symbol: u32) -> u32 {
        let slot = self.slot_of[symbol as usize] as usize;
        if slot == self.front {
            return 0;
        }
        let mut word = slot / 64;
        let mut holes = (self.holes[word] & ((1 << (slot % 64)) - 1)).count_ones();
        while word > self.front / 64 {
            holes += self.sums[word];
            word &= word - 1;
        }
        let rank = (slot - self.front) as u32 - holes;
        self.promote(slot, symbol);
        rank
    }

    /// Returns the symbol at `rank`, which is within the alphabet, and moves it to the front.
    #[inline]
    pub fn decode(&mut self, rank: u32) -> u32 {
        if rank == 0 {
            return self.first();
        }
        // How many slots that are not holes precede the target, including the free ones at the
        // start.
        let mut ahead = self.front as u32 + rank;
        let mut word = 0;
        for level in (0..=self.sums.len().ilog2()).rev() {
            let sum = self.sums.get(word + (1 << level));
            let filled = sum.map_or(u32::MAX, |holes| (64 << level) - holes);
            let passed = filled <= ahead;
            ahead -= if passed { filled } else { 0 };
            word += usize::from(passed) << level;
        }
        let slot = 64 * word + nth_one(!self.holes[word], ahead);
        let symbol = self.symbol_in[slot];
        self.promote(slot, symbol);
        symbol
    }

    #[inline]
    fn promote(&mut self, slot: usize, symbol: u32) {
        self.holes[slot / 64] |= 1 << (slot % 64);
        let mut word = slot / 64 + 1;
        while let Some(sum) = self.sums.get_mut(word) {
            *sum += 1;
            word += word & word.wrapping_neg();
        }
        self.front -= 1;
        self.symbol_in[self.front] = symbol;
        self.slot_of[symbol as usize] = self.front as u32;
        if self.front == 0 {
            self.close_holes();
        }
    }

    /// Compacts the list. The time is proportional to the number of steps since the last call.
    #[cold]
    fn close_holes(&mut self) {
        self.front = self.symbol_in.len();
        for (index, holes) in self.holes.iter_mut().enumerate().rev() {
            let mut filled = (!core::mem::take(holes)).reverse_bits();
            while filled != 0 {
                let symbol = self.symbol_in[64 * index + 63 - filled.trailing_zeros() as usize];
                filled &= filled - 1;
                self.front -= 1;
                self.symbol_in[self.front] = symbol;
                self.slot_of[symbol as usize] = self.front as u32;
            }
        }
        self.sums.fill(0);
    }
}

/// The place of the set bit that has `n` set bits below it.
#[inline]
fn nth_one(word: u64, mut n: u32) -> usize {
    let mut place = 0;
    for width in [32, 16, 8, 4, 2, 1] {
        let ones = (word >> place & ((1 << width) - 1)).count_ones();
        let passed = ones <= n;
        n -= u32::from(passed) * ones;
        place += usize::from(passed) * width;
    }
    place
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    #[test]
    fn the_xbw_papers_example_gives_its_ranks() {
        let alphabet: Vec<_> = "01 02 03 04 05 06 A1 E1 EA".split(' ').collect();
        let mut list = MoveToFront::new(alphabet.len());
        let ranks: String = ("E1 06 01 02 02 E1 04 05 EA EA A1 A1 03 03".split(' '))
            .map(|name| alphabet.binary_search(&name).unwrap())
            .map(|symbol| list.encode(symbol as u32).to_string())
            .collect();
        assert_eq!(ranks, "76230356808080");
    }

    #[test]
    fn ranks_are_those_of_a_plain_list() {
        let mut rng = ChaCha8Rng::seed_from_u64(1);
        for alphabet in [1, 2, 32, 63, 64, 65, 160, 3000] {
            let mut plain: Vec<u32> = (0..alphabet as u32).collect();
            let (mut encoder, mut decoder) =
                (MoveToFront::new(alphabet), MoveToFront::new(alphabet));
            for _ in 0..20_000 {
                let rank = rng.random_range(0..alphabet) >> rng.random_range(0..8);
                plain[..=rank].rotate_right(1);
                assert_eq!(encoder.encode(plain[0]), rank as u32);
                assert_eq!(decoder.decode(rank as u32), plain[0]);
            }
        }
    }
}
