//! Builds the model of `balanced` for a vocabulary.
//!
//! Tokens are clustered twice: into contexts by what follows them, and into classes by what they
//! follow. Each class is cut into groups, and each context gets a Huffman code over the groups.

mod clusters;
mod compact;
mod groups;
mod labels;
mod pairs;
mod sightings;

use syllabary::Section;
use syllabary_core::coding::prefix::code_lengths;
use syllabary_core::methods::balanced::{MAX_CODE_LEN, Model};

pub(super) use compact::compact;
pub(super) use labels::{Labels, Shape};
pub(super) use pairs::Pairs;
use sightings::Sightings;

/// How many sightings of a class it takes for a context to trust its own shares of the groups.
const WITHIN: f64 = 30.0;

/// The section that stores each context's code as it is.
pub(super) fn plain(pairs: &Pairs, labels: &Labels) -> Section {
    let sightings = Sightings::new(pairs, labels, 0.0);
    let model = Model {
        vocabulary: pairs.tokens.iter().copied().collect(),
        code_lens: (sightings.seen.iter().map(|seen| code(seen, &sightings))).collect(),
        groups: sightings.group_of,
        contexts: sightings.contexts,
    };
    model.section()
}

/// One context's code. What it has `seen` of a group is smoothed towards the group's usual share
/// of its class.
fn code(seen: &[f64], sightings: &Sightings) -> Vec<u8> {
    let classes = sightings.by_class(seen);
    let smoothed = sightings.smoothed(&classes);
    let weight = |(group, seen): (&sightings::Group, &f64)| {
        let usual = group.weight / sightings.usual[group.class];
        let share = (seen + WITHIN * usual) / (classes[group.class] + WITHIN);
        (smoothed[group.class] * share * 65536.0) as u64 + 1
    };
    let weights: Vec<_> = sightings.groups.iter().zip(seen).map(weight).collect();
    code_lengths(&weights, MAX_CODE_LEN)
}
