//! Measures Syllabary beside its peers and its papers.
//!
//! Every size is real bytes after a checked round trip. Speeds compare only within one run.

mod ablation;
mod budgets;
mod c_library;
mod classic;
mod column;
mod compare;
mod contestant;
mod corpus;
mod costs;
mod distinct;
mod fitness;
mod languages;
mod lines;
mod memory;
mod peers;
mod plot;
mod queries;
mod race;
mod records;
mod release;
mod scaling;
mod sqlite;
mod subject;
mod syllables;
mod table;
mod tool;
mod training;
mod units;

use clap::Parser;

#[derive(Parser)]
#[command(about)]
enum Command {
    /// Prints size and speed for our methods and the peers, in one run
    Compare(compare::Arguments),
    /// Prints the speed of equality, prefix and substring queries, beside decoding and OnPair
    Queries(queries::Arguments),
    /// Prints the speed of our methods and the start of syl, beside an earlier release's
    Release(release::Arguments),
    /// Prints the sizes of each shipped dictionary beside the smallest peer, on dev and other text
    Languages(languages::Arguments),
    /// Trains on nine tenths of a file's lines, and measures the rest beside the trained peers
    Lines(lines::Arguments),
    /// Prints the sizes and speeds of structured over zstd's, on sets of machine-made records
    Records(records::Arguments),
    /// Prints the speed of a call for each record through the installed C library, over Rust's
    C(c_library::Arguments),
    /// Prints the SQLite extension's file sizes and query times, beside plain SQLite and zstd
    Sqlite(sqlite::Arguments),
    /// Prints size against budget for balanced, by the search and by frequency, beside zstd
    Budgets(budgets::Arguments),
    /// Takes away crossover, elitism, the population and guided mutation, at equal CPU time
    Ablation(ablation::Arguments),
    /// Sets the fitness of balanced beside the real sizes of many vocabularies
    Fitness(fitness::Arguments),
    /// Prints what each method costs in disk, time to prepare and memory, and its gain from threads
    Costs(costs::Arguments),
    /// Runs each method at one and ten times its input, on text and on inputs that trap a parser
    Scaling(scaling::Arguments),
    /// Rebuilds the syllable paper's tables: hyphenation by strategy by size class
    Syllables(syllables::Arguments),
    /// Rebuilds the word filters' Calgary and Canterbury tables
    Classic(classic::Arguments),
    /// Rebuilds XBW's comparison of the five units
    Units(units::Arguments),
    /// Measures the trainer's time and memory as its input grows
    Training(training::Arguments),
    /// Measures the syl tool: its choices, its speed beside bzip2, its start and its memory
    Tool(tool::Arguments),
}

fn main() -> anyhow::Result<()> {
    match Command::parse() {
        Command::Compare(arguments) => compare::run(&arguments),
        Command::Queries(arguments) => queries::run(&arguments),
        Command::Release(arguments) => release::run(&arguments),
        Command::Languages(arguments) => languages::run(&arguments),
        Command::Lines(arguments) => lines::run(&arguments),
        Command::Records(arguments) => records::run(&arguments),
        Command::C(arguments) => c_library::run(&arguments),
        Command::Sqlite(arguments) => sqlite::run(&arguments),
        Command::Budgets(arguments) => budgets::run(&arguments),
        Command::Ablation(arguments) => ablation::run(&arguments),
        Command::Fitness(arguments) => fitness::run(&arguments),
        Command::Costs(arguments) => costs::run(&arguments),
        Command::Scaling(arguments) => scaling::run(&arguments),
        Command::Syllables(arguments) => syllables::run(&arguments),
        Command::Classic(arguments) => classic::run(&arguments),
        Command::Units(arguments) => units::run(&arguments),
        Command::Tool(arguments) => tool::run(&arguments),
        Command::Training(arguments) => training::run(&arguments),
    }
}
