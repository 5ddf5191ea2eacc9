//! `syl` compresses and decompresses files.
//!
//! One bad file does not stop the others, but sets the exit status.

mod arguments;
mod engine;
mod feed;
mod inputs;
mod job;
mod list;
mod manual;
mod message;
mod platform;
mod progress;
mod sink;

use std::io::{self, Write};
use std::process::ExitCode;

use anyhow::Result;
use clap::CommandFactory;

use arguments::{Arguments, Mode};
use engine::Engine;
use job::Jobs;

fn main() -> ExitCode {
    match run(&Arguments::checked()) {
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
fn run(arguments: &Arguments) -> Result<bool> {
    if let Some(text) = reference(arguments)? {
        io::stdout().write_all(&text)?;
        return Ok(true);
    }
    let engine = Engine::new(arguments)?;
    let (inputs, mut all_done) = inputs::gather(arguments);
    let mut jobs = Jobs::new(arguments, &engine, &inputs);
    let mut table = list::Table::new(arguments.verbose);
    for input in &inputs {
        let done = match arguments.mode() {
            Mode::List => table.add(input, &engine),
            _ => jobs.run(input),
        };
        match done {
            Ok(()) => {}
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

/// The man page or the completions, if one was asked for.
fn reference(arguments: &Arguments) -> Result<Option<Vec<u8>>> {
    let mut text = Vec::new();
    if let Some(shell) = arguments.completions {
        clap_complete::generate(shell, &mut Arguments::command(), "syl", &mut text);
    } else if arguments.man {
        text = manual::page()?;
    } else {
        return Ok(None);
    }
    Ok(Some(text))
}
