//! Finds the first block that verifies after a damaged place.
//!
//! Nothing marks where a block starts, and its checksum covers the one before it. So the search
//! reads a header at every offset, and checks a block against the few checksums that can precede
//! it: those of headers that point to it, and any four bytes of a damaged header. Trying more of
//! them would let noise pass for a block.

use std::cell::OnceCell;
use std::collections::BTreeSet;
use std::io::Read;
use std::ops::ControlFlow::{self, Break, Continue};

use super::allowance::Allowance;
use super::trail::Trail;
use super::window::Window;
use crate::frame::ReadOptions;
use crate::frame::block::{Block, Digest, Link, MAGIC, MAX_HEADER_LEN};
use crate::frame::scan::Position;
use crate::{Dictionary, Method, ModelId};

pub(super) struct Search<'a> {
    options: &'a ReadOptions,
    /// Every model at hand. Asking the search path about each header in noise would take too long.
    models: OnceCell<BTreeSet<(Method, ModelId)>>,
    /// For blocks where one should be, and for those anywhere else, so that noise cannot use up
    /// what the former need.
    for_expected: Allowance,
    for_others: Allowance,
    /// The bytes of text so far.
    pub total: u64,
    /// The method of the latest block that was compressed, which the next is likely to share.
    usual: Option<Method>,
}

/// What may be a block.
struct Candidate {
    /// Without its payload.
    block: Block,
    len: usize,
    checksum: Link,
    /// The offsets of the header, and of what follows the payload.
    start: u64,
    end: u64,
}

impl Candidate {
    fn at(window: &mut Window<impl Read>, start: u64) -> Option<Self> {
        let bytes = window.get(start, MAX_HEADER_LEN);
        let mut rest = bytes;
        let (block, len, checksum) = Block::read_header(&mut rest).ok()?;
        // A run of zeros would be an empty block at every offset.
        (len > 0 || block.last).then(|| Self {
            block,
            len,
            checksum,
            start,
            end: start + (bytes.len() - rest.len() + len) as u64,
        })
    }

    /// Whether a frame or the end of the input comes after it.
    fn ends_a_frame(&self, window: &mut Window<impl Read>) -> bool {
        window.ends_at(self.end) || window.get(self.end, MAGIC.len()) == MAGIC
    }

    /// Where to read on, if this block has `digest` and follows one of `links`.
    fn verified(&self, digest: &Digest, links: &[Link]) -> Option<Position> {
        let fits = |link: &&Link| digest.clone().after(**link) == self.checksum;
        Some(Position {
            offset: self.start,
            previous: Some(*links.iter().find(fits)?),
            frames: 1,
        })
    }
}

impl<'a> Search<'a> {
    pub fn new(options: &'a ReadOptions) -> Self {
        Self {
            options,
            models: OnceCell::new(),
            for_expected: Allowance::default(),
            for_others: Allowance::default(),
            total: 0,
            usual: None,
        }
    }

    /// Whether a block at `offset` may be decoded on trust.
    pub fn allows(&self, offset: u64) -> bool {
        self.for_expected.is_left(offset, self.total)
    }

    /// Takes note of a block that has verified.
    pub fn passed(&mut self, block: &Block, text_len: usize) {
        self.total += text_len as u64;
        self.usual = block.method.or(self.usual);
    }

    /// Where to read on, after what is at `start` has failed. `previous` is what a block there is
    /// chained to.
    pub fn after(
        &mut self,
        window: &mut Window<impl Read>,
        start: u64,
        previous: Option<Link>,
    ) -> Option<Position> {
        let (mut trail, mut at) = (Trail::new(start, previous.unwrap_or(MAGIC)), start);
        while let here @ [_, ..] = window.get(at, MAGIC.len() + MAX_HEADER_LEN) {
            let links = trail.reach(at, here);
            let next = match self.look_at(window, &mut trail, at, links) {
                Break(found) => return Some(found),
                Continue(next) => next,
            };
            if at == start {
                trail.keep_loose();
            }
            at = next;
            window.release(trail.needed_from(at));
        }
        None
    }

