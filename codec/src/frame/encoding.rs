//! The encodings that a block's text can be converted from, and back to.

use syllabary_core::text::encoding::ByteOrder;

use super::code_pages::{CODE_PAGES, CodePage};
use super::tones;

/// How the characters of a text were saved. The number is that of the frame format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Encoding(u8);

/// How a code page is read, for a language whose usual letters it lacks.
#[derive(Clone, Copy, PartialEq)]
enum Reading {
    /// Each byte is the page's character.
    Plain,
    /// A vowel and a tone mark are one character, unless the page has that character.
    Toned,
    /// A vowel and a tone mark are always one character, as a keyboard types them.
    AllToned,
    /// Arabic yeh stands for Persian yeh.
    Persian,
}

/// The encodings after the plain code pages: each a page's number, and how it is read.
const VARIANTS: [(u8, Reading); 3] = [
    (11, Reading::Toned),
    (11, Reading::AllToned),
    (9, Reading::Persian),
];
const ARABIC_YEH: u8 = 0xed;
const PERSIAN_YEH: char = '\u{6cc}';

impl Encoding {
    /// UTF-8, or no text at all: the bytes stay as they are.
    pub const AS_IS: Self = Self(0);
    pub const UTF_16LE: Self = Self(1);
    pub const UTF_16BE: Self = Self(2);
    const FIRST_PAGE: u8 = 3;
    const FIRST_VARIANT: u8 = Self::FIRST_PAGE + CODE_PAGES.len() as u8;
    const COUNT: u8 = Self::FIRST_VARIANT + VARIANTS.len() as u8;

    pub fn from_number(number: u8) -> Option<Self> {
        (number < Self::COUNT).then_some(Self(number))
    }

    pub fn number(self) -> u8 {
        self.0
    }

    /// The code pages, the commonest first.
    pub fn code_pages() -> impl Iterator<Item = Self> {
        (Self::FIRST_PAGE..Self::COUNT).map(Self)
    }

    /// Its name, unless it is [`AS_IS`](Self::AS_IS).
    pub fn name(self) -> Option<&'static str> {
        match self {
            Self::UTF_16LE => Some("utf-16le"),
            Self::UTF_16BE => Some("utf-16be"),
            other => Some(other.page()?.0.name),
        }
    }

    fn page(self) -> Option<(&'static CodePage, Reading)> {
        let (number, reading) = match self.0.checked_sub(Self::FIRST_VARIANT) {
            Some(variant) => VARIANTS[usize::from(variant)],
            None => (self.0, Reading::Plain),
        };
        let page = &CODE_PAGES[usize::from(number.checked_sub(Self::FIRST_PAGE)?)];
        Some((page, reading))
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
        if let Some((page, reading)) = self.page() {
            for &byte in bytes {
                let mut character = reading.character(page, byte)?;
                if byte >= 0x80
                    && let Some(vowel) = text.chars().next_back()
                    && let Some(joined) = reading.join(page, vowel, character)
                {
                    text.pop();
                    character = joined;
                }
                text.push(character);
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

    /// The bytes for the UTF-8 `text`, if this encoding has all its characters.
    pub fn encode(self, text: Vec<u8>) -> Option<Vec<u8>> {
        if self == Self::AS_IS {
            return Some(text);
        }
        let text = str::from_utf8(&text).ok()?;
        let Some((page, reading)) = self.page() else {
            let in_order = |unit: u16| self.unit(unit.to_le_bytes()).to_le_bytes();
            return Some(text.encode_utf16().flat_map(in_order).collect());
        };
        let upper = (0x80..=0xff).filter_map(|byte| Some((reading.character(page, byte)?, byte)));
        let upper = sorted(upper);
        let is_parted =
            |&(_, [vowel, mark]): &(char, [char; 2])| reading.join(page, vowel, mark).is_some();
        let parted = sorted(tones::joined().filter(is_parted));
        let byte = |character: char| match character.is_ascii() {
            true => Some(character as u8),
            false => look_up(&upper, character),
        };
        let mut bytes = Vec::with_capacity(text.len());
        for character in text.chars() {
            match (!character.is_ascii()).then(|| look_up(&parted, character)) {
                Some(Some([vowel, mark])) => bytes.extend([byte(vowel)?, byte(mark)?]),
                _ => bytes.push(byte(character)?),
            }
        }
        Some(bytes)
    }
}

impl Reading {
    fn character(self, page: &CodePage, byte: u8) -> Option<char> {
        match byte.checked_sub(0x80) {
            None => Some(byte.into()),
            Some(_) if self == Self::Persian && byte == ARABIC_YEH => Some(PERSIAN_YEH),
            Some(at) => char::from_u32(page.upper[usize::from(at)].into()).filter(|&c| c != '\0'),
        }
    }

    /// The one character that these two are read as, if they are.
    fn join(self, page: &CodePage, vowel: char, mark: char) -> Option<char> {
        match self {
            Self::Toned => tones::join(vowel, mark).filter(|&c| !page.upper.contains(&(c as u16))),
            Self::AllToned => tones::join(vowel, mark),
            Self::Plain | Self::Persian => None,
        }
    }
}

fn sorted<T>(pairs: impl Iterator<Item = (char, T)>) -> Vec<(char, T)> {
    let mut pairs = Vec::from_iter(pairs);
    pairs.sort_unstable_by_key(|pair| pair.0);
    pairs
}

fn look_up<T: Copy>(sorted: &[(char, T)], character: char) -> Option<T> {
    let at = sorted.binary_search_by_key(&character, |pair| pair.0);
    Some(sorted[at.ok()?].1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_variant_reads_its_page_as_the_language_is_spelt() {
        for (number, bytes, text) in [
            (11, &b"Vi\xea\xf2t l\xe0"[..], "Viê\u{323}t là"),
            (
                14,
                b"Vi\xea\xf2t l\xe0 la\xcc \xf2",
                "Việt là la\u{300} \u{323}",
            ),
            (15, b"Vi\xea\xf2t la\xcc\xcc", "Việt là\u{300}"),
            (9, b"\xed\x98", "\u{64a}ک"),
            (16, b"\xed\x98", "\u{6cc}ک"),
        ] {
            let encoding = Encoding::from_number(number).unwrap();
            assert_eq!(encoding.decode(bytes).unwrap(), text.as_bytes());
            assert_eq!(encoding.encode(text.into()).unwrap(), bytes);
        }
        assert_eq!(Encoding(16).encode("\u{64a}".into()), None);
        assert_eq!(Encoding::from_number(17), None);
    }
}
