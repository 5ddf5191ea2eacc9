//! How hard an encoder searches. No decoder needs to know.

use std::fmt;
use std::str::FromStr;

use crate::{Error, Result};

/// How much time compressing may spend on a shorter record. Only `structured` has a use for it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Effort {
    /// Parses greedily: takes the step that looks best at each position of the text.
    #[default]
    Quick,
    /// Searches the whole text for the cheapest parse.
    Thorough,
}

impl Effort {
    /// The core has a type of its own, since the error of `from_str` must be this crate's.
    pub(crate) fn to_core(self) -> syllabary_core::Effort {
        match self {
            Self::Quick => syllabary_core::Effort::Quick,
            Self::Thorough => syllabary_core::Effort::Thorough,
        }
    }
}

/// Parses `"quick"` or `"thorough"`.
impl FromStr for Effort {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name {
            "quick" => Ok(Self::Quick),
            "thorough" => Ok(Self::Thorough),
            _ => Err(Error::BadOption {
                cause: "the effort must be quick or thorough",
            }),
        }
    }
}

impl fmt::Display for Effort {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Quick => "quick",
            Self::Thorough => "thorough",
        })
    }
}
