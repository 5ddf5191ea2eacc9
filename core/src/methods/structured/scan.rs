//! SIMD searches and comparisons of short strings, sixteen bytes at a time.

use wide::u8x16;

const LANES: usize = 16;
pub(super) const WIDE: usize = 2 * LANES;

/// The position of the first `byte` among the first `limit` of `bytes`.
#[inline(always)]
pub(super) fn find(bytes: &[u8], byte: u8, limit: usize) -> Option<usize> {
    let mut at = 0;
    while let Some(&chunk) = bytes[at..].first_chunk::<LANES>() {
        let hits = u8x16::from_array(chunk)
            .simd_eq(u8x16::splat(byte))
            .to_bitmask();
        if hits != 0 || at >= limit {
            return Some(at + hits.trailing_zeros() as usize).filter(|&at| at < limit);
        }
        at += LANES;
    }
    (at..bytes.len().min(limit)).find(|&at| bytes[at] == byte)
}

/// The length of the common prefix of `a` and `b`, up to `limit`.
#[inline(always)]
pub fn common_prefix(a: &[u8], b: &[u8], limit: usize) -> usize {
    let mut at = 0;
    while let (Some(&a), Some(&b)) = (a[at..].first_chunk::<LANES>(), b[at..].first_chunk()) {
        let alike = u8x16::from_array(a)
            .simd_eq(u8x16::from_array(b))
            .to_bitmask();
        let count = alike.trailing_ones() as usize;
        at += count;
        if count < LANES || at >= limit {
            return at.min(limit);
        }
    }
    let pairs = a[at..].iter().zip(&b[at..]).take(limit - at);
    at + pairs.take_while(|(a, b)| a == b).count()
}

/// The length of the common prefix of `a` and `b`.
#[inline(always)]
pub(super) fn wide_prefix(a: &[u8; WIDE], b: &[u8; WIDE]) -> usize {
    let half = |half: usize| {
        let (a, b) = (a.as_chunks().0[half], b.as_chunks().0[half]);
        u8x16::from_array(a)
            .simd_eq(u8x16::from_array(b))
            .to_bitmask()
    };
    (half(0) | half(1) << LANES).trailing_ones() as usize
}

/// Whether `a` and `b` start with the same `len` bytes. Both have that many.
#[inline(always)]
pub(super) fn prefixes_equal(a: &[u8], b: &[u8], len: usize) -> bool {
    let mut at = 0;
    while let (Some(a), Some(b)) = (a[at..].first_chunk(), b[at..].first_chunk()) {
        let count = wide_prefix(a, b);
        at += count;
        if at >= len || count < WIDE {
            return at >= len;
        }
    }
    a[at..len] == b[at..len]
}

/// Two bit masks: the bytes that are digits, and those that are part of a letter. Any non-ASCII
/// UTF-8 character counts as a letter, but a stray byte does not, since binary formats have those
/// between their strings.
#[inline(always)]
pub(super) fn digits_and_letters(bytes: [u8; LANES]) -> (u32, u32) {
    let bytes = u8x16::from_array(bytes);
    let within = |bytes: u8x16, first: u8, last: u8| {
        let above = bytes - u8x16::splat(first);
        above.min(u8x16::splat(last - first)).simd_eq(above)
    };
    let mut letters = within(bytes | u8x16::splat(0x20), b'a', b'z').to_bitmask();
    if bytes.to_bitmask() != 0 {
        let follows = within(bytes, 0x80, 0xbf).to_bitmask();
        let two = within(bytes, 0xc2, 0xdf).to_bitmask() & (follows >> 1);
        let more = within(bytes, 0xe0, 0xf4).to_bitmask() & (follows >> 1) & (follows >> 2);
        letters |= (two * 0b11) | (more * 0b111) | ((more << 3) & follows);
    }
    (within(bytes, b'0', b'9').to_bitmask(), letters)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_whole_character_is_a_letter_and_a_stray_byte_is_none() {
        let bytes = *b"a7_\xc3\xa9\xa4Z\xe6\x97\xa5\xc3 \xf0\x9f\x98\x80";
        assert_eq!(digits_and_letters(bytes), (0b10, 0b1111_0011_1101_1001));
    }

    #[test]
    fn all_equal_their_plain_twins() {
        for (len, odd) in (0..60).flat_map(|len| (0..=len).map(move |odd| (len, odd))) {
            let marked: Vec<u8> = (0..len).map(|at| (at >= odd).into()).collect();
            for limit in 0..70 {
                let expected = marked.iter().take(limit).position(|&byte| byte == 1);
                assert_eq!(find(&marked, 1, limit), expected);
                assert_eq!(
                    common_prefix(&marked, &[0; 50], limit),
                    odd.min(limit).min(50)
                );
                assert!(limit > len || prefixes_equal(&marked, &[0; 70], limit) == (limit <= odd));
            }
        }
    }
}
