//! Block sorting over alphabets of any size: the suffix array, the Burrows-Wheeler transform and
//! move-to-front. Nothing here depends on a method.

use alloc::vec;
use alloc::vec::Vec;

pub mod move_to_front;
pub mod suffix_array;
pub mod transform;

/// A member of an alphabet that is numbered from 0.
pub trait Symbol: Copy + Ord + Default + Into<u32> {
    /// Its number.
    #[inline]
    fn index(self) -> usize {
        self.into() as usize
    }
}

impl Symbol for u8 {}
impl Symbol for u32 {}

/// For each symbol, how many in `text` are smaller; and then the length of `text`.
fn bucket_bounds<S: Symbol>(text: &[S], alphabet: usize) -> Vec<u32> {
    let mut bounds = vec![0; alphabet + 1];
    for symbol in text {
        bounds[symbol.index()] += 1;
    }
    let mut smaller = 0;
    for bound in &mut bounds {
        smaller += core::mem::replace(bound, smaller);
    }
    bounds
}

/// How many items ahead a scan prefetches.
pub(crate) const AHEAD: usize = 48;
