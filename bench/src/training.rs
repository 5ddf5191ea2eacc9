//! The trainer's time and memory as its input grows.
//!
//! The input is JSON Lines, made on the fly so that no disk is measured, and goes through the
//! readers that `syl-train` uses. Each row joins parts of two corpus documents, so nearly all
//! rows are distinct. Times are CPU time over all threads, and reading includes making the rows.

use std::io::{self, Cursor, Read};
use std::path::PathBuf;

use anyhow::{Result, ensure};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rustix::time::{ClockId, clock_gettime};
use syllabary::Method;
use syllabary_trainer::corpus::read::{Reader, Settings};
use syllabary_trainer::{Options, Summary};

use crate::table::{Table, figure};
use crate::{corpus, memory};

#[derive(clap::Args)]
pub struct Arguments {
    /// A language's folder, which holds train/
    language: PathBuf,
    /// The methods to train [default: all]
    #[arg(short, long, value_name = "LIST", value_delimiter = ',')]
    methods: Vec<Method>,
    /// The sizes of text to train on
    #[arg(
        long,
        value_name = "LIST",
        value_delimiter = ',',
        default_value = "10,100,1000"
    )]
    megabytes: Vec<usize>,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let documents = corpus::train(&arguments.language)?.into_iter();
    let documents: Vec<_> = documents.map(String::from_utf8).collect::<Result<_, _>>()?;
    ensure!(
        documents.iter().any(|text| !text.is_empty()),
        "the corpus holds no text"
    );
    let mut options = Options::default();
    options.methods = arguments.methods.clone();

    let headings = [
        "text, MB",
        "sample, MB",
        "reading, CPU s",
        "training, CPU s",
        "CPU ms per MB",
        "peak heap, MB",
    ];
    let mut table = Table::new(&headings);
    for &megabytes in &arguments.megabytes {
        let rows = Rows {
            documents: &documents,
            rng: ChaCha8Rng::seed_from_u64(0),
            left: megabytes.saturating_mul(1_000_000),
            row: Cursor::default(),
        };
        let (timed, usage) = memory::measure(|| train(rows, &options));
        let (sampled, reading, training) = timed?;
        let per_megabyte = 1e3 * (reading + training) / megabytes as f64;
        let figures = [
            sampled as f64 / 1e6,
            reading,
            training,
            per_megabyte,
            usage.peak as f64 / 1e6,
        ];
        table.row(
            [megabytes.to_string()]
                .into_iter()
                .chain(figures.map(figure)),
        );
    }
    print!("{table}");
    Ok(())
}

/// The bytes sampled, and the seconds spent reading and training.
fn train(rows: Rows, options: &Options) -> Result<(usize, f64, f64)> {
    let now = || cpu_seconds(ClockId::ProcessCPUTime);
    let (start, mut summary) = (now(), Summary::new());
    Reader::new(Settings::default()).read_from("rows.jsonl", rows, &mut |text| {
        summary.add(text);
        Ok(())
    })?;
    let read = now();
    summary.train(options, &())?;
    Ok((summary.sampled_bytes(), read - start, now() - read))
}

pub fn cpu_seconds(clock: ClockId) -> f64 {
    let time = clock_gettime(clock);
    time.tv_sec as f64 + time.tv_nsec as f64 / 1e9
}

struct Rows<'a> {
    documents: &'a [String],
    rng: ChaCha8Rng,
    /// Bytes of text still to make.
    left: usize,
    row: Cursor<Vec<u8>>,
}

impl<'a> Rows<'a> {
    /// A document, cut in two at random.
    fn halves(&mut self) -> (&'a str, &'a str) {
        let text = self.documents.choose(&mut self.rng).map_or("", |text| text);
        let at = self.rng.random_range(0..=text.len() as u64);
        text.split_at(text.floor_char_boundary(at as usize))
    }
}

impl Read for Rows<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.row.position() == self.row.get_ref().len() as u64 && self.left > 0 {
            let text = [self.halves().0, self.halves().1].concat();
            self.left = self.left.saturating_sub(text.len());
            self.row = Cursor::new(format!("{}\n", serde_json::json!({ "text": text })).into());
        }
        self.row.read(buffer)
    }
}
