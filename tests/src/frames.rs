//! Whole frames in one call.

use std::io::{Read, Write};

use syllabary::frame::{self, Decoder, Gap, ReadOptions, Reader, WriteOptions, Writer};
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
    let options = read_options(dictionary, max_len);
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

/// The bytes that salvaging gives, and its gaps. Panics unless it agrees with a reader up to the
/// first gap, and the gaps are in order.
pub fn salvage(input: &[u8], dictionary: &Dictionary, max_len: u64) -> Result<(Vec<u8>, Vec<Gap>)> {
    let options = read_options(dictionary, max_len);
    let (mut text, mut gaps, mut read) = (Vec::new(), Vec::new(), Vec::new());
    let result = frame::salvage(input, &mut text, &options, |gap| gaps.push(gap));
    assert!(text.len() as u64 <= max_len);
    result?;
    let end = Reader::with_options(input, &options).read_to_end(&mut read);
    assert_eq!(end.is_ok(), gaps.is_empty());
    let unbroken = gaps
        .first()
        .map_or(text.len(), |gap| gap.text_offset as usize);
    assert!(text[..unbroken] == read, "salvaging gives other bytes");
    let edges = gaps.iter().flat_map(|gap| [gap.input.start, gap.input.end]);
    assert!(edges.chain([input.len() as u64]).is_sorted(), "{gaps:?}");
    Ok((text, gaps))
}

fn read_options(dictionary: &Dictionary, max_len: u64) -> ReadOptions {
    let mut options = ReadOptions::default();
    options.dictionaries = vec![dictionary.clone()];
    options.max_len = Some(max_len);
    options
}
