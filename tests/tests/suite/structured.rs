//! What `structured` promises on machine-made records, at both efforts.

use rand::RngExt;
use syllabary::{Codec, Dictionary, Effort, Method};
use syllabary_core::methods::structured::TAG;
use syllabary_tests::events::{self, Drift};
use syllabary_tests::{rules, sample};

use crate::inputs;

fn codecs(dictionary: &Dictionary) -> [Codec; 2] {
    let codec = dictionary.codec(Method::STRUCTURED).unwrap();
    [Effort::Quick, Effort::Thorough].map(|effort| codec.with_effort(effort))
}

/// The mean size of the records, after a check that they come back.
fn mean_size(codec: &Codec, records: &[String]) -> f64 {
    let size = |record: &String| {
        rules::round_trip(codec, record.as_bytes());
        codec.compress(record).len() as f64
    };
    records.iter().map(size).sum::<f64>() / records.len() as f64
}

#[test]
fn a_record_costs_little_more_than_what_is_random_in_it() {
    // The time takes 13.5 bits, the counter 8.6, the level 0.8, the ID 64, the user 38.3, the note
    // at most 34 and the description 3. The link, which repeats the ID and the user, takes none.
    const RANDOM_BYTES: f64 = 162.2 / 8.0;
    for codec in codecs(events::dictionary()) {
        let size = mean_size(&codec, &events::unseen());
        assert!(size < 1.35 * RANDOM_BYTES, "{}: {size}", codec.effort());
    }
}

#[test]
fn drift_costs_no_more_than_the_bytes_that_changed() {
    let with = |change: fn(&mut Drift)| {
        let mut drift = Drift::default();
        change(&mut drift);
        drift
    };
    // In another order, each of the eight keys is a surprise, and may cost half of its 9 bytes.
    // The user and the ID then follow the link, and each needs a copy from a distance: 4 bytes.
    for (drift, changed) in [
        (with(|drift| drift.later = true), "2031-11-01T".len()),
        (with(|drift| drift.larger = true), "98700000".len()),
        (
            with(|drift| drift.new_key = true),
            r#""region":"north","#.len(),
        ),
        (with(|drift| drift.reversed = true), 8 * 9 / 2 + 2 * 4),
    ] {
        for codec in codecs(events::dictionary()) {
            let usual = mean_size(&codec, &events::unseen());
            let more = mean_size(&codec, &events::generate(2, 50, drift)) - usual;
            assert!(more <= changed as f64, "{drift:?}: {more} bytes more");
        }
    }
}

#[test]
fn a_binary_number_costs_little_more_than_its_random_bytes() {
    let mut rng = inputs::rng();
    // A MessagePack map with three 32-bit numbers, each of which has three random bytes.
    let record = |_| {
        let mut record = vec![0x84];
        for key in [&b"\xa8requests"[..], b"\xa8received", b"\xa4sent"] {
            record.extend([key, b"\xce\x01", &inputs::noise(&mut rng, 3)].concat());
        }
        [&record, &b"\xa5state\xa2up"[..]].concat()
    };
    let records = Vec::from_iter((0..600).map(record));
    let mut options = sample::every_model();
    options.methods = vec![Method::STRUCTURED];
    let trained = syllabary_trainer::train(&records[100..], &options, &()).unwrap();
    for codec in codecs(&trained.dictionary) {
        let size = |record: &Vec<u8>| {
            rules::round_trip(&codec, record);
            codec.compress(record).len()
        };
        let bytes: usize = records[..100].iter().map(size).sum();
        assert!(bytes <= 100 * (9 + 2), "{}: {bytes}", codec.effort());
    }
}

#[test]
fn a_line_end_after_a_record_costs_about_a_byte() {
    let lines = Vec::from_iter(events::unseen().iter().map(|record| format!("{record}\n")));
    for codec in codecs(events::dictionary()) {
        assert!(mean_size(&codec, &lines) < mean_size(&codec, &events::unseen()) + 1.5);
    }
}

#[test]
fn any_part_of_a_quoted_description_is_copied_from_the_model() {
    for codec in codecs(events::dictionary()) {
        for description in events::descriptions() {
            let later_words = description.splitn(4, ' ').last().unwrap();
            assert!(codec.compress(later_words).len() < later_words.len() / 8);
        }
    }
}

#[test]
fn the_thorough_effort_is_never_larger_and_is_smaller_in_all() {
    let [quick, thorough] = codecs(events::dictionary());
    let reversed = Drift {
        reversed: true,
        ..Drift::default()
    };
    for texts in [events::generate(3, 300, reversed), sample::unseen()] {
        assert!(mean_size(&thorough, &texts) < mean_size(&quick, &texts));
    }
    for record in events::generate(3, 1000, Drift::default()) {
        assert!(thorough.compress(&record).len() <= quick.compress(&record).len());
    }
}

