//! Converts between a text's original encoding and line ends, and the plain UTF-8 that models are
//! trained on.
//!
//! A conversion is used only after checking that converting back gives the same bytes.

use super::encoding::Encoding;
use crate::{Error, Result};

const BOM: &[u8] = "\u{feff}".as_bytes();
/// In the flags, in place of an encoding from this number up: a byte of its own gives the number.
const EXTENDED: u8 = 14;
const BOM_BIT: u8 = 0x10;
const CRLF_BIT: u8 = 0x20;
const NOT_TEXT: Error = Error::damaged("a block's text does not fit its encoding");

/// What was done to a block's bytes before they were compressed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Conversion {
    encoding: Encoding,
    /// A byte-order mark was taken off the start.
    bom: bool,
    /// CRLF and LF were swapped.
    crlf: bool,
}

impl Conversion {
    pub const NONE: Self = Self {
        encoding: Encoding::AS_IS,
        bom: false,
        crlf: false,
    };

    /// Reads the low six bits of a block's flags, and the `next` byte if they call for it.
    pub fn read(bits: u8, next: impl FnOnce() -> Result<u8>) -> Result<Self> {
        let short = bits & 0x0f;
        let code = if short == EXTENDED { next()? } else { short };
        let encoding = Encoding::from_number(code).filter(|_| code.min(EXTENDED) == short);
        Ok(Self {
            encoding: encoding.ok_or(Error::unknown_code("encoding", code))?,
            bom: bits & BOM_BIT != 0,
            crlf: bits & CRLF_BIT != 0,
        })
    }

    /// The low six bits of a block's flags.
    pub fn bits(self) -> u8 {
        let encoding = self.encoding.number().min(EXTENDED);
        encoding | (u8::from(self.bom) * BOM_BIT) | (u8::from(self.crlf) * CRLF_BIT)
    }

    /// The byte that those bits call for, if they do.
    pub fn extension(self) -> Option<u8> {
        Some(self.encoding.number()).filter(|&number| number >= EXTENDED)
    }

    /// The name of each step.
    pub fn names(self) -> impl Iterator<Item = &'static str> {
        let steps = [
            self.encoding.name(),
            self.bom.then_some("bom"),
            self.crlf.then_some("crlf"),
        ];
        steps.into_iter().flatten()
    }

    /// The most bytes that `size` original bytes convert to.
    pub fn bound(self, size: usize) -> usize {
        if self == Self::NONE { size } else { 3 * size }
    }

    /// Converts `original` from `encoding` to UTF-8 with no mark and mostly LF line ends.
    /// Gives `None` if that changes nothing, or cannot be undone.
    pub fn apply(encoding: Encoding, original: &[u8]) -> Option<(Self, Vec<u8>)> {
        if encoding == Encoding::AS_IS && !original.starts_with(BOM) && !is_mostly_crlf(original) {
            return None;
        }
        let mut text = encoding.decode(original)?;
        let (bom, crlf) = (text.starts_with(BOM), is_mostly_crlf(&text));
        if bom {
            text.drain(..BOM.len());
        }
        if crlf {
            text = swap_line_ends(&text);
        }
        let conversion = Self {
            encoding,
            bom,
            crlf,
        };
        (conversion.restore(text.clone()).ok()? == original).then_some((conversion, text))
    }

    /// Converts back.
    pub fn restore(self, mut text: Vec<u8>) -> Result<Vec<u8>> {
        if self.crlf {
            text = swap_line_ends(&text);
        }
        if self.bom {
            text.splice(..0, BOM.iter().copied());
        }
        self.encoding.encode(text).ok_or(NOT_TEXT)
    }
}

fn is_mostly_crlf(text: &[u8]) -> bool {
    if !text.contains(&b'\r') {
        return false;
    }
    let ends = text.iter().filter(|&&byte| byte == b'\n').count();
    let pairs = text.iter().zip(&text[1..]);
    2 * pairs.filter(|&pair| pair == (&b'\r', &b'\n')).count() > ends
}

/// Swaps CRLF and LF: before each LF, an odd run of CRs loses one and an even run gains one. This
/// is its own inverse on any bytes, so a text with a few stray line ends can still be converted.
fn swap_line_ends(text: &[u8]) -> Vec<u8> {
    let mut swapped = Vec::with_capacity(text.len() + text.len() / 16);
    for line in text.split_inclusive(|&byte| byte == b'\n') {
        let Some(body) = line.strip_suffix(b"\n") else {
            swapped.extend_from_slice(line);
            break;
        };
        let odd = body.iter().rev().take_while(|&&byte| byte == b'\r').count() % 2;
        swapped.extend_from_slice(&body[..body.len() - odd]);
        swapped.extend_from_slice(&b"\r\n"[odd..]);
    }
    swapped
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn each_run_of_carriage_returns_changes_its_parity() {
        let swapped = swap_line_ends(b"a\r\nb\nc\r\r\nd\r\r\r\ne\r");
        assert_eq!(swapped, b"a\nb\r\nc\r\r\r\nd\r\r\ne\r");
    }

    #[test]
    fn an_encoding_has_one_spelling_in_a_header() {
        let read = |bits, next| Conversion::read(bits, || Ok(next)).ok();
        let spelt = |conversion: Conversion| (conversion.bits(), conversion.extension());
        assert_eq!(read(0x2d, 99).map(spelt), Some((0x2d, None)));
        assert_eq!(read(0x2e, 16).map(spelt), Some((0x2e, Some(16))));
        assert_eq!([read(14, 13), read(14, 17), read(15, 15)], [None; 3]);
    }

    #[test]
    fn what_notepad_saves_becomes_plain_utf_8() {
        let saved = b"\xff\xfe\x0d\x01a\0j\0\r\0\n\0\x3d\xd8\x00\xde";
        let (conversion, text) = Conversion::apply(Encoding::UTF_16LE, saved).unwrap();
        assert_eq!(text, "čaj\n😀".as_bytes());
        assert_eq!(conversion.bits(), 0x31);
    }

    #[test]
    fn bytes_that_are_invalid_in_an_encoding_are_not_converted() {
        let windows_1252 = Encoding::code_pages().next().unwrap();
        assert!(Conversion::apply(windows_1252, b"a\x81").is_none());
        assert!(Conversion::apply(Encoding::UTF_16LE, b"a\0b").is_none());
        assert!(Conversion::apply(Encoding::UTF_16LE, b"\x3d\xd8a\0").is_none());
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: prop::test_runner::RngSeed::Fixed(1),
            ..ProptestConfig::default()
        })]

        #[test]
        fn valid_text_always_converts_within_the_bound(
            code in 1..17u8,
            bytes in prop::collection::vec(prop::sample::select(&b"\r\n\0a\x80\xea\xcc\xed"[..]), 0..24),
        ) {
            let encoding = Encoding::from_number(code).unwrap();
            let converted = Conversion::apply(encoding, &bytes);
            // 15 parts every toned vowel, so it cannot give back the page's own `í`.
            let is_valid = encoding.decode(&bytes).is_some() && !(code == 15 && bytes.contains(&0xed));
            prop_assert_eq!(converted.is_some(), is_valid);
            prop_assert!(converted.is_none_or(|(how, text)| text.len() <= how.bound(bytes.len())));
        }
    }
}
