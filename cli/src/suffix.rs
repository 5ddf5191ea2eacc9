//! The end of a compressed file's name.

use std::ffi::{OsStr, OsString};
use std::path::{self, Path, PathBuf};

use crate::platform;

const DEFAULT: &str = ".syl";

/// The suffix that compressing adds. `.syl` is recognised beside it, and both in any case.
#[derive(Clone)]
pub struct Suffix(String);

impl Suffix {
    pub fn parse(text: &str) -> Result<Self, &'static str> {
        match text.is_empty() || text.contains(path::is_separator) {
            true => Err("give the end of a file's name, such as .z"),
            false => Ok(Self(text.into())),
        }
    }

    pub fn add_to(&self, path: &Path) -> PathBuf {
        OsString::from_iter([path.as_os_str(), self.0.as_ref()]).into()
    }

    /// The suffix that `path` ends in, if its name has more than that.
    pub fn of(&self, path: &Path) -> Option<&str> {
        let name = path.file_name().map(OsStr::as_encoded_bytes)?;
        [&self.0, DEFAULT].into_iter().find(|suffix| {
            let start = name.len().saturating_sub(suffix.len());
            start > 0 && name[start..].eq_ignore_ascii_case(suffix.as_bytes())
        })
    }

    pub fn remove_from(&self, path: &Path) -> Option<PathBuf> {
        let name = platform::shortened(path.file_name()?, self.of(path)?.len())?;
        Some(path.with_file_name(name))
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }
}
