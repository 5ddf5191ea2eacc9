use std::fs;

use rand::{RngExt, SeedableRng};
use syllabary::{Codec, Dictionary};
use syllabary_core::coding::wire::Fields;
use syllabary_core::methods as coders;

use super::*;
use crate::corpus::Document;
use crate::evolve::{Genome, Problem, Rng};
use crate::{Options, Strategy};

const HELD_OUT: usize = 12;

/// The English sample, its genres mixed.
fn sample() -> Vec<Document> {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../training-sets/sample/en");
    let mut documents = Vec::new();
    for file in fs::read_dir(folder).unwrap() {
        for line in fs::read_to_string(file.unwrap().path()).unwrap().lines() {
            let row: serde_json::Value = serde_json::from_str(line).unwrap();
            documents.push(Document::from(row["text"].as_str().unwrap()));
        }
    }
    documents.sort_by_key(|text| xxhash_rust::xxh3::xxh3_64(text));
    documents
}

fn options(change: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options {
        language: Some("en".into()),
        hyphenation: crate::Hyphenation::Left,
        ..Options::default()
    };
    change(&mut options);
    options
}

fn train(documents: &[Document], options: &Options) -> Dictionary {
    let job = Job::new(documents, HELD_OUT.min(documents.len() / 2), options, &());
    Dictionary::from_sections(&build(&job).unwrap().sections).unwrap()
}

fn codecs(dictionary: &Dictionary) -> [Codec; 3] {
    methods().map(|method| dictionary.codec(method).unwrap())
}

fn census(job: &Job) -> Census {
    let english = Profile::builtin("en").unwrap();
    Census::take(job, Splitter::new(english, Hyphenation::Left))
}

/// Whether `text` is coded as one trained unit.
fn is_entry(codec: &Codec, text: &str) -> bool {
    matches!(codec.explain(text.as_bytes()).unwrap()[..], [unit] if unit.trained)
}

#[test]
fn any_bytes_come_back_and_leave_no_trace_in_the_codec() {
    let (documents, rng) = (sample(), &mut Rng::seed_from_u64(1));
    let noise: Vec<u8> = (0..3000).map(|_| rng.random()).collect();
    let texts = [
        b"a a a a a a a a".to_vec(),
        "mIxEd ČEŠTINA 語 \u{0}\u{301}1234567".repeat(40).into(),
        [noise, documents.concat()].concat(),
        vec![b'a'; 100_000],
    ];
    let dictionary = train(&documents, &options(|_| ()));
    let loaders = [
        coders::huffsyllable::load,
        coders::huffmixed::load,
        coders::lzwl::load,
    ];
    for (method, load) in methods().into_iter().zip(loaders) {
        let (_, section) = dictionary.sections_of(method).next().unwrap();
        let codec = syllabary_core::Codec::load_body(section, load).unwrap();
        let before = codec.compress(&documents[0]);
        for text in &texts {
            let (mut packed, mut restored) = (Vec::new(), Vec::new());
            codec.coder().encode(text, &mut packed);
            codec
                .coder()
                .decode(&packed, text.len(), &mut restored)
                .unwrap();
            assert!(restored == *text, "{method}");
            let short = codec.coder().decode(&packed, text.len() - 1, &mut restored);
            assert!(matches!(short, Err(syllabary_core::Error::TooLong { .. })));
            assert_eq!(codec.compress(&documents[0]), before);

            let units = codec.explain(text).unwrap();
            assert_eq!(units.iter().map(|unit| unit.len).sum::<usize>(), text.len());
            let bits: usize = units.iter().map(|unit| unit.bits() as usize).sum();
            assert_eq!(bits / 8 + 1, packed.len());
        }
    }
}

