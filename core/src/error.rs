//! The error type. It names no method and no model, so every layer of this crate can use it.

/// The result of a call that can fail.
pub type Result<T, E = Error> = core::result::Result<T, E>;

/// Why a call failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The bytes do not start as a dictionary does.
    #[error("not a Syllabary dictionary")]
    NotADictionary,

    /// A later release wrote this dictionary.
    #[error("format version {version} is from a later release; upgrade Syllabary to read it")]
    #[non_exhaustive]
    NewerVersion {
        /// The version that the file declares.
        version: u8,
    },

    /// The dictionary is cut short or altered.
    #[error("the dictionary is damaged: {cause}")]
    #[non_exhaustive]
    DamagedDictionary {
        /// What is wrong with it.
        cause: &'static str,
    },

    /// The dictionary was trained without this method.
    #[error("the dictionary has no model for this method")]
    MissingModel,

    /// The record is cut short or altered.
    #[error("the compressed data is damaged: {cause}")]
    #[non_exhaustive]
    Damaged {
        /// What is wrong with it.
        cause: &'static str,
    },

    /// The output would pass the caller's limit.
    #[error("the output is longer than the limit of {max_len} bytes")]
    #[non_exhaustive]
    TooLong {
        /// The limit that the caller set.
        max_len: usize,
    },

    /// The result does not fit the caller's slice.
    #[error("the output buffer is too small: it needs {needed} bytes")]
    #[non_exhaustive]
    BufferTooSmall {
        /// The length of the result.
        needed: usize,
    },

    /// A decoder that can survive a failed allocation got no memory. Only the general compressors
    /// of the crate `syllabary` can.
    #[cfg(feature = "unstable")]
    #[doc(hidden)]
    #[error("out of memory")]
    OutOfMemory,
}

impl Error {
    pub(crate) const fn damaged(cause: &'static str) -> Self {
        Self::Damaged { cause }
    }

    /// Records and dictionaries share their field readers, which blame a record by default.
    pub(crate) fn in_dictionary(self) -> Self {
        match self {
            Self::Damaged { cause } => Self::DamagedDictionary { cause },
            other => other,
        }
    }
}
