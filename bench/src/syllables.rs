//! The syllable paper's tables: hyphenation by strategy by size class, and the search beside the
//! rules at equal size.
//!
//! The text is counted once for each hyphenation, and the candidates are listed once for each
//! method. Every cell is a real model, measured on `dev`. The paper's texts had one byte a
//! character, so the cells are bits per character.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use syllabary::{Codec, Dictionary};
use syllabary_core::text::{Hyphenation, Splitter, characters};
use syllabary_trainer::corpus::Split;
use syllabary_trainer::evolve::Genome;
use syllabary_trainer::models::Job;
use syllabary_trainer::models::syllables::{Builder, Census, Choice, builder, choose, profile};
use syllabary_trainer::{Options, Selection, Strategy, Summary};

use crate::corpus::{self, CLASSES};
use crate::table::Table;

const METHODS: [&str; 3] = ["huffsyllable", "huffmixed", "lzwl"];
const STRATEGIES: [(&str, Strategy); 4] = [
    ("C65", Strategy::Cumulative),
    ("appearance", Strategy::Appearance),
    ("all", Strategy::All),
    ("GA", Strategy::Genetic),
];

#[derive(clap::Args)]
pub struct Arguments {
    /// Corpus folders, such as CORPORA/en
    #[arg(required = true)]
    languages: Vec<PathBuf>,
    /// Only this hyphenation
    #[arg(long, value_parser = Hyphenation::ALL.map(Hyphenation::name))]
    hyphenation: Option<String>,
    /// Measure on this genre of dev/ alone
    #[arg(long)]
    genre: Option<String>,
    /// The fewest documents that an entry comes from; the paper has no such limit
    #[arg(long, default_value_t = 1)]
    min_documents: usize,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    for folder in &arguments.languages {
        let language = Language::read(folder, arguments)?;
        let headings = [&["Dictionary", "Entries"][..], &CLASSES].concat();
        let mut tables = [(); 4].map(|()| Table::new(&headings));
        let mut best: Option<(f64, Census)> = None;
        for hyphenation in Hyphenation::ALL {
            if (arguments.hyphenation.as_ref()).is_none_or(|name| name == hyphenation.name()) {
                let census = language.census(hyphenation);
                let cost = language.strategies(&census, &mut tables)?;
                if best.as_ref().is_none_or(|best| cost < best.0) {
                    best = Some((cost, census));
                }
            }
        }
        let (_, census) = best.context("no hyphenation was chosen")?;
        language.equal_sizes(&census, &mut tables[3])?;
        for (title, table) in METHODS.iter().chain(&["at C65's size"]).zip(tables) {
            println!(
                "{}, {title}: bits per character\n\n{table}",
                folder.display()
            );
        }
        let widths = (language.dev.iter().zip(CLASSES))
            .filter(|(documents, _)| !documents.is_empty())
            .map(|(documents, class)| format!("{class} {:.3}", bytes_per_character(documents)));
        let widths: Vec<_> = widths.collect();
        println!("Bytes per character: {}\n", widths.join(", "));
    }
    Ok(())
}

fn bytes_per_character(documents: &[Vec<u8>]) -> f64 {
    let bytes: usize = documents.iter().map(Vec::len).sum();
    let characters = documents.iter().flat_map(|text| characters(text));
    bytes as f64 / characters.count() as f64
}

struct Language {
    options: Options,
    split: Split,
    /// By size class.
    dev: Vec<Vec<Vec<u8>>>,
}

impl Language {
    fn read(folder: &Path, arguments: &Arguments) -> Result<Self> {
        let mut options = Options::default();
        options.language = folder.file_name().map(|code| code.display().to_string());
        options.min_documents = arguments.min_documents;
        let class = |class| corpus::dev(folder, class, arguments.genre.as_deref());
        Ok(Self {
            options,
            split: Split::of(&Summary::from_iter(corpus::train(folder)?))?,
            dev: CLASSES.into_iter().map(class).collect::<Result<_>>()?,
        })
    }

    fn job<'a>(&'a self, options: &'a Options) -> Job<'a> {
        Job::new(&self.split.seen, self.split.choose, options, &())
    }

