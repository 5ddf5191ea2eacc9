//! `syl-train extract`: a smaller dictionary with some of another's models.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use syllabary::{Dictionary, Method, Tag};
use syllabary_core::file::PROVENANCE;
use syllabary_core::hint;
use syllabary_trainer::report::models::model_size;

use crate::arguments::UsageError;
use crate::dictionary;
use crate::output::Output;
use crate::terminal::{Table, printable, size};

#[derive(clap::Args)]
pub struct Arguments {
    /// A .syld file, or the name of a dictionary that is built in or on the search path
    #[arg(value_name = "NAME|FILE")]
    dictionary: PathBuf,
    /// The methods whose models to copy
    #[arg(
        short,
        long,
        alias = "method",
        required = true,
        value_name = "METHOD,...",
        value_delimiter = ','
    )]
    methods: Vec<Method>,
    /// The dictionary to write
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Overwrite a file of another kind, or a dictionary with models that would be lost
    #[arg(short, long)]
    force: bool,
}

pub fn run(arguments: &Arguments) -> Result<String> {
    if let Some(method) = arguments
        .methods
        .iter()
        .find(|method| !method.needs_training())
    {
        return Err(UsageError(format!(
            "{method} needs no dictionary, so it has no model to copy"
        ))
        .into());
    }
    let source = dictionary::find(&arguments.dictionary)?;
    let output = Output::check(&arguments.output, source.file.as_slice())?;
    let name = printable(arguments.dictionary.display());
    let extracted = source.dictionary.extract(arguments.methods.iter().copied());
    let extracted = dictionary::explained(extracted).context(name.clone())?;
    // Check the models now, so that a damaged one is found before the copy is shipped.
    dictionary::available(&extracted, arguments.methods.iter().copied()).context(name)?;
    if !arguments.force {
        output.replaces_only_a_dictionary()?;
        ensure!(
            !would_lose_models(&output.path, &extracted),
            "{} may have other models, and what they compressed needs them; write to another file, or use -f to overwrite it",
            arguments.output.display()
        );
    }

    let mut table = Table::new(2, &["method", "model ID", "size"]);
    for method in extracted
        .methods()
        .filter(|method| arguments.methods.contains(method))
    {
        let id = extracted
            .model_id(method)
            .map(|id| id.to_string())
            .unwrap_or_default();
        table.rows.push(vec![
            method.to_string(),
            id,
            size(model_size(&extracted, method)),
        ]);
    }
    let written = output.write_dictionary(&extracted)?;
    Ok(output.beside(format!("{}\n{written}", table.to_text())))
}

/// Whether a dictionary at `path` has models that `new` lacks. One that does not open may have.
fn would_lose_models(path: &Path, new: &Dictionary) -> bool {
    if !path
        .metadata()
        .is_ok_and(|file| file.is_file() && file.len() > 0)
    {
        return false;
    }
    let is_lost = |(tag, body): (Tag, &[u8])| {
        ![PROVENANCE, hint::TAG].contains(&tag) && new.section(tag) != Some(body)
    };
    Dictionary::open(path).map_or(true, |earlier| earlier.sections().any(is_lost))
}
