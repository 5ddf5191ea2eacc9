//! Equality, prefix and substring tests on records.

use std::ffi::c_void;
use std::mem::MaybeUninit;

use syllabary::{Codec, Offset, Query};

use crate::arguments::{Array, given, place};
use crate::batch::blame;
use crate::codec::syl_codec;
use crate::status::{call, free, syl_status};

/// A test for the records of one codec. Its answer is always that of decompressing a record and
/// then comparing bytes, but most take much less time. It has the limit and the threads that the
/// codec had when the query was made, and may outlive the codec. Any number of threads may use it at
/// once.
///
/// An equality or a prefix test reads no more of a record than it needs. So it may answer for one
/// that syl_decompress would refuse as too long, or as damaged further on.
pub struct syl_query {
    inner: Query,
    max_len: usize,
}

/// Makes a query for the records whose text is the `len` bytes of `needle`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn syl_query_equals(
    codec: Option<&syl_codec>,
    needle: *const c_void,
    len: usize,
    query: Option<&mut MaybeUninit<Option<Box<syl_query>>>>,
) -> syl_status {
    // SAFETY: the header's rule for buffers.
    unsafe {
        make(
            |codec, needle| Query::equals(codec, needle),
            codec,
            (needle, len),
            query,
        )
    }
}

/// Makes a query for the records whose text starts with `needle`. An empty needle matches all.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn syl_query_starts_with(
    codec: Option<&syl_codec>,
    needle: *const c_void,
    len: usize,
    query: Option<&mut MaybeUninit<Option<Box<syl_query>>>>,
) -> syl_status {
    // SAFETY: the header's rule for buffers.
    unsafe {
        make(
            |codec, needle| Query::starts_with(codec, needle),
            codec,
            (needle, len),
            query,
        )
    }
}

/// Makes a query for the records whose text contains `needle`. An empty needle matches all.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn syl_query_contains(
    codec: Option<&syl_codec>,
    needle: *const c_void,
    len: usize,
    query: Option<&mut MaybeUninit<Option<Box<syl_query>>>>,
) -> syl_status {
    // SAFETY: the header's rule for buffers.
    unsafe {
        make(
            |codec, needle| Query::contains(codec, needle),
            codec,
            (needle, len),
            query,
        )
    }
}

/// Tests one record. `*found` becomes 1 if it matches, and 0 if not.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn syl_query_matches(
    query: Option<&syl_query>,
    record: *const c_void,
    len: usize,
    found: Option<&mut MaybeUninit<u8>>,
) -> syl_status {
    call(|| {
        let found = place(found, "found")?;
        let syl_query { inner, max_len } = given(query, "query")?;
        let record = Array::new(record.cast::<u8>(), len, "record")?;
        // SAFETY: the header's rule for buffers.
        *found = inner.matches(unsafe { record.input() }, *max_len)?.into();
        Ok(())
    })
}

/// Tests `count` records, in the layout of syl_compress_batch. Each of the `count` bytes of `found`
/// becomes 1 if its record matches, and 0 if not. One record that fails makes the whole batch fail,
/// and the message gives its index.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn syl_query_matches_batch(
    query: Option<&syl_query>,
    data: *const c_void,
    data_len: usize,
    offsets: *const i64,
    count: usize,
    found: *mut u8,
) -> syl_status {
    // SAFETY: the header's rule for buffers.
    unsafe { run(query, (data, data_len, offsets), count, found) }
}

/// As syl_query_matches_batch, with 32-bit offsets.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn syl_query_matches_batch32(
    query: Option<&syl_query>,
    data: *const c_void,
    data_len: usize,
    offsets: *const i32,
    count: usize,
    found: *mut u8,
) -> syl_status {
    // SAFETY: the header's rule for buffers.
    unsafe { run(query, (data, data_len, offsets), count, found) }
}

/// Frees a query. A null pointer is allowed.
#[unsafe(no_mangle)]
pub extern "C" fn syl_query_free(query: Option<Box<syl_query>>) {
    free(query);
}

/// # Safety
///
/// The needle must have its length.
unsafe fn make(
    new: fn(&Codec, &[u8]) -> Query,
    codec: Option<&syl_codec>,
    (needle, len): (*const c_void, usize),
    query: Option<&mut MaybeUninit<Option<Box<syl_query>>>>,
) -> syl_status {
    call(|| {
        let query = place(query, "query")?;
        let codec = given(codec, "codec")?;
        let needle = Array::new(needle.cast::<u8>(), len, "needle")?;
        // SAFETY: the caller vouches for the length.
        let inner = new(&codec.inner, unsafe { needle.input() });
        let max_len = codec.max_len;
        *query = Some(Box::new(syl_query { inner, max_len }));
        Ok(())
    })
}

/// # Safety
///
/// `data` must have its length, `offsets` `count + 1` items, and `found` `count`.
unsafe fn run<O: Offset + Into<i64>>(
    query: Option<&syl_query>,
    (data, data_len, offsets): (*const c_void, usize, *const O),
    count: usize,
    found: *mut u8,
) -> syl_status {
    call(|| {
        let syl_query { inner, max_len } = given(query, "query")?;
        let data = Array::new(data.cast::<u8>(), data_len, "data")?;
        let offsets = Array::new(offsets, count.saturating_add(1), "offsets")?;
        let found = Array::new(found, count, "found")?;
        found.check_apart(&data)?;
        found.check_apart(&offsets)?;
        // SAFETY: the caller vouches for the lengths, and the output is apart from the rest.
        let (data, offsets, found) = unsafe { (data.input(), offsets.input(), found.output()) };
        let mut answers = Vec::new();
        if let Err(error) = inner.matches_batch(data, offsets, *max_len, &mut answers) {
            let fails = |record: &[u8]| inner.matches(record, *max_len).is_err();
            return Err(blame(error, data, offsets, fails));
        }
        for (found, answer) in found.iter_mut().zip(answers) {
            *found = answer.into();
        }
        Ok(())
    })
}
