//! Allocation of large, randomly accessed tables.

use alloc::boxed::Box;
use alloc::vec;
use alloc::vec::Vec;

/// Allocates an array directly on the heap. Its length is in its type, which saves bounds checks.
pub(crate) fn array<T: Copy, const N: usize>(value: T) -> Box<[T; N]> {
    let array = vec![value; N].into_boxed_slice().try_into();
    array.unwrap_or_else(|_| unreachable!("the vector has N items"))
}

/// An empty vector with room for `capacity` items.
///
/// With ordinary pages, the TLB misses cost more than the reads themselves. On Linux this asks for
/// huge pages, which makes `best` a third faster. Other systems get an ordinary vector.
pub(crate) fn table<T>(capacity: usize) -> Vec<T> {
    #[cfg(all(feature = "std", target_os = "linux"))]
    {
        const HUGE: usize = 2 << 20;
        let mut table = Vec::<T>::with_capacity(capacity);
        let room = table.spare_capacity_mut();
        let start = room.as_mut_ptr().cast::<u8>();
        let skipped = start.addr().wrapping_neg() % HUGE;
        let len = size_of_val(room).saturating_sub(skipped) / HUGE * HUGE;
        if len > 0 {
            // SAFETY: the range lies within the vector's allocation, and this advice changes
            // neither what memory holds nor who may use it. If it is refused, nothing is lost.
            #[allow(unsafe_code)]
            unsafe {
                libc::madvise(start.add(skipped).cast(), len, libc::MADV_HUGEPAGE)
            };
        }
        table
    }
    #[cfg(not(all(feature = "std", target_os = "linux")))]
    Vec::with_capacity(capacity)
}
