//! Dictionaries, codecs and raw records.

use syllabary::{Codec, Dictionary, Effort, Method, Result};

use crate::{add, call};

/// Takes the input as a `.syld` file, and gives its handle.
#[unsafe(no_mangle)]
pub extern "C" fn dictionary_new(len: usize) -> f64 {
    call(|state| {
        let dictionary = Dictionary::from_bytes(&state.input[..len])?;
        Ok(add(&mut state.dictionaries, dictionary))
    })
}

/// Outputs a line for each method that the dictionary serves: its name and its model's ID.
#[unsafe(no_mangle)]
pub extern "C" fn dictionary_models(dictionary: usize) -> f64 {
    call(|state| {
        let dictionary = &state.dictionaries[dictionary];
        for method in Method::all() {
            if let Some(id) = dictionary.model_id(method) {
                let line = format!("{method} {id}\n");
                state.output.extend(line.bytes());
            }
        }
        Ok(state.output.len())
    })
}

/// Prepares the method that the input names, and gives the codec's handle.
#[unsafe(no_mangle)]
pub extern "C" fn codec_new(dictionary: usize, len: usize, is_thorough: u32) -> f64 {
    call(|state| {
        let method = String::from_utf8_lossy(&state.input[..len]).parse()?;
        let codec = prepare(&state.dictionaries[dictionary], method)?;
        let codec = codec.with_effort(effort(is_thorough));
        Ok(add(&mut state.codecs, codec))
    })
}

pub fn effort(is_thorough: u32) -> Effort {
    match is_thorough {
        0 => Effort::Quick,
        _ => Effort::Thorough,
    }
}

#[cfg(feature = "full")]
fn prepare(dictionary: &Dictionary, method: Method) -> Result<Codec> {
    dictionary.codec(method)
}

/// Names each method by its constant, so that no other is linked.
#[cfg(not(feature = "full"))]
fn prepare(dictionary: &Dictionary, method: Method) -> Result<Codec> {
    match method {
        Method::FAST => dictionary.codec(Method::FAST),
        Method::BALANCED => dictionary.codec(Method::BALANCED),
        Method::BEST => dictionary.codec(Method::BEST),
        Method::STRUCTURED => dictionary.codec(Method::STRUCTURED),
        _ => unreachable!("JavaScript asks the full module for any other"),
    }
}

/// Outputs the record of the input, and gives its length.
#[unsafe(no_mangle)]
pub extern "C" fn compress(codec: usize, len: usize) -> f64 {
    call(|state| {
        state.codecs[codec].compress_into(&state.input[..len], &mut state.output);
        Ok(state.output.len())
    })
}

/// Outputs the text of the input, and gives its length.
#[unsafe(no_mangle)]
pub extern "C" fn decompress(codec: usize, len: usize, max_len: f64) -> f64 {
    call(|state| {
        let (record, output) = (&state.input[..len], &mut state.output);
        state.codecs[codec].decompress_into(record, max_len as usize, output)?;
        Ok(output.len())
    })
}

/// Outputs two 32-bit numbers for each unit of the input: its length, and its cost in 256ths of a
/// bit. Gives 1, or 0 for a method that has no units.
#[unsafe(no_mangle)]
pub extern "C" fn explain(codec: usize, len: usize) -> f64 {
    call(|state| {
        let units = state.codecs[codec].explain(&state.input[..len]);
        for unit in units.iter().flatten() {
            state.output.extend((unit.len as u32).to_le_bytes());
            state
                .output
                .extend(((unit.bits() * 256.0) as u32).to_le_bytes());
        }
        Ok(units.is_some().into())
    })
}
