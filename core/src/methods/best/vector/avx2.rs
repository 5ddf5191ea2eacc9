//! The vectors of x86-64 processors with AVX2.
//!
//! Only an [`Avx2`] makes a [`Register`], so a value of either type proves that the processor has
//! the instructions.

#![allow(unsafe_code)]

use core::arch::x86_64::*;
use core::mem::transmute;

use super::{Lanes, POWERS, Simd, Vector};
use crate::cpu::Avx2;

#[derive(Clone, Copy)]
pub(in crate::methods::best) struct Register(__m256i);

impl Simd for Avx2 {
    type Vector = Register;

    #[inline(always)]
    fn load(self, lanes: &Lanes) -> Register {
        // SAFETY: `self` proves AVX2, and `lanes` is 32 aligned bytes.
        Register(unsafe { _mm256_load_si256(lanes.0.as_ptr().cast()) })
    }

    #[inline(always)]
    fn widen(self, lanes: &[i8; 16]) -> Register {
        // SAFETY: `self` proves AVX2, and `lanes` is 16 bytes.
        Register(unsafe { _mm256_cvtepi8_epi16(_mm_loadu_si128(lanes.as_ptr().cast())) })
    }

    #[inline(always)]
    fn splat(self, value: i16) -> Register {
        // SAFETY: `self` proves AVX2.
        Register(unsafe { _mm256_set1_epi16(value) })
    }
}

macro_rules! binary {
    ($($name:ident: $intrinsic:ident,)*) => {$(
        #[inline(always)]
        fn $name(self, other: Self) -> Self {
            // SAFETY: `self` proves AVX2.
            Self(unsafe { $intrinsic(self.0, other.0) })
        }
    )*};
}

/// Sixteen 16-bit numbers for a shuffle to look up: their low bytes, and their high bytes. Each is
/// there twice, since a shuffle works on the halves of a register.
struct Table([__m256i; 2]);

impl Table {
    /// Every `stride`th entry of [`POWERS`] from `first` on, plus `plus`, times `times`.
    const fn of_powers(first: usize, stride: usize, plus: u16, times: u16) -> Self {
        let (mut bytes, mut at) = ([[0; 32]; 2], 0);
        while at < 32 {
            let index = first + at % 16 * stride;
            // The table has each power of two less 1, but for its first and its last.
            let power = match index % 32 {
                0 => (POWERS[0] >> (index / 32)) - 1,
                _ => POWERS[index],
            };
            [bytes[0][at], bytes[1][at]] = ((power + plus) * times).to_le_bytes();
            at += 1;
        }
        // SAFETY: any 32 bytes are a register.
        Self(unsafe { transmute::<[[u8; 32]; 2], [__m256i; 2]>(bytes) })
    }

    /// The entry for the low four bits of each lane, whose bits 7 and 15 are clear.
    #[target_feature(enable = "avx2")]
    #[inline]
    fn get(&self, index: __m256i) -> __m256i {
        // A byte with its high bit set selects zero.
        let low = _mm256_or_si256(index, _mm256_set1_epi16(i16::MIN));
        let high = _mm256_or_si256(_mm256_slli_epi16::<8>(index), _mm256_set1_epi16(0x80));
        _mm256_or_si256(
            _mm256_shuffle_epi8(self.0[0], low),
            _mm256_shuffle_epi8(self.0[1], high),
        )
    }
}

impl Vector for Register {
    binary! {
        add: _mm256_add_epi16,
        sub: _mm256_sub_epi16,
        saturating_add: _mm256_adds_epi16,
        saturating_sub: _mm256_subs_epi16,
        mul_high: _mm256_mulhi_epi16,
        and: _mm256_and_si256,
        min: _mm256_min_epi16,
        eq: _mm256_cmpeq_epi16,
        gt: _mm256_cmpgt_epi16,
    }

    #[inline(always)]
    fn store(self) -> Lanes {
        // SAFETY: any 32 bytes are sixteen lanes.
        Lanes(unsafe { transmute::<__m256i, [i16; 16]>(self.0) })
    }

    #[inline(always)]
    fn shl<const BITS: i32>(self) -> Self {
        // SAFETY: `self` proves AVX2.
        Self(unsafe { _mm256_slli_epi16::<BITS>(self.0) })
    }

