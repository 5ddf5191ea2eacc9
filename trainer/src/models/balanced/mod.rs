//! Builds the model of `balanced` for a vocabulary: a class-based bigram model.
//!
//! Tokens are clustered twice: into contexts by the tokens after them, and into classes by the
//! tokens before them. Each class is split into groups of about equally frequent tokens, and each
//! context gets a Huffman code over the groups.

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

/// Smoothing: once a class has occurred this often in a context, the context's own counts of the
/// class's groups weigh as much as the overall ones.
const WITHIN: f64 = 30.0;

/// The usual section, which stores each context's code lengths in full.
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

/// One context's code lengths. `seen` has its count of each group, which is smoothed towards the
/// group's overall share of its class.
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
