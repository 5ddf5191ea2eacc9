//! The command-line arguments. An invalid combination is refused here, with exit status 2.

use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::error::ErrorKind;
use clap::{Arg, ArgAction, ArgMatches, Command, CommandFactory, Parser, ValueHint};
use syllabary::{Effort, Method};

use crate::suffix::Suffix;

/// What a newcomer needs: each a command and what it does.
pub const EXAMPLES: [(&str, &str); 4] = [
    ("syl notes.txt", "writes notes.txt.syl, and keeps notes.txt"),
    ("syl -d notes.txt.syl", "restores notes.txt"),
    ("syl -9 notes.txt", "works harder for a smaller file"),
    ("syl < in > out.syl", "works in a pipe, and as tar -I syl"),
];

pub const METHODS: &str = "\
auto (the default), fast, balanced, best; structured, for JSON and logs, with a dictionary from \
syl-train train --records; huffsyllable, huffmixed, lzwl; steca-d, steca-t, \
steca-dt; the filters textfilter, star, lipt, idbe, eidbe, iidbe; the back ends deflate, bzip2, \
xz, ppmd, bwt; FILTER+BACKEND; xbw-letters, xbw-syllables, xbw-words, xbw-3grams, xbw-5grams.";

pub const SEARCH_PATH: &str = "\
the folders of SYLLABARY_PATH, then syllabary in your data folder: XDG_DATA_HOME, or else \
~/.local/share or your system's own. Put your own .syld files there, and the shipped ones for the \
models that are not built in.";

pub const EXIT_STATUS: &str = "0 if all went well, 1 if any file failed, 2 for a wrong call.";

fn template() -> String {
    let examples = EXAMPLES.map(|(command, effect)| format!("  {command:<22} {effect}\n"));
    let rest = "{usage-heading} {usage}\n\n{all-args}{after-help}";
    format!("{{about}}\n\n{}\n{rest}", examples.concat())
}

const FILES: &str = "File options";
const MODELS: &str = "Dictionaries and methods";
const OTHER: &str = "Other options";

/// Compresses text with dictionaries trained on twenty languages, or on your own data
#[derive(Parser)]
#[command(name = "syl", version, args_override_self = true)]
#[command(help_template = template())]
#[command(after_long_help = format!(
    "Methods: {METHODS}\n\nSearch path: {SEARCH_PATH}\n\nExit status: {EXIT_STATUS}"
))]
pub struct Arguments {
    /// Files to work on; standard input if there are none, or for -
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,

    /// Decompress
    #[arg(short, long, alias = "uncompress")]
    decompress: bool,
    /// Compress (the default), even after -d
    #[arg(short = 'z', long, overrides_with_all = ["decompress", "test", "list"])]
    compress: bool,
    /// Write to standard output
    #[arg(short = 'c', long, alias = "to-stdout", conflicts_with = "output")]
    pub stdout: bool,
    /// Write to this file
    #[arg(short, long, value_name = "FILE", conflicts_with_all = ["test", "list", "recursive"])]
    pub output: Option<PathBuf>,
    #[command(flatten)]
    pub level: Level,

    /// Overwrite existing output, and follow symbolic links that are named; with -dc, copy what
    /// is not compressed as it is
    #[arg(short, long, help_heading = FILES)]
    pub force: bool,
    /// Keep the source (the default)
    #[arg(short, long, overrides_with = "rm", help_heading = FILES)]
    keep: bool,
    /// Remove the source once its output is safe on disk
    #[arg(long, conflicts_with = "raw", help_heading = FILES)]
    pub rm: bool,
    /// Work on the files in folders, at any depth
    #[arg(short, long, help_heading = FILES)]
    pub recursive: bool,
    /// Check compressed files, and write nothing
    #[arg(short, long, help_heading = FILES)]
    test: bool,
    /// List the sizes and methods of compressed files
    #[arg(short, long, conflicts_with_all = ["test", "raw"], help_heading = FILES)]
    list: bool,
    /// Decompress every block of a damaged file that verifies, and list the gaps
    #[arg(long, conflicts_with_all = ["compress", "list", "raw"], help_heading = FILES)]
    pub salvage: bool,
    /// End the names of compressed files in this
    #[arg(short = 'S', long, default_value = ".syl", value_parser = Suffix::parse)]
    #[arg(allow_hyphen_values = true, help_heading = FILES)]
    pub suffix: Suffix,
    /// Write runs of zeros out, where a decompressed file would get holes
    #[arg(long, help_heading = FILES)]
    pub no_sparse: bool,
    /// Store no name or time, as is always the case
    #[arg(short, long, help_heading = FILES)]
    no_name: bool,

