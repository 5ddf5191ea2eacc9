//! `syl-train train`: read, train, measure, write.

use std::path::PathBuf;

use anyhow::{Result, bail, ensure};
use syllabary_trainer::{Error, Options, Summary};

use crate::arguments::{Input, Threads, Training};
use crate::output::Output;
use crate::progress::Bar;
use crate::report::{self, Outcome, Rival};
use crate::{dictionary, terminal};

#[derive(clap::Args)]
pub struct Arguments {
    /// The dictionary to write; an earlier file is replaced only once the new one is whole
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Overwrite a file of another kind, or the dictionary that --compare names
    #[arg(short, long)]
    force: bool,
    /// Also measure this dictionary on the held-out text, to see whether retraining beat it
    #[arg(long, value_name = "NAME|FILE")]
    compare: Option<PathBuf>,
    /// Also write a self-contained page on the search and its result; it quotes the text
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
    let mut options = arguments.training.options()?;
    options.threads = arguments.threads.count();
    let (output, report) = outputs(arguments)?;
    let rival = match &arguments.compare {
        Some(name) => Some(Rival::new(name, &dictionary::open(name)?, &options)?),
        None => None,
    };
    arguments.threads.start()?;

    let summary = read(&arguments.input, &options)?;
    let trained = summary.train(&options, &Bar::stages("training"))?;
    for warning in &trained.warnings {
        terminal::say(format_args!("warning: {warning}"));
    }
    let outcome = Outcome::measure(&summary, &options, trained, rival)?;

    let bytes = outcome.trained.dictionary.as_bytes();
    output.write(bytes)?;
    if let Some(report) = report {
        report.write(outcome.to_html()?.as_bytes())?;
    }
    let name = terminal::printable(arguments.output.display());
    let size = terminal::size(bytes.len() as u64);
    Ok(format!("{}Wrote {name} ({size}).\n", outcome.to_text()))
}

/// The dictionary's file and the report's. A slip such as `-o texts/*` must cost no text.
fn outputs(arguments: &Arguments) -> Result<(Output<'_>, Option<Output<'_>>)> {
    let check = |path| Output::check(path, &arguments.input.paths);
    let output = check(&arguments.output)?;
    let report = arguments.report.as_deref().map(check).transpose()?;
    let apart = report.as_ref().is_none_or(|page| page.path != output.path);
    ensure!(
        apart,
        "the report would replace the dictionary; give it another name"
    );
    if !arguments.force {
        ensure!(
            !(arguments.compare.as_ref()).is_some_and(|in_use| output.is(in_use)),
            "{} is the dictionary in use, and what it compressed needs it; \
             write to another file, or use -f to overwrite it",
            arguments.output.display()
        );
        if arguments.output.extension() != Some("syld".as_ref()) {
            output.replaces_only("dictionary", b"SYLD")?;
        }
        if let Some(report) = &report {
            report.replaces_only("training report", report::HTML_START.as_bytes())?;
        }
    }
    Ok((output, report))
}

fn read(input: &Input, options: &Options) -> Result<Summary> {
    let (mut reader, mut summary) = (input.reader(options.language.clone()), Summary::new());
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
    let notes = reader.notes.in_brackets();
    match summary.check() {
        Ok(()) => reader.notes.lines().for_each(terminal::say),
        Err(error @ Error::TooFewDocuments { .. }) => {
            bail!("{error}; add more, or divide plain text with --lines or --paragraphs{notes}")
        }
        Err(error) => bail!("{error}{notes}"),
    }
    Ok(summary)
}