#[test]
fn damaged_models_and_records_give_an_error_or_bounded_text() {
    let (documents, rng) = (sample(), &mut Rng::seed_from_u64(1));
    let dictionary = train(
        &documents,
        &options(|options| options.max_entries = Some(300)),
    );
    for method in methods() {
        let tag = method.sections().next().unwrap();
        let mut refused = 0;
        for _ in 0..500 {
            let mut body = dictionary.section(tag).unwrap().to_vec();
            let at = rng.random_range(0..body.len());
            body[at] ^= 1 << rng.random_range(0..8);
            let Ok(codec) = Dictionary::from_sections(&[(tag, body)])
                .unwrap()
                .codec(method)
            else {
                refused += 1;
                continue;
            };
            let text = &documents[at % documents.len()];
            assert_eq!(
                codec.decompress(&codec.compress(text), text.len()).unwrap(),
                *text
            );
            let noise: Vec<u8> = (0..60).map(|_| rng.random()).collect();
            assert!(
                codec
                    .decompress(&noise, 50)
                    .map_or(true, |text| text.len() <= 50)
            );
        }
        assert!((1..500).contains(&refused), "{method}: {refused}");
    }
}

#[test]
fn every_strategy_keeps_within_the_budget() {
    use Strategy::*;
    let documents = sample();
    for (strategy, random_start) in [
        (Genetic, true),
        (Genetic, false),
        (Cumulative, false),
        (Appearance, false),
        (All, false),
    ] {
        for budget in [0, 50] {
            let options = options(|options| {
                (options.strategy, options.max_entries) = (strategy, Some(budget));
                options.search.random_start = random_start;
            });
            for codec in codecs(&train(&documents, &options)) {
                let entries = codec.entry_count().unwrap();
                assert!(
                    (budget / 2..=budget).contains(&entries),
                    "{strategy:?} {codec:?}: {entries}"
                );
            }
        }
    }
}

#[test]
fn the_rules_keep_what_passes_their_thresholds() {
    // Of 130,000 syllables or a few more, C65 keeps those that occur three times.
    let mut documents = vec![b"the ".repeat(6500); 11];
    documents[1].extend(b"zig zig zig zag");
    documents[2].extend(b"zag zug");
    let kept = |strategy, min_documents| {
        let options = options(|options| {
            (options.strategy, options.min_documents) = (strategy, min_documents);
            options.appearance_share = 0.15;
        });
        let built = build(&Job::new(&documents, 1, &options, &())).unwrap();
        let codecs = codecs(&Dictionary::from_sections(&built.sections).unwrap());
        codecs.map(|codec| ["zig", "zag", "zug"].map(|text| is_entry(&codec, text)))
    };
    assert_eq!(kept(Strategy::Cumulative, 1), [[true, false, false]; 3]);
    assert_eq!(kept(Strategy::Appearance, 1), [[false, true, false]; 3]);
    assert_eq!(kept(Strategy::All, 1), [[true, true, true]; 3]);
    assert_eq!(kept(Strategy::All, 2), [[false, true, false]; 3]);
    assert_eq!(kept(Strategy::All, 3), [[false, false, false]; 3]);
}

#[test]
fn lzwl_stores_a_phrase_only_from_enough_documents() {
    let documents = ["held", "out", "red fox", "red fox.", "fox red fox"].map(Document::from);
    for (min_documents, stored) in [(3, true), (4, false)] {
        let options = options(|options| {
            (options.strategy, options.min_documents) = (Strategy::All, min_documents);
        });
        let [.., lzwl] = codecs(&train(&documents, &options));
        assert_eq!(is_entry(&lzwl, "red fox"), stored);
        assert!(!is_entry(&lzwl, "fox red"));
    }
}

#[test]
fn two_tiny_documents_in_any_script_give_working_models() {
    for pair in [["a", "b"], ["語", "語語"], ["да нет", "\u{0}"], ["1", " "]] {
        let options = Options::default();
        for codec in codecs(&train(&pair.map(Document::from), &options)) {
            let text = "Да, 語 and so on. ".repeat(20);
            assert_eq!(
                codec.decompress(&codec.compress(&text), 999).unwrap(),
                text.as_bytes()
            );
        }
    }
}

