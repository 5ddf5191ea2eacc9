//! Seeded JSON records, as a shop's service might log them, and dictionaries trained on them.

use std::sync::LazyLock;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use syllabary::{Dictionary, Method};

use crate::sample;

/// How the records have changed since training. The default is no change.
#[derive(Clone, Copy, Debug, Default)]
pub struct Drift {
    /// They are from another year and month.
    pub later: bool,
    /// Their counter has more digits.
    pub larger: bool,
    /// They have one more field.
    pub new_key: bool,
    /// Their fields are in the opposite order.
    pub reversed: bool,
}

/// The long descriptions that many records quote.
pub fn descriptions() -> Vec<String> {
    let is_plain = |text: &String| !text.contains(['"', '\n']) && text.len() > 150;
    let documents = sample::documents("en").into_iter();
    documents.filter(is_plain).take(8).collect()
}

/// Records with a time, a counter, an ID, free text, a quoted description, and a link that
/// repeats two of the other fields.
pub fn generate(seed: u64, count: usize, drift: Drift) -> Vec<String> {
    let (mut rng, descriptions) = (ChaCha8Rng::seed_from_u64(seed), descriptions());
    let words = Vec::from_iter(descriptions.iter().flat_map(|text| text.split(' ')));
    let event = |number: usize| {
        let month = if drift.later { "2031-11" } else { "2026-03" };
        let [day, hour, minute] = [1..9, 0..24, 0..60].map(|range| rng.random_range(range));
        let counter = number * 7 + if drift.larger { 98_700_000 } else { 41_000 };
        let id = format!("{:016x}", rng.random::<u64>());
        let letters = (0..rng.random_range(4..12)).map(|_| rng.random_range('a'..='z'));
        let user = String::from_iter(letters);
        let note = [(); 4].map(|()| words[rng.random_range(..words.len())]);
        let description = &descriptions[rng.random_range(..descriptions.len())];
        let level = ["info", "info", "info", "warning"][rng.random_range(..4usize)];
        let mut fields = vec![
            format!(r#""time":"{month}-{day:02}T{hour:02}:{minute:02}:00Z""#),
            format!(r#""sequence":{counter}"#),
            format!(r#""level":"{level}""#),
            format!(r#""order_id":"{id}""#),
            format!(r#""user":"{user}""#),
            format!(r#""note":"{}""#, note.join(" ")),
            format!(r#""description":"{description}""#),
            format!(r#""link":"/users/{user}/orders/{id}""#),
        ];
        if drift.new_key {
            fields.insert(3, r#""region":"north""#.into());
        }
        if drift.reversed {
            fields.reverse();
        }
        format!("{{{}}}", fields.join(","))
    };
    (0..count).map(event).collect()
}

/// The records that [`dictionary`] was trained on.
pub fn seen() -> Vec<String> {
    generate(1, 400, Drift::default())
}

/// Records like those, which it has not seen.
pub fn unseen() -> Vec<String> {
    generate(2, 50, Drift::default())
}

/// Trains `structured` alone.
pub fn train(records: &[String]) -> Dictionary {
    let mut options = sample::every_model();
    options.methods = vec![Method::STRUCTURED];
    sample::train(records, &options)
}

/// `structured`, trained at the default settings.
pub fn dictionary() -> &'static Dictionary {
    static TRAINED: LazyLock<Dictionary> = LazyLock::new(|| train(&seen()));
    &TRAINED
}
