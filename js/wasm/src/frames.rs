//! Frames and the choice of a language, both of which link every method.

use std::io::Write;
use std::mem::take;
use std::sync::LazyLock;

use syllabary::frame::{Decoder, ReadOptions, WriteOptions, Writer};
use syllabary::{Dictionary, Error};

use crate::records::effort;
use crate::{add, call};

#[derive(Default)]
pub struct State {
    /// The dictionaries for the next call that takes several.
    selected: Vec<Dictionary>,
    encoders: Vec<Option<Writer<Vec<u8>>>>,
    decoders: Vec<Option<Decoder>>,
}

/// Puts a stream in the first free slot, and gives its handle.
fn open<T>(slots: &mut Vec<Option<T>>, stream: T) -> usize {
    let free = slots.iter().position(Option::is_none);
    let handle = free.unwrap_or_else(|| add(slots, None));
    slots[handle] = Some(stream);
    handle
}

const OPEN: &str = "a stream's handle is used only while it is open";

/// A writer reports through `std::io`, with its own error inside.
fn unwrapped(error: std::io::Error) -> Error {
    error.downcast().unwrap_or_else(Error::Io)
}

/// Adds a dictionary to those that the next `shortlist`, `choose` or `encoder_new` takes.
#[unsafe(no_mangle)]
pub extern "C" fn select(dictionary: usize) -> f64 {
    call(|state| {
        let dictionary = state.dictionaries[dictionary].clone();
        Ok(add(&mut state.frames.selected, dictionary))
    })
}

/// Frees a dictionary, once no stream holds it either. Its handle is not used again.
#[unsafe(no_mangle)]
pub extern "C" fn dictionary_free(dictionary: usize) -> f64 {
    static EMPTY: LazyLock<Dictionary> = LazyLock::new(Dictionary::empty);
    call(|state| {
        state.dictionaries[dictionary] = EMPTY.clone();
        Ok(0)
    })
}

/// Outputs a byte for each of the selected dictionaries that is worth trying on the input: its index.
#[unsafe(no_mangle)]
pub extern "C" fn shortlist(len: usize) -> f64 {
    call(|state| {
        let among = take(&mut state.frames.selected);
        let listed = Dictionary::shortlist(&state.input[..len], &among);
        state.output.extend(listed.iter().map(|&at| at as u8));
        Ok(state.output.len())
    })
}

/// Gives the index of the selected dictionary that suits the input best.
#[unsafe(no_mangle)]
pub extern "C" fn choose(len: usize) -> f64 {
    call(|state| {
        let among = take(&mut state.frames.selected);
        let chosen = Dictionary::choose(&state.input[..len], &among)?;
        let is_chosen = |one: &Dictionary| std::ptr::eq(one.as_bytes(), chosen.as_bytes());
        Ok(among.iter().position(is_chosen).expect("it is one of them"))
    })
}

/// Starts a frame with the selected dictionaries, and gives its handle. The input names the method,
/// unless it is empty. A negative `is_thorough` leaves the effort to the level.
#[unsafe(no_mangle)]
pub extern "C" fn encoder_new(len: usize, level: u32, is_thorough: i32) -> f64 {
    call(|state| {
        let mut options = WriteOptions::default();
        options.dictionaries = take(&mut state.frames.selected);
        let method = String::from_utf8_lossy(&state.input[..len]);
        options.method = (len > 0).then(|| method.parse()).transpose()?;
        options.level = level;
        options.effort = is_thorough.try_into().ok().map(effort);
        let writer = Writer::with_options(Vec::new(), &options)?;
        Ok(open(&mut state.frames.encoders, writer))
    })
}

/// Takes the input as text, ends the block if asked to, and outputs the blocks that are finished.
#[unsafe(no_mangle)]
pub extern "C" fn encoder_write(encoder: usize, len: usize, ends_block: u32) -> f64 {
    call(|state| {
        let writer = state.frames.encoders[encoder].as_mut().expect(OPEN);
        writer.write_all(&state.input[..len]).map_err(unwrapped)?;
        if ends_block != 0 {
            writer.flush().map_err(unwrapped)?;
        }
        state.output.append(writer.get_mut());
        Ok(state.output.len())
    })
}

/// Outputs the rest of the frame, and frees the encoder, also after an error.
#[unsafe(no_mangle)]
pub extern "C" fn encoder_finish(encoder: usize) -> f64 {
    call(|state| {
        let writer = state.frames.encoders[encoder].take().expect(OPEN);
        state.output.extend(writer.finish().map_err(unwrapped)?);
        Ok(state.output.len())
    })
}

/// Frees an encoder, unless it has just finished.
#[unsafe(no_mangle)]
pub extern "C" fn encoder_free(encoder: usize) -> f64 {
    call(|state| {
        state.frames.encoders[encoder] = None;
        Ok(0)
    })
}

/// Starts to decode, and gives the decoder's handle.
#[unsafe(no_mangle)]
pub extern "C" fn decoder_new(max_len: f64) -> f64 {
    call(|state| {
        let mut options = ReadOptions::default();
        options.max_len = Some(max_len as u64);
        Ok(open(&mut state.frames.decoders, Decoder::new(&options)))
    })
}

fn with_decoder(
    decoder: usize,
    work: impl FnOnce(&mut Decoder, &[u8], &mut Vec<u8>) -> syllabary::Result<()>,
) -> f64 {
    call(|state| {
        let decoder = state.frames.decoders[decoder].as_mut().expect(OPEN);
        work(decoder, &state.input, &mut state.output)?;
        Ok(state.output.len())
    })
}

/// Adds a dictionary to look for models in.
#[unsafe(no_mangle)]
pub extern "C" fn decoder_add(decoder: usize, dictionary: usize) -> f64 {
    call(|state| {
        let decoder = state.frames.decoders[decoder].as_mut().expect(OPEN);
        decoder.add_dictionary(state.dictionaries[dictionary].clone());
        Ok(0)
    })
}

/// Takes the input as the next bytes of the frames.
#[unsafe(no_mangle)]
pub extern "C" fn decoder_push(decoder: usize, len: usize) -> f64 {
    with_decoder(decoder, |decoder, input, _| {
        decoder.push(&input[..len]);
        Ok(())
    })
}

/// Outputs the next block's text, and gives its length: 0 if it has not arrived whole.
#[unsafe(no_mangle)]
pub extern "C" fn decoder_next(decoder: usize) -> f64 {
    with_decoder(decoder, |decoder, _, output| {
        output.extend(decoder.next_block()?.unwrap_or_default());
        Ok(())
    })
}

/// Checks that the input was whole frames.
#[unsafe(no_mangle)]
pub extern "C" fn decoder_finish(decoder: usize) -> f64 {
    with_decoder(decoder, |decoder, _, _| decoder.finish())
}

/// Frees a decoder.
#[unsafe(no_mangle)]
pub extern "C" fn decoder_free(decoder: usize) -> f64 {
    call(|state| {
        state.frames.decoders[decoder] = None;
        Ok(0)
    })
}
