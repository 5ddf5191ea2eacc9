//! `syl` compresses and decompresses files.
//!
//! One bad file does not stop the others, but sets the exit status.

mod arguments;
mod catalogue;
mod engine;
mod feed;
mod head;
mod inputs;
mod job;
mod list;
mod manual;
mod message;
mod platform;
mod progress;
mod sink;
mod sparse;
mod suffix;

use std::io::{self, Write};
use std::process::ExitCode;

use anyhow::Result;
use clap::CommandFactory;
use syllabary::SearchPath;

use arguments::{Arguments, Mode};
use engine::Engine;
use job::Jobs;

fn main() -> ExitCode {
    let (arguments, path) = (Arguments::checked(), SearchPath::from_env());
    let result = run(&arguments, &path);
    message::warn_of(&path, &arguments);
    match result {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::FAILURE,
        // Whoever closed the pipe has all that they wanted.
        Err(error) if message::is_closed_pipe(&error) => platform::end_by_closed_pipe(),
        Err(error) => {
            message::say(format_args!("{error:#}"));
            ExitCode::FAILURE
        }
    }
}

/// Tells whether every file was done.
fn run(arguments: &Arguments, path: &SearchPath) -> Result<bool> {
    if let Some(text) = reference(arguments, path)? {
        io::stdout().write_all(&text)?;
        return Ok(true);
    }
    let engine = Engine::new(arguments, path)?;
    let (inputs, mut all_done) = inputs::gather(arguments);
    let mut jobs = Jobs::new(arguments, &engine, &inputs);
    let mut table = list::Table::new(arguments.verbose);
    for input in &inputs {
        let done = match arguments.mode() {
            Mode::List => table.add(input, &engine).map(|()| true),
            _ => jobs.run(input),
        };
        message::warn_of(path, arguments);
        match done {
            Ok(is_whole) => all_done &= is_whole,
            Err(error) if message::is_closed_pipe(&error) => return Err(error),
            Err(error) => {
                message::blame(input, &error, arguments);
                all_done = false;
            }
        }
    }
    table.finish()?;
    Ok(all_done)
}

/// The man page, the completions or the list of dictionaries, if one was asked for.
fn reference(arguments: &Arguments, path: &SearchPath) -> Result<Option<Vec<u8>>> {
    let mut text = Vec::new();
    if let Some(shell) = arguments.completions {
        clap_complete::generate(shell, &mut Arguments::command(), "syl", &mut text);
    } else if arguments.man {
        text = manual::page()?;
    } else if arguments.list_dictionaries {
        text = catalogue::table(path).into();
    } else {
        return Ok(None);
    }
    Ok(Some(text))
}
