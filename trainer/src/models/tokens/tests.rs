use rand::SeedableRng;
use rand::seq::IndexedRandom;
use syllabary_core::tokens::Tokenizer;

use super::estimate::{Code, Estimate};
use super::lattice::Lattice;
use super::search::{Goal, VocabularyProblem};
use super::storage::Storage;
use super::*;
use crate::Options;
use crate::corpus::Document;
use crate::evolve::{Genome, Problem, Rng};

const FREE: Storage = Storage {
    per_token: 8.0,
    per_fresh_byte: 8.0,
    price: 0.0,
    bit_budget: f64::INFINITY,
    entries: usize::MAX,
};

fn tokens(words: &[&str]) -> Vec<Token> {
    let words = words.iter().filter_map(|word| Token::new(word.as_bytes()));
    Token::single_bytes().chain(words).collect()
}

fn lattice(words: &[&str], documents: &[&str]) -> Lattice {
    let mut pool = tokens(words);
    pool.sort_unstable();
    Lattice::new(
        pool,
        &Vec::from_iter(documents.iter().map(|&text| text.into())),
    )
}

/// Counts tokens, at a bit each.
struct Counted;

impl Goal for Counted {
    fn code(&self, _: &[Token], _: &Lattice) -> Code {
        Code::Fixed(1.0)
    }

    fn held_out_cost(&self, _: &[Token]) -> Result<f64> {
        unreachable!("no test runs the engine with it")
    }
}

#[test]
fn worth_is_what_a_single_change_does_to_the_real_parse_of_the_other_documents() {
    let words = ["ab", "abc", "abcd", "bc", "cde", "def", "efg"];
    let lattice = lattice(&words, &["abcdefg"; 3]);
    let genes: Vec<_> = lattice.genome(&tokens(&words)).included().collect();
    let count = |genome: &Genome| {
        let mut count = 0.0;
        let vocabulary = lattice.tokens(genome.included()).into_iter().collect();
        Tokenizer::<u16>::new(vocabulary).cut(b"abcdefg", |_, _| count += 1.0);
        count
    };
    for subset in 0..1 << genes.len() {
        let chosen = (0..genes.len()).filter(|bit| subset >> bit & 1 == 1);
        let genome = Genome::of(lattice.pool.len(), chosen.map(|bit| genes[bit]));
        let estimate = |genome| Estimate::new(&lattice, &Code::Fixed(1.0), genome, &[0, 1, 2]);
        let worth = estimate(&genome).worth();
        for &gene in &genes {
            let (mut with, mut without) = (genome.clone(), genome.clone());
            with.set(gene, true);
            without.set(gene, false);
            let is_used =
                Estimate::new(&lattice, &Code::Fixed(1.0), &with, &[0]).uses[gene].count > 0;
            let saved = 3.0 * (count(&without) - count(&with));
            assert_eq!(worth[gene], saved - if is_used { 0.875 } else { 0.0 });
        }
    }
}

#[test]
fn three_uses_in_three_documents_are_worth_more_than_six_in_one() {
    let lattice = lattice(&["ab", "xy"], &["ab.xyxyxyxyxyxy", "ab", "ab"]);
    let (none, code) = (lattice.genome(&[]), Code::Fixed(1.0));
    let worth = Estimate::new(&lattice, &code, &none, &[0, 1, 2]).worth();
    let genes = lattice.genome(&tokens(&["ab", "xy"]));
    assert_eq!(
        Vec::from_iter(genes.included().map(|gene| worth[gene])),
        [3.0 - 0.875, 6.0 - 6.0 * 0.875]
    );
}

#[test]
fn crossover_takes_a_family_that_no_single_change_leads_to() {
    // The mother cuts "ab|c" and "ab|cdef". With "abc" alone she would need "abc|d|e|f", and with
    // "abcde" alone "abcde|f", which saves nothing. The father has both, and so gains on "abc".
    let (hers, more) = (["ab", "cdef"], ["abc", "abcde"]);
    let documents = [["abc"; 4], ["abcdef"; 4]].concat();
    let lattice = lattice(&[hers, more].concat(), &documents);
    let [mother, father] =
        [&hers[..], &[hers, more].concat()].map(|words| lattice.genome(&tokens(words)));
    let search = VocabularyProblem::new(&Counted, &lattice, &tokens(&hers), FREE);
    let rng = &mut Rng::seed_from_u64(1);
    let specimen = search.draw_specimen(usize::MAX, rng);
    assert!(search.cost(&father, &specimen) < search.cost(&mother, &specimen));

    let mut mutant = mother.clone();
    (0..50).for_each(|_| search.mutate(&mut mutant, &specimen, 10, rng));
    assert_eq!(mutant, mother);
    assert!((0..10).any(|_| search.cross([&mother, &father], &specimen, rng) == father));
    assert!((0..10).all(|_| search.cross([&father, &mother], &specimen, rng) == father));
}

/// Sentences of made-up words, with a grammar of three parts of speech.
fn sentences(count: usize) -> Vec<Document> {
    let rng = &mut Rng::seed_from_u64(1);
    let syllables = [
        "ka", "lo", "min", "tu", "sha", "ber", "ni", "po", "dra", "wel", "is", "go",
    ];
    let mut words = |count: usize, ending: &str| {
        let word = |number: usize| {
            Vec::from_iter((0..1 + number.min(30) / 15).map(|_| *syllables.choose(rng).unwrap()))
                .concat()
                + ending
        };
        Vec::from_iter((0..count).map(word))
    };
    let parts = [words(6, ""), words(500, "s"), words(300, "ed")];
    let sentence = |_| {
        let word = |part: usize| {
            let words = &parts[part % 3];
            // A few words are common, and most are rare.
            let rank = libm::pow(words.len() as f64, rand::RngExt::random(rng)) as usize - 1;
            words[rank].as_str()
        };
        Vec::from_iter((0..14).map(word)).join(" ").into_bytes()
    };
    (0..count).map(sentence).collect()
}

#[test]
fn the_estimate_ranks_vocabularies_as_their_real_sizes_do() {
    let (documents, options) = (sentences(3000), Options::default());
    let job = Job::new(&documents, 600, &options, &());
    let all = ranking::measure_vocabularies(&job, 200).unwrap();
    let share = ranking::agreement(&all, 0.005, |one| one.adapted);
    assert!(share >= 0.95, "{share}");
}
