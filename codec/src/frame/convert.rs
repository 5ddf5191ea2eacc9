//! Converts between a text's original encoding and line ends, and the plain UTF-8 that models are
//! trained on.
//!
//! A conversion is used only after checking that converting back gives the same bytes.

use syllabary_core::text::encoding::ByteOrder;

use super::code_pages::{CODE_PAGES, CodePage};
use crate::{Error, Result};

const BOM: &[u8] = "\u{feff}".as_bytes();
const BOM_BIT: u8 = 0x10;
const CRLF_BIT: u8 = 0x20;
const NOT_TEXT: Error = Error::damaged("a block's text does not fit its encoding");

/// How the characters of a text were saved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Encoding(u8);

impl Encoding {
    /// UTF-8, or no text at all: the bytes stay as they are.
    pub const AS_IS: Self = Self(0);
    pub const UTF_16LE: Self = Self(1);
    pub const UTF_16BE: Self = Self(2);
    const FIRST_PAGE: u8 = 3;

    /// The code pages, the commonest first.
    pub fn code_pages() -> impl Iterator<Item = Self> {
        (Self::FIRST_PAGE..).take(CODE_PAGES.len()).map(Self)
    }

    fn page(self) -> Option<&'static CodePage> {
        CODE_PAGES.get(usize::from(self.0.checked_sub(Self::FIRST_PAGE)?))
    }

    pub fn utf16(order: ByteOrder) -> Self {
        match order {
            ByteOrder::Little => Self::UTF_16LE,
            ByteOrder::Big => Self::UTF_16BE,
        }
    }

    /// The value of a UTF-16 unit in this byte order.
    fn unit(self, bytes: [u8; 2]) -> u16 {
        match self {
            Self::UTF_16BE => ByteOrder::Big.unit(bytes),
            _ => ByteOrder::Little.unit(bytes),
        }
    }

    /// The UTF-8 for `bytes`, if they are valid in this encoding.
    pub fn decode(self, bytes: &[u8]) -> Option<Vec<u8>> {
        if self == Self::AS_IS {
            return Some(bytes.to_vec());
        }
        let mut text = String::with_capacity(bytes.len());
        if let Some(page) = self.page() {
            for &byte in bytes {
                text.push(match byte.checked_sub(0x80) {
                    None => byte.into(),
                    Some(at) => char::from_u32(page.upper[usize::from(at)].into())
                        .filter(|&character| character != '\0')?,
                });
            }
        } else {
            let (units, []) = bytes.as_chunks() else {
                return None;
            };
            for character in char::decode_utf16(units.iter().map(|&unit| self.unit(unit))) {
                text.push(character.ok()?);
            }
        }
        Some(text.into_bytes())
    }

    fn encode(self, text: Vec<u8>) -> Option<Vec<u8>> {
        if self == Self::AS_IS {
            return Some(text);
        }
        let text = str::from_utf8(&text).ok()?;
        let Some(page) = self.page() else {
            let in_order = |unit: u16| self.unit(unit.to_le_bytes()).to_le_bytes();
            return Some(text.encode_utf16().flat_map(in_order).collect());
        };
        let mut bytes: Vec<(u32, u8)> = page
            .upper
            .map(u32::from)
            .into_iter()
            .zip(0x80..=0xff)
            .collect();
        bytes.sort_unstable();
        let byte = |character: char| match u32::from(character) {
            ascii @ ..0x80 => Some(ascii as u8),
            other => Some(bytes[bytes.binary_search_by_key(&other, |pair| pair.0).ok()?].1),
        };
        text.chars().map(byte).collect()
    }
}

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

    /// Reads the low six bits of a block's flags.
    pub fn from_bits(bits: u8) -> Result<Self> {
        let (what, code) = ("encoding", bits & 0x0f);
        if code >= Encoding::FIRST_PAGE && Encoding(code).page().is_none() {
            return Err(Error::UnknownCode { what, code });
        }
        Ok(Self {
            encoding: Encoding(code),
            bom: bits & BOM_BIT != 0,
            crlf: bits & CRLF_BIT != 0,
        })
    }

    pub fn bits(self) -> u8 {
        self.encoding.0 | (u8::from(self.bom) * BOM_BIT) | (u8::from(self.crlf) * CRLF_BIT)
    }

    /// The name of each step.
    pub fn names(self) -> impl Iterator<Item = &'static str> {
        let encoding = match self.encoding {
            Encoding::UTF_16LE => Some("utf-16le"),
            Encoding::UTF_16BE => Some("utf-16be"),
            other => other.page().map(|page| page.name),
        };
        let steps = [
            encoding,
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
            code in 1..14u8,
            bytes in prop::collection::vec(prop::sample::select(&b"\r\n\0a\x80\xe8"[..]), 0..24),
        ) {
            let converted = Conversion::apply(Encoding(code), &bytes);
            prop_assert_eq!(converted.is_some(), Encoding(code).decode(&bytes).is_some());
            prop_assert!(converted.is_none_or(|(how, text)| text.len() <= how.bound(bytes.len())));
        }
    }
}