    /// Use a built-in dictionary such as en, a file from syl-train, or NAME.syld on the search
    /// path; repeat it to offer several
    #[arg(short = 'D', long = "dictionary", value_name = "NAME|FILE")]
    #[arg(value_hint = ValueHint::FilePath, help_heading = MODELS)]
    pub dictionaries: Vec<PathBuf>,
    /// List the dictionaries that are built in or on the search path
    #[arg(long = "dictionaries", conflicts_with = "files", help_heading = MODELS)]
    pub list_dictionaries: bool,
    /// Use one method, such as fast, balanced, best or structured [default: auto]
    #[arg(short, long, value_parser = method, help_heading = MODELS)]
    method: Option<Choice>,
    /// How hard structured works; -d needs no flag for it [default: quick; thorough from -7 on]
    #[arg(long, value_parser = efforts(), help_heading = MODELS)]
    pub effort: Option<Effort>,
    /// Make the whole input one record with no header or checksum [default: -D en -m balanced;
    /// -m structured if the dictionary has it]
    #[arg(long, help_heading = MODELS)]
    pub raw: bool,

    /// Refuse to decompress a file to more than this, such as 500M [default: none; 1G with --raw]
    #[arg(long, value_name = "SIZE", value_parser = syllabary::parse_size, help_heading = OTHER)]
    pub max_output: Option<u64>,
    /// End a block this long after its first byte, so that a slow input is written as it comes
    #[arg(long, value_name = "SECONDS", value_parser = seconds, conflicts_with = "raw")]
    #[arg(help_heading = OTHER)]
    pub flush: Option<Duration>,
    /// Threads to use; 0 is one for each core, up to 8
    #[arg(short = 'T', long, value_name = "N", default_value_t = 0, help_heading = OTHER)]
    #[arg(value_parser = clap::value_parser!(u16).range(..=1024))]
    pub threads: u16,
    /// Show errors only: no warnings and no progress
    #[arg(short, long, overrides_with = "verbose", help_heading = OTHER)]
    pub quiet: bool,
    /// Show no progress
    #[arg(long, help_heading = OTHER)]
    pub no_progress: bool,
    /// Report on each file
    #[arg(short, long, help_heading = OTHER)]
    pub verbose: bool,
    /// Print completions for a shell
    #[arg(long, value_name = "SHELL", exclusive = true, help_heading = OTHER)]
    pub completions: Option<clap_complete::Shell>,
    /// Print the man page
    #[arg(long, exclusive = true, help_heading = OTHER)]
    pub man: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    Compress,
    Decompress,
    Test,
    List,
}

#[derive(Clone, Copy, PartialEq)]
enum Choice {
    Auto,
    Fixed(Method),
}

impl Arguments {
    /// Parses the command line, or exits.
    pub fn checked() -> Self {
        let mut flags = std::env::args_os().take_while(|argument| argument != "--");
        if flags.any(|flag| has_long_level(&flag.to_string_lossy())) {
            let message = "the levels are -1 to -9, and -9 gives the smallest files";
            (Self::command().error(ErrorKind::InvalidValue, message)).exit();
        }
        let arguments = Self::parse();
        if let Some(conflict) = arguments.conflict() {
            (Self::command().error(ErrorKind::ArgumentConflict, conflict)).exit();
        }
        arguments
    }