#[test]
fn awkward_and_changed_records_come_back() {
    let records = events::unseen();
    for codec in codecs(events::dictionary())
        .into_iter()
        .chain(codecs(sample::dictionary()))
    {
        inputs::check(100, &inputs::text(), |text| {
            rules::round_trip(&codec, &text)
        });
        let mut rng = inputs::rng();
        for record in records.iter().cycle().take(300) {
            let changed = inputs::mutated(&mut rng, record.as_bytes());
            rules::round_trip(&codec, &changed);
            rules::round_trip(&codec, &changed[rng.random_range(..=changed.len())..]);
        }
        let slices = Vec::from_iter(records.iter().map(String::as_bytes));
        rules::batch(&codec, &slices, 2000);
    }
}

#[test]
fn records_longer_than_the_window_come_back_and_shrink() {
    let lines = events::generate(4, 3500, Drift::default()).join("\n");
    let noise = inputs::noise(&mut inputs::rng(), 40_000);
    let texts = [lines.into_bytes(), vec![b'7'; 1 << 21], noise.repeat(30)];
    for codec in codecs(events::dictionary()) {
        for text in &texts {
            let packed = codec.compress(text);
            assert!(text.len() > 1 << 20 && packed.len() < text.len() / 8);
            assert!(codec.decompress(&packed, text.len()).unwrap() == *text);
        }
    }
}

#[test]
fn the_thorough_effort_copies_a_long_repeat_though_cheap_tokens_fit_it() {
    let rows = Vec::from_iter((0..200).map(|row| format!("{}{row}", "0,".repeat(40 + row % 7))));
    let [_, thorough] = codecs(&events::train(&rows));
    assert!(mean_size(&thorough, &["0,".repeat(100_000)]) < 100.0);
}

#[test]
fn a_changed_record_decodes_within_the_limit_or_fails() {
    let ([codec, _], mut rng) = (codecs(events::dictionary()), inputs::rng());
    let mut refused = 0;
    for record in events::unseen().iter().cycle().take(5000) {
        let changed = inputs::mutated(&mut rng, &codec.compress(record));
        refused += usize::from(rules::decode(&codec, &changed, 1000).is_err());
    }
    assert!((1..5000).contains(&refused));
}

#[test]
fn a_changed_model_is_refused_or_restores_its_records() {
    let (sound, mut rng) = (events::dictionary().section(TAG).unwrap(), inputs::rng());
    let (records, mut worked) = (events::unseen(), 0);
    for _ in 0..400 {
        let mut changed = sound.to_vec();
        changed[rng.random_range(..sound.len())] ^= 1 << rng.random_range(0..4);
        let dictionary = Dictionary::from_sections(&[(TAG, changed)]).unwrap();
        if dictionary.codec(Method::STRUCTURED).is_ok() {
            for codec in codecs(&dictionary) {
                mean_size(&codec, &records[..3]);
            }
            worked += 1;
        }
    }
    assert!((1..400).contains(&worked));
}

#[test]
fn one_seed_gives_one_model_on_any_number_of_threads() {
    let mut options = sample::every_model();
    (options.methods, options.threads) = (vec![Method::STRUCTURED], 5);
    let id = |dictionary: &Dictionary| dictionary.model_id(Method::STRUCTURED).unwrap();
    let reversed = sample::train(events::seen().iter().rev(), &options);
    assert_eq!(id(&reversed), id(events::dictionary()));
}

#[test]
fn a_long_text_is_stored_only_if_enough_documents_quote_it() {
    const SECRET: &str =
        "Zqixvok hid the brass key under the third flowerpot, left of the shed door";
    // As a field's value it would be one token, and within other text a passage.
    let fields: [fn(usize) -> String; 2] = [
        |number| format!(r#"{{"sequence":{number},"note":"{SECRET}"}}"#),
        |number| format!("{number}{}{number}", SECRET.replace(' ', ";")),
    ];
    for (field, limit) in fields
        .into_iter()
        .flat_map(|field| [(field, 2), (field, 5)])
    {
        for (sources, is_stored) in [(limit - 1, false), (3 * limit, true)] {
            let mut records = events::generate(5, 100, Drift::default());
            records.extend((0..sources).map(|number| field(number).repeat(3)));
            let mut options = sample::every_model();
            (options.methods, options.min_documents) = (vec![Method::STRUCTURED], limit);
            let model = sample::train(&records, &options)
                .section(TAG)
                .unwrap()
                .to_vec();
            let has = |part: &str| model.windows(part.len()).any(|w| w == part.as_bytes());
            assert_eq!(has("Zqixvok"), is_stored, "{sources} of {limit}");
            assert_eq!(has("flowerpot"), is_stored, "{sources} of {limit}");
        }
    }
}
