//! The sizes of each shipped dictionary, beside the smallest peer that learns from the same text.

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use clap::ValueEnum;
use syllabary::Method;
use syllabary_tests::shipped::{self, Shipped};

use crate::contestant::Contestant;
use crate::peers::{self, Peer};
use crate::table::Table;
use crate::{corpus, race};

const METHODS: [Method; 3] = [Method::FAST, Method::BALANCED, Method::BEST];

#[derive(clap::Args)]
pub struct Arguments {
    /// The folder that holds a folder for each language
    corpora: PathBuf,
    /// Dictionaries such as es-1, with commas; all by default
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    only: Vec<String>,
    /// Keep zstd's trained dictionaries in this folder, for the next run
    #[arg(long, value_name = "FOLDER")]
    cache: Option<PathBuf>,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let mut all = shipped::all();
    for name in &arguments.only {
        let is_shipped = all.iter().any(|one| one.name == *name);
        ensure!(is_shipped, "no shipped dictionary is named {name:?}");
    }
    all.retain(|one| arguments.only.is_empty() || arguments.only.contains(&one.name));

    let mut headings = vec!["Dictionary".to_owned()];
    for set in ["dev", "other"] {
        headings.extend(METHODS.map(|method| format!("{method}, {set}")));
        headings.push(format!("Smallest peer, {set}"));
    }
    let mut table = Table::new(&headings);
    for one in all {
        table.row(row(&one, arguments).with_context(|| one.name.clone())?);
    }
    println!("{table}");
    Ok(())
}

fn row(one: &Shipped, arguments: &Arguments) -> Result<Vec<String>> {
    let folder = arguments.corpora.join(one.language.code);
    let mut documents = corpus::train(&folder)?;
    if !one.name.ends_with("-1") {
        documents.extend(corpus::all_in(&folder.join("more"))?);
    }
    let (dictionary, pieces) = (one.open(), peers::pieces(&documents));
    let ours = METHODS.map(|method| Contestant::method(&dictionary, method));
    let prepare = |peer: &Peer| peer.prepare(&pieces, arguments.cache.as_deref());
    let contestants = ours
        .into_iter()
        .chain(Peer::value_variants().iter().map(prepare));
    let contestants = contestants.collect::<Result<Vec<_>>>()?;

    let mut row = vec![one.name.clone()];
    for texts in [
        corpus::dev(&folder, "100b-1kb", None)?,
        corpus::other_source(&folder)?,
    ] {
        let scores = race::run(&contestants, &texts, 1, 0)?;
        let (ours, peers) = scores.split_at(METHODS.len());
        row.extend(ours.iter().map(|score| format!("{:.3}", score.bpc)));
        let smallest = peers.iter().min_by_key(|score| score.compressed);
        row.extend(smallest.map(|peer| format!("{} {:.3}", peer.contestant.name, peer.bpc)));
    }
    Ok(row)
}
