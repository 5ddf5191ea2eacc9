//! The models that a dictionary holds.

use syllabary::{Codec, Dictionary, Error, Method, Result};

/// The codec for `method`, unless the dictionary or this build cannot serve it.
pub fn prepared(dictionary: &Dictionary, method: Method) -> Result<Option<Codec>> {
    match dictionary.codec(method) {
        Err(Error::MissingModel { .. } | Error::MissingFeature { .. }) => Ok(None),
        result => result.map(Some),
    }
}

/// The bytes of the sections that `method` needs.
pub fn model_size(dictionary: &Dictionary, method: Method) -> u64 {
    let sections = dictionary.sections_of(method);
    sections.map(|(_, body)| body.len() as u64).sum()
}
