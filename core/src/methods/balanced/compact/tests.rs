use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::{DictionaryFile, Error, file};

/// Any tokens, labels, costs and shifts, with every group in use.
fn random(seed: u64) -> Compact {
    let rng = &mut ChaCha8Rng::seed_from_u64(seed);
    let mut tokens: Vec<_> = Token::single_bytes().collect();
    for _ in 0..rng.random_range(0..500) {
        let text = Vec::from_iter(
            (0..rng.random_range(2..=16)).map(|_| b"\0 a\xff"[rng.random_range(0..4)]),
        );
        tokens.extend(Token::new(&text));
    }
    tokens.sort_unstable();
    tokens.dedup();
    let (classes, contexts) = (rng.random_range(1..=200), rng.random_range(2..=256));
    let entry = |(number, token): (usize, Token)| Entry {
        token,
        class: (number % 200 % classes) as u8,
        rank: (number % 200 / classes) as u8,
        context: rng.random_range(0..contexts) as u8,
    };
    let entries = tokens.into_iter().enumerate().map(entry).collect();
    let mut row = |len: usize, bound: usize| {
        Vec::from_iter((0..len).map(|_| rng.random_range(0..bound) as u8))
    };
    Compact {
        entries,
        costs: Vec::from_iter(
            (0..classes).map(|class| row((200 - class).div_ceil(classes), COSTS)),
        ),
        shifts: Vec::from_iter((0..contexts).map(|_| row(classes, SHIFTS))),
    }
}

fn load(sections: &[Section]) -> Result<crate::Codec> {
    crate::Codec::balanced(DictionaryFile::new(&file::write(sections))?)
}

#[test]
fn a_model_comes_back_and_codes_as_its_plain_form_does() {
    for seed in 0..20 {
        let model = random(seed);
        assert_eq!(stream::read(&model.section().1).unwrap(), model);
        let compact = load(&[model.section()]).unwrap();
        let plain = load(&[model.expand().unwrap().section()]).unwrap();
        let text = Vec::from_iter(
            model
                .entries
                .iter()
                .flat_map(|entry| entry.token.text())
                .copied(),
        );
        let packed = compact.compress(&text);
        assert!(packed == plain.compress(&text) && packed.len() < text.len() + 3);
        assert_eq!(compact.decompress(&packed, text.len()).unwrap(), text);
    }
}

#[test]
fn a_code_follows_the_costs_and_the_shifts() {
    let model = Compact {
        costs: vec![vec![4, 8], vec![12, 12]],
        ..Compact::default()
    };
    assert_eq!(model.code(&[0, 0]), [1, 2, 3, 3]);
    // The costs become 20, 24, 12 and 12. Of equals, the later group gets the shorter code.
    assert_eq!(model.code(&[8, 0]), [3, 3, 2, 1]);
}

#[test]
fn the_plain_section_is_read_where_both_are_there() {
    let (compact, plain) = (random(1).section(), random(2).expand().unwrap().section());
    let entries = |sections: &[Section]| load(sections).unwrap().coder().entries();
    assert_eq!(
        entries(&[compact.clone(), plain.clone()]),
        entries(std::slice::from_ref(&plain))
    );
    assert_ne!(entries(&[compact]), entries(&[plain]));
}

#[test]
fn a_lengthened_section_is_refused_and_a_cut_or_changed_one_is_refused_or_works() {
    let (tag, body) = random(3).section();
    let is_refused = |body: Vec<u8>| match load(&[(tag, body)]) {
        Ok(codec) => {
            let text = Vec::from_iter(0..=u8::MAX);
            assert_eq!(codec.decompress(&codec.compress(&text), 256).unwrap(), text);
            false
        }
        Err(error) => matches!(error, Error::DamagedDictionary { .. }),
    };
    assert!(is_refused([&body[..], &[0]].concat()));
    let mut refused = 0;
    for at in (0..8).chain((8..body.len()).step_by(body.len() / 40)) {
        refused += usize::from(is_refused(body[..at].to_vec()));
        let mut changed = body.clone();
        changed[at] ^= 1;
        refused += usize::from(is_refused(changed));
    }
    assert!(refused > 85, "{refused}");
}

#[test]
fn a_group_without_a_token_is_refused() {
    let mut model = random(4);
    model.costs[0].push(0);
    assert!(matches!(
        load(&[model.section()]),
        Err(Error::DamagedDictionary { .. })
    ));
}
