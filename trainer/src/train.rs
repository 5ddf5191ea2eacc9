//! Training, from documents to a dictionary.

use syllabary::Dictionary;
use xxhash_rust::xxh3::xxh3_64;

use crate::corpus::Document;
use crate::evolve::History;
use crate::models::{self, Job};
use crate::{Error, Observer, Options, Result};

/// A dictionary, and how it came about.
#[non_exhaustive]
pub struct Trained {
    /// The models.
    pub dictionary: Dictionary,
    /// The course of each search.
    #[doc(hidden)]
    pub searches: Vec<History>,
}

/// Trains a dictionary.
pub fn train(
    mut documents: Vec<Document>,
    options: &Options,
    observer: &dyn Observer,
) -> Result<Trained> {
    documents.retain(|document| !document.is_empty());
    documents.sort_by_cached_key(|document| xxh3_64(document));
    documents.dedup();
    if documents.len() < 3 {
        return Err(Error::NoText);
    }
    let seen = &documents[documents.len().div_ceil(40)..];
    let built = models::build(&Job::new(seen, seen.len().div_ceil(25), options, observer))?;
    Ok(Trained {
        dictionary: Dictionary::from_sections(&built.sections)?,
        searches: built.searches,
    })
}
