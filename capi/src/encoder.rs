//! Writes a frame: text is handed in, and compressed bytes are taken out.

use std::collections::VecDeque;
use std::ffi::{c_char, c_int, c_uint, c_void};
use std::io::{self, Read, Write};
use std::mem::MaybeUninit;

use syllabary::Dictionary;
use syllabary::frame::{WriteOptions, Writer};

use crate::arguments::{Array, Text, given, place};
use crate::dictionary::syl_dictionary;
use crate::status::{Failure, Result, SYL_ERROR_BAD_STATE, call, free, syl_status};

/// Compresses a stream into one frame: the format of .syl files, which names its models and has
/// checksums. One thread at a time may use it.
///
///     syl_encoder_new, then any syl_encoder_set_ and syl_encoder_add_dictionary calls
///     for each piece of text:  syl_encoder_write, then syl_encoder_read until it gives 0 bytes
///     at the end:              syl_encoder_finish, then syl_encoder_read until it gives 0 bytes
///
/// By default it chooses a built-in dictionary and a method for each block.
pub struct syl_encoder(State);

enum State {
    /// Nothing has been written. Each of the dictionaries has a flag: whether it is borrowed.
    Setting(WriteOptions, Vec<bool>),
    Writing(Writer<VecDeque<u8>>),
    Finished(VecDeque<u8>),
    /// Finishing has failed.
    Failed,
}

impl syl_encoder {
    fn settings(&mut self) -> Result<(&mut WriteOptions, &mut Vec<bool>)> {
        match &mut self.0 {
            State::Setting(options, borrowed) => Ok((options, borrowed)),
            _ => Err(out_of_order("an encoder's settings come before its text")),
        }
    }

    fn options(&mut self) -> Result<&mut WriteOptions> {
        Ok(self.settings()?.0)
    }

    /// Starts the frame if need be. If that fails, the settings can still be changed.
    fn writer(&mut self) -> Result<&mut Writer<VecDeque<u8>>> {
        if let State::Setting(options, borrowed) = &self.0 {
            let mut options = options.clone();
            // A thread may outlive an encoder that is freed early, and so the caller's bytes.
            for (dictionary, &is_borrowed) in options.dictionaries.iter_mut().zip(borrowed) {
                if is_borrowed && options.threads != 1 {
                    *dictionary = Dictionary::from_bytes(dictionary.as_bytes())?;
                }
            }
            self.0 = State::Writing(Writer::with_options(VecDeque::new(), &options)?);
        }
        match &mut self.0 {
            State::Writing(writer) => Ok(writer),
            _ => Err(out_of_order("the encoder's frame has ended")),
        }
    }
}

fn out_of_order(cause: &str) -> Failure {
    Failure::new(SYL_ERROR_BAD_STATE, cause)
}

/// Makes an encoder for one frame.
#[unsafe(no_mangle)]
pub extern "C" fn syl_encoder_new(
    encoder: Option<&mut MaybeUninit<Option<Box<syl_encoder>>>>,
) -> syl_status {
    call(|| {
        let state = State::Setting(WriteOptions::default(), Vec::new());
        *place(encoder, "encoder")? = Some(Box::new(syl_encoder(state)));
        Ok(())
    })
}

/// Adds a dictionary to choose from. With any added, the built-in ones are not used.
#[unsafe(no_mangle)]
pub extern "C" fn syl_encoder_add_dictionary(
    encoder: Option<&mut syl_encoder>,
    dictionary: Option<&syl_dictionary>,
) -> syl_status {
    call(|| {
        let dictionary = given(dictionary, "dictionary")?;
        let (options, borrowed) = given(encoder, "encoder")?.settings()?;
        options.dictionaries.push(dictionary.inner.clone());
        borrowed.push(dictionary.is_borrowed);
        Ok(())
    })
}

/// Sets the method for every block that it shrinks, or "auto", the default. If no dictionary has
/// its model, the first syl_encoder_write, _flush or _finish gives SYL_ERROR_MISSING_MODEL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn syl_encoder_set_method(
    encoder: Option<&mut syl_encoder>,
    method: *const c_char,
) -> syl_status {
    call(|| {
        let options = given(encoder, "encoder")?.options()?;
        // SAFETY: the header's rule for strings.
        let name = unsafe { Text::new(method, "method") }?.utf8()?;
        options.method = (name != "auto").then(|| name.parse()).transpose()?;
        Ok(())
    })
}

