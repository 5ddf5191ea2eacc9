//! Size and speed of our methods and the peers, in one run.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::ValueEnum;
use serde_json::json;

use crate::column::Order;
use crate::contestant::Contestant;
use crate::distinct::Distinct;
use crate::peers::{self, Peer};
use crate::race::{self, Score};
use crate::subject::{Subject, list};
use crate::table::{self, Table};
use crate::{corpus, plot};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    subject: Subject,
    #[arg(long, value_name = "LIST", default_value = "all")]
    #[arg(help = format!("Peers, with commas; or \"all\" or \"none\": {}", peer_names()))]
    peers: String,
    /// Size classes of dev/, with commas; or "all"
    #[arg(long, value_name = "LIST", default_value = "100b-1kb")]
    class: String,
    #[command(flatten)]
    distinct: Distinct,
    /// Threads for each contestant
    #[arg(long, value_name = "N", default_value = "1")]
    threads: NonZeroUsize,
    /// Measure on this many copies of a class: a fast method needs megabytes to gain from threads
    #[arg(long, value_name = "N", default_value = "1")]
    copies: NonZeroUsize,
    /// Turns that each contestant gets; 0 makes one pass, which is enough for sizes
    #[arg(long, value_name = "N", default_value_t = 10)]
    rounds: usize,
    /// Keep zstd's trained dictionaries in this folder, for the next run
    #[arg(long, value_name = "FOLDER")]
    cache: Option<PathBuf>,
    /// Print one JSON object a line, with speeds in MB/s
    #[arg(long)]
    json: bool,
    /// Also draw size against speed, for the first class
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
}

fn peer_names() -> String {
    let values = (Peer::value_variants().iter()).filter_map(Peer::to_possible_value);
    let names: Vec<_> = values.map(|value| value.get_name().to_owned()).collect();
    names.join(", ")
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let classes = list(&arguments.class, &corpus::CLASSES, |name| {
        let class = corpus::CLASSES.into_iter().find(|class| *class == name);
        class.with_context(|| format!("the classes are {}", corpus::CLASSES.join(", ")))
    })?;
    let language = &arguments.subject.language;
    let sets = match arguments.distinct.records(language)? {
        Some(records) => vec![("distinct", records, Order::Random)],
        None => {
            let set = |class| Ok((class, corpus::dev(language, class, None)?, Order::AsStored));
            classes.into_iter().map(set).collect::<Result<_>>()?
        }
    };
    let contestants = contestants(arguments)?;
    let threads = arguments.threads.get();
    for (number, (class, records, order)) in sets.into_iter().enumerate() {
        let records = vec![records; arguments.copies.get()].concat();
        let scores = race::run_in(order, &contestants, &records, threads, arguments.rounds)?;
        let bytes: usize = records.iter().map(Vec::len).sum();
        if arguments.json {
            for score in &scores {
                let row = json!({
                    "class": class,
                    "documents": records.len(),
                    "bytes": bytes,
                    "threads": threads,
                    "name": score.contestant.name,
                    "ours": score.contestant.ours,
                    "dictionary_bytes": score.contestant.dictionary_bytes,
                    "compressed": score.compressed,
                    "bpc": score.bpc,
                    "compress": score.single.compress,
                    "decompress": score.single.decompress,
                    "batch_compress": score.batch.map(|speed| speed.compress),
                    "batch_decompress": score.batch.map(|speed| speed.decompress),
                    "link": score.link(),
                });
                println!("{row}");
            }
        } else {
            let documents = records.len();
            println!("{class}: {documents} documents, {bytes} bytes, {threads} thread(s), MB/s\n");
            print_table(&scores);
        }
        if let (Some(path), 0) = (&arguments.plot, number) {
            let language = arguments.subject.code().unwrap_or("text");
            let title = format!("{language}, {class}, {threads} thread(s)");
            plot::draw(path, &title, &scores).with_context(|| path.display().to_string())?;
        }
    }
    Ok(())
}

fn contestants(arguments: &Arguments) -> Result<Vec<Contestant>> {
    let peers = list(&arguments.peers, Peer::value_variants(), |name| {
        let peer = Peer::from_str(name, true).ok();
        peer.with_context(|| format!("no peer is named {name:?}; try {}", peer_names()))
    })?;
    let (dictionary, methods) = arguments.subject.load("fast,balanced,best")?;
    let documents = match peers.iter().any(|peer| peer.is_trained()) {
        true => corpus::train(&arguments.subject.language)?,
        false => Vec::new(),
    };
    let pieces = peers::pieces(&documents);
    let ours = (methods.iter()).map(|&method| Contestant::method(&dictionary, method));
    let peers = (peers.iter()).map(|peer| peer.prepare(&pieces, arguments.cache.as_deref()));
    ours.chain(peers).collect()
}

fn print_table(scores: &[Score]) {
    let mut table = Table::new(&[
        "Compressor",
        "bpc",
        "Compress",
        "Decompress",
        "Batch compress",
        "Batch decompress",
        "Pays on links under",
        "Dictionary, kB",
    ]);
    for score in scores {
        let figure = |speed: Option<f64>| speed.map(table::figure).unwrap_or_default();
        table.row([
            score.contestant.name.clone(),
            format!("{:.3}", score.bpc),
            figure(Some(score.single.compress)),
            figure(Some(score.single.decompress)),
            figure(score.batch.map(|speed| speed.compress)),
            figure(score.batch.map(|speed| speed.decompress)),
            figure(Some(score.link())),
            score.contestant.dictionary_bytes.div_ceil(1000).to_string(),
        ]);
    }
    println!("{table}");
}
