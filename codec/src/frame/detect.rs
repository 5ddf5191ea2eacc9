//! Detects UTF-16 and incompressible data. A wrong guess makes the output larger, but loses no
//! data.

use syllabary_core::text::encoding::{self, ByteOrder, Evidence};

use super::encoding::Encoding;
use crate::{Dictionary, Method, Result};

/// How much of a block's start tells whether it is UTF-16.
const PROBE_LEN: usize = 4 << 10;

fn probe(bytes: &[u8]) -> &[u8] {
    &bytes[..bytes.len().min(PROBE_LEN)]
}

/// The byte order of `bytes`, if they may be UTF-16 text.
pub(super) fn utf16(bytes: &[u8]) -> Option<(ByteOrder, Evidence)> {
    let found = encoding::utf16(probe(bytes)).filter(|found| !found.has_controls)?;
    Some((found.order, found.evidence))
}

/// As [`utf16`], but if the start has no byte-order mark and little ASCII, it must also compress
/// about as well once it is converted: NUL-terminated names look like UTF-16 too.
pub(super) fn confirmed_utf16(bytes: &[u8]) -> Result<Option<Encoding>> {
    let Some((order, evidence)) = utf16(bytes) else {
        return Ok(None);
    };
    let encoding = Encoding::utf16(order);
    if evidence == Evidence::Strong {
        return Ok(Some(encoding));
    }
    let probe = &bytes[..clean_cut(probe(bytes))];
    let codec = Dictionary::empty().codec(Method::BWT)?;
    let len = |text: &[u8]| codec.compress(text).len();
    let gains = (encoding.decode(probe)).is_some_and(|text| len(&text) <= len(probe) * 33 / 32);
    Ok(gains.then_some(encoding))
}

/// Where to end a full block, so that it splits no surrogate pair.
pub(super) fn clean_cut(block: &[u8]) -> usize {
    match (utf16(block), block.last_chunk()) {
        (Some((order, _)), Some(&unit)) if (0xd800..0xdc00).contains(&order.unit(unit)) => {
            block.len() - 2
        }
        _ => block.len(),
    }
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
