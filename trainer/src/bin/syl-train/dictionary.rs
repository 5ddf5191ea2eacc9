//! Finds the dictionary that an argument names, and its models.

use std::path::Path;
use std::sync::LazyLock;

use anyhow::{Context, Result};
use syllabary::{Codec, Dictionary, Error, Found, Method, SearchPath};
use syllabary_trainer::report::models;

use crate::terminal::say;

pub static SEARCH_PATH: LazyLock<SearchPath> = LazyLock::new(SearchPath::from_env);

/// Finds it as `syl -D` does.
pub fn find(name: &Path) -> Result<Found> {
    let found = SEARCH_PATH.find(name);
    warn();
    found.with_context(|| name.display().to_string())
}

/// Reports the files on the search path that have been passed over.
pub fn warn() {
    for (file, cause) in SEARCH_PATH.take_warnings() {
        say(format_args!("warning: {}: {cause}", file.display()));
    }
}

/// Makes an error for want of a shipped file say where to put it.
pub fn explained<T>(result: syllabary::Result<T>) -> Result<T> {
    Ok(result.map_err(|error| SEARCH_PATH.explain(error))?)
}

/// Says how to get the other models of a dictionary that is built in without them.
pub fn note_if_partial(dictionary: &Dictionary) {
    let mut lacked = Method::all().filter(|&method| dictionary.model_id(method).is_none());
    if let Some(method) = lacked.next()
        && let Err(error) = dictionary.codec(method)
        && let Error::MissingModel { file, .. } = SEARCH_PATH.explain(error)
        && let Some(file) = file
    {
        say(format_args!(
            "{} is built in with balanced alone; for its other models, {file}",
            file.name()
        ));
    }
}

/// Prepares those of `methods` that the dictionary can serve. An error names the damaged model.
pub fn available(
    dictionary: &Dictionary,
    methods: impl IntoIterator<Item = Method>,
) -> Result<Vec<Codec>> {
    let prepare = |method| {
        let codec = models::prepared(dictionary, method).transpose()?;
        Some(codec.with_context(|| format!("the model for {method}")))
    };
    methods.into_iter().filter_map(prepare).collect()
}
