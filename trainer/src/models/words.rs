//! The word list of the six filters: words in lower case, the most frequent first.
//!
//! It needs no search. Adding a word never lengthens the code of a commoner one, so the list is as
//! long as its limits allow, whatever the strategy.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;
use syllabary_core::methods::filters::{Letters, MAX_WORDS, Scanner, WORDS, WordList};
use syllabary_core::text::Profile;

use super::{Built, Job};
use crate::{Result, Strategy};

/// The size of the section, unless the user limits its entries or its size.
const DEFAULT_MAX_LEN: usize = 400_000;
/// Past this many distinct words, the rarest are forgotten, so that memory stays bounded.
const MAX_TALLIES: usize = 1 << 21;
const STAGE: &str = "words";

struct Tally {
    uses: u64,
    documents: usize,
    last_document: usize,
}

type Tallies = FxHashMap<Box<[u8]>, Tally>;

pub(super) fn build(job: &Job) -> Result<Built> {
    if !job.wants(WORDS) {
        return Ok(Built::default());
    }
    let options = job.options;
    // Only the case pairs of a profile matter here.
    let profile = options.language.as_deref().and_then(Profile::builtin);
    let profile = profile.unwrap_or_else(|| Profile::with_vowels([]));
    let tallies = count(job, &Letters::new(profile.clone()))?;

    let least_share = match options.strategy {
        Strategy::Appearance => options.appearance_share,
        _ => 0.0,
    };
    let is_common = |tally: &Tally| {
        tally.documents >= options.min_documents
            && tally.documents as f64 > least_share * job.all.len() as f64
    };
    let mut words = Vec::from_iter(tallies.iter().filter(|(_, tally)| is_common(tally)));
    words.sort_unstable_by_key(|&(word, tally)| (Reverse(tally.uses), word));

    let (max_words, max_len) = match options.max_entries {
        Some(entries) => (entries.min(MAX_WORDS), usize::MAX),
        None => (MAX_WORDS, DEFAULT_MAX_LEN),
    };
    let max_len = job.byte_budget.unwrap_or(max_len);
    let mut list = WordList::new(&profile);
    for (word, _) in words.into_iter().take(max_words) {
        if !list.push(word, max_len) {
            break;
        }
    }
    Ok(Built {
        sections: vec![(WORDS, list.finish())],
        searches: Vec::new(),
    })
}

fn count(job: &Job, letters: &Letters) -> Result<Tallies> {
    let mut tallies = Tallies::default();
    for (index, document) in job.all.iter().enumerate() {
        if index % 1024 == 0 {
            job.step(STAGE, index, job.all.len())?;
        }
        let mut scanner = Scanner::new(letters, document);
        while let Some(word) = scanner.next_entry() {
            if let Some(tally) = tallies.get_mut(word) {
                tally.uses += 1;
                tally.documents += usize::from(tally.last_document != index);
                tally.last_document = index;
                continue;
            }
            if tallies.len() == MAX_TALLIES {
                forget_the_rarer_half(&mut tallies);
            }
            let tally = Tally {
                uses: 1,
                documents: 1,
                last_document: index,
            };
            tallies.insert(word.into(), tally);
        }
    }
    job.step(STAGE, job.all.len(), job.all.len())?;
    Ok(tallies)
}

fn forget_the_rarer_half(tallies: &mut Tallies) {
    let mut uses = Vec::from_iter(tallies.values().map(|tally| tally.uses));
    let (_, &mut median, _) = uses.select_nth_unstable(tallies.len() / 2);
    tallies.retain(|_, tally| tally.uses > median);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Options;

    /// The list that three documents give, less its empty profile.
    fn list(options: &Options) -> Vec<u8> {
        let documents = [
            "The cat, the мир: solo solo",
            "THE Мир cap",
            "the cap cat мир",
        ];
        let documents = documents.map(Vec::from);
        let mut built = build(&Job::new(&documents, 1, options, &())).unwrap();
        built.sections.remove(0).1.split_off(3)
    }

    #[test]
    fn words_of_enough_documents_are_listed_by_frequency() {
        assert_eq!(list(&Options::default()), "\0the\0мир\0cap\x02t".as_bytes());
    }

    #[test]
    fn the_options_bound_the_list() {
        let mut options = Options {
            min_documents: 1,
            ..Options::default()
        };
        assert!(list(&options).ends_with(b"\0solo"));
        (options.strategy, options.appearance_share) = (Strategy::Appearance, 0.7);
        assert_eq!(list(&options), "\0the\0мир".as_bytes());
        options.max_entries = Some(1);
        assert_eq!(list(&options), b"\0the");
    }
}
