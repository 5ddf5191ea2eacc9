//! Holds text out: one part to choose by, and one that only the closing table sees.
//!
//! A document goes whole to one part, so that it counts once towards `min_documents` and no part
//! learns of another.

use super::{Document, Summary};
use crate::{Error, Result};

/// One to train on, one to choose by and one to measure on.
const FEWEST_DOCUMENTS: usize = 3;
const TABLE_PERCENT: usize = 2;
const CHOOSE_PERCENT: usize = 3;
/// A few percent of a small set would measure nothing, so a part takes a tenth up to this size.
const SMALL_PART: usize = 32 << 10;

/// A summary's documents, divided.
pub struct Split {
    /// The documents that no builder sees.
    pub table: Vec<Document>,
    /// Those to choose by, then those to train on.
    pub seen: Vec<Document>,
    /// How many of `seen` are to choose by.
    pub choose: usize,
}

impl Summary {
    /// Fails if there are too few documents to train on.
    #[doc(hidden)]
    pub fn check(&self) -> Result<()> {
        match self.sample().len() {
            0 => Err(Error::NoText),
            found @ ..FEWEST_DOCUMENTS => Err(Error::TooFewDocuments { found }),
            _ => Ok(()),
        }
    }
}

impl Split {
    /// Divides the documents as training does.
    pub fn of(summary: &Summary) -> Result<Self> {
        summary.check()?;
        let mut lengths: Vec<usize> = summary.sample().map(<[u8]>::len).collect();
        lengths.sort_unstable();
        let (total, median) = (lengths.iter().sum::<usize>(), lengths[lengths.len() / 2]);
        let most_documents = (lengths.len() / 5).max(1);

        let mut rest: Vec<Document> = summary.sample().map(Vec::from).collect();
        let mut hold_out = |percent: usize| -> Vec<Document> {
            let size = (total / 100 * percent).max((total / 10).clamp(1, SMALL_PART));
            // A giant would make up the part alone. At least half of the documents are no giants.
            let giant = (size / 8).max(2 * median);
            let (mut bytes, mut documents) = (0, 0);
            let takes = |text: &mut Document| {
                let taken = bytes < size && documents < most_documents && text.len() <= giant;
                if taken {
                    bytes += text.len();
                    documents += 1;
                }
                taken
            };
            rest.extract_if(.., takes).collect()
        };
        let table = hold_out(TABLE_PERCENT);
        let mut seen = hold_out(CHOOSE_PERCENT);
        let choose = seen.len();
        seen.append(&mut rest);
        Ok(Self {
            table,
            seen,
            choose,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn numbered(count: usize, len: usize) -> impl Iterator<Item = String> + Clone {
        (0..count).map(move |number| format!("{number:<len$}"))
    }

    #[test]
    fn duplicates_do_not_straddle_the_parts() {
        let split = Split::of(&numbered(50, 20).cycle().take(500).collect()).unwrap();
        let mut all = [split.table, split.seen].concat();
        all.sort();
        assert_eq!(all.len(), 50);
        assert!(all.windows(2).all(|pair| pair[0] != pair[1]));
    }

    #[test]
    fn a_large_set_loses_a_twentieth_and_none_of_its_giants() {
        let split = Split::of(&numbered(3000, 1000).chain(numbered(50, 40_000)).collect()).unwrap();
        assert_eq!((split.table.len(), split.choose), (100, 150));
        let mut held_out = split.table.iter().chain(&split.seen[..split.choose]);
        assert!(held_out.all(|text| text.len() == 1000));
    }

    #[test]
    fn three_documents_fill_every_part_and_two_are_refused() {
        let split = Split::of(&["a", "b", &"c".repeat(9999)].into_iter().collect()).unwrap();
        assert_eq!(
            (split.table.len(), split.choose, split.seen.len()),
            (1, 1, 2)
        );
        let two = Split::of(&["a", "b", "a"].into_iter().collect());
        assert!(matches!(two, Err(Error::TooFewDocuments { found: 2 })));
    }
}
