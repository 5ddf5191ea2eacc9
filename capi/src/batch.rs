//! Batches, over Arrow's offsets of either width.

use std::ffi::c_void;
use std::mem::MaybeUninit;

use syllabary::{Error, Offset};

use crate::arguments::{Array, given, place, set_written};
use crate::codec::syl_codec;
use crate::status::{Failure, call, syl_status};

/// Compresses `count` texts, as syl_compress would one by one. The layout is Arrow's: text i is the
/// bytes of `data` from `offsets[i]` up to `offsets[i + 1]`. The records go to `out` in the same
/// layout, and take `*written` bytes in all.
///
/// `offsets` and `out_offsets` each have `count` + 1 items. `out_offsets[0]` becomes 0. A capacity of
/// `data_len` + 2 * `count` is always enough, except for a word filter with no back end.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn syl_compress_batch(
    codec: Option<&syl_codec>,
    data: *const c_void,
    data_len: usize,
    offsets: *const i64,
    count: usize,
    out: *mut c_void,
    capacity: usize,
    out_offsets: *mut i64,
    written: Option<&mut MaybeUninit<usize>>,
) -> syl_status {
    let (from, to) = ((data, data_len, offsets), (out, capacity, out_offsets));
    // SAFETY: the header's rule for buffers.
    unsafe { run(Direction::Compress, codec, count, from, to, written) }
}

/// Decompresses `count` records, in the layout of syl_compress_batch. The codec's limit holds for
/// each. One record that fails makes the whole batch fail, and the message gives its index.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn syl_decompress_batch(
    codec: Option<&syl_codec>,
    data: *const c_void,
    data_len: usize,
    offsets: *const i64,
    count: usize,
    out: *mut c_void,
    capacity: usize,
    out_offsets: *mut i64,
    written: Option<&mut MaybeUninit<usize>>,
) -> syl_status {
    let (from, to) = ((data, data_len, offsets), (out, capacity, out_offsets));
    // SAFETY: the header's rule for buffers.
    unsafe { run(Direction::Decompress, codec, count, from, to, written) }
}

/// As syl_compress_batch, with 32-bit offsets. A result of 2 GiB or more gives
/// SYL_ERROR_BAD_ARGUMENT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn syl_compress_batch32(
    codec: Option<&syl_codec>,
    data: *const c_void,
    data_len: usize,
    offsets: *const i32,
    count: usize,
    out: *mut c_void,
    capacity: usize,
    out_offsets: *mut i32,
    written: Option<&mut MaybeUninit<usize>>,
) -> syl_status {
    let (from, to) = ((data, data_len, offsets), (out, capacity, out_offsets));
    // SAFETY: the header's rule for buffers.
    unsafe { run(Direction::Compress, codec, count, from, to, written) }
}

/// As syl_decompress_batch, with 32-bit offsets. A result of 2 GiB or more gives
/// SYL_ERROR_BAD_ARGUMENT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn syl_decompress_batch32(
    codec: Option<&syl_codec>,
    data: *const c_void,
    data_len: usize,
    offsets: *const i32,
    count: usize,
    out: *mut c_void,
    capacity: usize,
    out_offsets: *mut i32,
    written: Option<&mut MaybeUninit<usize>>,
) -> syl_status {
    let (from, to) = ((data, data_len, offsets), (out, capacity, out_offsets));
    // SAFETY: the header's rule for buffers.
    unsafe { run(Direction::Decompress, codec, count, from, to, written) }
}

enum Direction {
    Compress,
    Decompress,
}

/// # Safety
///
/// Each buffer must have its length, and each list of offsets `count + 1` items.
unsafe fn run<O: Offset + Into<i64>>(
    direction: Direction,
    codec: Option<&syl_codec>,
    count: usize,
    (data, data_len, offsets): (*const c_void, usize, *const O),
    (out, capacity, out_offsets): (*mut c_void, usize, *mut O),
    written: Option<&mut MaybeUninit<usize>>,
) -> syl_status {
    call(|| {
        let written = place(written, "written")?;
        let syl_codec { inner, max_len } = given(codec, "codec")?;
        let data = Array::new(data.cast::<u8>(), data_len, "data")?;
        let offsets = Array::new(offsets, count.saturating_add(1), "offsets")?;
        let out = Array::new(out.cast::<u8>(), capacity, "out")?;
        let ends = Array::new(out_offsets, count.saturating_add(1), "out_offsets")?;
        out.check_apart(&data)?;
        out.check_apart(&offsets)?;
        ends.check_apart(&data)?;
        ends.check_apart(&offsets)?;
        ends.check_apart(&out)?;
        // SAFETY: the caller vouches for the lengths, and each output is apart from the rest.
        let (data, offsets, out, ends) =
            unsafe { (data.input(), offsets.input(), out.output(), ends.output()) };
        let result = match direction {
            Direction::Compress => inner.compress_batch_to_slice(data, offsets, out, ends),
            Direction::Decompress => {
                inner.decompress_batch_to_slice(data, offsets, *max_len, out, ends)
            }
        };
        match result {
            Ok(_) | Err(Error::BufferTooSmall { .. }) => set_written(written, result),
            Err(error) => {
                let fails = |record: &[u8]| inner.decompress(record, *max_len).is_err();
                Err(blame(error, data, offsets, fails))
            }
        }
    })
}

/// The failure of a batch. If one record has caused it, it names the first that `fails`.
pub(crate) fn blame<O: Copy + Into<i64>>(
    error: Error,
    data: &[u8],
    offsets: &[O],
    fails: impl Fn(&[u8]) -> bool,
) -> Failure {
    let is_one_record = matches!(error, Error::Damaged { .. } | Error::TooLong { .. });
    // The batch has stopped at that record, so the offsets up to it are sound.
    let fails = |pair: &[O]| fails(&data[pair[0].into() as usize..pair[1].into() as usize]);
    match is_one_record.then(|| offsets.windows(2).position(fails)) {
        Some(Some(index)) => Failure::from(error).about(format_args!("record {index}")),
        _ => error.into(),
    }
}
