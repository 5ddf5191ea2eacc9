//! Lossless UTF-8 decoding of arbitrary bytes. A byte that starts no valid sequence is a *stray
//! byte*, and is yielded on its own.

/// The character that `bytes` start with. `None` if they are empty or start with a stray byte.
#[inline]
pub fn first_char(bytes: &[u8]) -> Option<char> {
    let tail = |byte: u8| (byte & 0xc0 == 0x80).then_some(u32::from(byte & 0x3f));
    let (code, least) = match *bytes {
        [a @ ..0x80, ..] => return Some(a.into()),
        [a @ 0xc0..0xe0, b, ..] => (u32::from(a & 0x1f) << 6 | tail(b)?, 0x80),
        [a @ 0xe0..0xf0, b, c, ..] => (u32::from(a & 0xf) << 12 | tail(b)? << 6 | tail(c)?, 0x800),
        [a @ 0xf0..0xf8, b, c, d, ..] => {
            let low = tail(b)? << 12 | tail(c)? << 6 | tail(d)?;
            (u32::from(a & 7) << 18 | low, 0x1_0000)
        }
        _ => return None,
    };
    char::from_u32(code).filter(|_| code >= least)
}

/// Each character of `text` with its bytes; a stray byte comes with `None`.
pub fn characters(mut text: &[u8]) -> impl Iterator<Item = (Option<char>, &[u8])> + Clone {
    core::iter::from_fn(move || {
        let c = first_char(text);
        let (bytes, rest) = text.split_at_checked(c.map_or(1, char::len_utf8))?;
        text = rest;
        Some((c, bytes))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_scanner_accepts_just_what_the_standard_library_does() {
        let edges = [0, 0x7f, 0x80, 0x8f, 0x90, 0x9f, 0xa0, 0xbf, 0xc0];
        for first in 0..=255 {
            for (second, rest) in edges.into_iter().flat_map(|a| edges.map(|b| (a, b))) {
                let bytes = [first, second, rest, rest];
                for cut in (1..=4).map(|len| &bytes[..len]) {
                    let valid = cut.utf8_chunks().next().unwrap().valid();
                    assert_eq!(first_char(cut), valid.chars().next(), "{cut:x?}");
                }
            }
        }
    }

    #[test]
    fn stray_bytes_stand_alone() {
        let found: Vec<_> = characters(b"\xc5\x99\xe2\x82a").map(|(c, _)| c).collect();
        assert_eq!(found, [Some('ř'), None, None, Some('a')]);
    }
}
