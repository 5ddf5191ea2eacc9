//! Machine-made records: `structured` at both efforts beside zstd, set by set.
//!
//! zstd is trained at several dictionary sizes, and each level runs with the one that makes the
//! measured records smallest.

mod plot;
pub mod sets;

use std::path::PathBuf;
use std::time::Instant;

use anyhow::{Context, Result};
use syllabary::{Dictionary, Effort, Method};

use crate::contestant::{Batches, Contestant};
use crate::table::{Table, figure};
use crate::{costs, memory, peers, race, subject};
use sets::Set;

/// In KiB.
const DICTIONARY_SIZES: [usize; 7] = [16, 32, 64, 110, 256, 512, 1024];

/// Our figure over zstd's, for each of these.
const RATIOS: [&str; 5] = [
    "Size, quick, over zstd -3",
    "Size, thorough, over zstd -19",
    "Decompression speed over zstd -3",
    "Compression speed, quick, over zstd -3",
    "Compression speed, thorough, over zstd -19",
];

#[derive(clap::Args)]
pub struct Arguments {
    /// Folders that hold train.jsonl and test.jsonl, or that hold such folders
    #[arg(required = true)]
    sets: Vec<PathBuf>,
    /// Measure on the last fifth of train.jsonl and train on the rest; use this to make choices
    #[arg(long)]
    held_out: bool,
    /// Turn each JSON record into MessagePack first, and leave out the sets that are not JSON
    #[arg(long)]
    messagepack: bool,
    /// Fit our whole dictionary to this size, and give zstd a dictionary of that size
    #[arg(long, value_name = "SIZE", value_parser = subject::size)]
    max_size: Option<usize>,
    /// Turns that each contestant gets; 0 makes one pass
    #[arg(long, value_name = "N", default_value_t = 30)]
    rounds: usize,
    /// A folder that keeps zstd's dictionaries from run to run
    #[arg(long, value_name = "FOLDER")]
    cache: Option<PathBuf>,
    /// Draw the ratios to this SVG file
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
}

/// How one set went.
struct Outcome {
    name: String,
    /// In the order of [`RATIOS`].
    ratios: [f64; 5],
    /// Its rows in the tables of figures and of costs.
    figures: Vec<String>,
    costs: Vec<String>,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let mut outcomes = Vec::new();
    for folder in sets::folders(&arguments.sets)? {
        let name = || folder.display().to_string();
        let set = Set::read(&folder, arguments.held_out).with_context(name)?;
        let set = match arguments.messagepack {
            true => set.as_messagepack(),
            false => Some(set),
        };
        if let Some(set) = set {
            outcomes.push(measure(set, arguments).with_context(name)?);
        }
    }
    anyhow::ensure!(!outcomes.is_empty(), "there is no set to measure on");

    let mut rows: Vec<_> = outcomes.iter().map(|o| (&o.name[..], o.ratios)).collect();
    let mean = |column: usize| geometric_mean(rows.iter().map(|(_, ratios)| ratios[column]));
    rows.push(("Geometric mean", std::array::from_fn(mean)));
    let mut ratios = Table::new(&[&["Set"], &RATIOS[..]].concat());
    for (name, row) in &rows {
        let cells = row.iter().map(|ratio| format!("{ratio:.2}"));
        ratios.row([(*name).into()].into_iter().chain(cells));
    }
    let mut figures = Table::new(&[
        "Set",
        "Bytes a record",
        "quick",
        "thorough",
        "zstd -3",
        "zstd -19",
    ]);
    let mut costs = Table::new(&[
        "Set",
        "Training, s",
        "Peak to train, MB",
        "Dictionary, kB",
        "Prepared, MB",
        "zstd -3's, kB",
        "zstd -19's, kB",
    ]);
    for outcome in &outcomes {
        figures.row(outcome.figures.clone());
        costs.row(outcome.costs.clone());
    }
    println!("A call per record, on one thread\n\n{ratios}");
    println!("Bits per byte, and MB/s to compress and to decompress\n\n{figures}\n{costs}");
    (arguments.plot.iter()).try_for_each(|path| plot::draw(path, &rows))
}