    fn census(&self, hyphenation: Hyphenation) -> Census {
        let job = self.job(&self.options);
        let profile = profile(self.options.language.as_deref(), job.train);
        Census::take(&job, Splitter::new(profile, hyphenation))
    }

    /// Adds one hyphenation's rows to each method's table. Gives HuffSyllable's held-out cost.
    fn strategies(&self, census: &Census, tables: &mut [Table]) -> Result<f64> {
        let hyphenation = census.hyphenation().name().to_uppercase();
        let label = |name: &str| format!("{hyphenation}, {name}");
        let (mut builders, mut chosen) = (Vec::new(), Vec::new());
        for (method, table) in METHODS.iter().zip(&mut *tables) {
            let builder = builder(method.parse()?, census, &self.options);
            for (name, strategy) in STRATEGIES {
                let genome = self.choose(&*builder, |options| options.strategy = strategy)?;
                table.row(self.row(label(name), &*builder, &genome)?);
                chosen.push((name, genome));
            }
            builders.push(builder);
        }
        // The paper gave LZWL the syllables that it had chosen for HuffSyllable, and no phrases.
        let (huffsyllable, lzwl, job) = (&*builders[0], &*builders[2], self.job(&self.options));
        for (name, genome) in [&chosen[0], &chosen[3]] {
            let adopted = Choice::new(&job, lzwl).adopt(huffsyllable, genome);
            tables[2].row(self.row(label(&format!("HuffSyllable's {name}")), lzwl, &adopted)?);
        }
        Ok(Choice::new(&job, huffsyllable).held_out_cost(&chosen[3].1)?)
    }

    /// The rules and the search, each with as many entries as that method's C65.
    fn equal_sizes(&self, census: &Census, table: &mut Table) -> Result<()> {
        type Change = fn(&mut Options);
        let ways: [(&str, Change); 5] = [
            ("C65", |options| options.strategy = Strategy::Cumulative),
            ("appearance", |options| {
                (options.strategy, options.appearance_share) = (Strategy::Appearance, 0.0);
            }),
            ("GA", |_| ()),
            ("GA, random start", |options| {
                options.search.random_start = true
            }),
            ("GA, random start, paper's settings", |options| {
                let search = &mut options.search;
                (search.random_start, search.selection) = (true, Some(Selection::Proportional));
                (search.population, search.specimen) = (Some(200), Some(5));
                (search.mutations, search.mutation_rate) = (Some(1), Some(0.0));
            }),
        ];
        let hyphenation = census.hyphenation().name().to_uppercase();
        for method in METHODS {
            let builder = builder(method.parse()?, census, &self.options);
            let size = self.choose(&*builder, ways[0].1)?.count();
            // The paper ran its search for HuffSyllable alone.
            for (name, change) in &ways[..if method == METHODS[0] { 5 } else { 4 }] {
                let genome = self.choose(&*builder, |options| {
                    options.max_entries = Some(size);
                    change(options);
                })?;
                table.row(self.row(
                    format!("{method}, {hyphenation}, {name}"),
                    &*builder,
                    &genome,
                )?);
            }
        }
        Ok(())
    }

    fn choose(&self, builder: &dyn Builder, change: impl FnOnce(&mut Options)) -> Result<Genome> {
        let mut options = self.options.clone();
        change(&mut options);
        Ok(choose(&Choice::new(&self.job(&options), builder))?.0)
    }

    fn codec(&self, builder: &dyn Builder, genome: &Genome) -> Result<Codec> {
        let job = self.job(&self.options);
        let choice = Choice::new(&job, builder);
        Ok(Dictionary::from_sections(&[choice.section(genome)])?.codec(choice.method())?)
    }

    fn row(&self, label: String, builder: &dyn Builder, genome: &Genome) -> Result<Vec<String>> {
        let codec = self.codec(builder, genome)?;
        let cell = |documents: &Vec<_>| match documents.is_empty() {
            true => Ok("-".into()),
            false => corpus::bpc(&codec, documents)
                .map(|bpc| format!("{:.3}", bpc * bytes_per_character(documents))),
        };
        let names = [label, genome.count().to_string()].map(Ok);
        names.into_iter().chain(self.dev.iter().map(cell)).collect()
    }
}
