//! Finds the dictionary that an argument names, and its models.

use std::path::Path;

use anyhow::{Context, Result, bail};
use syllabary::{Codec, Dictionary, Error, Method};

/// A built-in name comes before a file, so that it means the same in every folder.
pub fn open(name: &Path) -> Result<Dictionary> {
    if let Some(builtin) = name
        .to_str()
        .and_then(|name| Dictionary::builtin(name).ok())
    {
        return Ok(builtin);
    }
    if let Ok(false) = name.try_exists() {
        let builtins: Vec<_> = Dictionary::builtins().map(|(name, _)| name).collect();
        let (name, builtins) = (name.display(), builtins.join(", "));
        bail!("{name} is neither a file nor a built-in dictionary ({builtins})");
    }
    Dictionary::open(name).with_context(|| name.display().to_string())
}

/// Prepares those of `methods` that the dictionary and this build can serve.
pub fn available(
    dictionary: &Dictionary,
    methods: impl IntoIterator<Item = Method>,
) -> Result<Vec<Codec>> {
    let prepare = |method| match dictionary.codec(method) {
        Err(Error::MissingModel { .. } | Error::MissingFeature { .. }) => None,
        result => Some(result.with_context(|| format!("the model for {method}"))),
    };
    methods.into_iter().filter_map(prepare).collect()
}

/// The bytes of the sections that `method` needs.
pub fn model_size(dictionary: &Dictionary, method: Method) -> u64 {
    let sections = dictionary.sections_of(method);
    sections.map(|(_, body)| body.len() as u64).sum()
}
