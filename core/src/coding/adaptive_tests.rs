use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::coding::prefix::code_lengths;

fn depth(tree: &Tree, symbol: usize) -> u32 {
    let parent = |&place: &u32| (place > 1).then(|| tree.parents[place as usize / 2]);
    std::iter::successors(Some(tree.leaves[symbol]), parent).count() as u32 - 1
}

/// Codes `steps` symbols, the low ones most often, and now and then adds one. `check` sees the
/// tree beside weights that were counted apart from it.
fn exercise(
    adaptive: &mut Adaptive,
    mut weights: Vec<u32>,
    steps: usize,
    mut check: impl FnMut(&Tree, &[u32]),
) -> (Vec<Option<u32>>, Vec<u8>) {
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    let (mut script, mut bytes) = (Vec::new(), Vec::new());
    let mut writer = BitWriter::new(&mut bytes);
    for _ in 0..steps {
        if rng.random_ratio(1, 20) {
            assert_eq!(adaptive.add() as usize, weights.len());
            weights.push(1);
            script.push(None);
        } else {
            let bound = rng.random_range(0..weights.len());
            let symbol = rng.random_range(0..=bound);
            adaptive.put(&mut writer, symbol as u32);
            weights[symbol] += 1;
            script.push(Some(symbol as u32));
        }
        if weights.iter().sum::<u32>() >= adaptive.tree.threshold + 2 * weights.len() as u32 {
            weights
                .iter_mut()
                .for_each(|weight| *weight = weight.div_ceil(2));
        }
        check(&adaptive.tree, &weights);
    }
    writer.finish();
    (script, bytes)
}

fn primed() -> (Tree, Vec<u32>) {
    let weights: Vec<_> = (1..=100).map(|rank| 100 / rank).collect();
    (Tree::new(&weights, 700).unwrap(), weights)
}

#[test]
fn the_tree_is_a_huffman_tree_after_every_step() {
    let (tree, weights) = primed();
    exercise(&mut Adaptive::new(&tree), weights, 3000, |tree, weights| {
        let optimal = code_lengths(weights, 32);
        let size = |len: &dyn Fn(usize) -> u32| -> u32 {
            (0..weights.len())
                .map(|symbol| weights[symbol] * len(symbol))
                .sum()
        };
        assert_eq!(
            size(&|symbol| depth(tree, symbol)),
            size(&|symbol| optimal[symbol].into())
        );
    });
}

#[test]
fn the_reader_follows_the_writer() {
    let (tree, weights) = primed();
    let (script, bytes) = exercise(&mut Adaptive::new(&tree), weights, 3000, |_, _| ());
    let (mut adaptive, mut reader) = (Adaptive::new(&tree), BitReader::new(&bytes));
    for step in script {
        match step {
            Some(symbol) => assert_eq!(adaptive.get(&mut reader).unwrap(), symbol),
            None => _ = adaptive.add(),
        }
    }
    reader.finish().unwrap();
}

#[test]
fn a_short_record_is_undone_in_place_and_a_long_one_by_a_copy() {
    let (tree, weights) = primed();
    let mut adaptive = Adaptive::new(&tree);
    for (steps, copied) in [(1, false), (300, false), (3000, true), (50, false)] {
        exercise(&mut adaptive, weights.clone(), steps, |_, _| ());
        assert_eq!(adaptive.overhauled, copied);
        adaptive.restore(&tree);
        assert_eq!(adaptive.tree, tree);
    }
}

#[test]
fn unusable_weights_are_refused() {
    for weights in [&[][..], &[1], &[1, 0], &[6, 5], &[u32::MAX, 2]] {
        assert!(Tree::new(weights, 10).is_err(), "{weights:?}");
    }
    assert!(Tree::new(&[1, 1], MAX_THRESHOLD + 1).is_err());
}
