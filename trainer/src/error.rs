//! The trainer's error type.

/// The result of a call that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why training failed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// There is no text to learn from.
    #[error("the training set holds no text")]
    NoText,

    /// There are too few documents to hold some out.
    #[error(
        "training needs at least 3 distinct documents, and ten or more to be of use, \
         but the set has {found}"
    )]
    #[non_exhaustive]
    TooFewDocuments {
        /// The number of distinct documents.
        found: usize,
    },

    /// An option is out of its range.
    #[error("{name} must be {range}")]
    #[non_exhaustive]
    BadOption {
        /// The option's name.
        name: &'static str,
        /// The values that it takes.
        range: &'static str,
    },

    /// Not even the smallest models fit [`max_size`](crate::Options::max_size).
    #[error(
        "a size of {given} bytes is too small: this text and these methods need at least {least}"
    )]
    #[non_exhaustive]
    MaxSizeTooSmall {
        /// The size that was asked for.
        given: usize,
        /// The least that would do.
        least: usize,
    },

    /// The bytes are not those of a summary.
    #[error("not a usable summary: {cause}")]
    #[non_exhaustive]
    BadSummary {
        /// What is wrong with them.
        cause: &'static str,
    },

    /// The system gave no threads to train on.
    #[error("cannot start the threads: {cause}")]
    #[non_exhaustive]
    NoThreads {
        /// What the system said.
        cause: String,
    },

    /// A document did not come back as it was, which is a bug in Syllabary.
    #[error("{method} did not restore a document; please report this bug")]
    #[non_exhaustive]
    NotRestored {
        /// The method that failed.
        method: syllabary::Method,
    },

    /// The observer asked to stop.
    #[error("training was interrupted")]
    Interrupted,

    /// The codec refused a model.
    #[error(transparent)]
    Codec(#[from] syllabary::Error),
}
