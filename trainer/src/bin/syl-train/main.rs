//! `syl-train` trains dictionaries and measures them.

mod arguments;
mod dictionary;
mod eval;
mod extract;
mod inspect;
mod output;
mod progress;
mod split;
mod terminal;
mod train;

use std::io::{self, ErrorKind, Write};
use std::process::ExitCode;

use clap::Parser;

/// Trains dictionaries for the Syllabary text compressor, and measures them
#[derive(Parser)]
#[command(name = "syl-train", version, max_term_width = 100)]
enum Command {
    /// Trains a dictionary, and measures it on text that was held out
    Train(Box<train::Arguments>),
    /// Compresses each document alone, checks its round trip, and prints the sizes
    Eval(eval::Arguments),
    /// Shows a dictionary's models and how it was trained
    Inspect(inspect::Arguments),
    /// Copies some methods' models to a smaller dictionary, under the same model IDs
    Extract(extract::Arguments),
    /// Shows how a text is split into syllables
    Split(split::Arguments),
}

fn main() -> ExitCode {
    let result = match parse() {
        Command::Train(arguments) => train::run(&arguments),
        Command::Eval(arguments) => eval::run(&arguments),
        Command::Inspect(arguments) => inspect::run(&arguments),
        Command::Extract(arguments) => extract::run(&arguments),
        Command::Split(arguments) => split::run(&arguments),
    };
    dictionary::warn();
    let Err(error) = result.and_then(|text| print(&text)) else {
        return ExitCode::SUCCESS;
    };
    terminal::say(format_args!("{error:#}"));
    ExitCode::from(if error.is::<arguments::UsageError>() {
        2
    } else {
        1
    })
}

/// Parses the arguments, and escapes control characters in any error. Errors quote the arguments,
/// and an argument may be any file's name.
fn parse() -> Command {
    Command::try_parse().unwrap_or_else(|error| {
        let spelt = std::env::args_os().map(|argument| terminal::printable(argument.display()));
        Command::try_parse_from(spelt).err().unwrap_or(error).exit()
    })
}

fn print(text: &str) -> anyhow::Result<()> {
    let mut out = io::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        result => Ok(result?),
    }
}
