//! The C library's calls, through their symbols: the kind of call, a method's code, a capacity, a
//! number of records, and then the data. Every buffer is allocated at exactly its length, so that
//! the sanitizer sees a step past it.
#![no_main]

use std::ffi::{CStr, CString, c_char, c_int, c_uint, c_void};
use std::ptr::null_mut;

use libfuzzer_sys::fuzz_target;
use syllabary::Codec;
use syllabary_c::status::{SYL_ERROR_BUFFER_TOO_SMALL, SYL_ERROR_INTERNAL, SYL_OK};

const MAX_LEN: usize = 4096;

type Handle = *mut c_void;
type In = *const u8;
type Batch<O> = unsafe extern "C" fn(
    Handle,
    In,
    usize,
    *const O,
    usize,
    *mut u8,
    usize,
    *mut O,
    *mut usize,
) -> c_int;
type Stream = unsafe extern "C" fn(Handle, *mut u8, usize, *mut usize) -> c_int;

unsafe extern "C" {
    fn syl_last_error() -> *const c_char;
    fn syl_dictionary_borrow(data: In, len: usize, dictionary: *mut Handle) -> c_int;
    fn syl_dictionary_from_bytes(data: In, len: usize, dictionary: *mut Handle) -> c_int;
    fn syl_dictionary_builtin(name: *const c_char, dictionary: *mut Handle) -> c_int;
    fn syl_dictionary_choose(text: In, len: usize, dictionary: *mut Handle) -> c_int;
    fn syl_dictionary_free(dictionary: Handle);
    fn syl_codec_new(dictionary: Handle, method: *const c_char, codec: *mut Handle) -> c_int;
    fn syl_codec_by_id(dictionary: Handle, id: u32, codec: *mut Handle) -> c_int;
    fn syl_codec_set_max_len(codec: Handle, max_len: usize) -> c_int;
    fn syl_codec_set_threads(codec: Handle, threads: c_uint) -> c_int;
    fn syl_codec_free(codec: Handle);
    fn syl_compress(
        codec: Handle,
        text: In,
        len: usize,
        out: *mut u8,
        capacity: usize,
        written: *mut usize,
    ) -> c_int;
    fn syl_decompress(
        codec: Handle,
        record: In,
        len: usize,
        out: *mut u8,
        capacity: usize,
        written: *mut usize,
    ) -> c_int;
    fn syl_compress_batch(
        codec: Handle,
        data: In,
        len: usize,
        offsets: *const i64,
        count: usize,
        out: *mut u8,
        capacity: usize,
        ends: *mut i64,
        written: *mut usize,
    ) -> c_int;
    fn syl_decompress_batch32(
        codec: Handle,
        data: In,
        len: usize,
        offsets: *const i32,
        count: usize,
        out: *mut u8,
        capacity: usize,
        ends: *mut i32,
        written: *mut usize,
    ) -> c_int;
    fn syl_query_contains(codec: Handle, needle: In, len: usize, query: *mut Handle) -> c_int;
    fn syl_query_matches_batch32(
        query: Handle,
        data: In,
        len: usize,
        offsets: *const i32,
        count: usize,
        found: *mut u8,
    ) -> c_int;
    fn syl_query_free(query: Handle);
    fn syl_encoder_new(encoder: *mut Handle) -> c_int;
    fn syl_encoder_add_dictionary(encoder: Handle, dictionary: Handle) -> c_int;
    fn syl_encoder_write(encoder: Handle, text: In, len: usize) -> c_int;
    fn syl_encoder_flush(encoder: Handle) -> c_int;
    fn syl_encoder_finish(encoder: Handle) -> c_int;
    fn syl_encoder_read(
        encoder: Handle,
        out: *mut u8,
        capacity: usize,
        written: *mut usize,
    ) -> c_int;
    fn syl_encoder_free(encoder: Handle);
    fn syl_decoder_new(decoder: *mut Handle) -> c_int;
    fn syl_decoder_add_dictionary(decoder: Handle, dictionary: Handle) -> c_int;
    fn syl_decoder_set_max_len(decoder: Handle, max_len: u64) -> c_int;
    fn syl_decoder_write(decoder: Handle, data: In, len: usize) -> c_int;
    fn syl_decoder_read(
        decoder: Handle,
        out: *mut u8,
        capacity: usize,
        written: *mut usize,
    ) -> c_int;
    fn syl_decoder_finish(decoder: Handle) -> c_int;
    fn syl_decoder_free(decoder: Handle);
}

thread_local! {
    static SAMPLE: Handle = {
        let bytes = syllabary_fuzz::dictionary().as_bytes();
        made(|out| unsafe { syl_dictionary_borrow(bytes.as_ptr(), bytes.len(), out) })
    };
}

