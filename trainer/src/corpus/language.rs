//! Recognises the languages that have a profile, by their commonest words and their letters.
//!
//! When in doubt it names no language: a profile learnt from the text costs little compression, and
//! a wrong one costs more.

use rustc_hash::FxHashMap;
use syllabary_core::languages::{LANGUAGES, Language, expand};
use syllabary_core::text::{Class, class, to_lower};

use super::head;

const MOST_BYTES: usize = 256 << 10;
/// The limit for one document, so that a long one cannot dominate the counts.
const BYTES_PER_DOCUMENT: usize = 16 << 10;

/// The code of the language that most of the text is in, if it has a profile.
pub fn recognise<'a>(documents: impl IntoIterator<Item = &'a [u8]>) -> Option<&'static str> {
    let mut text = String::new();
    for document in documents {
        let part = String::from_utf8_lossy(head(document, BYTES_PER_DOCUMENT));
        text.extend(part.chars().map(|c| to_lower(c).unwrap_or(c)).chain([' ']));
        if text.len() >= MOST_BYTES {
            break;
        }
    }
    let (mut words, mut letters) = (FxHashMap::<_, usize>::default(), FxHashMap::default());
    for word in split_words(&text) {
        *words.entry(word).or_default() += 1;
        word.chars()
            .for_each(|c| *letters.entry(c).or_default() += 1);
    }
    let all_words: usize = words.values().sum();
    let all_letters: usize = letters.values().sum();
    letters.retain(|c, _| !c.is_ascii());
    let beyond_ascii: usize = letters.values().sum();

    let score = |language: &Language| {
        let listed = language.words.split(' ');
        let hits: usize = listed.filter_map(|word| words.get(word)).sum();
        let is_at_home = || {
            let lists = [language.vowels, language.marks, language.letters];
            let mut unmet = letters.clone();
            let own = (lists.into_iter().flat_map(expand)).filter_map(|c| unmet.remove(&c));
            (beyond_ascii - own.sum::<usize>()) * 100 < all_letters
        };
        let fits = hits * 100 > all_words * language.percent && is_at_home();
        fits.then_some((hits, language.code))
    };
    let best = LANGUAGES.iter().filter_map(score).max();
    best.map(|(_, code)| code)
}

/// The runs of letters, and each syllabic character alone.
fn split_words(text: &str) -> impl Iterator<Item = &str> {
    let is_syllabic = |c| class(c) == Class::Syllabic;
    let runs = text.split(|c| !matches!(class(c), Class::Lower | Class::Upper | Class::Mark));
    (runs.filter(|run| !run.is_empty())).chain(text.matches(is_syllabic))
}

/// The code of the profile that a language tag such as `en-GB` or `DE` asks for, or else the tag.
pub fn profile_code(tag: &str) -> &str {
    Language::find(tag).map_or(tag, |language| language.code)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Model-written, each under its language's code.
    const KNOWN: &str = "\
        en The train leaves at six, and you can sleep on it.
        cs Vlak jede v šest a můžeš se v něm vyspat, když chceš.
        de Der Zug fährt um sechs, und du kannst darin schlafen.
        tr Tren altıda kalkıyor ve içinde uyumak için yer var.
        es El tren sale a las seis, y puedes dormir en él.
        fr Le train part à six heures, et vous pouvez y dormir.
        pt O comboio parte às seis, e você pode dormir um pouco.
        it Il treno parte alle sei, e non è difficile dormirci.
        nl De trein vertrekt om zes uur en je kunt erin slapen.
        pl Pociąg odjeżdża o szóstej i możesz się w nim przespać.
        ru Поезд уходит в шесть, и в нём можно поспать, если вы устали.
        uk Потяг вирушає о шостій, і в ньому можна поспати.
        ar يغادر القطار في السادسة، ويمكنك أن تنام على مقعدك.
        fa قطار ساعت شش حرکت می‌کند و می‌توانی در آن بخوابی.
        hi रेलगाड़ी छह बजे चलती है, और आप उसमें सो सकते हैं।
        id Kereta berangkat pukul enam, dan kamu bisa tidur di dalamnya.
        vi Tàu khởi hành lúc sáu giờ, và bạn có thể ngủ trên đó.
        ja 列車は六時に出発し、車内で眠ることができます。
        ko 기차는 여섯 시에 떠나고, 안에서 잘 수 있어요.
        zh 火车六点出发，你可以在车上睡觉。";

    /// Slovak, Catalan, Afrikaans, Bulgarian, Belarusian, Urdu, Marathi, and no language.
    const OTHERS: &str = "\
        Vlak ide o šiestej a môžeš sa v ňom vyspať, keď chceš.
        El tren surt a les sis, però és possible dormir-hi després.
        Die trein vertrek om sesuur en jy kan daarin slaap.
        Влакът тръгва в шест и можеш да спиш в него.
        Цягнік адпраўляецца а шостай, і ў ім можна паспаць.
        ریل گاڑی چھ بجے روانہ ہوتی ہے اور آپ اس میں سو سکتے ہیں۔
        गाडी सहा वाजता सुटते आणि तुम्ही त्यात झोपू शकता.
        Поезд уходит в шесть, the end.
        12 34";

    #[test]
    fn every_language_is_recognised() {
        assert_eq!(KNOWN.lines().count(), LANGUAGES.len());
        for (code, text) in KNOWN.lines().filter_map(|line| line.trim().split_once(' ')) {
            assert_eq!(recognise([text.as_bytes()]), Some(code), "{text}");
        }
    }

    #[test]
    fn their_neighbours_are_not_taken_for_them() {
        for text in OTHERS.lines() {
            assert_eq!(recognise([text.as_bytes()]), None, "{text}");
        }
    }

    #[test]
    fn a_regional_tag_takes_its_language_s_profile() {
        let codes = ["en-GB", "DE", "cs_CZ", "pt-BR", "sv-FI"].map(profile_code);
        assert_eq!(codes, ["en", "de", "cs", "pt", "sv-FI"]);
    }
}