    #[inline(always)]
    fn shr<const BITS: i32>(self) -> Self {
        // SAFETY: `self` proves AVX2.
        Self(unsafe { _mm256_srai_epi16::<BITS>(self.0) })
    }

    #[inline(always)]
    fn greatest(self) -> Self {
        // SAFETY: `self` proves AVX2.
        Self(unsafe {
            // The flip turns the greatest signed number into the least unsigned one.
            let (low, high) = halves(self.0);
            let flipped = _mm_xor_si128(_mm_max_epi16(low, high), _mm_set1_epi16(i16::MAX));
            let least = _mm256_broadcastw_epi16(_mm_minpos_epu16(flipped));
            _mm256_xor_si256(least, _mm256_set1_epi16(i16::MAX))
        })
    }

    #[inline(always)]
    fn dot(self, other: Self) -> i32 {
        // SAFETY: `self` proves AVX2.
        unsafe {
            let (low, high) = halves(_mm256_madd_epi16(self.0, other.0));
            let four = _mm_add_epi32(low, high);
            let two = _mm_add_epi32(four, _mm_shuffle_epi32::<0b1110>(four));
            _mm_cvtsi128_si32(_mm_add_epi32(two, _mm_shuffle_epi32::<1>(two)))
        }
    }

    /// Each 32 entries of the table are the 32 before them, halved. So this looks up one of the
    /// first 32, and multiplies it by a power of two.
    #[inline(always)]
    fn powers(self) -> Self {
        const FIRST: Table = Table::of_powers(0, 1, 0, 2);
        const SECOND: Table = Table::of_powers(16, 1, 0, 2);
        const HALVINGS: Table = Table::of_powers(0, 32, 1, 1);
        // SAFETY: `self` proves AVX2.
        Self(unsafe {
            let step = _mm256_and_si256(self.0, _mm256_set1_epi16(31));
            let is_second = _mm256_cmpgt_epi16(step, _mm256_set1_epi16(15));
            let doubled = _mm256_blendv_epi8(FIRST.get(step), SECOND.get(step), is_second);
            let power = _mm256_mulhi_epu16(doubled, HALVINGS.get(_mm256_srli_epi16::<5>(self.0)));
            let is_first = _mm256_cmpeq_epi16(self.0, _mm256_setzero_si256());
            _mm256_max_epu16(_mm256_sub_epi16(power, is_first), _mm256_set1_epi16(1))
        })
    }

    #[inline(always)]
    fn count_at_most(self, sums: &[u32; 16], point: u32) -> usize {
        // SAFETY: `self` proves AVX2, and any 64 bytes are two registers.
        unsafe {
            let [low, high] = transmute::<[u32; 16], [__m256i; 2]>(*sums);
            let point = _mm256_set1_epi32(point as i32);
            let above = _mm256_packs_epi32(
                _mm256_cmpgt_epi32(low, point),
                _mm256_cmpgt_epi32(high, point),
            );
            _mm256_movemask_epi8(above).count_zeros() as usize / 2
        }
    }

    #[inline(always)]
    fn running_sums(self) -> [u32; 16] {
        // SAFETY: `self` proves AVX2, and any 64 bytes are sixteen numbers.
        unsafe {
            let (low, high) = halves(self.0);
            let (low, high) = (sums_of_eight(low), sums_of_eight(high));
            let carry = _mm256_permutevar8x32_epi32(low, _mm256_set1_epi32(7));
            transmute::<[__m256i; 2], [u32; 16]>([low, _mm256_add_epi32(high, carry)])
        }
    }
}

#[target_feature(enable = "avx2")]
#[inline]
fn halves(both: __m256i) -> (__m128i, __m128i) {
    (
        _mm256_castsi256_si128(both),
        _mm256_extracti128_si256::<1>(both),
    )
}

/// The running sums of eight unsigned 16-bit lanes, in 32 bits.
#[target_feature(enable = "avx2")]
#[inline]
fn sums_of_eight(lanes: __m128i) -> __m256i {
    let sums = _mm256_cvtepu16_epi32(lanes);
    let sums = _mm256_add_epi32(sums, _mm256_slli_si256::<4>(sums));
    let sums = _mm256_add_epi32(sums, _mm256_slli_si256::<8>(sums));
    let totals = _mm256_shuffle_epi32::<0xff>(sums);
    _mm256_add_epi32(sums, _mm256_permute2x128_si256::<0x08>(totals, totals))
}