#[test]
fn auto_keeps_the_hyphenation_that_compresses_held_out_text_best() {
    use crate::Hyphenation::*;
    // Any consonant follows any vowel, so only cutting before the consonants finds few syllables.
    let rng = &mut Rng::seed_from_u64(1);
    let parts = ["stra", "ple", "skri", "blo", "chru", "thwa", "gne", "fli"];
    let mut document = |_| {
        (0..30)
            .flat_map(|_| parts[rng.random_range(0..8)].bytes())
            .collect()
    };
    let documents: Vec<Document> = (0..40).map(&mut document).collect();
    let options = options(|options| (options.hyphenation, options.max_entries) = (Auto, Some(10)));
    for (_, section) in train(&documents, &options).sections() {
        let splitter = Splitter::read(&mut Fields::new(section)).unwrap();
        assert_eq!(Some(splitter.hyphenation()), Right.fixed());
    }
}

#[test]
fn one_seed_gives_the_same_bytes_on_any_number_of_threads() {
    let documents = sample();
    let trained = |threads, seed| {
        let options = options(|options| {
            (options.seed, options.max_entries) = (seed, Some(200));
            (options.search.random_start, options.search.specimen) = (true, Some(20));
        });
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
        pool.unwrap()
            .install(|| train(&documents, &options).as_bytes().to_vec())
    };
    assert!(trained(1, 7) == trained(5, 7));
    assert!(trained(2, 7) != trained(2, 8));
}

/// Dictionaries of very different worth must come in the same order by estimate and by real size.
fn assert_ranks_as_real_sizes(problem: &impl Problem, frequencies: &[census::Frequency]) {
    let rng = &mut Rng::seed_from_u64(1);
    let specimen = problem.draw_specimen(usize::MAX, rng);
    let documents: Vec<_> = frequencies.iter().map(|seen| seen.documents).collect();
    let mut genomes: Vec<_> = [0, 30, 120, 500]
        .map(|size| Genome::top(&documents, size))
        .into();
    genomes.push(Genome::random(problem.genes(), 0.5, rng));
    let costs = |mut genome: Genome| {
        problem.repair(&mut genome, rng);
        (
            problem.cost(&genome, &specimen),
            problem.held_out_cost(&genome).unwrap(),
        )
    };
    let costs: Vec<_> = genomes.into_iter().map(costs).collect();
    // A nearly empty Huffman tree gives rare symbols far shorter codes than their entropy, so
    // only the estimates for sensible dictionaries must also be close.
    for (estimate, real) in &costs[1..4] {
        assert!((estimate / real - 1.0).abs() < 0.1, "{costs:?}");
    }
    for (estimate, real) in &costs {
        let agrees = |other: &(f64, f64)| other.1 < real * 1.03 || other.0 > *estimate;
        assert!(costs.iter().all(agrees), "{costs:?}");
    }
}

#[test]
fn each_fitness_describes_its_coder() {
    let (documents, options) = (sample(), options(|_| ()));
    let job = Job::new(&documents, documents.len() / 5, &options, &());
    let census = census(&job);

    let trees = huffsyllable::Trees::new(&census, 2);
    let choice = Choice::new(&job, &trees);
    assert_ranks_as_real_sizes(
        &huffsyllable::Fitness::new(&trees, &choice),
        trees.frequencies(),
    );

    let code = huffmixed::Code::new(&census, 2);
    let choice = Choice::new(&job, &code);
    assert_ranks_as_real_sizes(&huffmixed::Fitness::new(&code, &choice), code.frequencies());

    let phrases = lzwl::Phrases::new(&census, 2);
    let choice = Choice::new(&job, &phrases);
    let fitness = lzwl::Fitness::new(&phrases, &choice).unwrap();
    assert_ranks_as_real_sizes(&fitness, phrases.frequencies());
}

#[test]
fn from_a_random_start_the_search_comes_within_a_percent_of_the_best_rule() {
    let documents = sample();
    let options = options(|options| {
        (options.max_entries, options.search.random_start) = (Some(200), true);
    });
    let job = Job::new(&documents, documents.len() / 5, &options, &());
    let census = census(&job);
    for method in methods() {
        let builder = builder(method, &census, &options);
        let history = choose(&Choice::new(&job, &*builder)).unwrap().1.unwrap();
        let is_close = |&(_, cost): &(_, f64)| history.winner < 1.01 * cost;
        assert!(history.baselines.iter().all(is_close), "{history:?}");
    }
}
