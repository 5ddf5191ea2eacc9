//! Whole frames in one call.

use std::io::{Read, Write};

use syllabary::frame::{Decoder, ReadOptions, Reader, WriteOptions, Writer};
use syllabary::{Dictionary, Method, Result};

/// Options to write with one dictionary, by `method` or else by the writer's choice.
pub fn options(dictionary: &Dictionary, method: Option<Method>) -> WriteOptions {
    let mut options = WriteOptions::default();
    options.dictionaries = vec![dictionary.clone()];
    options.method = method;
    options
}

/// Writes a frame in which each part ends a block.
pub fn write(parts: &[&[u8]], options: &WriteOptions) -> Result<Vec<u8>> {
    let mut writer = Writer::with_options(Vec::new(), options)?;
    for part in parts {
        writer.flush()?;
        writer.write_all(part)?;
    }
    Ok(writer.finish()?)
}

/// The bytes that a reader releases, and whether it then reached a clean end. Panics unless a
/// decoder that is handed the frame in pieces does the same.
pub fn read(frame: &[u8], dictionary: &Dictionary, max_len: u64) -> (Vec<u8>, Result<()>) {
    let mut options = ReadOptions::default();
    options.dictionaries = vec![dictionary.clone()];
    options.max_len = Some(max_len);
    let mut text = Vec::new();
    let end = Reader::with_options(frame, &options).read_to_end(&mut text);
    let ours = |error: std::io::Error| error.downcast().expect("a slice cannot fail to be read");
    let end: Result<()> = end.map(drop).map_err(ours);

    let (mut decoder, mut pushed) = (Decoder::new(&options), Vec::new());
    let pushed_end = frame.chunks(7).try_for_each(|piece| {
        decoder.push(piece);
        while let Some(block) = decoder.next_block()? {
            pushed.extend(block);
        }
        Ok(())
    });
    let pushed_end = pushed_end.and_then(|()| decoder.finish());
    assert!(pushed == text, "a decoder releases other bytes");
    assert_eq!(format!("{pushed_end:?}"), format!("{end:?}"));
    (text, end)
}
