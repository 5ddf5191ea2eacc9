//! Sets this build beside an earlier release: the speed of the methods, and the start of `syl`.

use std::env;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};

use crate::corpus;
use crate::table::{Table, figure};

const SPEEDS: [&str; 4] = [
    "compress",
    "decompress",
    "batch_compress",
    "batch_decompress",
];
const SENTENCES: usize = 300;

#[derive(clap::Args)]
pub struct Arguments {
    /// A language's folder, named for a dictionary that both builds embed
    language: PathBuf,
    /// The folder that holds the earlier release's syl and bench
    earlier: PathBuf,
    /// Our methods, with commas
    #[arg(short, long, value_name = "LIST", default_value = "best")]
    methods: String,
    /// Turns that each build gets for a method
    #[arg(long, value_name = "N", default_value_t = 8)]
    rounds: usize,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let own = env::current_exe()?.with_file_name("");
    let builds = [own.as_path(), &arguments.earlier];
    println!("{}", methods(arguments, builds)?);
    println!("{}", start(&arguments.language, builds)?);
    Ok(())
}

/// Has each build's `bench compare` take turns, and keeps its fastest.
fn methods(arguments: &Arguments, builds: [&Path; 2]) -> Result<Table> {
    let name = arguments
        .language
        .file_name()
        .context("the folder has no name")?;
    let mut table = Table::new(&["MB/s", "This build", "Earlier", "Ratio"]);
    for method in arguments.methods.split(',') {
        let mut best = [[0.0f64; SPEEDS.len()]; 2];
        for _ in 0..arguments.rounds.max(1) {
            for (build, best) in builds.iter().zip(&mut best) {
                let mut command = Command::new(build.join("bench"));
                command
                    .arg("compare")
                    .arg(&arguments.language)
                    .arg("-D")
                    .arg(name);
                command.args(["-m", method, "--peers", "none", "--rounds", "3", "--json"]);
                let row: serde_json::Value = serde_json::from_slice(&timed(&mut command)?.0)?;
                for (speed, best) in SPEEDS.iter().zip(best) {
                    *best = best.max(row[speed].as_f64().context("a speed is missing")?);
                }
            }
        }
        for ((speed, now), before) in SPEEDS.iter().zip(best[0]).zip(best[1]) {
            let name = format!("{method}, {}", speed.replace('_', " "));
            table.row([name, figure(now), figure(before), figure(now / before)]);
        }
    }
    Ok(table)
}

/// The median time from start to exit, over many sentences. The commands take turns.
fn start(language: &Path, builds: [&Path; 2]) -> Result<Table> {
    let folder = tempfile::tempdir()?;
    // Found beforehand, so that the search is not timed.
    let on_path = Vec::from_iter(env::split_paths(&env::var_os("PATH").unwrap_or_default()));
    let gzip = on_path
        .iter()
        .map(|folder| folder.join("gzip"))
        .find(|path| path.exists());
    let gzip = gzip.context("gzip is not installed")?;
    let programs = [builds[0].join("syl"), builds[1].join("syl"), gzip];
    let mut seconds: [[Vec<f64>; 2]; 3] = Default::default();
    for sentence in corpus::dev(language, "20b-100b", None)?
        .iter()
        .take(SENTENCES)
    {
        for (program, seconds) in programs.iter().zip(&mut seconds) {
            let mut bytes = sentence.clone();
            for (flag, seconds) in ["-c", "-dc"].into_iter().zip(seconds) {
                let input = folder.path().join("input");
                fs::write(&input, &bytes)?;
                let took;
                (bytes, took) = timed(Command::new(program).arg(flag).stdin(File::open(input)?))?;
                seconds.push(took);
            }
            ensure!(bytes == *sentence, "{} lost data", program.display());
        }
    }
    let median = |mut all: Vec<f64>| {
        all.sort_by(f64::total_cmp);
        all.get(all.len() / 2)
            .map_or(f64::NAN, |seconds| 1e3 * seconds)
    };
    let [now, before, gzip] = seconds.map(|both| both.map(median));
    let headings = [
        "ms for a sentence",
        "This build",
        "Earlier",
        "gzip",
        "Over earlier",
        "Over gzip",
    ];
    let mut table = Table::new(&headings);
    for (at, name) in ["compress", "decompress"].into_iter().enumerate() {
        let figures = [
            now[at],
            before[at],
            gzip[at],
            now[at] / before[at],
            now[at] / gzip[at],
        ];
        table.row([name.into()].into_iter().chain(figures.map(figure)));
    }
    Ok(table)
}

/// What a command prints, and the seconds that it takes.
fn timed(command: &mut Command) -> Result<(Vec<u8>, f64)> {
    let start = Instant::now();
    let output = command.stderr(Stdio::inherit()).output();
    let seconds = start.elapsed().as_secs_f64();
    let output = output.with_context(|| format!("cannot run {command:?}"))?;
    ensure!(output.status.success(), "{command:?} failed");
    Ok((output.stdout, seconds))
}
