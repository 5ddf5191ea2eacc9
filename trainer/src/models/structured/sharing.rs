//! An index for finding long strings that documents share: it gives the lengths of the matches
//! between a position in one document and the other documents.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;
use syllabary_core::methods::structured::common_prefix;

use crate::corpus::Document;

/// Matches are looked up by this many first bytes, their *anchor*.
pub(super) const ANCHOR: usize = 16;
/// How many documents are compared for one string, beyond the `min_documents` that it must be in.
const MORE_DOCUMENTS: usize = 16;

/// By anchor, its first place in each of the first few documents that have it.
pub(super) struct Sharing<'a> {
    documents: &'a [Document],
    places: FxHashMap<&'a [u8], Vec<(u32, u32)>>,
    kept: usize,
}

impl<'a> Sharing<'a> {
    pub fn new(documents: &'a [Document], min_documents: u32) -> Self {
        Self {
            documents,
            places: FxHashMap::default(),
            kept: (min_documents as usize).saturating_add(MORE_DOCUMENTS),
        }
    }

    /// Notes a place where a shared string may start. Documents come in order.
    pub fn add(&mut self, document: usize, at: usize) {
        if let Some(anchor) = self.documents[document].get(at..at + ANCHOR) {
            let list = self.places.entry(anchor).or_default();
            let is_new = list.last().is_none_or(|&(last, _)| last != document as u32);
            if is_new && list.len() < self.kept {
                list.push((document as u32, at as u32));
            }
        }
    }

    /// For each other document with the same anchor, how far it matches from there, up to `limit`.
    /// The longest comes first.
    pub fn lengths(&self, document: usize, at: usize, limit: usize) -> Vec<usize> {
        let text = &self.documents[document][at..];
        let list = text
            .get(..ANCHOR)
            .and_then(|anchor| self.places.get(anchor));
        let others = (list.into_iter().flatten()).filter(|&&(other, _)| other != document as u32);
        let shared = |&(other, from): &(u32, u32)| {
            common_prefix(
                &self.documents[other as usize][from as usize..],
                text,
                limit,
            )
        };
        let mut lengths: Vec<usize> = others.map(shared).collect();
        lengths.sort_unstable_by_key(|&len| Reverse(len));
        lengths
    }
}
