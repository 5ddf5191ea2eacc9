use rand::{RngExt, SeedableRng};

use super::Hyphenation::{Left, MiddleLeft, MiddleRight};
use super::*;

fn splitter(language: &str, hyphenation: Hyphenation) -> Splitter {
    Splitter::new(Profile::builtin(language).unwrap(), hyphenation)
}

fn joined<'a>(units: impl Iterator<Item = (Kind, &'a [u8])>) -> String {
    let units: Vec<_> = units
        .map(|(_, bytes)| str::from_utf8(bytes).unwrap())
        .collect();
    units.join("|")
}

fn split(language: &str, hyphenation: Hyphenation, text: &str) -> String {
    joined(splitter(language, hyphenation).syllables(text.as_bytes()))
}

#[test]
fn the_four_hyphenations_cut_the_papers_example() {
    let found = Hyphenation::ALL.map(|hyphenation| split("en", hyphenation, "priesthood"));
    assert_eq!(
        found,
        ["priesth|ood", "prie|sthood", "priest|hood", "pries|thood"]
    );
}

#[test]
fn middle_left_sends_a_lone_consonant_right() {
    assert_eq!(split("en", MiddleLeft, "money"), "mo|ney");
}

#[test]
fn czech_liquids_are_vowels_between_consonants_only() {
    assert_eq!(
        split("cs", MiddleLeft, "vlk Brno krátký"),
        "vlk| |Br|no| |krát|ký"
    );
    assert_eq!(split("cs", Left, "odtrhne rtuť"), "odt|rhn|e| |rtuť");
    assert_eq!(split("en", MiddleLeft, "Brno"), "Brno");
}

#[test]
fn vowels_belong_to_the_language() {
    assert_eq!(split("tr", MiddleRight, "ılık İZMİR"), "ı|lık| |İZ|MİR");
    assert_eq!(split("de", MiddleRight, "Bücher"), "Büc|her");
    assert_eq!(split("en", MiddleRight, "Bücher"), "Bücher");
}

#[test]
fn syllabic_characters_stand_alone_and_accents_stay_with_their_letters() {
    assert_eq!(split("en", Left, "日本のa한글"), "日|本|の|a|한|글");
    assert_eq!(split("en", MiddleRight, "e\u{301}te"), "e\u{301}|te");
}

#[test]
fn each_profile_finds_its_language_s_syllables() {
    for (language, expected) in [
        ("es", "can|ción| |pin|güi|no| |ma|yo"),
        ("fr", "é|lè|ve| |cœur| |châ|teau"),
        ("pt", "co|ra|ção| |a|vô"),
        ("it", "cit|tà| |co|sì"),
        ("nl", "krij|gen| |ca|fé"),
        ("pl", "mą|ka| |gó|ra| |rę|ka"),
        ("ru", "пись|мо| |о|бъём| |май|ка| |ПИСЬ|МО"),
        ("uk", "п'ят|ни|ця| |ї|жа| |сьо|год|ні"),
        ("ar", "كَ|تَ|بَ| |مَدْ|رَ|سَة| |كتا|بي"),
        ("fa", "دا|نا| |می\u{200c}|دا|نی"),
        ("hi", "सर|कार| |क|मल| |हिन्|दी| |स|मझ|ना| |प्र|कार| |आ|काश"),
        ("id", "ma|ka|nan| |sa|ya"),
        ("vi", "Việt| |người| |nghiêng| |ô|tô"),
        ("ja", "きょ|う| |がっ|こ|う| |コー|ヒー| |ほん|か\u{3099}"),
        (
            "ko",
            "한|국| |\u{1112}\u{1161}\u{11ab}|\u{1100}\u{1173}\u{11af}",
        ),
        ("zh", "中|文| |Běi|jīng"),
    ] {
        let text = expected.replace('|', "");
        assert_eq!(split(language, MiddleLeft, &text), expected);
    }
}

#[test]
fn no_hyphenation_parts_a_letter_from_its_marks() {
    let texts = [
        ("hi", "अंतर्राष्ट्रीय स्वास्थ्य इंद्रियों उड़ान"),
        ("ar", "اَلْمُسْتَشْفَيَاتُ مُدَرِّسٌ"),
        ("vi", "VIE\u{323}\u{302}T ngu\u{31b}o\u{31b}\u{300}i"),
        ("ru", "сельдь ПОДЪЕЗД за\u{301}мок"),
    ];
    for (language, text) in texts {
        for hyphenation in Hyphenation::ALL {
            let splitter = splitter(language, hyphenation);
            for (_, syllable) in splitter.syllables(text.as_bytes()) {
                let first = first_char(syllable).unwrap();
                let is_mark = class(first) == Class::Mark || "ьЪ".contains(first);
                assert!(!is_mark, "{}", split(language, hyphenation, text));
            }
        }
    }
}

#[test]
fn a_learnt_profile_keeps_the_cuts_that_its_models_were_trained_on() {
    let splitter = Splitter::new(Profile::with_vowels(['\u{93e}']), Left);
    assert_eq!(joined(splitter.syllables("राजा".as_bytes())), "राज|ा");
}

#[test]
fn case_and_class_give_the_five_types() {
    use Kind::*;
    let (splitter, text) = (splitter("en", MiddleLeft), b"mIxEd, THE 123456");
    assert_eq!(joined(splitter.syllables(text)), "m|Ix|Ed|, |THE| |1234|56");
    let kinds: Vec<_> = splitter.syllables(text).map(|(kind, _)| kind).collect();
    assert_eq!(
        kinds,
        [Small, Mixed, Mixed, Other, Capital, Other, Numeric, Numeric]
    );
    assert_eq!(
        joined(splitter.words(b"Money, URLs 123456")),
        "Money|, |URL|s| |123456"
    );
}

#[test]
fn any_bytes_split_into_bounded_syllables_that_join_again() {
    let rng = &mut rand_chacha::ChaCha8Rng::seed_from_u64(1);
    let pieces = [
        "a", "r", "t", "ř", "É", "T", "7", "७", " ", "語", "\u{301}", "𐐀", "क", "\u{93e}",
        "\u{94d}", "ゃ", "'", "Ь",
    ];
    let languages = ["cs", "hi", "ja", "uk"].into_iter();
    for (language, hyphenation) in languages.flat_map(|code| Hyphenation::ALL.map(|h| (code, h))) {
        let mut text = Vec::new();
        for _ in 0..3000 {
            let repeats = if rng.random_ratio(1, 20) { 40 } else { 1 };
            match pieces.get(rng.random_range(0..=pieces.len())) {
                Some(piece) => text.extend(piece.repeat(repeats).bytes()),
                None => text.push(rng.random()),
            }
        }
        let splitter = splitter(language, hyphenation);
        let syllables: Vec<_> = splitter.syllables(&text).map(|(_, bytes)| bytes).collect();
        assert!(
            syllables
                .iter()
                .all(|bytes| (1..=MAX_SYLLABLE_LEN).contains(&bytes.len()))
        );
        assert_eq!(syllables.concat(), text);
        assert!(splitter.words(&text).flat_map(|(_, bytes)| bytes).eq(&text));
    }
}
