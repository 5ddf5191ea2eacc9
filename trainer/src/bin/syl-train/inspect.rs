//! `syl-train inspect`: what a dictionary holds, and how it was trained.

use std::path::PathBuf;

use anyhow::{Context, Result};
use syllabary::Method;
use syllabary_trainer::provenance;
use syllabary_trainer::report::models::model_size;

use crate::dictionary;
use crate::terminal::{Table, printable, size};

#[derive(clap::Args)]
pub struct Arguments {
    /// A .syld file, or the name of a dictionary that is built in or on the search path
    #[arg(value_name = "NAME|FILE")]
    dictionary: PathBuf,
}

pub fn run(arguments: &Arguments) -> Result<String> {
    let dictionary = dictionary::find(&arguments.dictionary)?.dictionary;
    dictionary::note_if_partial(&dictionary);
    let name = printable(arguments.dictionary.display());
    let trained = || Method::all().filter(|method| method.needs_training() && !method.is_joined());

    let mut models = Table::new(2, &["method", "model ID", "entries", "size"]);
    for codec in dictionary::available(&dictionary, trained()).context(name.clone())? {
        let entries = codec.entry_count();
        models.rows.push(vec![
            codec.method().to_string(),
            codec.model_id().to_string(),
            entries.map_or("-".into(), |entries| entries.to_string()),
            size(model_size(&dictionary, codec.method())),
        ]);
    }
    let mut sections = Table::new(1, &["section", "bytes"]);
    for (tag, body) in dictionary.sections() {
        let row = vec![tag.escape_ascii().to_string(), body.len().to_string()];
        sections.rows.push(row);
    }
    let mut training = Table::new(2, &["trained with", ""]);
    let recorded = provenance::read(&dictionary).into_iter();
    (training.rows).extend(recorded.map(|entry| <[_; 2]>::from(entry).into()));

    let bytes = dictionary.as_bytes().len() as u64;
    let mut text = format!("{name}: a Syllabary dictionary of {}\n", size(bytes));
    for table in [models, sections, training] {
        if table.rows.len() > 1 {
            text += &format!("\n{}", table.to_text());
        }
    }
    Ok(text)
}