fuzz_target!(|input: &[u8]| {
    let [kind, code, capacity, count, data @ ..] = input else {
        return;
    };
    let (capacity, count) = (usize::from(*capacity) * 3, usize::from(*count % 40));
    let (sample, twin) = (
        SAMPLE.with(|handle| *handle),
        syllabary_fuzz::codec(*code, 0),
    );
    // SAFETY: every pointer is a live handle, null, or valid for its length.
    unsafe {
        match (kind % 8, twin) {
            (0, _) => names(sample, data),
            (1, _) => drop(decode(sample, data, 1 + count, 1 + capacity)),
            (2, _) => frame_round_trip(sample, data, 1 + count * 8, 1 + capacity),
            (call, Some(twin)) => {
                let codec = made(|out| syl_codec_by_id(sample, twin.model_id().into(), out));
                ok(syl_codec_set_max_len(codec, MAX_LEN));
                ok(syl_codec_set_threads(codec, 1 + c_uint::from(kind >> 7)));
                match call {
                    3 | 4 => single(codec, &twin, call == 3, data, capacity),
                    _ => column(codec, &twin, call, data, count, capacity),
                }
                syl_codec_free(codec);
            }
            _ => {}
        }
    }
});

/// Whether a call succeeded. It may fail, but with a message, and never from a panic.
fn ok(status: c_int) -> bool {
    assert_ne!(status, SYL_ERROR_INTERNAL);
    assert!(status == SYL_OK || unsafe { !CStr::from_ptr(syl_last_error()).is_empty() });
    status == SYL_OK
}

/// The handle that a call makes, which is null exactly if it fails.
fn made(call: impl FnOnce(*mut Handle) -> c_int) -> Handle {
    let mut handle = std::ptr::dangling_mut();
    assert_eq!(ok(call(&mut handle)), !handle.is_null());
    handle
}

/// What a call writes. If the capacity is too small, the one that it asks for must do.
fn filled(
    capacity: usize,
    mut call: impl FnMut(&mut [u8], &mut usize) -> c_int,
) -> Option<Vec<u8>> {
    let (mut out, mut written) = (vec![0; capacity], usize::MAX);
    let mut status = call(&mut out, &mut written);
    if status == SYL_ERROR_BUFFER_TOO_SMALL {
        assert!(written > capacity);
        out = vec![0; written];
        status = call(&mut out, &mut written);
        assert!(status == SYL_OK && written == out.len());
    }
    assert!(ok(status) || written == 0);
    (status == SYL_OK).then(|| out[..written].to_vec())
}

unsafe fn names(sample: Handle, data: &[u8]) {
    let name = CString::new(data.split(|&byte| byte == 0).next().unwrap()).unwrap();
    unsafe {
        syl_codec_free(made(|out| syl_codec_new(sample, name.as_ptr(), out)));
        syl_dictionary_free(made(|out| syl_dictionary_builtin(name.as_ptr(), out)));
        syl_dictionary_free(made(|out| {
            syl_dictionary_choose(data.as_ptr(), data.len(), out)
        }));
        syl_dictionary_free(made(|out| {
            syl_dictionary_from_bytes(data.as_ptr(), data.len(), out)
        }));
        assert!(made(|out| syl_codec_new(null_mut(), name.as_ptr(), out)).is_null());
    }
}

/// What the Rust library gives.
fn expected(twin: &Codec, compresses: bool, data: &[u8]) -> Option<Vec<u8>> {
    match compresses {
        true => Some(twin.compress(data)),
        false => twin.decompress(data, MAX_LEN).ok(),
    }
}

unsafe fn single(codec: Handle, twin: &Codec, compresses: bool, data: &[u8], capacity: usize) {
    let call = if compresses {
        syl_compress
    } else {
        syl_decompress
    };
    let result = filled(capacity, |out, written| unsafe {
        call(
            codec,
            data.as_ptr(),
            data.len(),
            out.as_mut_ptr(),
            out.len(),
            written,
        )
    });
    assert!(result == expected(twin, compresses, data));
}

