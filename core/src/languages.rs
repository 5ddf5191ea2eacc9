//! The table of languages: each one's syllable profile, the signs that the trainer recognises it
//! by, and its shipped dictionaries.
//!
//! The cargo features and the dictionaries' crates are generated from this table. A released
//! dictionary is reproduced only with the profile that it was trained with.

/// One language. Letters are small ones, and in a list of them `а-я` stands for a range.
#[derive(Debug)]
pub struct Language {
    /// Its code in ISO 639-1.
    pub code: &'static str,
    /// Its name in English.
    pub name: &'static str,
    /// How many dictionaries are shipped for it: `xx-1`, `xx-2` and so on.
    pub versions: u8,
    /// Whether release 1.0 shipped its `-1`, which the commands therefore embed whole.
    pub is_from_1_0: bool,
    /// Its vowels and vowel signs, besides `aeiou`, which every language has for names.
    pub vowels: &'static str,
    /// The letters that count as vowels between two consonants.
    pub liquids: &'static str,
    /// The signs that belong to the letter before them, and are not vowels.
    pub marks: &'static str,
    /// Whether `I` pairs with `ı` and `İ` with `i`.
    pub dotless_i: bool,
    /// Its other letters beyond ASCII.
    pub letters: &'static str,
    /// Common words that related languages mostly lack. Each Han, kana or Hangul character counts
    /// as a word.
    pub words: &'static str,
    /// The least percentage of a text's words that these must make up.
    pub percent: usize,
    /// The top-level domain of a country whose code pages to expect.
    pub domain: Option<&'static str>,
}

impl Language {
    /// The language of a tag such as `en`, `DE` or `pt-BR`.
    pub fn find(tag: &str) -> Option<&'static Self> {
        let code = tag.split(['-', '_']).next()?;
        (LANGUAGES.iter()).find(|language| language.code.eq_ignore_ascii_case(code))
    }

    const fn new(code: &'static str, name: &'static str, domain: Option<&'static str>) -> Self {
        Self {
            code,
            name,
            versions: 1,
            is_from_1_0: false,
            vowels: "",
            liquids: "",
            marks: "",
            dotless_i: false,
            letters: "",
            words: "",
            percent: 6,
            domain,
        }
    }
}

/// The letters of a list, with each range written out.
pub fn expand(list: &str) -> impl Iterator<Item = char> {
    let mut rest = list.chars().peekable();
    let ranges = core::iter::from_fn(move || {
        let first = rest.next()?;
        let last = rest.next_if_eq(&'-').and_then(|_| rest.next());
        Some(first..=last.unwrap_or(first))
    });
    ranges.flatten()
}

/// The combining accents of the Latin alphabets here, for text whose letters are decomposed.
const ACCENTS: &str = "\u{300}-\u{304}\u{306}-\u{309}\u{30c}\u{31b}\u{323}\u{327}\u{328}";

