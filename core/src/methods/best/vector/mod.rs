//! Sixteen 16-bit lanes, and what the mixer does with them.
//!
//! The crate `wide` picks its instructions when it is compiled, which for x86-64 means 128 bits at
//! a time. So there is a second implementation for AVX2, which is picked at run time.

#[cfg(all(feature = "std", target_arch = "x86_64"))]
mod avx2;
mod portable;

pub(super) use portable::Portable;

/// Evaluates an expression with `simd` bound to the best [`Simd`] that the processor has. What it
/// calls must be inlined.
macro_rules! with_simd {
    (|$simd:ident| $work:expr) => {
        'done: {
            #[cfg(all(feature = "std", target_arch = "x86_64"))]
            if let Some($simd) = $crate::cpu::Avx2::detect() {
                break 'done $simd.run(
                    #[inline(always)]
                    || $work,
                );
            }
            let $simd = $crate::methods::best::vector::Portable;
            break 'done $work;
        }
    };
}
pub(super) use with_simd;

/// Lanes in memory.
#[derive(Clone, Copy, Default, PartialEq, Eq, Debug)]
#[repr(align(32))]
pub(super) struct Lanes(pub(super) [i16; 16]);

/// An instruction set, which makes vectors.
pub(super) trait Simd: Copy {
    type Vector: Vector;

    fn load(self, lanes: &Lanes) -> Self::Vector;
    fn widen(self, lanes: &[i8; 16]) -> Self::Vector;
    fn splat(self, value: i16) -> Self::Vector;

    /// All ones in `lane`, and zeros in the others.
    #[inline(always)]
    fn only(self, lane: usize) -> Self::Vector {
        const NUMBERS: Lanes = Lanes([0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15]);
        self.load(&NUMBERS).eq(self.splat(lane as i16))
    }
}

/// Lanes in registers. Sums wrap, unless they are said to saturate.
pub(super) trait Vector: Copy {
    fn store(self) -> Lanes;
    fn add(self, other: Self) -> Self;
    fn sub(self, other: Self) -> Self;
    fn saturating_add(self, other: Self) -> Self;
    fn saturating_sub(self, other: Self) -> Self;
    /// The high half of each product.
    fn mul_high(self, other: Self) -> Self;
    fn and(self, other: Self) -> Self;
    fn min(self, other: Self) -> Self;
    /// All ones where the lanes are equal.
    fn eq(self, other: Self) -> Self;
    /// All ones where this one's lane is greater.
    fn gt(self, other: Self) -> Self;
    fn shl<const BITS: i32>(self) -> Self;
    /// Keeps the sign.
    fn shr<const BITS: i32>(self) -> Self;
    /// The greatest lane, in every lane.
    fn greatest(self) -> Self;
    /// The sum of the lanes' products.
    fn dot(self, other: Self) -> i32;
    /// The entry of [`POWERS`] for each lane, which is below 512. It is unsigned.
    fn powers(self) -> Self;
    /// For each lane, the sum of it and those before it, all unsigned.
    fn running_sums(self) -> [u32; 16];
    /// How many of `sums` are at most `point`. All are below 2^31. `self` only picks the instructions.
    fn count_at_most(self, sums: &[u32; 16], point: u32) -> usize;
}

/// `2^(15 - i / 32)`, and at least 1.
const POWERS: [u16; 512] = {
    // 2^(-1/32), in units of 2^-32.
    const STEP: u64 = 4_202_935_003;
    let (mut powers, mut power, mut index) = ([1; 512], 1u64 << 31, 0);
    while power >> 16 > 0 {
        powers[index] = (power >> 16) as u16;
        (power, index) = ((power * STEP) >> 32, index + 1);
    }
    powers
};

#[cfg(test)]
mod tests {
    use core::array::from_fn;

    use rand::{RngExt, SeedableRng};

    use super::*;

    fn equals_plain_arithmetic(simd: impl Simd) {
        let rng = &mut rand_chacha::ChaCha8Rng::seed_from_u64(1);
        let mut draw = || {
            Lanes(from_fn(|_| {
                [i16::MIN, -1, 0, 1, i16::MAX, rng.random(), rng.random()][rng.random_range(0..7)]
            }))
        };
        for round in 0..2000 {
            let (a, b) = (draw(), draw());
            let (x, y) = (simd.load(&a), simd.load(&b));
            let check = |found: Lanes, plain: &dyn Fn(i16, i16) -> i16| {
                assert_eq!(found.0, from_fn(|lane| plain(a.0[lane], b.0[lane])));
            };
            let product = |a: i16, b: i16| i32::from(a) * i32::from(b);
            check(x.add(y).store(), &i16::wrapping_add);
            check(x.sub(y).store(), &i16::wrapping_sub);
            check(x.saturating_add(y).store(), &i16::saturating_add);
            check(x.saturating_sub(y).store(), &i16::saturating_sub);
            check(x.mul_high(y).store(), &|a, b| (product(a, b) >> 16) as i16);
            check(x.and(y).store(), &|a, b| a & b);
            check(x.min(y).store(), &Ord::min);
            check(x.eq(y).store(), &|a, b| -i16::from(a == b));
            check(x.gt(y).store(), &|a, b| -i16::from(a > b));
            check(x.shl::<7>().store(), &|a, _| a << 7);
            check(x.shr::<3>().store(), &|a, _| a >> 3);
            check(simd.widen(&a.0.map(|a| a as i8)).store(), &|a, _| {
                (a as i8).into()
            });
            let products = (0..16).map(|lane| product(a.0[lane], b.0[lane]));
            assert_eq!(x.dot(y), products.fold(0, i32::wrapping_add));
            let sums = from_fn(|lane| a.0[..=lane].iter().map(|&a| u32::from(a as u16)).sum());
            assert_eq!(x.running_sums(), sums);
            for point in [0, sums[round as usize % 16], sums[7].saturating_sub(1)] {
                let at_most = sums.iter().filter(|&&sum| sum <= point).count();
                assert_eq!(x.count_at_most(&sums, point), at_most);
            }

            // Few lanes are extreme here, and every power comes up.
            let spread = Lanes(from_fn(|lane| a.0[lane].wrapping_mul(7 + 2 * lane as i16)));
            let greatest = spread.0.into_iter().max().unwrap();
            assert_eq!(simd.load(&spread).greatest().store().0, [greatest; 16]);
            let below = Lanes(from_fn(|lane| (round + 37 * lane as i16) % 512));
            let powers = below.0.map(|index| POWERS[index as usize] as i16);
            assert_eq!(simd.load(&below).powers().store().0, powers);
        }
    }

    #[test]
    fn the_portable_vectors_equal_plain_arithmetic() {
        equals_plain_arithmetic(Portable);
    }

    #[test]
    fn the_vectors_that_this_processor_gets_equal_plain_arithmetic() {
        with_simd!(|simd| equals_plain_arithmetic(simd));
    }
}