/// The data starts with a step for each offset, which may lead backwards or past the end.
unsafe fn column(
    codec: Handle,
    twin: &Codec,
    call: u8,
    data: &[u8],
    count: usize,
    capacity: usize,
) {
    let Some((steps, data)) = data.split_at_checked(count + 1) else {
        return;
    };
    let step = |sum: &mut i32, &step: &u8| {
        *sum = sum.saturating_add(if step == 0x80 {
            i32::MAX
        } else {
            (step as i8).into()
        });
        Some(*sum)
    };
    let (offsets, data) = (Vec::from_iter(steps.iter().scan(0, step)), data.to_vec());
    let record = |pair: &[i32]| data.get(pair[0].try_into().ok()?..pair[1].try_into().ok()?);
    let each = offsets
        .windows(2)
        .map(|pair| expected(twin, call == 5, record(pair)?));
    let results: Option<Vec<_>> = each.collect();
    let result = unsafe {
        match call {
            5 => batch(syl_compress_batch, codec, &data, &offsets, capacity),
            6 => batch(syl_decompress_batch32, codec, &data, &offsets, capacity),
            _ => {
                let query = made(|out| syl_query_contains(codec, c"e".as_ptr().cast(), 1, out));
                let (mut found, offsets) = (vec![2; count], offsets.as_ptr());
                let status = syl_query_matches_batch32(
                    query,
                    data.as_ptr(),
                    data.len(),
                    offsets,
                    count,
                    found.as_mut_ptr(),
                );
                syl_query_free(query);
                let answers = results.map(|texts| {
                    texts
                        .iter()
                        .map(|text| text.contains(&b'e').into())
                        .collect()
                });
                return assert!(ok(status).then_some(found) == answers || count == 0);
            }
        }
    };
    // With no records, the one offset may or may not be looked at.
    assert!(result == results || count == 0);
}

unsafe fn batch<O: Copy + From<i32> + Into<i64>>(
    call: Batch<O>,
    codec: Handle,
    data: &[u8],
    offsets: &[i32],
    capacity: usize,
) -> Option<Vec<Vec<u8>>> {
    let offsets: Box<[O]> = offsets.iter().map(|&offset| offset.into()).collect();
    let (mut ends, count) = (offsets.clone(), offsets.len() - 1);
    let out = filled(capacity, |out, written| unsafe {
        call(
            codec,
            data.as_ptr(),
            data.len(),
            offsets.as_ptr(),
            count,
            out.as_mut_ptr(),
            out.len(),
            ends.as_mut_ptr(),
            written,
        )
    })?;
    let result = |pair: &[O]| out[pair[0].into() as usize..pair[1].into() as usize].to_vec();
    Some(ends.windows(2).map(result).collect())
}

/// Appends all that an encoder or a decoder has ready, and tells whether that went well.
unsafe fn drain(read: Stream, handle: Handle, capacity: usize, all: &mut Vec<u8>) -> bool {
    let (mut out, mut written) = (vec![0; capacity], 1);
    while written > 0 {
        if !ok(unsafe { read(handle, out.as_mut_ptr(), capacity, &mut written) }) {
            return false;
        }
        all.extend(&out[..written]);
    }
    true
}

unsafe fn decode(
    sample: Handle,
    frame: &[u8],
    piece_len: usize,
    capacity: usize,
) -> Option<Vec<u8>> {
    let (max_len, mut text) = (frame.len().max(100_000) as u64, Vec::new());
    let is_whole = unsafe {
        let decoder = made(|out| syl_decoder_new(out));
        ok(syl_decoder_add_dictionary(decoder, sample));
        ok(syl_decoder_set_max_len(decoder, max_len));
        let is_whole = frame.chunks(piece_len).all(|piece| {
            ok(syl_decoder_write(decoder, piece.as_ptr(), piece.len()))
                && drain(syl_decoder_read, decoder, capacity, &mut text)
        }) && ok(syl_decoder_finish(decoder));
        syl_decoder_free(decoder);
        is_whole
    };
    let (read, end) = syllabary_tests::frames::read(frame, syllabary_fuzz::dictionary(), max_len);
    assert!(text == read && is_whole == end.is_ok());
    is_whole.then_some(text)
}

unsafe fn frame_round_trip(sample: Handle, text: &[u8], piece_len: usize, capacity: usize) {
    let mut frame = Vec::new();
    unsafe {
        let encoder = made(|out| syl_encoder_new(out));
        ok(syl_encoder_add_dictionary(encoder, sample));
        for (number, piece) in text.chunks(piece_len).enumerate() {
            assert!(ok(syl_encoder_write(encoder, piece.as_ptr(), piece.len())));
            assert!(number % 50 != 1 || ok(syl_encoder_flush(encoder)));
            assert!(drain(syl_encoder_read, encoder, capacity, &mut frame));
        }
        assert!(
            ok(syl_encoder_finish(encoder))
                && drain(syl_encoder_read, encoder, capacity, &mut frame)
        );
        assert!(!ok(syl_encoder_write(encoder, text.as_ptr(), text.len())));
        syl_encoder_free(encoder);
        assert!(decode(sample, &frame, piece_len, capacity).unwrap() == text);
    }
}
