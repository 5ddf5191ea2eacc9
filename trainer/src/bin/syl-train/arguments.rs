//! The flags for reading and for training, and their conversion to the library's options.

use std::path::PathBuf;

use anyhow::Result;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use syllabary::frame::ReadOptions;
use syllabary::{Dictionary, Effort, Method};
use syllabary_trainer::corpus::read::{Encoding, Format, Reader, Settings, Unit};
use syllabary_trainer::{Error, Hyphenation, Options, Preset, Selection, Strategy};

use crate::dictionary::SEARCH_PATH;

/// A usage error that the argument parser cannot detect. Like the parser's own, it gives exit
/// status 2.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct UsageError(pub String);

/// Parses one of a few names.
fn named<T: Copy + Send + Sync>(names: &'static [(&str, T)]) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(names.iter().map(|(name, _)| *name)).try_map(|given| {
        let found = names.iter().find(|(name, _)| *name == given);
        found.map(|(_, value)| *value).ok_or("unknown name")
    })
}

const FORMATS: &[(&str, Format)] = &[
    ("text", Format::Text),
    ("json", Format::Json),
    ("csv", Format::Csv),
    ("tsv", Format::Tsv),
    ("bytes", Format::Bytes),
];
const SELECTIONS: &[(&str, Selection)] = &[
    ("tournament", Selection::Tournament(4)),
    ("proportional", Selection::Proportional),
];

pub fn hyphenations() -> impl TypedValueParser<Value = Hyphenation> {
    named(Hyphenation::NAMES)
}

pub fn efforts() -> impl TypedValueParser<Value = Effort> {
    named(&[("quick", Effort::Quick), ("thorough", Effort::Thorough)])
}

fn encoding(label: &str) -> Result<&'static Encoding, &'static str> {
    // Python and iconv punctuate some encodings' names differently from the web's standard.
    let label = label.to_ascii_lowercase().replace("-sig", "");
    let spellings = [
        label.clone(),
        label.replace('_', "-"),
        label.replace(['-', '_'], ""),
    ];
    (spellings.iter())
        .find_map(|label| Encoding::for_label_no_replacement(label.as_bytes()))
        .ok_or("no such encoding; try utf-8, utf-16le, windows-1250 or iso-8859-2")
}

#[derive(clap::Args)]
pub struct Input {
    /// Files, folders, or - for standard input; text, JSON, CSV or TSV, plain or as .gz, .zst, .xz,
    /// .bz2 or .syl
    #[arg(required = true, value_name = "INPUT")]
    pub paths: Vec<PathBuf>,
    /// Take each row unchanged as one record: a line, a table's row, an array's item, a folder's
    /// file
    #[arg(long, help_heading = "Input")]
    records: bool,
    /// The JSON field or the table's column that holds the text [default: text]
    #[arg(long, value_name = "NAME", help_heading = "Input")]
    field: Option<String>,
    /// Take each line of plain text as a document, not each file
    #[arg(long, help_heading = "Input")]
    lines: bool,
    /// Take each paragraph of plain text as a document
    #[arg(long, conflicts_with = "lines", help_heading = "Input")]
    paragraphs: bool,
    /// The format of every input; `bytes` takes each file as it is [default: detected from its
    /// name, or else its content]
    #[arg(long, value_parser = named(FORMATS), help_heading = "Input")]
    format: Option<Format>,
    /// The encoding of inputs without a byte-order mark, such as windows-1250 [default: a guess]
    #[arg(long, value_name = "NAME", value_parser = encoding, help_heading = "Input")]
    encoding: Option<&'static Encoding>,
    /// Count broken rows and go on, rather than stop at the first
    #[arg(long, help_heading = "Input")]
    skip_broken: bool,
}

impl Input {
    /// Whether the documents are machine-made records, taken as they are.
    pub fn has_records(&self) -> bool {
        self.records || self.format == Some(Format::Bytes)
    }

    /// Refuses flags that ask for opposite things.
    pub fn check(&self) -> Result<(), UsageError> {
        let bytes = self.format == Some(Format::Bytes);
        let has_rows = matches!(self.format, Some(Format::Json | Format::Csv | Format::Tsv));
        if self.records && self.lines && has_rows {
            let cause = "with --records, --lines takes the lines of any format; leave out --format or --lines";
            return Err(UsageError(cause.into()));
        }
        let mode = match (bytes, self.records) {
            (true, _) => "--format bytes takes each file whole and as it is",
            (_, true) => "--records takes each row whole and as it is",
            _ => return Ok(()),
        };
        let others = [
            (self.field.is_some(), "--field"),
            (self.encoding.is_some(), "--encoding"),
            (self.paragraphs, "--paragraphs"),
            (self.lines && bytes, "--lines"),
        ];
        match others.into_iter().find(|&(given, _)| given) {
            Some((_, flag)) => Err(UsageError(format!(
                "{mode}, so it cannot be used with {flag}"
            ))),
            None => Ok(()),
        }
    }

    /// `.syl` input may have been compressed with `dictionary`, or with one on the search path.
    pub fn reader(&self, language: Option<String>, dictionary: Option<Dictionary>) -> Reader {
        let unit = match (self.lines, self.paragraphs) {
            (true, _) => Unit::Line,
            (_, true) => Unit::Paragraph,
            _ => Unit::File,
        };
        let mut frames = ReadOptions::default();
        frames.dictionaries.extend(dictionary);
        frames.search_path = SEARCH_PATH.clone();
        Reader::new(Settings {
            format: self.format,
            unit,
            records: self.records,
            field: self.field.clone(),
            encoding: self.encoding,
            language,
            skip_broken: self.skip_broken,
            frames,
        })
    }
}