/// Every language that has a profile.
pub static LANGUAGES: &[Language] = &[
    Language {
        vowels: "y",
        words: "the of and that it you for with this be are have not from at or will can your \
                what would they she his her has were been which my our but",
        percent: 8,
        is_from_1_0: true,
        ..Language::new("en", "English", Some("uk"))
    },
    Language {
        versions: 2,
        vowels: "yáéíóúýěů",
        liquids: "lr",
        letters: "čďňřšťž",
        words: "se že jsem jsou jsme jste jako ve ze pro nebo který která které kteří byl byla \
                bylo být jeho její jejich když také však už jen ještě při před podle může není \
                až tak jak mě již",
        percent: 4,
        is_from_1_0: true,
        ..Language::new("cs", "Czech", Some("cz"))
    },
    Language {
        versions: 2,
        vowels: "yäöü",
        letters: "ß",
        words: "der und das ist nicht ein eine einen einer mit von zu sich auf für dem im auch \
                ich sie wir wird werden sind oder nach bei aus dass",
        percent: 8,
        is_from_1_0: true,
        ..Language::new("de", "German", Some("de"))
    },
    Language {
        vowels: "ıöüâîû",
        dotless_i: true,
        letters: "çğşİ",
        words: "ve bir bu için ile olarak çok daha olan gibi sonra kadar ama veya değil var yok \
                ise göre olduğunu tarafından şu mı ancak lütfen bugün yarın",
        percent: 4,
        is_from_1_0: true,
        ..Language::new("tr", "Turkish", Some("tr"))
    },
    Language {
        vowels: "áéíóúü",
        marks: ACCENTS,
        letters: "ñªº",
        words: "el y los las del con su sus lo una puede pueden pero cuando qué también tiene \
                muy fue él ella sin hay ya mucho años cómo esto usted hacer",
        ..Language::new("es", "Spanish", Some("es"))
    },
    Language {
        vowels: "yàâæèéêëîïôœùûüÿ",
        marks: ACCENTS,
        letters: "ç",
        words: "le les est et des une vous pour dans pas du sur nous ce qui au sont votre cette \
                avec être été ont tout ces aux peut même elle aussi",
        percent: 8,
        ..Language::new("fr", "French", Some("fr"))
    },
    Language {
        vowels: "àáâãéêíóôõúü",
        marks: ACCENTS,
        letters: "çªº",
        words: "um em não uma com os você eu mais ao ele seu são sua isso tem muito também ela \
                pelo pela já eles só meu sem há do da na é foi",
        percent: 8,
        ..Language::new("pt", "Portuguese", Some("pt"))
    },
    Language {
        vowels: "àèéìíîòóùú",
        marks: ACCENTS,
        letters: "ªº",
        words: "di il è per che non della sono nel dei più dell nella gli delle essere alla \
                questo anche questa dal cui degli hanno può sul",
        ..Language::new("it", "Italian", Some("it"))
    },
    Language {
        vowels: "yàáäèéêëíïóöúüĳ",
        marks: ACCENTS,
        letters: "ç",
        words: "het een dat zijn voor niet als ik er worden deze wordt naar ook kunt door uw \
                heeft hij hebben bij nog kunnen mijn zou veel wij heb zal",
        percent: 8,
        ..Language::new("nl", "Dutch", Some("nl"))
    },
    Language {
        vowels: "yąęó",
        marks: ACCENTS,
        letters: "ćłńśźż",
        words: "w się nie jest lub że aby są dla można jeśli może przez być czy tym które który \
                jego tego gdy tylko oraz będzie także",
        percent: 5,
        ..Language::new("pl", "Polish", Some("pl"))
    },
    Language {
        vowels: "аеёиоуыэюя",
        marks: "ъь\u{300}\u{301}\u{306}\u{308}",
        letters: "а-я",
        words: "что как это этот этого этом или к мы из вы чтобы если его также он она они но ты \
                можно может будет которые который был было была быть только кто когда уже \
                после мне меня очень",
        percent: 4,
        ..Language::new("ru", "Russian", Some("ru"))
    },
    Language {
        vowels: "аеєиіїоуюя",
        marks: "ь'’ʼ\u{300}\u{301}\u{306}\u{308}",
        letters: "а-щґ",
        words: "і з та що це як є він але або із від його які який чи щоб якщо коли її було \
                вона вони також ще цього можна був дуже бути",
        percent: 4,
        ..Language::new("uk", "Ukrainian", Some("ua"))
    },
    Language {
        vowels: "آاةوىي\u{64b}-\u{650}\u{670}",
        marks: "\u{640}\u{651}-\u{655}",
        letters: "ء-ي",
        words: "في فى من على إلى أن ما لا كان التي أو هذا عن هو هذه الذي مع هل لم هي ذلك كانت \
                كل قد كما أنا",
        ..Language::new("ar", "Arabic", Some("sa"))
    },
    Language {
        // Windows-1256 has only the Arabic forms of yeh, so Persian is written with both.
        vowels: "آاوىيی\u{64b}-\u{650}\u{670}",
        marks: "\u{640}\u{651}-\u{655}\u{200c}\u{200d}",
        letters: "ء-يپچژکگۀ",
        words: "به در می مي از را که كه است این اين با های هاي ها برای براي آن یک يک کرد خود بود \
                شده شود شد شما",
        percent: 8,
        ..Language::new("fa", "Persian", Some("ir"))
    },
    Language {
        vowels: "ऄ-औॠॡ\u{93e}-\u{94c}\u{962}\u{963}",
        marks: "\u{900}-\u{903}\u{93c}\u{94d}\u{200c}\u{200d}",
        letters: "क-हऽॐ\u{958}-\u{95f}",
        words: "के है में और हैं की से लिए पर कि करने नहीं किया क्या था यह भी आप अपने",
        percent: 8,
        ..Language::new("hi", "Hindi", None)
    },
    Language {
        vowels: "é",
        marks: ACCENTS,
        words: "yang dan untuk anda ini dengan dari pada dalam tidak atau dapat ke akan itu \
                adalah lebih jika saya ada sebagai oleh juga bisa mereka karena",
        percent: 8,
        ..Language::new("id", "Indonesian", Some("id"))
    },
    Language {
        vowels: "yàáâãèéêìíòóôõùúýăĩũơưạảấầẩẫậắằẳẵặẹẻẽếềểễệỉịọỏốồổỗộớờởỡợụủứừửữựỳỵỷỹ",
        marks: ACCENTS,
        letters: "đ",
        words: "của và các có một là được trong bạn đã không cho với người để vào những này năm \
                về đó khi như tôi trên",
        ..Language::new("vi", "Vietnamese", Some("vn"))
    },
    Language {
        // A syllable is a kana with its small kana, its long vowel and its final consonant.
        marks: "ぁぃぅぇぉっゃゅょゎんァィゥェォッャュョヮンー\u{3099}\u{309a}",
        letters: "々-ヿ㐀-\u{9fff}ａ-ｚｦ-ﾟ",
        words: "の で す い し に は な て た る と ま か が を れ も",
        percent: 8,
        ..Language::new("ja", "Japanese", Some("jp"))
    },
    Language {
        // A Hangul character is a syllable. These are its parts, for text that is decomposed.
        vowels: "\u{1161}-\u{1175}",
        marks: "\u{11a8}-\u{11c2}",
        letters: "\u{1100}-\u{1112}ㄱ-ㆎ가-힣一-\u{9fff}",
        words: "이 다 는 하 에 지 가 을 니 고 요 로 의 기 어 한 서 도 를 은",
        percent: 8,
        ..Language::new("ko", "Korean", Some("kr"))
    },
    // No domain, because the simplified and the traditional script have different code pages.
    Language {
        // A Han character is a syllable. These are the vowels of pinyin.
        vowels: "āáǎàēéěèīíǐìōóǒòūúǔùüǖǘǚǜ",
        marks: ACCENTS,
        letters: "々㐀-\u{9fff}ａ-ｚ",
        words: "的 是 在 有 不 这 這 了 个 個 为 為 和 他 你 我 们 們 吗 嗎",
        percent: 4,
        ..Language::new("zh", "Chinese", None)
    },
];

#[cfg(test)]
mod tests {
    use alloc::string::String;

    use super::*;
    use crate::text::to_lower;

    #[test]
    fn a_list_is_letters_and_ranges() {
        assert_eq!(String::from_iter(expand("xа-гyz")), "xабвгyz");
    }

    #[test]
    fn a_tag_finds_its_language_whatever_its_region_and_case() {
        let found = ["en-GB", "DE", "cs_CZ", "pt-BR", "zh-Hant", "fi", ""].map(Language::find);
        let codes = found.map(|language| language.map_or("-", |language| language.code));
        assert_eq!(codes, ["en", "de", "cs", "pt", "zh", "-", "-"]);
    }

    #[test]
    fn every_row_is_in_small_letters_and_gives_each_one_role() {
        for language in LANGUAGES {
            let lists = [language.vowels, language.liquids, language.marks];
            let mut all: Vec<_> = lists.into_iter().flat_map(expand).collect();
            all.sort_unstable();
            assert!(all.is_sorted_by(|a, b| a < b), "{}", language.code);
            let mut letters = all.into_iter().chain(language.words.chars());
            assert!(letters.all(|c| to_lower(c).is_none()), "{}", language.code);
        }
    }
}
