//! Whether the fitness of `balanced` ranks vocabularies as their real sizes do.

use std::path::PathBuf;

use anyhow::Result;
use syllabary_trainer::corpus::Split;
use syllabary_trainer::models::Job;
use syllabary_trainer::models::tokens::ranking::{Measured, agreement, measure_vocabularies};
use syllabary_trainer::{Options, Summary};

use crate::corpus;
use crate::table::Table;

/// Clustering moves a real size by about this share.
const TIE: f64 = 0.002;

#[derive(clap::Args)]
pub struct Arguments {
    /// A language's folder, which holds train/
    language: PathBuf,
    /// The most tokens in a vocabulary, beside the single bytes
    #[arg(
        long,
        value_name = "LIST",
        value_delimiter = ',',
        default_value = "4000,32000"
    )]
    entries: Vec<usize>,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let (split, options) = (
        Split::of(&Summary::from_iter(corpus::train(&arguments.language)?))?,
        Options::default(),
    );
    let job = Job::new(&split.seen, split.choose, &options, &());
    for &entries in &arguments.entries {
        let mut all = measure_vocabularies(&job, entries)?;
        all.sort_by(|a, b| a.real.total_cmp(&b.real));
        let mut table = Table::new(&[
            "Vocabulary, and its mutations",
            "Real bpc, held out",
            "Estimate",
            "Estimate, clustered anew",
            "Tokens a byte",
        ]);
        for one in &all {
            let figures = [one.real, one.estimate, one.adapted, one.tokens]
                .map(|figure| format!("{figure:.4}"));
            table.row([one.name.clone()].into_iter().chain(figures));
        }
        let fitnesses: [fn(&Measured) -> f64; 3] =
            [|one| one.estimate, |one| one.adapted, |one| one.tokens];
        let shares =
            fitnesses.map(|fitness| format!("{:.0}%", 100.0 * agreement(&all, TIE, fitness)));
        table.row(
            ["Pairs in their real order".into(), String::new()]
                .into_iter()
                .chain(shares),
        );
        println!("{entries} tokens\n\n{table}");
    }
    Ok(())
}
