//! Processor-specific speed-ups: run-time feature dispatch and prefetching. They change no result.
//!
//! A hot loop is compiled twice from the same integer code, and the version that the processor can
//! run is picked at run time. Without the standard library, the build's target features decide.

/// Evaluates an expression with AVX2 and BMI2 where the processor has them. What it calls must
/// be inlined to gain from that.
macro_rules! tuned {
    ($work:expr) => {
        $crate::cpu::run(
            #[inline(always)]
            || $work,
        )
    };
}
pub(crate) use tuned;

#[inline(always)]
pub(crate) fn run<R>(work: impl FnOnce() -> R) -> R {
    #[cfg(all(feature = "std", target_arch = "x86_64"))]
    if let Some(avx2) = Avx2::detect() {
        return avx2.run(work);
    }
    work()
}

/// Proof that the processor has AVX2, and the bit instructions that came with it.
#[cfg(all(feature = "std", target_arch = "x86_64"))]
#[derive(Clone, Copy)]
pub(crate) struct Avx2(());

#[cfg(all(feature = "std", target_arch = "x86_64"))]
impl Avx2 {
    #[inline]
    pub(crate) fn detect() -> Option<Self> {
        use std::arch::is_x86_feature_detected as has;
        static FOUND: once_cell::race::OnceBool = once_cell::race::OnceBool::new();
        let found = FOUND.get_or_init(|| {
            has!("avx2")
                && has!("bmi1")
                && has!("bmi2")
                && has!("lzcnt")
                && has!("popcnt")
                && has!("movbe")
        });
        found.then_some(Self(()))
    }

    /// Calls `work`, which is compiled for those instructions if it is inlined.
    #[inline(always)]
    pub(crate) fn run<R>(self, work: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt,movbe")]
        fn with_avx2<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // SAFETY: `self` proves that the processor has each feature that the function enables.
        #[allow(unsafe_code)]
        unsafe {
            with_avx2(work)
        }
    }
}

/// Whether [`prefetch`] does anything in this build.
pub(crate) const PREFETCHES: bool = cfg!(all(target_arch = "x86_64", target_feature = "sse"));

/// Hints that `items[index]` will soon be read. It changes no result, whatever the index.
#[inline(always)]
#[allow(unsafe_code, unused_variables)]
pub fn prefetch<T>(items: &[T], index: usize) {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse"))]
    // SAFETY: the build has SSE, and a prefetch neither reads nor faults at any address.
    unsafe {
        use core::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(items.as_ptr().wrapping_add(index).cast());
    }
}
