//! The one error type.
//!
//! A message names the thing, the cause and, where there is one, the way out.

use std::fmt;
use std::path::PathBuf;

use crate::dictionary::Shipped;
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
    #[error("format version {version} is from a later release; upgrade Syllabary to read it{}", At::unless_first(*.offset))]
    #[non_exhaustive]
    NewerVersion {
        /// The version that the file declares.
        version: u8,
        /// In a stream of frames, the offset of the frame.
        offset: Option<u64>,
    },

    /// A block names a method or an encoding that this release does not know.
    #[error("a block uses {what} {code}, unknown here; upgrade Syllabary, or the data is damaged{}", At(*.offset))]
    #[non_exhaustive]
    UnknownCode {
        /// `"method"` or `"encoding"`.
        what: &'static str,
        /// The number that the block gives for it.
        code: u8,
        /// In a stream of frames, the offset of the block.
        offset: Option<u64>,
    },

    /// The dictionary is cut short or altered.
    #[error("the dictionary is damaged: {cause}")]
    #[non_exhaustive]
    DamagedDictionary {
        /// What is wrong with it.
        cause: &'static str,
    },

    /// The record or frame is cut short or altered.
    #[error("the compressed data is damaged: {cause}{}", At(*.offset))]
    #[non_exhaustive]
    Damaged {
        /// What is wrong with it.
        cause: &'static str,
        /// In a stream of frames, the offset of the block, or of what stands in place of a frame.
        offset: Option<u64>,
    },

    /// The dictionary was trained without this method, or is built in without it.
    #[error("{}", missing_model(*.method, .file.as_ref()))]
    #[non_exhaustive]
    MissingModel {
        /// The method that was asked for.
        method: Method,
        /// The shipped file that has the model, if there is one.
        file: Option<MissingFile>,
    },

    /// None of the dictionaries at hand holds this model.
    #[error("the data needs model {id}{}{}", At::unless_first(*.offset), unknown_model(.file.as_ref()))]
    #[non_exhaustive]
    UnknownModel {
        /// The model that the data names.
        id: ModelId,
        /// The shipped file that has the model, if there is one.
        file: Option<MissingFile>,
        /// In a stream of frames, the offset of the block.
        offset: Option<u64>,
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

/// A shipped dictionary's file, which holds a model that this build does not embed. It displays as
/// advice on how to get that model.
#[derive(Debug)]
pub struct MissingFile(Box<Whereabouts>);

#[derive(Debug)]
struct Whereabouts {
    name: &'static str,
    feature: &'static str,
    folder: Option<PathBuf>,
    is_from_env: bool,
}

impl MissingFile {
    pub(crate) fn of(shipped: &Shipped) -> Self {
        Self(Box::new(Whereabouts {
            name: shipped.name,
            feature: shipped.feature,
            folder: None,
            is_from_env: false,
        }))
    }

    pub(crate) fn place(&mut self, folder: Option<PathBuf>, is_from_env: bool) {
        (self.0.folder, self.0.is_from_env) = (folder, is_from_env);
    }

    /// The dictionary's name, such as `"es-1"`. Its file is `es-1.syld`.
    pub fn name(&self) -> &'static str {
        self.0.name
    }
}

impl fmt::Display for MissingFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Whereabouts { name, feature, .. } = &*self.0;
        let folder = (self.0.folder.as_ref()).map(|folder| folder.display().to_string());
        let listed = (self.0.is_from_env).then(|| "a folder of SYLLABARY_PATH".into());
        let places: Vec<_> = folder.into_iter().chain(listed).collect();
        match places.join(" or in ").as_str() {
            "" => write!(
                f,
                "enable the cargo feature {feature:?}, or open {name}.syld"
            ),
            places => write!(
                f,
                "put {name}.syld, from the crate syllabary-{name}, in {places}"
            ),
        }
    }
}

/// Where an error is, for its message.
struct At(Option<u64>);

impl At {
    /// At the very start, a missing model or a later version is no sign of damage.
    fn unless_first(offset: Option<u64>) -> Self {
        const FIRST_BLOCK: u64 = 4;
        Self(offset.filter(|&offset| offset > FIRST_BLOCK))
    }
}

impl fmt::Display for At {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0
            .map_or(Ok(()), |offset| write!(f, " (at offset {offset})"))
    }
}

fn missing_model(method: Method, file: Option<&MissingFile>) -> String {
    let lacks = format!("the dictionary has no model for {method}; train one with");
    match file {
        Some(file) => format!("{method} of {} is not built in; {file}", file.name()),
        None if method.is_for_records() => format!("{lacks} syl-train train --records"),
        None => format!("{lacks} -m {method}"),
    }
}

fn unknown_model(file: Option<&MissingFile>) -> String {
    match file {
        Some(file) => format!(" of {}, which is not built in; {file}", file.name()),
        None => ", which is in none of the dictionaries at hand".into(),
    }
}

impl Error {
    pub(crate) const fn damaged(cause: &'static str) -> Self {
        Self::Damaged {
            cause,
            offset: None,
        }
    }

    pub(crate) const fn unknown_code(what: &'static str, code: u8) -> Self {
        Self::UnknownCode {
            what,
            code,
            offset: None,
        }
    }

    pub(crate) const fn unknown_model(id: ModelId, file: Option<MissingFile>) -> Self {
        Self::UnknownModel {
            id,
            file,
            offset: None,
        }
    }

    /// Says where in a stream of frames this happened, if that is the kind of error it is.
    pub(crate) fn at(mut self, place: u64) -> Self {
        if let Some(offset) = self.offset_mut() {
            *offset = Some(place);
        }
        self
    }

    pub(crate) fn take_offset(&mut self) -> Option<u64> {
        self.offset_mut()?.take()
    }

    fn offset_mut(&mut self) -> Option<&mut Option<u64>> {
        match self {
            Self::NewerVersion { offset, .. }
            | Self::UnknownCode { offset, .. }
            | Self::Damaged { offset, .. }
            | Self::UnknownModel { offset, .. } => Some(offset),
            _ => None,
        }
    }
}

impl From<syllabary_core::Error> for Error {
    #[cold]
    fn from(error: syllabary_core::Error) -> Self {
        use syllabary_core::Error as Core;
        match error {
            Core::NotADictionary => Self::NotADictionary,
            Core::NewerVersion { version, .. } => Self::NewerVersion {
                version,
                offset: None,
            },
            Core::DamagedDictionary { cause, .. } => Self::DamagedDictionary { cause },
            Core::Damaged { cause, .. } => Self::damaged(cause),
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
