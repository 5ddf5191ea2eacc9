//! Recognises UTF-8 and UTF-16 by their bytes, for the frame writer and the trainer's readers.

/// The byte order of UTF-16.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ByteOrder {
    /// Little-endian.
    Little,
    /// Big-endian.
    Big,
}

impl ByteOrder {
    /// The value of a code unit.
    pub fn unit(self, bytes: [u8; 2]) -> u16 {
        match self {
            Self::Little => u16::from_le_bytes(bytes),
            Self::Big => u16::from_be_bytes(bytes),
        }
    }
}

/// How strongly some bytes look like UTF-16, weakest first. Each caller picks its own threshold.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Evidence {
    /// Over one code unit in 128 is ASCII. Chinese text has that little, but so do names with a NUL
    /// after each.
    Weak,
    /// Over one in 20 is ASCII, and under an eighth as many have a zero in their other byte.
    Fair,
    /// As `Fair`, and most are ASCII. Or there is a byte-order mark.
    Strong,
}

/// What bytes that may be UTF-16 look like.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Utf16 {
    /// The likelier byte order.
    pub order: ByteOrder,
    /// How strongly they look like it.
    pub evidence: Evidence,
    /// Whether control codes are commoner than in prose, as in delimited records or an array of
    /// small numbers.
    pub has_controls: bool,
}

/// Nearly any bytes are valid UTF-16, so this looks for a byte-order mark, or for the zero that
/// ASCII puts in every other byte.
pub fn utf16(bytes: &[u8]) -> Option<Utf16> {
    let (units, _) = bytes.as_chunks();
    let read_as = |order: ByteOrder| {
        let (mut ascii, mut controls, mut other_zeros) = (0, 0, 0);
        for unit in units.iter().map(|&unit| order.unit(unit)) {
            match unit {
                0x09..=0x0d | 0x1b | 0x20..=0x7e => ascii += 1,
                ..0x20 => controls += 1,
                _ => {}
            }
            other_zeros += usize::from(unit as u8 == 0);
        }
        if (units.first()).is_some_and(|&unit| order.unit(unit) == 0xfeff) {
            (ascii, other_zeros) = (units.len() + 1, 0);
        }
        let is_one_sided = other_zeros < ascii.div_ceil(8);
        let evidence = match ascii {
            _ if is_one_sided && ascii > units.len() / 2 => Evidence::Strong,
            _ if is_one_sided && ascii > units.len() / 20 => Evidence::Fair,
            _ if ascii > units.len() / 128 => Evidence::Weak,
            _ => return None,
        };
        let has_controls = controls > ascii / 64;
        Some((
            ascii,
            Utf16 {
                order,
                evidence,
                has_controls,
            },
        ))
    };
    let orders = [ByteOrder::Big, ByteOrder::Little].into_iter();
    let best = orders.filter_map(read_as).max_by_key(|&(ascii, _)| ascii);
    best.map(|(_, found)| found)
}

/// Whether `text` is UTF-8, apart from a few invalid sequences. Other encodings hardly ever form a
/// valid multi-byte character by accident, so one error is allowed for every two such characters.
pub fn is_mostly_utf8(text: &[u8]) -> bool {
    if str::from_utf8(text).is_ok() {
        return true;
    }
    let (mut characters, mut faults) = (0, 0);
    for chunk in text.utf8_chunks() {
        characters += chunk.valid().bytes().filter(|&byte| byte >= 0xc0).count();
        faults += usize::from(!chunk.invalid().is_empty());
    }
    faults <= characters / 2
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_evidence_for_utf16_grows_with_its_share_of_ascii() {
        let chinese = "天地玄黄宇宙洪荒日月盈昃辰宿列张".repeat(3) + "\n";
        for (text, expected) in [
            ("See you at six", Some(Evidence::Strong)),
            ("\u{feff}天地玄黄", Some(Evidence::Strong)),
            ("Увидимся в шесть часов", Some(Evidence::Fair)),
            (&chinese, Some(Evidence::Weak)),
            ("天地玄黄", None),
            ("a\0b\0c\0d\0", Some(Evidence::Weak)),
            ("8=FIX.4.2\u{1}35=A\u{1}", Some(Evidence::Strong)),
        ] {
            let orders = [
                (ByteOrder::Little, u16::to_le_bytes as fn(u16) -> [u8; 2]),
                (ByteOrder::Big, u16::to_be_bytes),
            ];
            for (order, to_bytes) in orders {
                let bytes: Vec<_> = text.encode_utf16().flat_map(to_bytes).collect();
                let has_controls = text.contains(['\0', '\u{1}']);
                let expected = expected.map(|evidence| Utf16 {
                    order,
                    evidence,
                    has_controls,
                });
                assert_eq!(utf16(&bytes), expected, "{text}");
            }
        }
    }

    #[test]
    fn utf8_is_not_utf16_and_names_between_nuls_hardly_are() {
        assert_eq!(utf16("Uvidíme se v šest".as_bytes()), None);
        let names = utf16(b"anna\0bruno\0carl\0dora\0emil\0frieda\0");
        assert_eq!(names.unwrap().evidence, Evidence::Weak);
    }

    #[test]
    fn a_stray_byte_leaves_utf8_what_it_is_and_a_code_page_is_not_utf8() {
        assert!(is_mostly_utf8(b"plain"));
        assert!(is_mostly_utf8(b"p\xc5\x99\xc3\xadli\xc5\xa1 \xff"));
        assert!(!is_mostly_utf8(b"p\xf8\xedli\x9a"));
    }
}
