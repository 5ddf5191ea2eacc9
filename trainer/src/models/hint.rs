//! Builds the hint: the frequencies of the text's hashed 4-grams. The encoder of a frame uses it to
//! pick the dictionary of the right language without trying each one.

use syllabary::Method;
use syllabary_core::hint::{PER_BIT, SLOTS, TAG, slots};

use super::{Built, Job};
use crate::Result;

/// The probability of a slot that no 4-gram hashed to. It is the same for any amount of text, so
/// that dictionaries can be compared.
const FLOOR: f64 = 1.0 / (1 << 21) as f64;
/// Less text leaves most slots empty, and its dictionary is quick enough to prepare and try.
const MIN_BYTES: usize = 1 << 20;

pub(super) fn build(job: &Job) -> Result<Built> {
    let mut built = Built::default();
    let bytes: usize = job.all.iter().map(Vec::len).sum();
    // `auto` chooses a language for our own methods for prose.
    let is_chosen = |method: &Method| !method.is_published() && !method.is_for_records();
    let mut sections = Method::all().filter(is_chosen).flat_map(Method::sections);
    if job.byte_budget.is_none() && bytes >= MIN_BYTES && sections.any(|tag| job.wants(tag)) {
        let mut counts = vec![0_usize; SLOTS];
        for slot in job.all.iter().flat_map(|document| slots(document)) {
            counts[slot] += 1;
        }
        let bits = |count| -libm::log2(count as f64 / bytes as f64 + FLOOR);
        let cost = |count| (bits(count) * PER_BIT as f64 + 0.5) as u8;
        built
            .sections
            .push((TAG, counts.into_iter().map(cost).collect()));
    }
    Ok(built)
}