/// Sets the level, from 1, the fastest, to 9, the smallest. The default is 6.
#[unsafe(no_mangle)]
pub extern "C" fn syl_encoder_set_level(
    encoder: Option<&mut syl_encoder>,
    level: c_int,
) -> syl_status {
    call(|| {
        let options = given(encoder, "encoder")?.options()?;
        let mut trial = WriteOptions::default();
        trial.level = level.cast_unsigned();
        Writer::with_options(io::sink(), &trial)?;
        options.level = trial.level;
        Ok(())
    })
}

/// Sets the effort of "structured": "quick" or "thorough". By default it is quick up to level 6.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn syl_encoder_set_effort(
    encoder: Option<&mut syl_encoder>,
    effort: *const c_char,
) -> syl_status {
    call(|| {
        let options = given(encoder, "encoder")?.options()?;
        // SAFETY: the header's rule for strings.
        options.effort = Some(unsafe { Text::new(effort, "effort") }?.effort()?);
        Ok(())
    })
}

/// Sets the blocks to compress at once: 1, on the caller's thread, by default, and 0 for one on each
/// core, up to 8. That does not change the frame.
#[unsafe(no_mangle)]
pub extern "C" fn syl_encoder_set_threads(
    encoder: Option<&mut syl_encoder>,
    threads: c_uint,
) -> syl_status {
    call(|| {
        given(encoder, "encoder")?.options()?.threads = threads as usize;
        Ok(())
    })
}

/// Takes all of `text`, and compresses each block that it fills. The result waits in the encoder
/// until syl_encoder_read takes it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn syl_encoder_write(
    encoder: Option<&mut syl_encoder>,
    text: *const c_void,
    text_len: usize,
) -> syl_status {
    call(|| {
        // SAFETY: the header's rule for buffers.
        let text = unsafe { Array::new(text.cast::<u8>(), text_len, "text")?.input() };
        Ok(given(encoder, "encoder")?.writer()?.write_all(text)?)
    })
}

/// Ends the block, so that a decoder can have all the text so far. That costs some compression.
#[unsafe(no_mangle)]
pub extern "C" fn syl_encoder_flush(encoder: Option<&mut syl_encoder>) -> syl_status {
    call(|| Ok(given(encoder, "encoder")?.writer()?.flush()?))
}

/// Ends the frame. Without this, decoders refuse it as cut short. Then read what is left.
#[unsafe(no_mangle)]
pub extern "C" fn syl_encoder_finish(encoder: Option<&mut syl_encoder>) -> syl_status {
    call(|| {
        let encoder = given(encoder, "encoder")?;
        encoder.writer()?;
        if let State::Writing(writer) = std::mem::replace(&mut encoder.0, State::Failed) {
            encoder.0 = State::Finished(writer.finish()?);
        }
        Ok(())
    })
}

/// Takes up to `capacity` bytes of the frame, which must be at least 1. `*written` is 0 when no
/// more are ready.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn syl_encoder_read(
    encoder: Option<&mut syl_encoder>,
    out: *mut c_void,
    capacity: usize,
    written: Option<&mut MaybeUninit<usize>>,
) -> syl_status {
    call(|| {
        let (written, encoder) = (place(written, "written")?, given(encoder, "encoder")?);
        // SAFETY: the header's rule for buffers.
        let out = unsafe { Array::with_room(out.cast::<u8>(), capacity, "out")?.output() };
        *written = match &mut encoder.0 {
            State::Setting(..) => 0,
            State::Writing(writer) => {
                writer.write_finished_blocks()?;
                writer.get_mut().read(out)?
            }
            State::Finished(rest) => rest.read(out)?,
            State::Failed => return Err(out_of_order("the encoder has failed to finish")),
        };
        Ok(())
    })
}

/// Frees an encoder, with whatever has not been read from it.
#[unsafe(no_mangle)]
pub extern "C" fn syl_encoder_free(encoder: Option<Box<syl_encoder>>) {
    free(encoder);
}
