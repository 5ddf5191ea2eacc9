//! Guesses how a text was saved. A wrong guess costs size, and never a byte of the text.

use super::convert::Encoding;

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
        let marked = units
            .first()
            .is_some_and(|&unit| order.unit(unit) == 0xfeff);
        let ascii = if marked { units.len() + 1 } else { ascii };
        (ascii * 128 > units.len() && controls * 64 <= ascii).then_some((ascii, order))
    };
    let orders = [Encoding::UTF_16BE, Encoding::UTF_16LE].into_iter();
    let best = orders.filter_map(evidence).max_by_key(|&(ascii, _)| ascii);
    best.map(|(_, order)| order)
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
