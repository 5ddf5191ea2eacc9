//! Reads frames: compressed bytes are handed in, and verified text is taken out.

use std::collections::VecDeque;
use std::ffi::c_void;
use std::io::Read;
use std::mem::MaybeUninit;

use syllabary::frame::{Decoder, ReadOptions};

use crate::arguments::{Array, given, place};
use crate::dictionary::syl_dictionary;
use crate::status::{Failure, Result, SYL_ERROR_BAD_STATE, call, free, syl_status};

/// Decompresses a stream of one frame, or several in a row. It gives out no byte before its block's
/// checksum has matched. One thread at a time may use it.
///
///     syl_decoder_new, then any syl_decoder_set_max_len and syl_decoder_add_dictionary calls
///     for each piece of input:  syl_decoder_write, then syl_decoder_read until it gives 0 bytes
///     at the end:               syl_decoder_finish
///
/// It finds the built-in dictionaries by itself.
pub struct syl_decoder {
    inner: Decoder,
    /// What is left of the block that was released last.
    text: VecDeque<u8>,
}

impl syl_decoder {
    /// The text that is ready, from the next block if the last one has been read.
    fn text(&mut self) -> Result<&mut VecDeque<u8>> {
        if self.text.is_empty() {
            self.text = self.inner.next_block()?.unwrap_or_default().into();
        }
        Ok(&mut self.text)
    }
}

/// Makes a decoder.
#[unsafe(no_mangle)]
pub extern "C" fn syl_decoder_new(
    decoder: Option<&mut MaybeUninit<Option<Box<syl_decoder>>>>,
) -> syl_status {
    call(|| {
        let (inner, text) = (Decoder::new(&ReadOptions::default()), VecDeque::new());
        *place(decoder, "decoder")? = Some(Box::new(syl_decoder { inner, text }));
        Ok(())
    })
}

/// Adds a dictionary to look for models in. After SYL_ERROR_MISSING_MODEL, add the one that has the
/// model, and read again.
#[unsafe(no_mangle)]
pub extern "C" fn syl_decoder_add_dictionary(
    decoder: Option<&mut syl_decoder>,
    dictionary: Option<&syl_dictionary>,
) -> syl_status {
    call(|| {
        let dictionary = given(dictionary, "dictionary")?.inner.clone();
        given(decoder, "decoder")?.inner.add_dictionary(dictionary);
        Ok(())
    })
}

/// Sets the most bytes of text to give out, over all frames. There is no limit by default. Set one
/// for input that you do not trust: it also bounds the memory that a block may take.
#[unsafe(no_mangle)]
pub extern "C" fn syl_decoder_set_max_len(
    decoder: Option<&mut syl_decoder>,
    max_len: u64,
) -> syl_status {
    call(|| {
        given(decoder, "decoder")?.inner.set_max_len(Some(max_len));
        Ok(())
    })
}

/// Takes a copy of the next bytes of the input, which may be cut anywhere.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn syl_decoder_write(
    decoder: Option<&mut syl_decoder>,
    data: *const c_void,
    len: usize,
) -> syl_status {
    call(|| {
        // SAFETY: the header's rule for buffers.
        let data = unsafe { Array::new(data.cast::<u8>(), len, "data")?.input() };
        given(decoder, "decoder")?.inner.push(data);
        Ok(())
    })
}

/// Takes up to `capacity` bytes of text, which must be at least 1. `*written` is 0 when the next
/// block has not arrived whole. After an error, the decoder stays before the block that caused it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn syl_decoder_read(
    decoder: Option<&mut syl_decoder>,
    out: *mut c_void,
    capacity: usize,
    written: Option<&mut MaybeUninit<usize>>,
) -> syl_status {
    call(|| {
        let (written, decoder) = (place(written, "written")?, given(decoder, "decoder")?);
        // SAFETY: the header's rule for buffers.
        let out = unsafe { Array::with_room(out.cast::<u8>(), capacity, "out")?.output() };
        *written = decoder.text()?.read(out)?;
        Ok(())
    })
}

/// Checks that the input was whole frames, and that all their text has been read. Without this
/// call, a frame that is cut short goes unnoticed. It ends nothing, so more input may follow.
#[unsafe(no_mangle)]
pub extern "C" fn syl_decoder_finish(decoder: Option<&mut syl_decoder>) -> syl_status {
    call(|| {
        let decoder = given(decoder, "decoder")?;
        if !decoder.text()?.is_empty() {
            return Err(Failure::new(
                SYL_ERROR_BAD_STATE,
                "the decoder has text left; read until it gives 0 bytes before finishing",
            ));
        }
        Ok(decoder.inner.finish()?)
    })
}

/// Frees a decoder.
#[unsafe(no_mangle)]
pub extern "C" fn syl_decoder_free(decoder: Option<Box<syl_decoder>>) {
    free(decoder);
}