fn measure(set: Set, arguments: &Arguments) -> Result<Outcome> {
    let start = Instant::now();
    let mut options = subject::options(None, &[Method::STRUCTURED]);
    options.max_size = arguments.max_size;
    let train = || subject::train_with(set.train.clone(), &options);
    let (dictionary, training) = memory::measure(train);
    let (dictionary, seconds) = (dictionary?, start.elapsed().as_secs_f64());
    let (_, prepared) = costs::preparation(&dictionary, Method::STRUCTURED, costs::Use::Both)?;

    let contestants = [
        ours(&dictionary, Effort::Quick)?,
        ours(&dictionary, Effort::Thorough)?,
        best_zstd(3, &set, arguments)?,
        best_zstd(19, &set, arguments)?,
    ];
    let scores = race::run(&contestants, &set.measured, 1, arguments.rounds)?;
    let [quick, thorough, zstd_3, zstd_19] = [0, 1, 2, 3].map(|number| &scores[number]);
    let mean_len = set.measured.iter().map(Vec::len).sum::<usize>() / set.measured.len();
    let mut figures = vec![set.name.clone(), mean_len.to_string()];
    figures.extend(scores.iter().map(|score| {
        let [compress, decompress] = [score.single.compress, score.single.decompress].map(figure);
        format!("{:.3}, {compress}, {decompress}", score.bpc)
    }));
    let kilobytes = |score: &race::Score| score.contestant.dictionary_bytes.div_ceil(1000);
    Ok(Outcome {
        ratios: [
            quick.bpc / zstd_3.bpc,
            thorough.bpc / zstd_19.bpc,
            quick.single.decompress / zstd_3.single.decompress,
            quick.single.compress / zstd_3.single.compress,
            thorough.single.compress / zstd_19.single.compress,
        ],
        figures,
        costs: vec![
            set.name.clone(),
            format!("{seconds:.1}"),
            training.peak.div_ceil(1_000_000).to_string(),
            kilobytes(quick).to_string(),
            format!("{:.1}", prepared.held as f64 / 1e6),
            kilobytes(zstd_3).to_string(),
            kilobytes(zstd_19).to_string(),
        ],
        name: set.name,
    })
}

fn ours(dictionary: &Dictionary, effort: Effort) -> Result<Contestant> {
    let codec = dictionary.codec(Method::STRUCTURED)?.with_effort(effort);
    Ok(Contestant {
        batches: Batches::Absent,
        ..Contestant::codec(dictionary, codec)?
    })
}

fn best_zstd(level: i32, set: &Set, arguments: &Arguments) -> Result<Contestant> {
    let samples: Vec<&[u8]> = set.train.iter().map(Vec::as_slice).collect();
    let (name, cache) = (format!("zstd -{level}"), arguments.cache.as_deref());
    let prepare = |size: usize| peers::zstd(&name, level, size, &samples, cache);
    let sizes = match arguments.max_size {
        Some(size) => vec![size],
        None => DICTIONARY_SIZES.map(|size| size << 10).into(),
    };
    let mut all: Vec<_> = sizes.into_iter().map(prepare).collect::<Result<_>>()?;
    let scores = race::run(&all, &set.measured, 1, 0)?;
    let best = (0..scores.len()).min_by_key(|&number| scores[number].compressed);
    Ok(all.swap_remove(best.expect("there are sizes")))
}

fn geometric_mean(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len() as f64;
    (values.map(f64::ln).sum::<f64>() / count).exp()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_win_and_a_loss_by_the_same_factor_cancel_in_the_mean() {
        assert!((geometric_mean([0.25, 4.0, 27.0].into_iter()) - 3.0).abs() < 1e-9);
    }
}