#[derive(clap::Args)]
pub struct Threads {
    /// The number of threads, or 0 for one on each core; the result is the same for any number
    #[arg(short = 'T', long, value_name = "N", default_value_t = 0)]
    #[arg(value_parser = clap::value_parser!(u16).range(..=1024))]
    threads: u16,
}

impl Threads {
    pub fn count(&self) -> usize {
        self.threads.into()
    }
}

#[derive(clap::Args)]
pub struct Training {
    /// The text's language; each built-in one has a profile [default: recognised or learnt]
    #[arg(long, value_name = "CODE")]
    language: Option<String>,
    /// The methods to build models for [default: all, but structured only for records; with
    /// --max-size, balanced or structured]
    #[arg(
        short,
        long,
        alias = "method",
        value_name = "METHOD,...",
        value_delimiter = ','
    )]
    methods: Vec<Method>,
    /// The random seed; the same seed, options and text give the same file
    #[arg(long, value_name = "N", default_value_t = Options::default().seed)]
    seed: u64,
    /// The most entries that a model may hold
    #[arg(long, value_name = "N")]
    max_entries: Option<usize>,
    /// The most bytes that the whole file may take, such as 64K; several methods share them
    #[arg(long, value_name = "SIZE", value_parser = syllabary::parse_size)]
    max_size: Option<u64>,
    /// `paper` runs the genetic algorithm as it was published, for huffsyllable and lzwl
    #[arg(long, value_parser = named(Preset::NAMES))]
    preset: Option<Preset>,
    /// Store a string longer than a character only if it occurs in at least this many documents
    /// [default: 2; 1 with --preset paper]
    #[arg(long, value_name = "N")]
    min_documents: Option<usize>,
    /// Count a repeated document each time it occurs, also for --min-documents [default: count it
    /// once]
    #[arg(long)]
    count_repeats: bool,
    /// How entries are chosen
    #[arg(long, default_value = "ga", value_parser = named(Strategy::NAMES))]
    strategy: Strategy,
    /// With the strategy `appearance`, keep the entries that occur in more than this share of the
    /// documents
    #[arg(long, value_name = "SHARE", default_value_t = Options::default().appearance_share)]
    appearance_share: f64,
    /// How the consonants between two vowels are divided between syllables
    #[arg(long, default_value = "auto", value_parser = hyphenations())]
    hyphenation: Hyphenation,
    #[command(flatten)]
    search: SearchFlags,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Search (each model has its own defaults)")]
struct SearchFlags {
    /// Individuals in each generation
    #[arg(long, value_name = "N")]
    population: Option<usize>,
    /// Generations to breed
    #[arg(long, value_name = "N")]
    generations: Option<usize>,
    /// Documents in the sample that each generation is scored on
    #[arg(long, value_name = "N")]
    specimen: Option<usize>,
    /// How parents are picked; `proportional` is the paper's rule
    #[arg(long, value_parser = named(SELECTIONS))]
    selection: Option<Selection>,
    /// Pick each parent as the best of this many individuals drawn at random
    #[arg(long, value_name = "N")]
    tournament: Option<usize>,
    /// Use crossover at this many random points, in place of the model's own; 0 copies one parent
    #[arg(long, value_name = "N")]
    crossover_points: Option<usize>,
    /// The share of the best parents that may replace worse children
    #[arg(long, value_name = "SHARE")]
    elitism: Option<f64>,
    /// Genes changed in a mutated child
    #[arg(long, value_name = "N")]
    mutations: Option<usize>,
    /// The share of children that are mutated
    #[arg(long, value_name = "SHARE")]
    mutation_rate: Option<f64>,
    /// Flip genes at random, instead of those that are estimated to save the most bits
    #[arg(long)]
    blind_mutation: bool,
    /// Start from random individuals, not from the dictionaries that simple rules give
    #[arg(long)]
    random_start: bool,
}

impl Training {
    pub fn options(&self) -> Result<Options, UsageError> {
        let mut options = self.preset.map(Options::from_preset).unwrap_or_default();
        options.language = self.language.clone();
        options.methods = self.methods.clone();
        options.seed = self.seed;
        options.max_entries = self.max_entries;
        options.max_size = (self.max_size).map(|size| size.try_into().unwrap_or(usize::MAX));
        options.min_documents = self.min_documents.unwrap_or(options.min_documents);
        options.count_repeats = self.count_repeats;
        options.strategy = self.strategy;
        options.appearance_share = self.appearance_share;
        options.hyphenation = self.hyphenation;

        let (flags, search) = (&self.search, &mut options.search);
        search.population = flags.population;
        search.generations = flags.generations;
        search.specimen = flags.specimen;
        search.selection = match (flags.selection, flags.tournament) {
            (Some(Selection::Proportional), Some(_)) => {
                return Err(UsageError(
                    "--tournament needs --selection tournament".into(),
                ));
            }
            (selection, size) => size.map(Selection::Tournament).or(selection),
        };
        search.crossover_points = flags.crossover_points;
        search.elitism = flags.elitism;
        search.mutations = flags.mutations;
        search.mutation_rate = flags.mutation_rate;
        search.blind_mutation = flags.blind_mutation;
        search.random_start = flags.random_start;

        match options.check() {
            Ok(()) => Ok(options),
            Err(Error::BadOption { name, range, .. }) => {
                let flag = name.replace('_', "-");
                Err(UsageError(format!("--{flag} must be {range}")))
            }
            Err(other) => Err(UsageError(other.to_string())),
        }
    }
}
