//! Size against budget: `balanced` by the search and by the frequency rule, beside zstd.

mod plot;

use std::path::PathBuf;
use std::time::Instant;

use anyhow::Result;
use syllabary::Method;
use syllabary_trainer::{Strategy, Summary};

use crate::table::{Table, figure};
use crate::{corpus, costs, peers, race, subject};

const CLASS: &str = "100b-1kb";

#[derive(clap::Args)]
pub struct Arguments {
    /// A language's folder, which holds train/, dev/ and dev-modern/
    language: PathBuf,
    /// The sizes of the whole dictionary; "none" sets no limit
    #[arg(
        long,
        value_name = "LIST",
        value_delimiter = ',',
        default_value = "4K,16K,64K,256K,none"
    )]
    sizes: Vec<String>,
    /// A folder that keeps zstd's dictionaries from run to run
    #[arg(long, value_name = "FOLDER")]
    cache: Option<PathBuf>,
    /// Draw the sizes on dev to this SVG file
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
}

/// The bits per byte on `dev` at one budget.
struct Point {
    budget: usize,
    search: f64,
    frequency: f64,
    zstd: f64,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let documents = corpus::train(&arguments.language)?;
    let summary = Summary::from_iter(&documents);
    let samples = Vec::from_iter(documents.iter().map(Vec::as_slice));
    let dev = corpus::dev(&arguments.language, CLASS, None)?;
    let modern = corpus::documents(
        &arguments.language.join(format!("dev-modern/{CLASS}.jsonl")),
        None,
    )?;
    let mut table = Table::new(&[
        "--max-size",
        "File, bytes",
        "Tokens",
        "Search",
        "Frequency",
        "Gain",
        "Gain on dev-modern",
        "zstd -19",
        "Training, s",
        "To prepare, ms",
    ]);
    let mut points = Vec::new();
    for size in &arguments.sizes {
        let mut options = subject::options(None, &[Method::BALANCED]);
        options.max_size = (size != "none").then(|| subject::size(size)).transpose()?;
        let start = Instant::now();
        let searched = summary.train(&options, &())?.dictionary;
        let seconds = start.elapsed().as_secs_f64();
        options.strategy = Strategy::Cumulative;
        let ruled = summary
            .train(&options, &())?
            .dictionary
            .codec(Method::BALANCED)?;
        let codec = searched.codec(Method::BALANCED)?;
        let both = |texts| anyhow::Ok([corpus::bpc(&codec, texts)?, corpus::bpc(&ruled, texts)?]);
        let gain =
            |[search, frequency]: [f64; 2]| format!("{:.1}%", 100.0 * (1.0 - search / frequency));

        let ([search, frequency], file) = (both(&dev)?, searched.as_bytes().len());
        let budget = options.max_size.unwrap_or(file);
        let zstd = [peers::zstd(
            "zstd -19",
            19,
            budget,
            &samples,
            arguments.cache.as_deref(),
        )?];
        let zstd = race::run(&zstd, &dev, 1, 0)?[0].bpc;
        table.row([
            size.clone(),
            file.to_string(),
            codec.entry_count().unwrap_or(0).to_string(),
            format!("{search:.3}"),
            format!("{frequency:.3}"),
            gain([search, frequency]),
            gain(both(&modern)?),
            format!("{zstd:.3}"),
            format!("{seconds:.0}"),
            figure(
                1e3 * costs::preparation(&searched, Method::BALANCED, costs::Use::Both)?
                    .0
                    .as_secs_f64(),
            ),
        ]);
        points.push(Point {
            budget,
            search,
            frequency,
            zstd,
        });
    }
    println!("Bits per byte on dev/{CLASS}\n\n{table}");
    (arguments.plot.iter()).try_for_each(|path| plot::draw(path, &points))
}
