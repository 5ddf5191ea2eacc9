//! Divides a dictionary's byte budget among its models.
//!
//! Each model gets the bytes of its smallest form, and a weighted share of the rest. The models
//! that are usually smallest are built first, and bytes that one does not use go to those after it.

use syllabary::{Method, Section, Tag};
use syllabary_core::file::{HEADER_LEN, section_header_len};
use syllabary_core::methods::{
    balanced, best, fast, filters, huffmixed, huffsyllable, lzwl, steca, structured,
};

use super::{Built, Job, build, hint};
use crate::{Error, Result};

/// The models, from the smallest to the largest when there is no limit. One that is not listed goes
/// last.
const ORDER: [Tag; 11] = [
    steca::DIGRAMS,
    steca::BOTH,
    steca::TRIGRAMS,
    huffmixed::TAG,
    huffsyllable::TAG,
    filters::WORDS,
    lzwl::TAG,
    structured::TAG,
    fast::TAG,
    balanced::TAG,
    best::TAG,
];

/// A model's share of the spare bytes. Our own methods get more, because they are the ones for
/// everyday use, and they are larger when there is no limit.
fn weight(tag: Tag) -> usize {
    match tag {
        best::TAG => 4,
        balanced::TAG | structured::TAG => 3,
        fast::TAG => 2,
        _ => 1,
    }
}

/// The hint saves time, but does not improve compression. So it gets its bytes before the models do
/// only if it takes at most 1/32 of the size.
const HINT_SHARE: usize = 32;

/// Builds what the job wants, in a file of at most `size` bytes. That file will also hold the
/// `provenance`, which names the size.
pub(crate) fn build_within(
    job: &Job,
    size: usize,
    provenance: impl Fn(usize) -> Section,
) -> Result<Built> {
    let within = |tag, byte_budget| {
        let (only, byte_budget) = (Some(tag), Some(byte_budget));
        build(&Job {
            only,
            byte_budget,
            ..*job
        })
    };
    let mut tags = Vec::from_iter(Method::all().flat_map(Method::sections));
    tags.sort_by_key(|tag| {
        (
            ORDER.iter().take_while(|&listed| listed != tag).count(),
            *tag,
        )
    });
    tags.dedup();
    tags.retain(|&tag| job.wants(tag));
    let smallest: Vec<_> = (tags.iter().map(|&tag| within(tag, 0))).collect::<Result<_>>()?;
    let models: usize = smallest.iter().map(|built| stored(&built.sections)).sum();
    let needed = |size| HEADER_LEN + stored(&[provenance(size)]) + models;
    let Some(mut spare) = size.checked_sub(needed(size)) else {
        let least = needed(needed(needed(size)));
        return Err(Error::MaxSizeTooSmall { given: size, least });
    };

    let (mut all, mut hint) = (Built::default(), hint::build(job)?.sections);
    if syllabary_core::hint::SLOTS <= size / HINT_SHARE && stored(&hint) <= spare {
        spare -= stored(&hint);
        all.sections.append(&mut hint);
    }
    for (done, (&tag, smallest)) in tags.iter().zip(smallest).enumerate() {
        let least = stored(&smallest.sections);
        let weights: usize = tags[done..].iter().copied().map(weight).sum();
        let share = least + (spare as u128 * weight(tag) as u128 / weights as u128) as usize;
        let mut built = within(tag, share - section_header_len(share))?;
        if stored(&built.sections) > share {
            built = smallest;
        }
        spare = spare + least - stored(&built.sections);
        all.sections.extend(built.sections);
        all.searches.extend(built.searches);
    }
    if stored(&hint) <= spare {
        all.sections.append(&mut hint);
    }
    Ok(all)
}

/// The bytes that sections take in a file.
fn stored(sections: &[Section]) -> usize {
    (sections
        .iter()
        .map(|(_, body)| section_header_len(body.len()) + body.len()))
    .sum()
}