    fn conflict(&self) -> Option<&'static str> {
        let several = self.files.len() > 1 || self.recursive;
        if self.output.is_some() && several {
            Some("-o takes one input; to join several, use -c")
        } else if !self.raw {
            None
        } else if self.method == Some(Choice::Auto) || self.level.0.is_some() {
            Some("a raw record does not name its method, so choose one with -m, such as balanced")
        } else if self.dictionaries.len() > 1 {
            Some("a raw record does not name its dictionary, so give -D once")
        } else if self.stdout && several && self.mode() == Mode::Compress {
            Some("raw records cannot be told apart once joined; give one input, or drop --raw")
        } else {
            None
        }
    }

    pub fn mode(&self) -> Mode {
        match (self.list, self.test, self.decompress || self.salvage) {
            (true, ..) => Mode::List,
            (_, true, _) => Mode::Test,
            (.., true) => Mode::Decompress,
            _ => Mode::Compress,
        }
    }

    /// The method, unless it is left to `auto`.
    pub fn method(&self) -> Option<Method> {
        match self.method? {
            Choice::Auto => None,
            Choice::Fixed(method) => Some(method),
        }
    }

    /// Whether each output goes beside its source, under a name made from the source's.
    pub fn writes_beside(&self) -> bool {
        let writes = matches!(self.mode(), Mode::Compress | Mode::Decompress);
        writes && !self.stdout && self.output.is_none()
    }
}

/// The last of the flags `-1` to `-9`.
pub struct Level(pub Option<u32>);

const LEVELS: [&str; 9] = ["1", "2", "3", "4", "5", "6", "7", "8", "9"];

impl clap::Args for Level {
    fn augment_args(command: Command) -> Command {
        command.args(LEVELS.into_iter().zip('1'..).map(|(id, digit)| {
            let flag = Arg::new(id).short(digit).action(ArgAction::SetTrue);
            let flag = flag.overrides_with_all(LEVELS);
            match digit {
                '1' => (flag.long("fast"))
                    .help("Compress fastest; -2 to -8 lie between, and -6 is the default"),
                '9' => flag.long("best").help("Compress smallest"),
                _ => flag.hide(true),
            }
        }))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl clap::FromArgMatches for Level {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let given = LEVELS
            .into_iter()
            .zip(1..)
            .find(|(id, _)| matches.get_flag(id));
        Ok(Self(given.map(|(_, level)| level)))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|level| *self = level)
    }
}

/// zstd's `-15` would otherwise be read as `-1 -5`, which is worse than the default.
fn has_long_level(argument: &str) -> bool {
    // What follows any of these is a value or a long name.
    let flags = argument.strip_prefix('-').unwrap_or_default().bytes();
    let flags: Vec<_> = flags.take_while(|flag| !b"-oDmST".contains(flag)).collect();
    (flags.windows(2)).any(|pair| pair.iter().all(u8::is_ascii_digit))
}

fn method(name: &str) -> syllabary::Result<Choice> {
    match name {
        "auto" => Ok(Choice::Auto),
        _ => name.parse().map(Choice::Fixed),
    }
}

fn efforts() -> impl TypedValueParser<Value = Effort> {
    PossibleValuesParser::new(["quick", "thorough"]).try_map(|name| name.parse())
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let time = (text.parse().ok()).and_then(|number| Duration::try_from_secs_f64(number).ok());
    time.ok_or("give a number of seconds, such as 5 or 0.2")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn seconds_may_have_a_fraction_but_no_sign_or_unit() {
        let times = ["0", "0.25", "90"].map(|text| seconds(text).unwrap().as_millis());
        assert_eq!(times, [0, 250, 90_000]);
        for text in ["", "-1", "1s", "nan", "inf", "1e30"] {
            assert!(seconds(text).is_err(), "{text}");
        }
    }

    #[test]
    fn the_last_of_opposed_flags_wins() {
        Arguments::command().debug_assert();
        let parse = |flags: &str| Arguments::parse_from(flags.split(' '));
        assert_eq!(parse("syl -9 -c2").level.0, Some(2));
        assert_eq!(parse("syl -2 -2 --best").level.0, Some(9));
        assert!(!parse("syl --rm -k").rm);
        assert!(parse("syl -k --rm").rm);
        assert!(!parse("syl -q -v").quiet);
        assert!(parse("syl -d -z").mode() == Mode::Compress);
        assert!(parse("syl -zd").mode() == Mode::Decompress);
    }

    #[test]
    fn the_help_names_every_method() {
        let words: Vec<_> = METHODS.split([' ', ',', ';', '.']).collect();
        for method in Method::all().filter(|method| !method.is_joined()) {
            assert!(words.contains(&&*method.to_string()), "{method}");
        }
    }
}
