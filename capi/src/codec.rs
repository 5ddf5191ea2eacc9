//! Codecs, and single records.

use std::ffi::{c_char, c_uint, c_void};
use std::mem::MaybeUninit;

use syllabary::Codec;

use crate::arguments::{Array, Text, given, place, set_written};
use crate::dictionary::syl_dictionary;
use crate::status::{call, free, syl_status};

const DEFAULT_MAX_LEN: usize = 1 << 30;

/// One method, prepared with one dictionary's model. Any number of threads may use it at once, but
/// none while a syl_codec_set_ call changes it.
pub struct syl_codec {
    pub(crate) inner: Codec,
    pub(crate) max_len: usize,
}

impl syl_codec {
    fn new(inner: Codec) -> Box<Self> {
        let max_len = DEFAULT_MAX_LEN;
        Box::new(Self { inner, max_len })
    }
}

/// Makes a codec for "balanced", "fast", "best", "structured" or any other method. The first for a
/// dictionary and a method prepares the model, which takes milliseconds. Later ones share it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn syl_codec_new(
    dictionary: Option<&syl_dictionary>,
    method: *const c_char,
    codec: Option<&mut MaybeUninit<Option<Box<syl_codec>>>>,
) -> syl_status {
    call(|| {
        let codec = place(codec, "codec")?;
        let dictionary = &given(dictionary, "dictionary")?.inner;
        // SAFETY: the header's rule for strings.
        let method = unsafe { Text::new(method, "method") }?.method()?;
        *codec = Some(syl_codec::new(dictionary.codec(method)?));
        Ok(())
    })
}

/// Makes the codec that has this model ID, if the dictionary holds its model.
#[unsafe(no_mangle)]
pub extern "C" fn syl_codec_by_id(
    dictionary: Option<&syl_dictionary>,
    model_id: u32,
    codec: Option<&mut MaybeUninit<Option<Box<syl_codec>>>>,
) -> syl_status {
    call(|| {
        let codec = place(codec, "codec")?;
        let dictionary = &given(dictionary, "dictionary")?.inner;
        *codec = Some(syl_codec::new(dictionary.codec_by_id(model_id.into())?));
        Ok(())
    })
}

/// Gives the ID of the codec's method and model. Store it beside records if you will ever retrain.
#[unsafe(no_mangle)]
pub extern "C" fn syl_codec_model_id(
    codec: Option<&syl_codec>,
    model_id: Option<&mut MaybeUninit<u32>>,
) -> syl_status {
    call(|| {
        let model_id = place(model_id, "model_id")?;
        *model_id = given(codec, "codec")?.inner.model_id().into();
        Ok(())
    })
}

/// Sets the effort: "quick", the default, or "thorough", with which "structured" takes many times
/// as long to find a shorter record. Either decompresses both. Other methods ignore it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn syl_codec_set_effort(
    codec: Option<&mut syl_codec>,
    effort: *const c_char,
) -> syl_status {
    call(|| {
        let codec = given(codec, "codec")?;
        // SAFETY: the header's rule for strings.
        let effort = unsafe { Text::new(effort, "effort") }?.effort()?;
        codec.inner = codec.inner.with_effort(effort);
        Ok(())
    })
}

/// Sets the longest text that one record may decompress to: 1 GiB by default. A few bytes can stand
/// for that much, and measuring a text that does not fit takes its length in memory. So lower the
/// limit for records that you do not trust.
#[unsafe(no_mangle)]
pub extern "C" fn syl_codec_set_max_len(
    codec: Option<&mut syl_codec>,
    max_len: usize,
) -> syl_status {
    call(|| {
        given(codec, "codec")?.max_len = max_len;
        Ok(())
    })
}

/// Sets the threads that a batch is spread over: 1, the caller's, by default, and 0 for every core.
/// They do not change the result.
#[unsafe(no_mangle)]
pub extern "C" fn syl_codec_set_threads(
    codec: Option<&mut syl_codec>,
    threads: c_uint,
) -> syl_status {
    call(|| {
        let codec = given(codec, "codec")?;
        codec.inner = codec.inner.with_threads(threads as usize);
        Ok(())
    })
}

/// Frees a codec.
#[unsafe(no_mangle)]
pub extern "C" fn syl_codec_free(codec: Option<Box<syl_codec>>) {
    free(codec);
}

/// Gives the most bytes that a text of `text_len` bytes compresses to. That is `text_len` + 2,
/// except for a word filter with no back end.
#[unsafe(no_mangle)]
pub extern "C" fn syl_compress_bound(
    codec: Option<&syl_codec>,
    text_len: usize,
    bound: Option<&mut MaybeUninit<usize>>,
) -> syl_status {
    call(|| {
        let bound = place(bound, "bound")?;
        *bound = given(codec, "codec")?.inner.max_compressed_len(text_len);
        Ok(())
    })
}

/// Compresses any bytes to a record of `*written` bytes at `out`. A record has no header and no
/// checksum: store its length, and decompress it with the same dictionary and method.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn syl_compress(
    codec: Option<&syl_codec>,
    text: *const c_void,
    text_len: usize,
    out: *mut c_void,
    capacity: usize,
    written: Option<&mut MaybeUninit<usize>>,
) -> syl_status {
    let (text, out) = ((text.cast(), text_len), (out.cast(), capacity));
    // SAFETY: the header's rule for buffers.
    unsafe {
        convert(codec, "text", text, out, written, |codec, text, out| {
            codec.inner.compress_to_slice(text, out)
        })
    }
}

/// Decompresses a record to a text of `*written` bytes at `out`, with no zero byte added. A damaged
/// record, or one from another model, gives SYL_ERROR_DAMAGED, SYL_ERROR_TOO_LONG or other text.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn syl_decompress(
    codec: Option<&syl_codec>,
    record: *const c_void,
    record_len: usize,
    out: *mut c_void,
    capacity: usize,
    written: Option<&mut MaybeUninit<usize>>,
) -> syl_status {
    let (record, out) = ((record.cast(), record_len), (out.cast(), capacity));
    // SAFETY: the header's rule for buffers.
    unsafe {
        convert(
            codec,
            "record",
            record,
            out,
            written,
            |codec, record, out| codec.inner.decompress_to_slice(record, codec.max_len, out),
        )
    }
}

/// Checks the arguments of a call on one record, and has `work` fill `out`.
///
/// # Safety
///
/// Each buffer must have its length.
#[inline(always)]
unsafe fn convert(
    codec: Option<&syl_codec>,
    name: &'static str,
    (input, len): (*const u8, usize),
    (out, capacity): (*mut u8, usize),
    written: Option<&mut MaybeUninit<usize>>,
    work: impl FnOnce(&syl_codec, &[u8], &mut [u8]) -> syllabary::Result<usize>,
) -> syl_status {
    call(|| {
        let (written, codec) = (place(written, "written")?, given(codec, "codec")?);
        let (input, out) = (
            Array::new(input, len, name)?,
            Array::new(out, capacity, "out")?,
        );
        out.check_apart(&input)?;
        // SAFETY: the caller vouches for the lengths, and the two are apart.
        let (input, out) = unsafe { (input.input(), out.output()) };
        set_written(written, work(codec, input, out))
    })
}
