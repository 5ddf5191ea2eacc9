//! Takes the parts of the genetic algorithm away one at a time, at equal CPU time.
//!
//! A first run of each variant times its generations. It then gets as many as fit the time that the
//! default search took. Every training has one thread, so that thread's clock times its search.

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, OnceLock};
use std::thread;

use anyhow::{Context, Result, ensure};
use rustix::time::ClockId;
use syllabary::Method;
use syllabary_trainer::{Hyphenation, Observer, Options, Progress, Search, Strategy, Summary};

use crate::table::Table;
use crate::training::cpu_seconds;
use crate::{corpus, subject};

type Change = fn(&mut Search);

const VARIANTS: [(&str, Change); 6] = [
    ("Default", |_| ()),
    ("No crossover", |search| search.crossover_points = Some(0)),
    ("Ten cuts", |search| search.crossover_points = Some(10)),
    ("No elitism", |search| search.elitism = Some(0.0)),
    ("Population of one", |search| {
        (search.population, search.crossover_points) = (Some(1), Some(0))
    }),
    // Thousands of blind flips at once could only do harm.
    ("Blind mutation", |search| {
        (search.blind_mutation, search.mutations) = (true, Some(4))
    }),
];

#[derive(clap::Args)]
pub struct Arguments {
    /// A language's folder, which holds train/ and dev/
    language: PathBuf,
    /// Each problem as METHOD:SIZE
    #[arg(long, value_name = "LIST", value_delimiter = ',', value_parser = problem)]
    #[arg(default_value = "balanced:4K,balanced:16K,fast:16K,steca-dt:4K,huffsyllable:8K")]
    problems: Vec<(Method, usize)>,
    /// Train on one document in this many
    #[arg(long, value_name = "N", default_value_t = 6)]
    every: usize,
    /// Runs of each variant
    #[arg(long, value_name = "N", default_value_t = 5)]
    seeds: usize,
}

fn problem(text: &str) -> Result<(Method, usize)> {
    let (method, size) = text.split_once(':').context("give METHOD:SIZE")?;
    Ok((method.parse()?, subject::size(size)?))
}

/// How one training went.
struct Run {
    bpc: f64,
    generations: usize,
    /// The CPU time of its generations.
    seconds: f64,
    /// The bytes that record its options.
    provenance: usize,
}

/// Adds up the time from each generation of a search to the next.
#[derive(Default)]
struct Stopwatch(Mutex<(f64, f64, usize)>);

impl Observer for Stopwatch {
    fn observe(&self, progress: Progress<'_>) -> ControlFlow<()> {
        let now = cpu_seconds(ClockId::ThreadCPUTime);
        let (last, seconds, generations) = &mut *self.0.lock().expect("no observer panics");
        if progress.best.is_some() {
            *seconds += if progress.done > 1 { now - *last } else { 0.0 };
            (*last, *generations) = (now, progress.total);
        }
        ControlFlow::Continue(())
    }
}

