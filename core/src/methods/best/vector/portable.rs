//! The vectors of any processor, in the instructions that the build allows.

use wide::{i8x16, i16x16};

use super::{Lanes, POWERS, Simd, Vector};

#[derive(Clone, Copy)]
pub(in crate::methods::best) struct Portable;

impl Simd for Portable {
    type Vector = i16x16;

    #[inline(always)]
    fn load(self, lanes: &Lanes) -> i16x16 {
        i16x16::from_array(lanes.0)
    }

    #[inline(always)]
    fn widen(self, lanes: &[i8; 16]) -> i16x16 {
        i8x16::from_array(*lanes).into()
    }

    #[inline(always)]
    fn splat(self, value: i16) -> i16x16 {
        i16x16::splat(value)
    }
}

macro_rules! binary {
    ($($name:ident: $operation:path,)*) => {$(
        #[inline(always)]
        fn $name(self, other: Self) -> Self {
            $operation(self, other)
        }
    )*};
}

impl Vector for i16x16 {
    binary! {
        add: core::ops::Add::add,
        sub: core::ops::Sub::sub,
        saturating_add: i16x16::saturating_add,
        saturating_sub: i16x16::saturating_sub,
        mul_high: i16x16::mul_keep_high,
        and: core::ops::BitAnd::bitand,
        min: i16x16::min,
        eq: i16x16::simd_eq,
        gt: i16x16::simd_gt,
    }

    #[inline(always)]
    fn store(self) -> Lanes {
        Lanes(self.to_array())
    }

    #[inline(always)]
    fn shl<const BITS: i32>(self) -> Self {
        self << BITS
    }

    #[inline(always)]
    fn shr<const BITS: i32>(self) -> Self {
        self >> BITS
    }

    #[inline(always)]
    fn greatest(self) -> Self {
        Self::splat(self.reduce_max())
    }

    #[inline(always)]
    fn dot(self, other: Self) -> i32 {
        i16x16::dot(self, other).reduce_add()
    }

    #[inline(always)]
    fn powers(self) -> Self {
        let mut lanes = self.to_array();
        for lane in &mut lanes {
            *lane = POWERS[*lane as usize % POWERS.len()] as i16;
        }
        Self::from_array(lanes)
    }

    #[inline(always)]
    fn count_at_most(self, sums: &[u32; 16], point: u32) -> usize {
        sums.iter().map(|&sum| usize::from(sum <= point)).sum()
    }

    #[inline(always)]
    fn running_sums(self) -> [u32; 16] {
        let (mut sums, mut sum) = ([0; 16], 0);
        for (slot, lane) in sums.iter_mut().zip(self.to_array()) {
            sum += u32::from(lane as u16);
            *slot = sum;
        }
        sums
    }
}
