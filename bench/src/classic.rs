//! The static tables beside their papers: the word filters on Calgary and Canterbury, and STECA's
//! frequency tables beside its evolved ones.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use rayon::prelude::*;
use syllabary::{Dictionary, Method};
use syllabary_trainer::{Options, Strategy};

use crate::table::Table;
use crate::{corpus, subject};

const FILTERS: [&str; 6] = ["textfilter", "star", "lipt", "idbe", "eidbe", "iidbe"];
const BACK_ENDS: [&str; 5] = ["deflate", "bzip2", "xz", "ppmd", "bwt"];
const STECA: [&str; 3] = ["steca-d", "steca-t", "steca-dt"];

const CALGARY: &str = "calgary/bib calgary/book1 calgary/book2 calgary/news calgary/paper1 \
    calgary/paper2 calgary/paper3 calgary/paper4 calgary/paper5 calgary/paper6 calgary/trans";
const CANTERBURY: &str = "canterbury/xargs.1 canterbury/cp.html canterbury/asyoulik.txt \
    canterbury/alice29.txt canterbury/lcet10.txt canterbury/plrabn12.txt large/world192.txt \
    large/bible.txt";

/// A table of a paper, less the files that are programs.
struct Published {
    title: &'static str,
    files: &'static str,
    /// Each method with its hundredths of a bit per byte on each file, if the paper has them.
    /// A back end alone comes before the filters that join it.
    columns: &'static [(&'static str, &'static [u16])],
}

#[rustfmt::skip]
const PUBLISHED: [Published; 4] = [
    Published { title: "Calgary, bzip2 and deflate", files: CALGARY, columns: &[
        ("bzip2", &[198, 242, 206, 252, 249, 244, 272, 312, 324, 258, 153]),
        ("lipt+bzip2", &[193, 231, 199, 245, 233, 226, 245, 274, 295, 240, 147]),
        ("textfilter+bzip2", &[171, 226, 193, 232, 225, 215, 235, 260, 279, 230, 142]),
        ("deflate", &[]),
        ("textfilter+deflate", &[]),
    ] },
    Published { title: "Calgary, PPMd and LZMA", files: CALGARY, columns: &[
        ("ppmd", &[183, 225, 196, 232, 226, 223, 248, 278, 288, 233, 146]),
        ("textfilter+ppmd", &[168, 210, 182, 216, 208, 202, 225, 235, 260, 213, 129]),
        ("xz", &[221, 272, 222, 253, 261, 266, 294, 328, 330, 264, 144]),
        ("textfilter+xz", &[190, 240, 200, 232, 225, 224, 244, 257, 280, 228, 134]),
    ] },
    Published { title: "Calgary, BWT", files: CALGARY, columns: &[
        ("bwt", &[211, 285, 243, 283, 265, 261, 291, 332, 341, 273, 163]),
        ("star+bwt", &[193, 274, 233, 265, 159, 245, 260, 279, 300, 254, 153]),
        ("idbe+bwt", &[169, 236, 202, 237, 226, 214, 227, 252, 280, 238, 146]),
        ("eidbe+bwt", &[176, 253, 218, 252, 219, 213, 215, 219, 248, 224, 170]),
        ("iidbe+bwt", &[176, 247, 215, 249, 217, 212, 212, 217, 247, 224, 168]),
        ("lipt+bwt", &[]),
        ("textfilter+bwt", &[]),
    ] },
    Published { title: "Canterbury, bzip2", files: CANTERBURY, columns: &[
        ("bzip2", &[333, 248, 253, 227, 202, 242, 158, 167]),
        ("lipt+bzip2", &[310, 244, 242, 213, 191, 233, 152, 162]),
        ("textfilter+bzip2", &[282, 271, 228, 205, 178, 225, 137, 157]),
    ] },
];

#[derive(clap::Args)]
#[command(arg_required_else_help = true)]
pub struct Arguments {
    /// The folder that holds classic/ and en/: prints the filters' tables, with words from en/train
    corpora: Option<PathBuf>,
    /// Also check that every file of classic/ comes back from every filter and every back end
    #[arg(long, requires = "corpora")]
    round_trip: bool,
    /// Corpus folders, such as CORPORA/en: prints STECA's sizes with both kinds of table
    #[arg(long, value_name = "LANGUAGE", num_args = 1..)]
    steca: Vec<PathBuf>,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    if let Some(corpora) = &arguments.corpora {
        let (classic, english) = (corpora.join("classic"), corpus::train(&corpora.join("en"))?);
        let dictionary = subject::train(english, Some("en"), &methods(&FILTERS)?)?;
        for published in &PUBLISHED {
            let table = published.rebuild(&classic, &dictionary)?;
            println!(
                "{}: bits per byte (as published)\n\n{table}",
                published.title
            );
        }
        if arguments.round_trip {
            let files = round_trip(&classic, &dictionary)?;
            println!("All {files} files came back from every filter and every back end.\n");
        }
    }
    for language in &arguments.steca {
        println!("{}: bits per byte\n\n{}", name(language), steca(language)?);
    }
    Ok(())
}

