//! The groups of a model, and how often each group occurs in each context.

use std::ops::Range;

use syllabary_core::methods::balanced::MIDDLE;

use super::{Labels, Pairs, groups};

/// The format allows twice as many, which gain 0.6% and decode a tenth slower.
const GROUPS: usize = 1024;
/// Added to each token's count, so that an unused token has a probability too.
const UNSEEN: f64 = 1.0;
/// Absolute discounting: this is subtracted from each class's count in a context, to leave some
/// probability for the classes that never occurred there.
const DISCOUNT: f64 = 0.7;

/// A group of tokens of one class.
pub(super) struct Group {
    pub class: usize,
    pub tokens: Vec<usize>,
    pub weight: f64,
}

pub(super) struct GroupCounts {
    /// Those with the commonest tokens first.
    pub groups: Vec<Group>,
    /// By token.
    pub group_of: Vec<u16>,
    /// By token, the context that it sets for the next token.
    pub contexts: Vec<u8>,
    /// The counts, by context and group.
    pub seen: Vec<Vec<f64>>,
    /// Each class's weight in all contexts.
    pub usual: Vec<f64>,
}

impl GroupCounts {
    /// `price` is the bits of text that a stored bit must save.
    pub fn new(pairs: &Pairs, labels: &Labels, price: f64) -> Self {
        let (classes, contexts): (Vec<_>, Vec<_>) =
            pairs.tokens.iter().map(|&t| labels.of(t)).unzip();
        let groups = group(&classes, labels.classes, pairs, price);
        let (mut group_of, mut usual) = (vec![0; classes.len()], vec![0.0; labels.classes]);
        for (number, group) in groups.iter().enumerate() {
            (group.tokens.iter()).for_each(|&token| group_of[token] = number as u16);
            usual[group.class] += group.weight;
        }
        let mut seen = vec![vec![0.0; groups.len()]; labels.contexts];
        for pair in &pairs.pairs {
            let group = usize::from(group_of[pair.after as usize]);
            for context in [contexts.get(pair.before as usize).map_or(0, |&c| c), MIDDLE] {
                seen[usize::from(context)][group] += f64::from(pair.weight);
            }
        }
        Self {
            groups,
            group_of,
            contexts,
            seen,
            usual,
        }
    }

    /// Adds up one context's counts of the groups of each class.
    pub fn by_class(&self, seen: &[f64]) -> Vec<f64> {
        let mut classes = vec![0.0; self.usual.len()];
        (self.groups.iter().zip(seen)).for_each(|(group, seen)| classes[group.class] += seen);
        classes
    }

    /// Smooths one context's counts of the classes towards their overall shares.
    pub fn smoothed(&self, classes: &[f64]) -> Vec<f64> {
        let total: f64 = self.usual.iter().sum();
        let spare = 2.0 * (1.0 + classes.iter().map(|seen| seen.min(DISCOUNT)).sum::<f64>());
        let smooth =
            |(seen, usual): (&f64, &f64)| (seen - DISCOUNT).max(0.0) + spare * usual / total;
        classes.iter().zip(&self.usual).map(smooth).collect()
    }
}

/// Cuts the classes into groups, and puts those with the commonest tokens first.
fn group(classes: &[u8], count: usize, pairs: &Pairs, price: f64) -> Vec<Group> {
    let mut weights = vec![UNSEEN; classes.len()];
    (pairs.pairs.iter()).for_each(|pair| weights[pair.after as usize] += f64::from(pair.weight));
    let mut order: Vec<_> = (0..weights.len()).collect();
    order.sort_by(|&a, &b| weights[b].total_cmp(&weights[a]));
    let mut members = vec![Vec::new(); count];
    for token in order {
        members[usize::from(classes[token])].push(token);
    }
    let weigh = |tokens: &Vec<usize>| tokens.iter().map(|&token| weights[token]).collect();
    let weighed: Vec<Vec<f64>> = members.iter().map(weigh).collect();
    let wanted = (count * 8).clamp(256, GROUPS);
    let mut groups = Vec::new();
    for (class, cuts) in groups::cut(&weighed, wanted, price).into_iter().enumerate() {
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
