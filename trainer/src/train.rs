//! Training, from documents to a dictionary.

use syllabary::Dictionary;

use crate::corpus::{Document, MAX_DOCUMENT, Split, language};
use crate::evolve::History;
use crate::models::{self, Job};
use crate::{Error, Observer, Options, Result, Summary, provenance};

/// With less text than this, the user is warned that more would help much.
const LITTLE_TEXT: usize = 100_000;
/// A sample of fewer documents than this is unlikely to be representative.
const FEW_DOCUMENTS: usize = 100;
/// A share of repeats above this gets a warning.
const MANY_REPEATS: f64 = 0.2;

/// A dictionary, and how it came about.
#[derive(Debug)]
#[non_exhaustive]
pub struct Trained {
    /// The models.
    pub dictionary: Dictionary,
    /// The language that was asked for or recognised, if any.
    pub language: Option<String>,
    /// The test set: documents that training never saw, to measure the dictionary on. With
    /// [`count_repeats`](Options::count_repeats), single occurrences are held out: a common
    /// document is here in proportion to its count, and its other occurrences were trained on.
    pub held_out: Vec<Vec<u8>>,
    /// What the user should know about the training set, a sentence each.
    pub warnings: Vec<String>,
    /// The history of each search.
    #[doc(hidden)]
    pub searches: Vec<History>,
}

/// Trains a dictionary on any number of documents, each a text that would be compressed alone.
///
/// # Errors
///
/// As [`Summary::train`], which this is short for.
pub fn train(
    documents: impl IntoIterator<Item = impl AsRef<[u8]>>,
    options: &Options,
    observer: &dyn Observer,
) -> Result<Trained> {
    Summary::from_iter(documents).train(options, observer)
}

impl Summary {
    /// Trains a dictionary. The same documents and options give equal bytes. Pass `&()` for no
    /// observer.
    ///
    /// # Errors
    ///
    /// If there are fewer than three distinct documents, if an option is out of range, if no
    /// models fit the size asked for, if the threads cannot be started, or if the observer asks to
    /// stop.
    pub fn train(&self, options: &Options, observer: &dyn Observer) -> Result<Trained> {
        options.check()?;
        // Not rayon's global pool, whose threads a forked process would wait for in vain.
        let pool = rayon::ThreadPoolBuilder::new().num_threads(options.threads);
        let pool = pool.build().map_err(|cause| Error::NoThreads {
            cause: cause.to_string(),
        })?;
        pool.install(|| self.build(options, observer))
    }

    fn build(&self, options: &Options, observer: &dyn Observer) -> Result<Trained> {
        let split = Split::with_options(self, options)?;
        let mut options = options.clone();
        options.language = match &options.language {
            Some(tag) => Some(language::profile_code(tag).into()),
            None => language::recognise(split.seen.iter().map(Document::as_slice)).map(Into::into),
        };
        options.methods = options.chosen_methods();
        let job = Job::new(&split.seen, split.choose, &options, observer);
        let provenance = |max_size| {
            let mut options = options.clone();
            options.max_size = max_size;
            provenance::section(self, &options)
        };
        let mut built = match options.max_size {
            Some(size) => models::build_within(&job, size, |size| provenance(Some(size)))?,
            None => models::build(&job)?,
        };
        built.sections.push(provenance(options.max_size));
        let warnings = self.warnings(&options);
        Ok(Trained {
            dictionary: Dictionary::from_sections(&built.sections)?,
            language: options.language,
            held_out: split.table,
            warnings,
            searches: built.searches,
        })
    }

    fn warnings(&self, options: &Options) -> Vec<String> {
        let mut warnings = Vec::new();
        let bytes = self.sampled_bytes();
        if bytes < LITTLE_TEXT {
            warnings.push(format!(
                "{bytes} bytes of distinct text is little to learn from; 100 kB would help, \
                 and a few MB would help more"
            ));
        }
        let documents = self.sample().len();
        if !self.is_whole() && documents < FEW_DOCUMENTS {
            warnings.push(format!(
                "the documents are so long that the sample holds only {documents} of them; \
                 cut into paragraphs, they would give a more varied one"
            ));
        }
        if self.shortened() > 0 {
            warnings.push(format!(
                "documents over the limit of {} MiB were cut to that length: {} of them",
                MAX_DOCUMENT >> 20,
                self.shortened()
            ));
        }
        warnings.extend(self.warning_of_repeats(options));
        warnings
    }

    fn warning_of_repeats(&self, options: &Options) -> Option<String> {
        let (all, counted) = (self.share_of_repeats(), self.share_of_repeats_in_sample());
        let (percent, counted_percent) = (100.0 * all, 100.0 * counted);
        if !options.count_repeats {
            return (all > MANY_REPEATS + f64::EPSILON).then(|| {
                format!(
                    "{percent:.0}% of the documents are repeats, and were left out; if they will \
                     recur in what you compress, give --count-repeats (count_repeats in a program)"
                )
            });
        }
        let cause = match self.is_whole() {
            true => "a summary from release 1.0 counts each of its documents once",
            false => "the sample of a large set can miss or overrate a common document",
        };
        ((all - counted).abs() > MANY_REPEATS).then(|| {
            format!(
                "{percent:.0}% of the documents are repeats, but {counted_percent:.0}% of those \
                 that were counted: {cause}"
            )
        })
    }
}
