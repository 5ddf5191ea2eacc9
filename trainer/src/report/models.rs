//! The models that a dictionary holds.

use syllabary::{Codec, Dictionary, Error, Method, Result};

/// Prepares those of `methods` that the dictionary and this build can serve.
pub fn available(
    dictionary: &Dictionary,
    methods: impl IntoIterator<Item = Method>,
) -> Result<Vec<Codec>> {
    let prepare = |method| match dictionary.codec(method) {
        Err(Error::MissingModel { .. } | Error::MissingFeature { .. }) => None,
        result => Some(result),
    };
    methods.into_iter().filter_map(prepare).collect()
}

/// The bytes of the sections that `method` needs.
pub fn model_size(dictionary: &Dictionary, method: Method) -> u64 {
    let sections = dictionary.sections_of(method);
    sections.map(|(_, body)| body.len() as u64).sum()
}
