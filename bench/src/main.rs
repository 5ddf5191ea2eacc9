//! Measures Syllabary beside its peers and its papers.
//!
//! Every size is real bytes after a checked round trip. Speeds compare only within one run.

mod classic;
mod column;
mod compare;
mod contestant;
mod corpus;
#[allow(dead_code)]
mod memory;
mod peers;
mod race;
mod subject;
mod syllables;
mod table;
mod training;
mod units;

use clap::Parser;

#[derive(Parser)]
#[command(about)]
enum Command {
    /// Prints size and speed for our methods and the peers, in one run
    Compare(compare::Arguments),
    /// Rebuilds the syllable paper's tables: hyphenation by strategy by size class
    Syllables(syllables::Arguments),
    /// Rebuilds the word filters' Calgary and Canterbury tables
    Classic(classic::Arguments),
    /// Rebuilds XBW's comparison of the five units
    Units(units::Arguments),
    /// Measures the trainer's time and memory as its input grows
    Training(training::Arguments),
}

fn main() -> anyhow::Result<()> {
    match Command::parse() {
        Command::Compare(arguments) => compare::run(&arguments),
        Command::Syllables(arguments) => syllables::run(&arguments),
        Command::Classic(arguments) => classic::run(&arguments),
        Command::Units(arguments) => units::run(&arguments),
        Command::Training(arguments) => training::run(&arguments),
    }
}
