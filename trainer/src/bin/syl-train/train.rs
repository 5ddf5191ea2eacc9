//! `syl-train train`: read, train, measure, write.

use std::path::PathBuf;

use anyhow::{Context, Result, bail, ensure};
use syllabary::Dictionary;
use syllabary_trainer::{Error, Options, Report, Summary, report};

use crate::arguments::{Input, Threads, Training};
use crate::output::Output;
use crate::progress::Bar;
use crate::{dictionary, terminal};

#[derive(clap::Args)]
pub struct Arguments {
    /// The dictionary to write; an earlier file is replaced only once the new one is complete
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Overwrite a file of another kind, or the dictionary that --compare names
    #[arg(short, long)]
    force: bool,
    /// Also measure this dictionary on the test set, to see whether the new one is better
    #[arg(long, value_name = "NAME|FILE")]
    compare: Option<PathBuf>,
    /// Also write a self-contained HTML report on the search and its result; it quotes the text
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
    #[command(flatten)]
    threads: Threads,
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    training: Training,
}

pub fn run(arguments: &Arguments) -> Result<String> {
    arguments.input.check()?;
    let mut options = arguments.training.options()?;
    options.records = arguments.input.has_records();
    options.methods = options.chosen_methods();
    options.threads = arguments.threads.count();
    let found = (arguments.compare.as_deref().map(dictionary::find)).transpose()?;
    let (in_use, its_file) = found.map(|found| (found.dictionary, found.file)).unzip();
    in_use.iter().for_each(dictionary::note_if_partial);
    let (output, page) = outputs(arguments, its_file.flatten())?;
    let rival = arguments.compare.as_ref().zip(in_use.clone());
    if let Some((name, in_use)) = &rival {
        // A fault in it should show before the training.
        dictionary::available(in_use, report::methods(&options))
            .with_context(|| name.display().to_string())?;
    }

    let (summary, changes) = read(&arguments.input, &options, in_use)?;
    let is_needed = (dictionary::SEARCH_PATH.in_use().iter()).any(|file| output.is(file));
    ensure!(arguments.force || !is_needed, is_in_use(arguments));
    let mut trained = match summary.train(&options, &Bar::stages("training")) {
        Err(Error::MaxSizeTooSmall { given, least, .. }) => {
            bail!(
                "--max-size {given} is too small: this text and these methods need at least {least} bytes"
            )
        }
        result => result?,
    };
    for warning in &trained.warnings {
        terminal::say(format_args!("warning: {warning}"));
    }
    // The page is read without the terminal's output, so it too must say how the input was
    // converted before it was measured.
    trained.warnings.extend(changes);
    let bar = Bar::stages("measuring");
    let mut outcome = Report::new(trained, &summary, &options)?;
    if let Some((name, in_use)) = &rival {
        outcome.compare(&name.to_string_lossy(), in_use)?;
    }
    drop(bar);

    let written = output.write_dictionary(&outcome.trained().dictionary)?;
    let mut text = format!("{outcome}{written}");
    if let Some(page) = page {
        page.write(outcome.to_html().as_bytes())?;
        text = page.beside(text);
    }
    Ok(output.beside(text))
}

/// The dictionary's file and the report's. A slip such as `-o texts/*` must not overwrite any text.
fn outputs(
    arguments: &Arguments,
    in_use: Option<PathBuf>,
) -> Result<(Output<'_>, Option<Output<'_>>)> {
    let check = |path| Output::check(path, &arguments.input.paths);
    let output = check(&arguments.output)?;
    let report = arguments.report.as_deref().map(check).transpose()?;
    let apart = report.as_ref().is_none_or(|page| page.path != output.path);
    ensure!(
        apart,
        "the report would replace the dictionary; give it another name"
    );
    if !arguments.force {
        let is_compared = in_use.is_some_and(|in_use| output.is(&in_use));
        ensure!(!is_compared, is_in_use(arguments));
        output.replaces_only_a_dictionary()?;
        if let Some(report) = &report {
            report.replaces_only("training report", report::HTML_START.as_bytes())?;
        }
    }
    Ok((output, report))
}

fn is_in_use(arguments: &Arguments) -> String {
    format!(
        "{} is the dictionary in use, and what it compressed needs it; \
         write to another file, or use -f to overwrite it",
        arguments.output.display()
    )
}

/// The documents, and how they differ from the input's bytes if they do.
fn read(
    input: &Input,
    options: &Options,
    in_use: Option<Dictionary>,
) -> Result<(Summary, Option<String>)> {
    let mut reader = input.reader(options.language.clone(), in_use);
    let mut summary = Summary::new();
    let bar = Bar::bytes("reading");
    let mut add = |text: &[u8]| {
        summary.add(text);
        bar.advance(text.len());
        Ok(())
    };
    let result = (input.paths.iter()).try_for_each(|path| reader.read(path, &mut add));
    drop(bar);
    result?;
    let summary = reader.divide_if_few(summary);
    let (notes, changes) = (reader.notes.in_brackets(), reader.notes.changes());
    match summary.check() {
        Ok(()) => (reader.notes.lines().chain(changes.clone())).for_each(terminal::say),
        Err(error @ Error::TooFewDocuments { .. }) if options.records => {
            bail!("{error}; add more records{notes}")
        }
        Err(error @ Error::TooFewDocuments { .. }) => {
            bail!(
                "{error}; add more, divide plain text with --lines or --paragraphs, \
                 or take the input as it is with --records or --format bytes{notes}"
            )
        }
        Err(error) => bail!("{error}{notes}"),
    }
    Ok((summary, changes))
}
