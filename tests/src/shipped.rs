//! The shipped dictionaries, read from their files: a build embeds most of them only in part.

use std::path::PathBuf;

use syllabary::Dictionary;
use syllabary_core::languages::{LANGUAGES, Language};

use crate::sample;

/// One version of one language's dictionary.
pub struct Shipped {
    /// Such as `es-1`.
    pub name: String,
    /// Its row in the table.
    pub language: &'static Language,
}

/// The `-1` dictionaries in the order of the table, then later versions.
pub fn all() -> Vec<Shipped> {
    let most = LANGUAGES.iter().map(|language| language.versions).max();
    let of_version = |version| {
        let languages = LANGUAGES.iter().filter(move |one| one.versions >= version);
        languages.map(move |language| Shipped {
            name: format!("{}-{version}", language.code),
            language,
        })
    };
    (1..=most.unwrap()).flat_map(of_version).collect()
}

impl Shipped {
    /// Whether release 1.0 shipped it.
    pub fn is_from_1_0(&self) -> bool {
        self.language.is_from_1_0 && self.name.ends_with("-1")
    }

    /// Its file.
    pub fn path(&self) -> PathBuf {
        sample::path(&format!("dictionaries/{0}/{0}.syld", self.name))
    }

    /// The whole dictionary.
    pub fn open(&self) -> Dictionary {
        Dictionary::open(self.path()).unwrap_or_else(|error| panic!("{}: {error}", self.name))
    }
}
