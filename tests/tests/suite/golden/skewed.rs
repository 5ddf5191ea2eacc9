//! A compact model that reaches what a small trained one does not: a larger table of slots, a class
//! with the most groups, costs past the cap, and codes that must be shortened.

use rand::RngExt;
use syllabary::Dictionary;
use syllabary_core::methods::balanced::compact::{COSTS, Compact, Entry, MAX_RANKS, SHIFTS};
use syllabary_core::tokens::Token;

use crate::inputs;

const WORDS: usize = 4000;
const CONTEXTS: usize = 5;
/// By class.
const GROUPS: [usize; 3] = [MAX_RANKS, 40, 4];

fn word(number: usize) -> String {
    format!(" number {number:05}")
}

pub fn dictionary() -> Dictionary {
    let words = (0..WORDS).filter_map(|number| Token::new(word(number).as_bytes()));
    let mut tokens = Vec::from_iter(Token::single_bytes().chain(words));
    tokens.sort_unstable();
    let entry = |(number, token): (usize, Token)| Entry {
        token,
        class: (number % 3) as u8,
        rank: (number / 3 % GROUPS[number % 3]) as u8,
        context: (number % CONTEXTS) as u8,
    };
    let mut rng = inputs::rng();
    let mut row = |len, bound| Vec::from_iter((0..len).map(|_| rng.random_range(0..bound as u8)));
    let model = Compact {
        entries: tokens.into_iter().enumerate().map(entry).collect(),
        costs: GROUPS.map(|groups| row(groups, COSTS)).into(),
        shifts: (0..CONTEXTS).map(|_| row(GROUPS.len(), SHIFTS)).collect(),
    };
    Dictionary::from_sections(&[model.section()]).unwrap()
}

pub fn text() -> Vec<u8> {
    let mut rng = inputs::rng();
    let words = (0..600).map(|_| word(rng.random_range(0..WORDS as u32) as usize));
    String::from_iter(words).into_bytes()
}
