//! The one error type.
//!
//! A message names the thing, the cause and, where there is one, the way out.

use crate::{Method, ModelId};

/// The result of a call that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a call failed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Reading or writing failed.
    #[error(transparent)]
    Io(#[from] std::io::Error),

    /// No method has this name.
    #[error("no method is named {name:?}; try fast, balanced, best or structured")]
    #[non_exhaustive]
    UnknownMethod {
        /// The name that was asked for.
        name: String,
    },

    /// This build embeds no dictionary of this name.
    #[error("no dictionary named {name:?} is built in")]
    #[non_exhaustive]
    UnknownBuiltin {
        /// The name that was asked for.
        name: String,
    },

    /// The bytes do not start as a dictionary does.
    #[error("not a Syllabary dictionary")]
    NotADictionary,

    /// The bytes do not start as a frame does.
    #[error("not a Syllabary frame")]
    NotAFrame,

    /// A later release wrote this frame or dictionary.
    #[error("format version {version} is from a later release; upgrade Syllabary to read it")]
    #[non_exhaustive]
    NewerVersion {
        /// The version that the file declares.
        version: u8,
    },

    /// A block names a method or an encoding that this release does not know.
    #[error("a block uses {what} {code}, unknown here; upgrade Syllabary, or the data is damaged")]
    #[non_exhaustive]
    UnknownCode {
        /// `"method"` or `"encoding"`.
        what: &'static str,
        /// The number that the block gives for it.
        code: u8,
    },

    /// The dictionary is cut short or altered.
    #[error("the dictionary is damaged: {cause}")]
    #[non_exhaustive]
    DamagedDictionary {
        /// What is wrong with it.
        cause: &'static str,
    },

    /// The record or frame is cut short or altered.
    #[error("the compressed data is damaged: {cause}")]
    #[non_exhaustive]
    Damaged {
        /// What is wrong with it.
        cause: &'static str,
    },

    /// The dictionary was trained without this method.
    #[error("the dictionary has no model for {method}; train one with {}", training(*.method))]
    #[non_exhaustive]
    MissingModel {
        /// The method that was asked for.
        method: Method,
    },

    /// None of the dictionaries at hand holds this model.
    #[error("the data needs model {id}, which is in none of the dictionaries at hand")]
    #[non_exhaustive]
    UnknownModel {
        /// The model that the data names.
        id: ModelId,
    },

    /// This build leaves out a back end that the method needs.
    #[error("this build lacks the {feature} back end; enable the cargo feature {feature:?}")]
    #[non_exhaustive]
    MissingFeature {
        /// The cargo feature that provides it.
        feature: &'static str,
    },

    /// The output would pass the caller's limit.
    #[error("the output is longer than the limit of {max_len} bytes")]
    #[non_exhaustive]
    TooLong {
        /// The limit that the caller set.
        max_len: usize,
    },

    /// An option has a value that it cannot take.
    #[error("{cause}")]
    #[non_exhaustive]
    BadOption {
        /// The option, and the values that it takes.
        cause: &'static str,
    },

    /// A batch's offsets do not describe its buffer, or cannot describe its result.
    #[error("the batch's offsets are unusable: {cause}")]
    #[non_exhaustive]
    BadOffsets {
        /// What is wrong with them.
        cause: &'static str,
    },

    /// The result does not fit the caller's slice.
    #[error("the output buffer is too small: it needs {needed} bytes")]
    #[non_exhaustive]
    BufferTooSmall {
        /// The length of the result.
        needed: usize,
    },
}

/// How to ask the trainer for a method's model.
fn training(method: Method) -> String {
    match method.is_for_records() {
        true => "syl-train train --records".into(),
        false => format!("-m {method}"),
    }
}

impl Error {
    pub(crate) const fn damaged(cause: &'static str) -> Self {
        Self::Damaged { cause }
    }
}

impl From<syllabary_core::Error> for Error {
    #[cold]
    fn from(error: syllabary_core::Error) -> Self {
        use syllabary_core::Error as Core;
        match error {
            Core::NotADictionary => Self::NotADictionary,
            Core::NewerVersion { version, .. } => Self::NewerVersion { version },
            Core::DamagedDictionary { cause, .. } => Self::DamagedDictionary { cause },
            Core::Damaged { cause, .. } => Self::Damaged { cause },
            Core::TooLong { max_len, .. } => Self::TooLong { max_len },
            Core::BufferTooSmall { needed, .. } => Self::BufferTooSmall { needed },
            Core::OutOfMemory => Self::Io(std::io::ErrorKind::OutOfMemory.into()),
            // A `Dictionary` finds a missing model itself, and names the method.
            other => Self::Io(std::io::Error::other(other)),
        }
    }
}

/// Wraps the error so that [`std::io::Error::downcast`] gives it back.
impl From<Error> for std::io::Error {
    fn from(error: Error) -> Self {
        match error {
            Error::Io(error) => error,
            other => Self::new(std::io::ErrorKind::InvalidData, other),
        }
    }
}
