//! Samples of a block, from which properties of the whole block are estimated.

use std::borrow::Cow;

/// The middle `len` bytes of each of `count` equal parts, or the whole text if it is that short.
pub(super) fn spread(text: &[u8], count: usize, len: usize) -> Cow<'_, [u8]> {
    pieces(text, count, len, |stretch| stretch.len() / 2)
}

/// As [`spread`], but around bytes that are not ASCII, which alone tell code pages apart.
pub(super) fn around_high_bytes(text: &[u8], count: usize, len: usize) -> Cow<'_, [u8]> {
    let first_high = |stretch: &[u8]| stretch.iter().position(|byte| !byte.is_ascii());
    pieces(text, count, len, |stretch| first_high(stretch).unwrap_or(0))
}

fn pieces(text: &[u8], count: usize, len: usize, centre: impl Fn(&[u8]) -> usize) -> Cow<'_, [u8]> {
    if text.len() <= count * len {
        return text.into();
    }
    // Pieces start at even offsets, so that a sample of UTF-16 is UTF-16.
    let mut sample = Vec::with_capacity(count * len);
    for stretch in text.chunks(text.len().div_ceil(count).next_multiple_of(2)) {
        let latest = stretch.len().saturating_sub(len);
        let start = centre(stretch).saturating_sub(len / 2).min(latest) & !1;
        sample.extend(stretch[start..].iter().take(len));
    }
    sample.into()
}
