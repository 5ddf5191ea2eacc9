//! Measures `syl` as an everyday tool, beside `gzip -9` and `bzip2 -9`.
//!
//! Sizes come from the library's frames, which are the bytes that `syl` writes. Times and memory
//! come from the binary itself.

mod choice;
mod sizes;
mod speed;

use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;
use rand::{Rng, RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use syllabary_core::languages::LANGUAGES;

use crate::corpus;

#[derive(clap::Args)]
pub struct Arguments {
    /// The folder that holds a folder for each language, classic/ and scripts/
    corpora: PathBuf,
    /// The binary to time; by default the one beside this program
    #[arg(long)]
    syl: Option<PathBuf>,
    /// What to measure; all of it by default
    #[arg(long, value_delimiter = ',')]
    only: Vec<Part>,
    /// The megabytes to send through the pipe
    #[arg(long, default_value_t = 2000)]
    stream: usize,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Part {
    /// No flags against balanced with the right language
    Languages,
    /// Time to choose a language
    Choice,
    /// CRLF, marks, UTF-16 and code pages against UTF-8
    Twins,
    /// Size against gzip, on files of other kinds
    Files,
    /// Time against bzip2
    Speed,
    /// Size and speed from -1 to -9
    Levels,
    /// Time from start to exit on 200 bytes
    Start,
    /// Peak memory on a long pipe
    Stream,
}

/// A name and its bytes.
type Subject = (String, Vec<u8>);

pub fn run(arguments: &Arguments) -> Result<()> {
    let corpora = &arguments.corpora;
    let beside = std::env::current_exe()?.with_file_name("syl");
    let syl = arguments.syl.as_ref().unwrap_or(&beside);
    for part in <Part as clap::ValueEnum>::value_variants() {
        if !arguments.only.is_empty() && !arguments.only.contains(part) {
            continue;
        }
        let table = match part {
            Part::Languages => sizes::languages(corpora)?,
            Part::Choice => choice::times(corpora)?,
            Part::Twins => sizes::twins(corpora)?,
            Part::Files => sizes::files(&files(corpora)?)?,
            Part::Speed => speed::files(syl, &[prose(corpora)?, files(corpora)?].concat())?,
            Part::Levels => speed::levels(syl, &[prose(corpora)?.swap_remove(0), log()])?,
            Part::Start => {
                speed::start(syl, &[prose(corpora)?, vec![capitals(corpora)?]].concat())?
            }
            Part::Stream => {
                let text: Vec<_> = prose(corpora)?
                    .into_iter()
                    .flat_map(|(_, text)| text)
                    .collect();
                speed::stream(syl, &text, arguments.stream * 1_000_000)?
            }
        };
        println!("{table}");
    }
    Ok(())
}

/// The longest documents, joined, of each language that has long ones.
fn prose(corpora: &Path) -> Result<Vec<Subject>> {
    let read = |language: &str| {
        let documents = corpus::dev(&corpora.join(language), "200kb-2mb", None)?;
        Ok((language.into(), documents.concat()))
    };
    let long = LANGUAGES.iter().filter(|language| language.is_from_1_0);
    long.map(|language| read(language.code)).collect()
}

/// English that no hint recognises, so that several dictionaries are prepared and tried.
fn capitals(corpora: &Path) -> Result<Subject> {
    let (_, text) = prose(corpora)?.swap_remove(0);
    Ok(("en, capitals".into(), text.to_ascii_uppercase()))
}

/// The classic corpora, the other scripts, a log and random bytes.
fn files(corpora: &Path) -> Result<Vec<Subject>> {
    let mut folders = corpus::files(&corpora.join("classic"))?;
    folders.push(corpora.join("scripts"));
    let mut subjects = Vec::new();
    for folder in folders {
        for path in corpus::files(&folder)? {
            let name = path.strip_prefix(&folder)?.display().to_string();
            subjects.push((name, fs::read(&path)?));
        }
    }
    let mut random = vec![0; 2_000_000];
    ChaCha8Rng::seed_from_u64(1).fill_bytes(&mut random);
    subjects.extend([log(), ("random".into(), random)]);
    Ok(subjects)
}

/// A made-up access log of 2 MB.
fn log() -> Subject {
    const PATHS: [&str; 4] = [
        "index.html?v=",
        "api/v1/users/",
        "static/app.js?",
        "search?page=",
    ];
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let (mut text, mut time) = (String::new(), 1_700_000_000);
    while text.len() < 2_000_000 {
        time += rng.random_range(0..3);
        let [host, path, id, len] = [256, PATHS.len(), 500, 9000].map(|n| rng.random_range(..n));
        let status = if id % 9 == 0 { 404 } else { 200 };
        let request = format!("GET /{}{id} HTTP/1.1", PATHS[path]);
        let _ = writeln!(
            text,
            "10.0.0.{host} - - [{time}] \"{request}\" {status} {len}"
        );
    }
    ("log".into(), text.into_bytes())
}