    /// Tries what is at `at`, which headers with the checksums `links` point to. Gives where to
    /// read on, or else the next offset to look at.
    fn look_at(
        &mut self,
        window: &mut Window<impl Read>,
        trail: &mut Trail,
        at: u64,
        mut links: Vec<Link>,
    ) -> ControlFlow<Position, u64> {
        let is_expected = at == trail.expected;
        let Some(candidate) =
            Candidate::at(window, at).filter(|one| is_expected || self.knows(one))
        else {
            return Continue(at + 1);
        };
        let Block { method, model, .. } = candidate.block;
        let chained = links.first().copied();
        let is_usual = method.is_some() && method == self.usual;
        let mut digest = None;
        if chained.is_some() || model.is_some() || is_usual || self.is_followed(window, &candidate)
        {
            links.extend(&trail.loose);
            digest = self.digest(window, &candidate, is_expected);
        }
        if let Some(found) = digest.as_ref().and_then(|d| candidate.verified(d, &links)) {
            return Break(trail.with_its_magic(found));
        }
        trail.point(candidate.end, candidate.checksum);
        if !is_expected {
            return Continue(at + 1);
        }
        // If only the checksum is damaged, the next block is chained to the true one.
        (trail.loose).extend(digest.zip(chained).map(|(digest, link)| digest.after(link)));
        trail.expected = candidate.end;
        match self.successor(window, &candidate, &trail.loose) {
            Some(found) => Break(found),
            None if self.is_whole(window, &candidate) => Continue(candidate.end),
            None => Continue(at + 1),
        }
    }

    /// The block after a damaged one, if that verifies. It is tried before anything in the damaged
    /// one's payload, which may hold frames as its text.
    fn successor(
        &mut self,
        window: &mut Window<impl Read>,
        damaged: &Candidate,
        links: &[Link],
    ) -> Option<Position> {
        let next = Candidate::at(window, damaged.end)?;
        // A damaged length may point to a later frame's first block, past others that are intact.
        let links = Vec::from_iter(links.iter().copied().filter(|&link| link != MAGIC));
        next.verified(&self.digest(window, &next, true)?, &links)
    }

    /// Whether a block that failed ends where it says, and is not to be searched: it lacks only its
    /// model, or is a last block that may hold frames as its text.
    fn is_whole(&self, window: &mut Window<impl Read>, failed: &Candidate) -> bool {
        let block = &failed.block;
        if self.knows(failed) {
            return block.method.is_none() && block.last && failed.ends_a_frame(window);
        }
        Candidate::at(window, failed.end).is_some_and(|next| next.block.model == block.model)
    }

    /// Whether the input goes on after `candidate` as it does after a block.
    fn is_followed(&self, window: &mut Window<impl Read>, candidate: &Candidate) -> bool {
        candidate.ends_a_frame(window)
            || !candidate.block.last
                && Candidate::at(window, candidate.end).is_some_and(|next| self.knows(&next))
    }

    fn knows(&self, candidate: &Candidate) -> bool {
        let Some(model) = candidate.block.method.zip(candidate.block.model) else {
            return true;
        };
        let models = self.models.get_or_init(|| {
            let builtins = Dictionary::all_builtins().map(|(_, dictionary)| dictionary);
            let found = (self.options.search_path.list()).map(|found| found.dictionary);
            let given = self.options.dictionaries.iter().cloned();
            let of = |dictionary: Dictionary| {
                Method::all().filter_map(move |method| Some((method, dictionary.model_id(method)?)))
            };
            given.chain(builtins).chain(found).flat_map(of).collect()
        });
        models.contains(&model)
    }

    /// Decodes a candidate, and gives the digest of its text.
    fn digest(
        &mut self,
        window: &mut Window<impl Read>,
        candidate: &Candidate,
        is_expected: bool,
    ) -> Option<Digest> {
        let Candidate { block, len, .. } = candidate;
        let is_known = self.knows(candidate);
        let allowance = match is_expected {
            true => &mut self.for_expected,
            false => &mut self.for_others,
        };
        if !allowance.is_left(candidate.start, self.total) {
            return None;
        }
        // It counts even if it is not decoded here, since the reader may have copied its payload.
        allowance.spend(block, *len);
        self.options
            .check_len(block.size.unwrap_or(0) as u64)
            .ok()?;
        let payload = window.get(candidate.end - *len as u64, *len);
        let block = Block {
            payload: (is_known && payload.len() == *len).then(|| payload.to_vec())?,
            ..*block
        };
        let text = block
            .unpack(block.codec(self.options).ok()?.as_ref())
            .ok()?;
        self.options.check_len(text.len() as u64).ok()?;
        Some(block.digest(&text))
    }
}
