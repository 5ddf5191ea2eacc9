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

    /// The observer asked to stop.
    #[error("training was interrupted")]
    Interrupted,

    /// The codec refused a model.
    #[error(transparent)]
    Codec(#[from] syllabary::Error),
}