pub fn run(arguments: &Arguments) -> Result<()> {
    ensure!(
        arguments.seeds > 0 && arguments.every > 0,
        "there is nothing to run"
    );
    let summary = Summary::from_iter(
        corpus::train(&arguments.language)?
            .iter()
            .step_by(arguments.every),
    );
    let dev = corpus::dev(&arguments.language, "100b-1kb", None)?;
    let names = ["Problem", "By frequency"]
        .into_iter()
        .chain(VARIANTS.map(|(name, _)| name));
    let names = Vec::from_iter(names);
    let (mut sizes, mut efforts) = (
        Table::new(&names),
        Table::new(&[&names[..1], &names[2..]].concat()),
    );
    for &(method, size) in &arguments.problems {
        eprintln!("{method} in {size} bytes");
        let train = |change: &(dyn Fn(&mut Options) + Sync)| -> Result<Run> {
            let (mut options, stopwatch) =
                (subject::options(None, &[method]), Stopwatch::default());
            (options.max_size, options.threads) = (Some(size), 1);
            options.hyphenation = Hyphenation::Left;
            change(&mut options);
            let dictionary = summary.train(&options, &stopwatch)?.dictionary;
            let codec = dictionary.codec(method)?;
            let (_, seconds, generations) = stopwatch.0.into_inner()?;
            Ok(Run {
                bpc: corpus::bpc(&codec, &dev)?,
                generations,
                provenance: dictionary
                    .section(syllabary_core::file::PROVENANCE)
                    .map_or(0, <[u8]>::len),
                seconds,
            })
        };
        let first = |variant: usize| train(&|options| VARIANTS[variant].1(&mut options.search));
        let firsts = side_by_side(VARIANTS.len(), first)?;
        ensure!(
            firsts[0].generations > 1,
            "{method} has no search at that size"
        );
        let again = |number: usize| {
            let (variant, seed) = (number / arguments.seeds, (number % arguments.seeds) as u64);
            let scale = firsts[0].seconds / firsts[variant].seconds;
            let generations =
                1 + ((firsts[variant].generations - 1) as f64 * scale).round() as usize;
            train(&|options| {
                VARIANTS[variant].1(&mut options.search);
                // A variant has more options to record, and its model must not pay for that.
                options.max_size = Some(size + firsts[variant].provenance - firsts[0].provenance);
                (options.seed, options.search.generations) = (seed, Some(generations));
            })
        };
        let runs = side_by_side(VARIANTS.len() * arguments.seeds, again)?;
        let runs = Vec::from_iter(runs.chunks(arguments.seeds));

        let name = format!("{method}, {}K", size >> 10);
        let (default, spread) = mean_and_deviation(runs[0].iter().map(|run| run.bpc));
        let percent = |bpc: f64| 100.0 * (bpc / default - 1.0);
        let ruled = train(&|options| options.strategy = Strategy::Cumulative)?.bpc;
        let cell = |runs: &&[Run]| {
            let (mean, deviation) = mean_and_deviation(runs.iter().map(|run| percent(run.bpc)));
            format!("{mean:+.2} ± {deviation:.2}")
        };
        let own = [
            name.clone(),
            format!("{:+.2}", percent(ruled)),
            format!("{default:.3} ± {spread:.3}"),
        ];
        sizes.row(own.into_iter().chain(runs[1..].iter().map(cell)));
        let effort = |runs: &&[Run]| {
            let (seconds, _) = mean_and_deviation(runs.iter().map(|run| run.seconds));
            format!("{}, {seconds:.1}", runs[0].generations)
        };
        efforts.row([name].into_iter().chain(runs.iter().map(effort)));
    }
    println!(
        "The default's bits per byte on dev/100b-1kb, and the others' percent above that\n\n{sizes}"
    );
    println!("Generations, and their CPU seconds\n\n{efforts}");
    Ok(())
}

/// The mean, and the sample's standard deviation.
fn mean_and_deviation(values: impl ExactSizeIterator<Item = f64> + Clone) -> (f64, f64) {
    let count = values.len() as f64;
    let mean = values.clone().sum::<f64>() / count;
    let squares: f64 = values.map(|value| (value - mean).powi(2)).sum();
    (mean, (squares / (count - 1.0).max(1.0)).sqrt())
}

/// Does the numbered pieces of work on a thread for each core.
///
/// Rayon would not do: a thread of its that waits for a training's own pool starts other work
/// meanwhile, until all the trainings run at once.
fn side_by_side<T: Send + Sync>(
    count: usize,
    work: impl Fn(usize) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    let results = Vec::from_iter((0..count).map(|_| OnceLock::new()));
    let next = AtomicUsize::new(0);
    thread::scope(|scope| {
        for _ in 0..thread::available_parallelism().map_or(1, usize::from) {
            scope.spawn(|| {
                while let number = next.fetch_add(1, Ordering::Relaxed)
                    && number < count
                {
                    results[number].get_or_init(|| work(number));
                }
            });
        }
    });
    results
        .into_iter()
        .filter_map(OnceLock::into_inner)
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_deviation_is_that_of_a_sample() {
        assert_eq!(mean_and_deviation([1.0, 3.0, 5.0].into_iter()), (3.0, 2.0));
    }
}
