//! Builds the model of `balanced` for a vocabulary.
//!
//! Tokens are clustered twice: into contexts by what follows them, and into classes by what they
//! follow. Each class is cut into groups, and each context gets a Huffman code over the groups.

mod clusters;
mod groups;
mod pairs;

use std::ops::Range;

use syllabary::coding::prefix::code_lengths;
use syllabary::methods::balanced::{MAX_CODE_LEN, MAX_CONTEXTS, MIDDLE, Model};
use syllabary::tokens::{Token, Tokenizer};

use crate::corpus::Document;
use clusters::Side;
use pairs::Pair;

const MAX_CLASSES: usize = 256;
/// The format allows twice as many, which gain 0.6% and decode a tenth slower.
const GROUPS: usize = 1024;
/// Added to each token's count.
const UNSEEN: f64 = 1.0;
/// Taken from each class that a context has seen, to pay for those that it has not.
const DISCOUNT: f64 = 0.7;
/// How many sightings of a class it takes for a context to trust its own shares of the groups.
const WITHIN: f64 = 30.0;

/// A group of tokens of one class.
struct Group {
    class: usize,
    tokens: Vec<usize>,
    weight: f64,
}

/// Fits a model to `documents`, in `rounds` of clustering.
pub(super) fn fit(tokens: &[Token], documents: &[Document], rounds: usize) -> Model {
    let mut tokens = tokens.to_vec();
    tokens.sort_unstable();
    let tokenizer = Tokenizer::new(tokens.iter().copied().collect());
    let pairs = pairs::count(&tokenizer, documents);
    let (mut contexts, mut classes) = sides(&tokens, &pairs);
    for _ in 0..rounds {
        classes.improve(&contexts);
        contexts.improve(&classes);
    }
    // The start of a record is the one more token, and its context must be the first. The
    // second is that of a record's middle, where any token may have come before.
    let start = contexts.clusters[tokens.len()];
    for context in &mut contexts.clusters {
        *context = (*context + contexts.count as u16 - start) % contexts.count as u16;
        *context += u16::from(*context >= MIDDLE.into());
    }

    let groups = group(&classes, &pairs);
    let mut group_of = vec![0; tokens.len()];
    for (number, group) in groups.iter().enumerate() {
        (group.tokens.iter()).for_each(|&token| group_of[token] = number as u16);
    }
    let mut seen = vec![vec![0.0; groups.len()]; contexts.count + 1];
    for pair in &pairs {
        let context = usize::from(contexts.clusters[pair.before as usize]);
        for context in [context, MIDDLE.into()] {
            seen[context][usize::from(group_of[pair.after as usize])] += f64::from(pair.weight);
        }
    }
    Model {
        vocabulary: tokenizer.vocabulary().clone(),
        groups: group_of,
        contexts: (contexts.clusters[..tokens.len()].iter().map(|&c| c as u8)).collect(),
        code_lens: (seen.iter().map(|seen| code(seen, &groups, classes.count))).collect(),
    }
}

/// The first contexts and classes. Their numbers grow with the root of the amount of text.
fn sides(tokens: &[Token], pairs: &[Pair]) -> (Side, Side) {
    let (mut after, mut before) = (vec![vec![]; tokens.len() + 1], vec![vec![]; tokens.len()]);
    for pair in pairs {
        after[pair.before as usize].push((pair.after, pair.weight));
        before[pair.after as usize].push((pair.before, pair.weight));
    }
    let starts: Vec<_> = tokens.iter().map(|token| token.text().to_vec()).collect();
    let reversed = |start: &Vec<u8>| start.iter().rev().copied().collect();
    let ends: Vec<_> = starts.iter().map(reversed).chain([Vec::new()]).collect();
    let weight: f64 = pairs.iter().map(|pair| f64::from(pair.weight)).sum();
    let count = (libm::sqrt(weight) as usize / 2).max(1);
    (
        Side::new(&ends, after, count.min(MAX_CONTEXTS - 1)),
        Side::new(&starts, before, count.min(MAX_CLASSES)),
    )
}

/// Cuts the classes into groups, and puts those with the commonest tokens first.
fn group(classes: &Side, pairs: &[Pair]) -> Vec<Group> {
    let mut weights = vec![UNSEEN; classes.clusters.len()];
    (pairs.iter()).for_each(|pair| weights[pair.after as usize] += f64::from(pair.weight));
    let mut order: Vec<_> = (0..weights.len()).collect();
    order.sort_by(|&a, &b| weights[b].total_cmp(&weights[a]));
    let mut members = vec![Vec::new(); classes.count];
    for token in order {
        members[usize::from(classes.clusters[token])].push(token);
    }
    let weigh = |tokens: &Vec<usize>| tokens.iter().map(|&token| weights[token]).collect();
    let weighed: Vec<Vec<f64>> = members.iter().map(weigh).collect();
    let wanted = (classes.count * 8).clamp(256, GROUPS);
    let mut groups = Vec::new();
    for (class, cuts) in groups::cut(&weighed, wanted).into_iter().enumerate() {
        groups.extend(cuts.into_iter().map(|cut: Range<usize>| Group {
            class,
            tokens: members[class][cut.clone()].to_vec(),
            weight: weighed[class][cut].iter().sum(),
        }));
    }
    let each = |group: &Group| group.weight / group.tokens.len() as f64;
    groups.sort_by(|a, b| each(b).total_cmp(&each(a)));
    groups
}

/// One context's code. What it has `seen` of a group is smoothed towards the group's usual share
/// of its class, and what it has seen of a class towards the class's usual share of everything.
fn code(seen: &[f64], groups: &[Group], classes: usize) -> Vec<u8> {
    let (mut class_seen, mut class_usual) = (vec![0.0; classes], vec![0.0; classes]);
    for (group, seen) in groups.iter().zip(seen) {
        class_seen[group.class] += seen;
        class_usual[group.class] += group.weight;
    }
    let total: f64 = class_usual.iter().sum();
    let spare = 2.0
        * (1.0
            + class_seen
                .iter()
                .map(|&seen| seen.min(DISCOUNT))
                .sum::<f64>());
    let weight = |(group, seen): (&Group, &f64)| {
        let (class_seen, usual) = (class_seen[group.class], class_usual[group.class]);
        let class = (class_seen - DISCOUNT).max(0.0) + spare * usual / total;
        let share = (seen + WITHIN * group.weight / usual) / (class_seen + WITHIN);
        (class * share * 65536.0) as u64 + 1
    };
    let weights: Vec<_> = groups.iter().zip(seen).map(weight).collect();
    code_lengths(&weights, MAX_CODE_LEN)
}
