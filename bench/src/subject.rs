//! What a command measures: a language, its dictionary, and some of our methods.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use syllabary::{Dictionary, Method};
use syllabary_tests::shipped;
use syllabary_trainer::Options;

use crate::corpus;

#[derive(clap::Args)]
pub struct Subject {
    /// A language's folder, which holds train/ and dev/
    pub language: PathBuf,
    /// A dictionary's file or built-in name; without it, one is trained on train/
    #[arg(short = 'D', long, value_name = "FILE|NAME")]
    dictionary: Option<String>,
    /// Our methods, with commas; or "none", or "all" for each but the FILTER+BACKEND pairs
    #[arg(short, long, value_name = "LIST")]
    methods: Option<String>,
}

impl Subject {
    /// The language's code, which is its folder's name.
    pub fn code(&self) -> Option<&str> {
        self.language.file_name()?.to_str()
    }

    /// The dictionary, and the methods that were asked for or else those in the list `default`.
    pub fn load(&self, default: &str) -> Result<(Dictionary, Vec<Method>)> {
        let all: Vec<_> = Method::all().filter(|m| !m.is_joined()).collect();
        let names = self.methods.as_deref().unwrap_or(default);
        let mut methods = list(names, &all, |name| Ok(name.parse()?))?;
        let dictionary = match &self.dictionary {
            Some(path) if Path::new(path).exists() => {
                Dictionary::open(path).with_context(|| path.clone())?
            }
            Some(name) => {
                // The file, since this build embeds most dictionaries only in part.
                let name = Dictionary::builtin(name)
                    .context("there is no such file")?
                    .name();
                let mut all = shipped::all().into_iter();
                (all.find(|one| Some(&*one.name) == name)
                    .context("it is not shipped")?)
                .open()
            }
            None if methods.iter().any(|method| method.needs_training()) => {
                train(corpus::train(&self.language)?, self.code(), &methods)?
            }
            None => Dictionary::empty(),
        };
        if names == "all" {
            methods.retain(|&method| dictionary.model_id(method).is_some());
        }
        Ok((dictionary, methods))
    }
}

/// Trains the models of `methods` at the default settings.
pub fn train(
    documents: Vec<Vec<u8>>,
    language: Option<&str>,
    methods: &[Method],
) -> Result<Dictionary> {
    train_with(documents, &options(language, methods))
}

pub fn options(language: Option<&str>, methods: &[Method]) -> Options {
    let mut options = Options::default();
    options.language = language.map(String::from);
    options.methods = methods.to_vec();
    options
}

pub fn train_with(documents: Vec<Vec<u8>>, options: &Options) -> Result<Dictionary> {
    Ok(syllabary_trainer::train(documents, options, &())?.dictionary)
}

/// Parses a size as `syl-train --max-size` does.
pub fn size(text: &str) -> Result<usize> {
    Ok(syllabary::parse_size(text)?.try_into()?)
}

/// Parses names between commas, or "all", or "none".
pub fn list<T: Clone>(names: &str, all: &[T], parse: impl Fn(&str) -> Result<T>) -> Result<Vec<T>> {
    match names {
        "all" => Ok(all.to_vec()),
        "none" => Ok(Vec::new()),
        _ => names.split(',').map(parse).collect(),
    }
}
