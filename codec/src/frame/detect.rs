//! Guesses how a text was saved. A wrong guess costs size, and never a byte of the text.

use super::convert::Encoding;
use crate::{Dictionary, Result};

/// How much of a block's start tells whether it is UTF-16.
const PROBE_LEN: usize = 4 << 10;

/// The byte order of `bytes`, if they look like UTF-16 text.
///
/// Nearly any bytes are valid UTF-16. Text has a mark or some ASCII, and few control codes.
pub(super) fn utf16(bytes: &[u8]) -> Option<Encoding> {
    let (units, _) = bytes[..bytes.len().min(PROBE_LEN)].as_chunks();
    let evidence = |order: Encoding| {
        let (mut ascii, mut controls) = (0, 0);
        for &unit in units {
            match order.unit(unit) {
                0x09..=0x0d | 0x1b | 0x20..=0x7e => ascii += 1,
                ..0x20 => controls += 1,
                _ => {}
            }
        }
        let ascii = if is_marked(bytes, order) {
            units.len() + 1
        } else {
            ascii
        };
        (ascii * 128 > units.len() && controls * 64 <= ascii).then_some((ascii, order))
    };
    let orders = [Encoding::UTF_16BE, Encoding::UTF_16LE].into_iter();
    let best = orders.filter_map(evidence).max_by_key(|&(ascii, _)| ascii);
    best.map(|(_, order)| order)
}

/// As [`utf16`], but a start with no mark and little ASCII must also compress as well once it is
/// converted: names with a NUL after each look like UTF-16 too.
pub(super) fn confirmed_utf16(bytes: &[u8]) -> Result<Option<Encoding>> {
    let Some(order) = utf16(bytes) else {
        return Ok(None);
    };
    let probe = &bytes[..bytes.len().min(PROBE_LEN)];
    let (units, _) = probe.as_chunks();
    let ascii = units.iter().filter(|&&unit| order.unit(unit) < 0x80);
    if is_marked(bytes, order) || 2 * ascii.count() > units.len() {
        return Ok(Some(order));
    }
    let probe = &probe[..clean_cut(probe)];
    let codec = Dictionary::empty().codec("bwt".parse()?)?;
    let len = |text: &[u8]| codec.compress(text).len();
    let gains = (order.decode(probe)).is_some_and(|text| len(&text) <= len(probe) * 33 / 32);
    Ok(gains.then_some(order))
}

fn is_marked(bytes: &[u8], order: Encoding) -> bool {
    (bytes.first_chunk()).is_some_and(|&unit| order.unit(unit) == 0xfeff)
}

/// Where to end a full block, so that it splits no surrogate pair.
pub(super) fn clean_cut(block: &[u8]) -> usize {
    match (utf16(block), block.last_chunk()) {
        (Some(order), Some(&unit)) if (0xd800..0xdc00).contains(&order.unit(unit)) => {
            block.len() - 2
        }
        _ => block.len(),
    }
}

/// Whether more of the text's high bytes are strays than are characters of UTF-8.
pub(super) fn is_legacy(text: &[u8]) -> bool {
    if str::from_utf8(text).is_ok() {
        return false;
    }
    let (mut strays, mut characters) = (0, 0);
    for chunk in text.utf8_chunks() {
        strays += chunk.invalid().len();
        characters += chunk.valid().bytes().filter(|&byte| byte >= 0xc0).count();
    }
    strays > characters
}

/// Whether all byte values are about equally common, as in data that is already compressed.
pub(super) fn is_noise(sample: &[u8]) -> bool {
    let mut counts = [0_u64; 256];
    for &byte in sample {
        counts[usize::from(byte)] += 1;
    }
    let equal_pairs: u64 = counts.iter().map(|count| count * count).sum();
    equal_pairs * 224 < (sample.len() as u64).pow(2)
}
