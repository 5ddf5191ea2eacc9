//! Classifies bytes: letters, digits, binary numbers and the alphabets of runs. The classification
//! only guides training.

use syllabary_core::methods::structured::LONGEST_BINARY;

/// The alphabets that runs are made of.
pub(super) const DIGITS: u8 = 0;
pub(super) const LETTERS: u8 = 3;
pub(super) const ANY_BYTE: u8 = 7;

pub(super) fn alphabets() -> Vec<Vec<u8>> {
    let holds: [fn(&u8) -> bool; 8] = [
        u8::is_ascii_digit,
        |byte| matches!(byte, b'0'..=b'9' | b'a'..=b'f'),
        |byte| matches!(byte, b'0'..=b'9' | b'A'..=b'F'),
        u8::is_ascii_lowercase,
        |byte| byte.is_ascii_alphanumeric() || b"-_".contains(byte),
        |byte| byte.is_ascii_alphanumeric() || b"+/".contains(byte),
        |byte| matches!(byte, b' '..=b'~'),
        |_| true,
    ];
    Vec::from(holds.map(|holds| (0..=255).filter(holds).collect()))
}

/// The length in bytes of the letter that `text` starts with, or 0. Any UTF-8 character beyond
/// ASCII counts as a letter. Bytes that are not valid UTF-8 do not, because binary formats put
/// those around their strings.
pub(super) fn letter_len(text: &[u8]) -> usize {
    let len = match text.first() {
        Some(byte) if byte.is_ascii_alphabetic() => return 1,
        Some(0xc2..=0xdf) => 2,
        Some(0xe0..=0xef) => 3,
        Some(0xf0..=0xf4) => 4,
        _ => return 0,
    };
    let is_whole = text.get(..len).is_some_and(|c| str::from_utf8(c).is_ok());
    if is_whole { len } else { 0 }
}

/// The length of the letters that `text` starts with.
pub(super) fn word_len(text: &[u8]) -> usize {
    let mut len = 0;
    while let more @ 1.. = letter_len(&text[len..]) {
        len += more;
    }
    len
}

/// The length of the start of `text` whose bytes all pass the test.
pub(super) fn span(text: &[u8], test: impl Fn(&u8) -> bool) -> usize {
    text.iter().take_while(|byte| test(byte)).count()
}

/// Whether position `at` is inside a word.
pub(super) fn is_inside_word(text: &[u8], at: usize) -> bool {
    let ends_before = |len: usize| at >= len && letter_len(&text[at - len..]) == len;
    let spans = |back: usize| at >= back && letter_len(&text[at - back..]) > back;
    (1..4).any(spans) || (letter_len(&text[at..]) > 0 && (1..=4).any(ends_before))
}

/// If `between`, the bytes between two keys, holds a binary number, the length of that number.
/// Formats such as MessagePack put a type byte before it, and the next key's type byte after it.
pub(super) fn binary_number(between: &[u8]) -> Option<usize> {
    let (_, value) = between.split_last()?;
    let is_text = |bytes| {
        let is_plain = |c: char| !c.is_control() || c.is_ascii_whitespace();
        str::from_utf8(bytes).is_ok_and(|text| text.chars().all(is_plain))
    };
    let is_string = value.len() > 3 && is_text(&value[1..]);
    ((2..=LONGEST_BINARY).contains(&value.len()) && !is_text(between) && !is_string)
        .then_some(value.len())
}

#[cfg(test)]
mod tests {
    use super::binary_number;

    #[test]
    fn a_messagepack_number_is_binary_and_its_strings_and_json_are_not() {
        assert_eq!(binary_number(b"\xce\x00\x03#\xf9\xa9"), Some(5));
        assert_eq!(binary_number(b"\xcd5Q\xae"), Some(3));
        for other in [
            &b"\xa8reviewed\xa7"[..],
            b"\x06\xad",
            b"12.5,\"",
            "é\",\"".as_bytes(),
        ] {
            assert_eq!(binary_number(other), None);
        }
    }
}
