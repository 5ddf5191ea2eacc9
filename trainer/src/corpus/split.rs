//! Splits the documents into a training set, a validation set for choosing between alternatives,
//! and a test set that is used only for the final table of sizes.
//!
//! A document goes whole into one set, so that it counts once towards `min_documents` and nothing
//! leaks between the sets. If repeats are counted, each occurrence is assigned on its own: a common
//! document is then in every set, as it will be among the texts that are compressed.

use super::repeats::{self, Counted};
use super::summary::CAPACITY;
use super::{Document, Summary};
use crate::{Error, Options, Result};

/// One each for the training, validation and test sets.
const FEWEST_DOCUMENTS: usize = 3;
const TEST_PERCENT: usize = 2;
const VALIDATION_PERCENT: usize = 3;
/// A few per cent of a small corpus would be too little to measure on, so each held-out set takes a
/// tenth of it, up to this many bytes.
const SMALL_PART: usize = 32 << 10;

/// A summary's documents, divided.
pub struct Split {
    /// The test set, which no builder sees.
    pub table: Vec<Document>,
    /// The validation set, followed by the training set.
    pub seen: Vec<Document>,
    /// How many of `seen` are the validation set.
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
    /// Divides the documents as training does by default, each counted once.
    pub fn of(summary: &Summary) -> Result<Self> {
        Self::with_options(summary, &Options::default())
    }

    /// Divides the documents as training with these options does.
    pub fn with_options(summary: &Summary, options: &Options) -> Result<Self> {
        summary.check()?;
        let counted = summary
            .counted()
            .map(|(text, count)| Counted::new(text, if options.count_repeats { count } else { 1 }));
        Ok(Self::divide(
            counted.collect(),
            options.min_documents,
            CAPACITY,
        ))
    }

    fn divide(mut documents: Vec<Counted>, min_documents: usize, capacity: usize) -> Self {
        let [table, choose] = hold_out(&documents, repeats::list(&documents, capacity));

        let min_documents = min_documents as u64;
        for document in &mut documents {
            if document.count >= min_documents.max(2) {
                document.least = min_documents;
            }
        }
        let mut byte_budget = capacity;
        for &held in table.iter().chain(&choose) {
            documents[held].count -= 1;
            byte_budget -= documents[held].weight();
        }
        for document in &mut documents {
            document.count = document.count.max(document.least);
            document.least = document.least.max(document.count.min(1));
        }
        let train = repeats::list(&documents, byte_budget);

        let text = |&index: &usize| documents[index].text.to_vec();
        Self {
            table: table.iter().map(text).collect(),
            seen: choose.iter().chain(&train).map(text).collect(),
            choose: choose.len(),
        }
    }
}

/// The test set and the validation set, taken from the start of `list`, which is in a
/// representative order.
fn hold_out(documents: &[Counted], mut list: Vec<usize>) -> [Vec<usize>; 2] {
    let len = |index: usize| documents[index].text.len();
    let mut lengths: Vec<usize> = list.iter().map(|&index| len(index)).collect();
    lengths.sort_unstable();
    let (total, median) = (lengths.iter().sum::<usize>(), lengths[lengths.len() / 2]);
    let most_documents = (lengths.len() / 5).max(1);

    [TEST_PERCENT, VALIDATION_PERCENT].map(|percent| {
        let size = (total / 100 * percent).max((total / 10).clamp(1, SMALL_PART));
        // Skip documents so long that one would dominate the set. The limit is above the median, so
        // at least half of the documents qualify.
        let giant = (size / 8).max(2 * median);
        let (mut bytes, mut documents) = (0, 0);
        let takes = |&mut index: &mut usize| {
            let taken = bytes < size && documents < most_documents && len(index) <= giant;
            if taken {
                bytes += len(index);
                documents += 1;
            }
            taken
        };
        list.extract_if(.., takes).collect()
    })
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

    fn counting(summary: &Summary, min_documents: usize) -> Split {
        let options = Options {
            count_repeats: true,
            min_documents,
            ..Options::default()
        };
        Split::with_options(summary, &options).unwrap()
    }

    fn copies(part: &[Document], text: &str) -> usize {
        part.iter()
            .filter(|other| *other == text.as_bytes())
            .count()
    }

    #[test]
    fn counting_repeats_changes_nothing_where_there_are_none() {
        let summary = numbered(500, 30).collect();
        let (plain, counted) = (Split::of(&summary).unwrap(), counting(&summary, 1));
        assert!(plain.table == counted.table && plain.seen == counted.seen);
    }

    #[test]
    fn a_common_document_has_its_share_of_every_part_and_of_every_run() {
        let mut summary: Summary = numbered(400, 6).collect();
        summary.add_times(b"common", 3600);
        let split = counting(&summary, 2);
        assert_eq!(split.table.len() + split.seen.len(), 4000);
        for run in split
            .table
            .chunks_exact(100)
            .chain(split.seen.chunks_exact(100))
        {
            assert!((88..=92).contains(&copies(run, "common")));
        }
        for rare in numbered(400, 6) {
            assert_eq!(copies(&split.table, &rare) + copies(&split.seen, &rare), 1);
        }
    }

    #[test]
    fn holding_out_takes_no_document_across_min_documents() {
        let mut summary = Summary::new();
        for (text, times) in numbered(300, 20).zip([2, 3].into_iter().cycle()) {
            summary.add_times(text.as_bytes(), times);
        }
        let split = counting(&summary, 3);
        assert!(!split.table.is_empty() && split.choose > 0);
        for (text, times) in numbered(300, 20).zip([2, 3].into_iter().cycle()) {
            match times {
                3 => assert_eq!(copies(&split.seen[split.choose..], &text), 3),
                _ => assert!(copies(&split.seen, &text) < 3),
            }
        }
    }

    #[test]
    fn a_flood_of_one_document_stays_bounded_and_drowns_no_other() {
        let rare: Vec<_> = numbered(100, 6).collect();
        let mut documents = Vec::from_iter(rare.iter().map(|t| Counted::new(t.as_bytes(), 1)));
        documents.push(Counted::new(b"thrice", 3));
        documents.push(Counted::new(b"common", 9 << 40));
        documents.push(Counted::new(b"second", 1 << 40));
        // Each takes 6 bytes and 24 of overhead.
        let split = Split::divide(documents, 3, 30 * 2000);
        assert!((1990..=2000).contains(&(split.table.len() + split.seen.len())));
        assert_eq!(copies(&split.seen, "thrice"), 3);
        assert!(rare.iter().all(|text| copies(&split.seen, text) == 1));
        assert_eq!(split.table.len(), 200);
        assert!((179..=181).contains(&copies(&split.table, "common")));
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
