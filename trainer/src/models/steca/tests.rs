use rand::{RngExt, SeedableRng};
use syllabary::{Codec, Dictionary, Section};
use syllabary_core::methods::steca::Tables;

use super::*;
use crate::Options;
use crate::corpus::Document;
use crate::evolve::{Genome, Problem, Rng};

/// Documents of made-up words, the earlier words more common, with every byte value here and there.
fn documents() -> Vec<Document> {
    let rng = &mut Rng::seed_from_u64(1);
    let mut word = |_| {
        let len = rng.random_range(2..8);
        Vec::from_iter((0..len).map(|_| rng.random_range(b'a'..b'n')).chain([b' ']))
    };
    let words: Vec<Vec<u8>> = (0..1500).map(&mut word).collect();
    let document = |index: u16| {
        let pick = |_| words[(rng.random::<f64>().powi(3) * 1500.0) as usize].clone();
        [(0..60).flat_map(pick).collect(), vec![index as u8]].concat()
    };
    (0..400).map(document).collect()
}

fn codec(mode: &Mode, sections: &[Section]) -> Codec {
    let dictionary = Dictionary::from_sections(sections).unwrap();
    dictionary.codec(mode.name.parse().unwrap()).unwrap()
}

fn size(codec: &Codec, documents: &[Document]) -> usize {
    let sizes = documents.iter().map(|text| codec.compress(text).len());
    sizes.sum()
}

fn train(documents: &[Document], options: &Options) -> Vec<Section> {
    let job = Job::new(documents, documents.len() / 10, options, &());
    build(&job).unwrap().sections
}

fn with_strategy(strategy: Strategy) -> Options {
    Options {
        strategy,
        ..Options::default()
    }
}

#[test]
fn frequency_tables_hold_the_commonest_grams_of_two_documents() {
    let documents = ["abcd abcd", "abce abd", "abd xyzxyzxyzxyz"].map(Vec::from);
    let mut options = with_strategy(Strategy::Cumulative);
    let digrams_after_a = |options: &Options| {
        let tables = Tables::read(&train(&documents, options)[0].1, true, false).unwrap();
        assert!(
            tables
                .0
                .iter()
                .all(|c| c.byte != b'x' || c.digrams.is_empty())
        );
        tables
            .0
            .into_iter()
            .find(|c| c.byte == b'a')
            .unwrap()
            .digrams
    };
    assert_eq!(digrams_after_a(&options), [*b"bc", *b"bd"]);
    options.max_entries = Some(1);
    assert_eq!(digrams_after_a(&options), [*b"bc"]);
}

#[test]
fn the_fitness_is_the_size_of_the_real_records() {
    let (documents, options) = (documents(), Options::default());
    let job = Job::new(&documents, 0, &options, &());
    let candidates = Candidates::count(&job).unwrap();
    let rng = &mut Rng::seed_from_u64(2);
    for mode in &MODES {
        let search = GramProblem::new(&job, &candidates, mode);
        let mut genome = Genome::random(search.genes(), 0.5, rng);
        search.repair(&mut genome, rng);
        let packed = size(&codec(mode, &[search.section(&genome)]), &documents);
        let real = 8.0 * packed as f64 / documents.concat().len() as f64;
        assert_eq!(search.cost(&genome, &search.draw_specimen(400, rng)), real);
    }
}

#[test]
fn a_grams_worth_is_what_the_parse_saves_by_it() {
    // No gram comes twice in a document, so its uses cannot affect each other.
    let documents = ["abcdefghijk", "bcdefgh", "xabcdefghi", "cdefghijk"].map(Vec::from);
    let options = Options::default();
    let job = Job::new(&documents, 0, &options, &());
    let candidates = Candidates::count(&job).unwrap();
    let (mode, rng) = (&MODES[2], &mut Rng::seed_from_u64(3));
    let search = GramProblem::new(&job, &candidates, mode);
    for _ in 0..5 {
        let genome = Genome::random(search.genes(), 0.5, rng);
        let worth = search.worth(&genome, &search.draw_specimen(4, rng));
        for (gene, worth) in worth.into_iter().enumerate() {
            let [without, with] = [false, true].map(|included| {
                let mut genome = genome.clone();
                genome.set(gene, included);
                size(&codec(mode, &[search.section(&genome)]), &documents) as i64
            });
            assert_eq!(worth, without - with);
        }
    }
}

#[test]
fn evolved_tables_beat_frequency_on_unseen_text_within_a_budget() {
    let documents = documents();
    let (unseen, seen) = documents.split_at(50);
    for max_entries in [None, Some(500)] {
        let [evolved, frequent] = [Strategy::Genetic, Strategy::Cumulative].map(|strategy| {
            let mut options = with_strategy(strategy);
            options.max_entries = max_entries;
            codec(&MODES[2], &train(seen, &options))
        });
        assert!(size(&evolved, unseen) < size(&frequent, unseen));
        assert!(evolved.entry_count().unwrap() <= max_entries.unwrap_or(95 * 160));
    }
}

#[test]
fn text_with_no_gram_to_share_still_gives_tables() {
    let documents = ["a", "b", "語"].map(Vec::from);
    let sections = train(&documents, &Options::default());
    for mode in &MODES {
        assert_eq!(codec(mode, &sections).compress("ba").len(), 2);
    }
}
