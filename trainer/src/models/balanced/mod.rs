//! Builds the model of `balanced` for a vocabulary: a class-based bigram model.
//!
//! Tokens are clustered twice: into contexts by the tokens after them, and into classes by the
//! tokens before them. Each class is split into groups of about equally frequent tokens, and each
//! context gets a Huffman code over the groups.

mod clusters;
mod compact;
mod counts;
mod groups;
mod labels;
mod pairs;

use syllabary::Section;
use syllabary_core::coding::prefix::code_lengths;
use syllabary_core::methods::balanced::{MAX_CODE_LEN, Model};

pub(super) use compact::compact;
use counts::GroupCounts;
pub(super) use labels::{Labels, Shape};
pub(super) use pairs::Pairs;

/// Smoothing: once a class has occurred this often in a context, the context's own counts of the
/// class's groups weigh as much as the overall ones.
const WITHIN: f64 = 30.0;

/// The usual section, which stores each context's code lengths in full.
pub(super) fn plain(pairs: &Pairs, labels: &Labels) -> Section {
    let counts = GroupCounts::new(pairs, labels, 0.0);
    let model = Model {
        vocabulary: pairs.tokens.iter().copied().collect(),
        code_lens: (counts.seen.iter().map(|seen| code(seen, &counts))).collect(),
        groups: counts.group_of,
        contexts: counts.contexts,
    };
    model.section()
}

/// One context's code lengths. `seen` has its count of each group, which is smoothed towards the
/// group's overall share of its class.
fn code(seen: &[f64], counts: &GroupCounts) -> Vec<u8> {
    let classes = counts.by_class(seen);
    let smoothed = counts.smoothed(&classes);
    let weight = |(group, seen): (&counts::Group, &f64)| {
        let usual = group.weight / counts.usual[group.class];
        let share = (seen + WITHIN * usual) / (classes[group.class] + WITHIN);
        (smoothed[group.class] * share * 65536.0) as u64 + 1
    };
    let weights: Vec<_> = counts.groups.iter().zip(seen).map(weight).collect();
    code_lengths(&weights, MAX_CODE_LEN)
}
