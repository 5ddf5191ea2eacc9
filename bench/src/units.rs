//! Block sorting: XBW's five units by size class, what its XML step gains, and how its time and
//! memory grow.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use syllabary::{Dictionary, Method};
use syllabary_core::methods::{Coder, xbw};

use crate::contestant::{Batches, Contestant};
use crate::peers::Peer;
use crate::table::{Table, figure};
use crate::{corpus, memory, race};

const UNITS: [&str; 5] = ["letters", "syllables", "words", "3grams", "5grams"];
/// The growth table sets a block this long beside one ten times as long.
const SHORT_BLOCK: usize = 500_000;
const ROUNDS: usize = 3;

#[derive(clap::Args)]
#[group(required = true)]
pub struct Arguments {
    /// Corpus folders, such as CORPORA/en: prints bits per byte for each unit and size class
    languages: Vec<PathBuf>,
    /// XML files: prints their sizes with the XML step and without
    #[arg(long, value_name = "FILE", num_args = 1..)]
    xml: Vec<PathBuf>,
    /// A corpus folder: prints time and memory on its text and on hard inputs, at two lengths
    #[arg(long, value_name = "LANGUAGE")]
    growth: Option<PathBuf>,
    /// The methods of the growth table
    #[arg(
        short,
        long,
        value_delimiter = ',',
        default_value = "bwt,xbw-syllables,xbw-words"
    )]
    methods: Vec<Method>,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    for language in &arguments.languages {
        println!("{}: bits per byte\n\n{}", name(language), sizes(language)?);
    }
    if !arguments.xml.is_empty() {
        println!(
            "Bytes, and what the XML step saved\n\n{}",
            xml_gains(&arguments.xml)?
        );
    }
    if let Some(language) = &arguments.growth {
        let table = growth(language, &arguments.methods)?;
        println!("One block of 5 MB; a time's growth is from a block a tenth as long\n\n{table}");
    }
    Ok(())
}

fn name(path: &Path) -> String {
    path.file_name().unwrap_or_default().display().to_string()
}

fn method(unit: &str) -> Result<Method> {
    Ok(format!("xbw-{unit}").parse()?)
}

/// The method, raced one record at a time.
fn contestant(method: Method) -> Result<Contestant> {
    let contestant = Contestant::method(&Dictionary::empty(), method)?;
    Ok(Contestant {
        batches: Batches::Absent,
        ..contestant
    })
}

fn sizes(language: &Path) -> Result<Table> {
    let mut contestants = UNITS
        .iter()
        .map(|unit| contestant(method(unit)?))
        .collect::<Result<Vec<_>>>()?;
    contestants.extend([contestant("bwt".parse()?)?, Peer::Bzip2.prepare(&[], None)?]);
    let mut headings = vec!["Class"];
    headings.extend(contestants.iter().map(|contestant| &*contestant.name));
    let mut table = Table::new(&headings);
    for class in corpus::CLASSES {
        let scores = race::run(&contestants, &corpus::dev(language, class, None)?, 1, 0)?;
        let cells = scores.iter().map(|score| format!("{:.3}", score.bpc));
        table.row([class.into()].into_iter().chain(cells));
    }
    Ok(table)
}

fn xml_gains(files: &[PathBuf]) -> Result<Table> {
    let mut table = Table::new(&[&["File", "Bytes"][..], &UNITS, &["bzip2-9"]].concat());
    let bzip2 = [Peer::Bzip2.prepare(&[], None)?];
    for path in files {
        let text = fs::read(path).with_context(|| path.display().to_string())?;
        ensure!(!text.is_empty(), "{} is empty", path.display());
        let mut row = vec![name(path), text.len().to_string()];
        for (whole, plain) in xbw::all(true).iter().zip(xbw::all(false)) {
            let with = coded_len(&**whole, &text)?;
            let saved = 1.0 - with as f64 / coded_len(&*plain, &text)? as f64;
            row.push(format!("{with} ({:.1}%)", 100.0 * saved));
        }
        row.push(race::run(&bzip2, &[text], 1, 0)?[0].compressed.to_string());
        table.row(row);
    }
    Ok(table)
}

fn coded_len(coder: &dyn Coder, text: &[u8]) -> Result<usize> {
    let (mut packed, mut restored) = (Vec::new(), Vec::new());
    coder.encode(text, &mut packed);
    coder.decode(&packed, text.len(), &mut restored)?;
    ensure!(restored == text, "XBW lost data");
    Ok(packed.len())
}

fn growth(language: &Path, methods: &[Method]) -> Result<Table> {
    let mut table = Table::new(&[
        "Method, input",
        "Compress MB/s",
        "Growth",
        "Memory per byte",
        "Decompress MB/s",
        "Growth",
        "Memory per byte",
    ]);
    let inputs = inputs(language, 10 * SHORT_BLOCK)?;
    for &method in methods {
        let (codec, contestant) = (Dictionary::empty().codec(method)?, [contestant(method)?]);
        for (input, text) in &inputs {
            let speed = |text: &[u8]| {
                race::run(&contestant, &[text.into()], 1, ROUNDS).map(|scores| scores[0].single)
            };
            let (short, long) = (speed(&text[..SHORT_BLOCK])?, speed(text)?);
            let (packed, packing) = memory::measure(|| codec.compress(text));
            let (_, unpacking) = memory::measure(|| codec.decompress(&packed, text.len()));
            let directions = [
                (short.compress, long.compress, packing),
                (short.decompress, long.decompress, unpacking),
            ];
            let cells = directions.into_iter().flat_map(|(short, long, usage)| {
                [
                    long,
                    10.0 * short / long,
                    usage.peak as f64 / text.len() as f64,
                ]
                .map(figure)
            });
            table.row([format!("{method}, {input}")].into_iter().chain(cells));
        }
    }
    Ok(table)
}

/// Text, and the inputs that are hard on a sort or on a dictionary: `len` bytes of each.
fn inputs(language: &Path, len: usize) -> Result<[(&'static str, Vec<u8>); 5]> {
    let mut text = corpus::train(language)?.join(&b'\n');
    ensure!(
        text.len() >= len,
        "{} has too little text",
        language.display()
    );
    text.truncate(len);
    let repeated = |phrase: &[u8]| phrase.iter().copied().cycle().take(len).collect();
    // Multiplying by a number prime to 26 shuffles the words of five letters, and repeats none.
    let word = |number: u64| {
        let letter = move |place| b'a' + (number * 7_654_321 / 26u64.pow(place) % 26) as u8;
        (0..5).map(letter).chain([b' '])
    };
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    Ok([
        ("text", text),
        ("one byte", repeated(b"a")),
        (
            "one phrase",
            repeated(b"the quick brown fox jumps over the lazy dog "),
        ),
        ("different words", (0..).flat_map(word).take(len).collect()),
        ("random bytes", (0..len).map(|_| rng.random()).collect()),
    ])
}
