//! Text as programs save it in a code page.

use encoding_rs::Encoding;
use unicode_normalization::UnicodeNormalization;

/// Windows-1258 as a Vietnamese keyboard types it: each tone is a mark of its own, even where the
/// page has the vowel with that tone.
pub const TYPED_1258: &str = "windows-1258-typed";

/// The code pages that a language is saved in.
pub fn code_pages(language: &str) -> &'static [&'static str] {
    match language {
        "cs" | "pl" => &["windows-1250"],
        "tr" => &["windows-1254"],
        "ru" | "uk" => &["windows-1251"],
        "ar" | "fa" => &["windows-1256"],
        "vi" => &["windows-1258", TYPED_1258],
        "hi" | "ja" | "ko" | "zh" => &[],
        _ => &["windows-1252"],
    }
}

/// `text` without the characters that the page cannot stand for, and the bytes of that in the page.
pub fn in_code_page(page: &str, text: &str) -> (String, Vec<u8>) {
    let encoding = Encoding::for_label(page.trim_end_matches("-typed").as_bytes()).unwrap();
    let encode = |text: &str| {
        let (bytes, _, is_lossy) = encoding.encode(text);
        (!is_lossy).then(|| bytes.to_vec())
    };
    let is_tone = |c: &char| "\u{300}\u{301}\u{303}\u{309}\u{323}".contains(*c);
    let toned = |c: char| {
        let vowel = [c].into_iter().nfd().filter(|c| !is_tone(c)).nfc();
        encode(&String::from_iter(
            vowel.chain([c].into_iter().nfd().filter(is_tone)),
        ))
    };
    let (mut kept, mut bytes) = (String::new(), Vec::new());
    for c in text.chars() {
        let saved = match (page, c) {
            (TYPED_1258, _) => toned(c),
            ("windows-1258", _) => encode(&c.to_string()).or_else(|| toned(c)),
            ("windows-1256", '\u{6cc}') => encode("\u{64a}"),
            _ => encode(&c.to_string()),
        };
        if let Some(saved) = saved {
            kept.push(c);
            bytes.extend(saved);
        }
    }
    (kept, bytes)
}
