//! Recognises the languages that have a profile, by their commonest words and their letters.
//!
//! When in doubt it names no language: a profile learnt from the text costs little compression, and
//! a wrong one costs more.

use rustc_hash::FxHashMap;

use super::head;

struct Signs {
    code: &'static str,
    /// Common words that related languages mostly lack.
    words: &'static str,
    /// The least percentage of a text's words that these must make up.
    percent: usize,
    /// Its letters beyond ASCII.
    letters: &'static str,
}

const KNOWN: [Signs; 4] = [
    Signs {
        code: "en",
        words: "the of and that it you for with this be are have not from at or will can your \
                what would they she his her has were been which my our but",
        percent: 8,
        letters: "",
    },
    Signs {
        code: "cs",
        words: "se že jsem jsou jsme jste jako ve ze pro nebo který která které kteří byl byla \
                bylo být jeho její jejich když také však už jen ještě při před podle může není \
                až tak jak mě již",
        percent: 4,
        letters: "áčďéěíňóřšťúůýžÁČĎÉĚÍŇÓŘŠŤÚŮÝŽ",
    },
    Signs {
        code: "de",
        words: "der und das ist nicht ein eine einen einer mit von zu sich auf für dem im auch \
                ich sie wir wird werden sind oder nach bei aus dass",
        percent: 8,
        letters: "äöüßÄÖÜ",
    },
    Signs {
        code: "tr",
        words: "ve bir bu için ile olarak çok daha olan gibi sonra kadar ama veya değil var yok \
                ise göre olduğunu tarafından şu mı ancak lütfen bugün yarın",
        percent: 4,
        letters: "çğıöşüâîûÇĞİÖŞÜÂÎÛ",
    },
];

const MOST_BYTES: usize = 256 << 10;
/// The limit for one document, so that a long one cannot dominate the counts.
const BYTES_PER_DOCUMENT: usize = 16 << 10;

/// The code of the language that most of the text is in, if it has a profile.
pub fn recognise<'a>(documents: impl IntoIterator<Item = &'a [u8]>) -> Option<&'static str> {
    let mut text = String::new();
    for document in documents {
        text += &String::from_utf8_lossy(head(document, BYTES_PER_DOCUMENT));
        text.push(' ');
        if text.len() >= MOST_BYTES {
            break;
        }
    }
    text.make_ascii_lowercase();
    let mut words = FxHashMap::<&str, usize>::default();
    for word in text.split(|c| !is_letter(c)).filter(|w| !w.is_empty()) {
        *words.entry(word).or_default() += 1;
    }
    let all_words: usize = words.values().sum();
    let letters = || text.chars().filter(|&c| is_letter(c));
    let all_letters = letters().count();

    let score = |signs: &Signs| {
        let hits: usize = signs.words.split(' ').filter_map(|w| words.get(w)).sum();
        let foreign = letters().filter(|&c| !c.is_ascii() && !signs.letters.contains(c));
        let fits = hits * 100 > all_words * signs.percent && foreign.count() * 100 < all_letters;
        fits.then_some((hits, signs.code))
    };
    KNOWN.iter().filter_map(score).max().map(|(_, code)| code)
}

/// The code of the profile that a language tag such as `en-GB` or `DE` asks for, or else the tag.
pub fn profile_code(tag: &str) -> &str {
    let primary = tag.split(['-', '_']).next().unwrap_or(tag);
    (codes().find(|code| code.eq_ignore_ascii_case(primary))).unwrap_or(tag)
}

pub(super) fn codes() -> impl Iterator<Item = &'static str> {
    KNOWN.iter().map(|signs| signs.code)
}

/// By fixed ranges, since the compiler's Unicode tables change and the answer must not.
fn is_letter(c: char) -> bool {
    c.is_ascii_alphabetic() || matches!(c, '\u{c0}'..='\u{1fff}' | '\u{3040}'..='\u{d7ff}')
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_four_languages_are_told_from_their_neighbours() {
        let cases = [
            (
                Some("en"),
                "The train leaves at six, and you can sleep on it.",
            ),
            (
                Some("cs"),
                "Vlak jede v šest a můžeš se v něm vyspat, když chceš.",
            ),
            (
                Some("de"),
                "Der Zug fährt um sechs, und du kannst darin schlafen.",
            ),
            (
                Some("tr"),
                "Tren altıda kalkıyor ve içinde uyumak için yer var.",
            ),
            (
                None,
                "Vlak ide o šiestej a môžeš sa v ňom vyspať, keď chceš.",
            ),
            (None, "De trein vertrekt om zes uur en je kunt erin slapen."),
            (
                None,
                "Pociąg odjeżdża o szóstej i możesz się w nim przespać.",
            ),
            (None, "Поезд уходит в шесть, the end."),
            (None, "12 34"),
        ];
        for (code, text) in cases {
            assert_eq!(recognise([text.as_bytes()]), code, "{text}");
        }
    }

    #[test]
    fn a_regional_tag_takes_its_language_s_profile() {
        let codes = ["en-GB", "DE", "cs_CZ", "pt-BR"].map(profile_code);
        assert_eq!(codes, ["en", "de", "cs", "pt-BR"]);
    }
}