fn methods(names: &[&str]) -> Result<Vec<Method>> {
    names.iter().map(|name| Ok(name.parse()?)).collect()
}

fn name(path: &Path) -> String {
    path.file_name().unwrap_or_default().display().to_string()
}

fn file_bpc(dictionary: &Dictionary, method: &str, path: &Path) -> Result<f64> {
    let measure = || corpus::bpc(&dictionary.codec(method.parse()?)?, &[fs::read(path)?]);
    measure().with_context(|| path.display().to_string())
}

/// One method's bits per byte on each file, and then their mean.
fn with_mean(mut figures: Vec<f64>) -> Vec<f64> {
    if !figures.is_empty() {
        figures.push(figures.iter().sum::<f64>() / figures.len() as f64);
    }
    figures
}

impl Published {
    fn rebuild(&self, classic: &Path, dictionary: &Dictionary) -> Result<Table> {
        let paths = Vec::from_iter(self.files.split(' ').map(|file| classic.join(file)));
        let mut labels = Vec::from_iter(paths.iter().map(|path| name(path)));
        labels.extend(["mean", "of the back end alone"].map(String::from));
        let mut rows = Vec::from_iter(labels.into_iter().map(|label| vec![label]));

        let mut alone = [None; 2];
        for (method, published) in self.columns {
            let measure = |path: &PathBuf| file_bpc(dictionary, method, path);
            let ours = with_mean(paths.par_iter().map(measure).collect::<Result<_>>()?);
            let theirs = with_mean(published.iter().map(|&n| f64::from(n) / 100.0).collect());
            let mut column = Vec::from_iter(
                (0..ours.len())
                    .map(|row| cell([&ours, &theirs].map(|figures| figures.get(row).copied()), 2)),
            );
            let means = [ours.last().copied(), theirs.last().copied()];
            if method.contains('+') {
                column.push(cell(
                    [0, 1].map(|side| Some(means[side]? / alone[side]?)),
                    3,
                ));
            } else {
                alone = means;
                column.push(String::new());
            }
            (rows.iter_mut().zip(column)).for_each(|(row, cell)| row.push(cell));
        }
        let methods = self.columns.iter().map(|(method, _)| *method);
        let mut table = Table::new(&Vec::from_iter(["file"].into_iter().chain(methods)));
        rows.into_iter().for_each(|row| table.row(row));
        Ok(table)
    }
}

fn cell([ours, theirs]: [Option<f64>; 2], decimals: usize) -> String {
    let ours = ours.map(|figure| format!("{figure:.decimals$}"));
    let theirs = theirs.map(|figure| format!(" ({figure:.decimals$})"));
    ours.into_iter().chain(theirs).collect()
}

/// Returns the number of files.
fn round_trip(classic: &Path, dictionary: &Dictionary) -> Result<usize> {
    let mut paths = Vec::new();
    for folder in corpus::files(classic)? {
        paths.extend(corpus::files(&folder)?);
    }
    for method in FILTERS.iter().chain(&BACK_ENDS) {
        (paths.par_iter()).try_for_each(|path| file_bpc(dictionary, method, path).map(drop))?;
    }
    Ok(paths.len())
}

fn steca(language: &Path) -> Result<Table> {
    let classes = ["20b-100b", "100b-1kb", "1kb-10kb", "200kb-2mb"];
    let read = |class: &&str| corpus::dev(language, class, None);
    let measured_on = classes.iter().map(read).collect::<Result<Vec<_>>>()?;
    let mut table = Table::new(&[&["tables"][..], &classes].concat());
    for (strategy, label) in [
        (Strategy::Cumulative, "by frequency"),
        (Strategy::Genetic, "evolved"),
    ] {
        let mut options = Options::default();
        (options.methods, options.strategy) = (methods(&STECA)?, strategy);
        let trained = syllabary_trainer::train(corpus::train(language)?, &options, &())?;
        for &method in &options.methods {
            let codec = trained.dictionary.codec(method)?;
            let mut row = vec![format!("{method}, {label}")];
            for documents in &measured_on {
                row.push(format!("{:.3}", corpus::bpc(&codec, documents)?));
            }
            table.row(row);
        }
    }
    Ok(table)
}
