//! A user's own data: each line of a file is a record, and nine tenths of them are trained on.
//!
//! Each peer runs at several settings, and its best on the measured lines is the one shown.

use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result};
use syllabary::Method;

use crate::contestant::Contestant;
use crate::peers::{self, Peer};
use crate::table::Table;
use crate::{race, subject};

#[derive(clap::Args)]
pub struct Arguments {
    /// Files with one record a line
    #[arg(required = true)]
    files: Vec<PathBuf>,
    /// Our methods, with commas
    #[arg(
        short,
        long,
        value_name = "LIST",
        value_delimiter = ',',
        default_value = "balanced"
    )]
    methods: Vec<Method>,
    /// Measure on the last tenth of the lines, not on every tenth line
    #[arg(long)]
    tail: bool,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let mut headings = vec!["File".to_owned(), "Bytes a line".into()];
    headings.extend(arguments.methods.iter().map(Method::to_string));
    headings.extend(["zstd -19", "FSST", "OnPair"].map(String::from));
    let mut table = Table::new(&headings);
    for path in &arguments.files {
        let name = || path.display().to_string();
        let text = fs::read(path).with_context(name)?;
        let (train, measured) = split(&text, arguments.tail);
        let sizes = sizes(train, &measured, &arguments.methods).with_context(name)?;
        let mean_len = measured.iter().map(Vec::len).sum::<usize>() / measured.len();
        let file = path.file_name().unwrap_or_default().display().to_string();
        let sizes = sizes.iter().map(|bpc| format!("{bpc:.3}"));
        table.row([file, mean_len.to_string()].into_iter().chain(sizes));
    }
    println!("Bits per byte, each line alone\n\n{table}");
    Ok(())
}

type Lines = Vec<Vec<u8>>;

/// The lines to train on and those to measure on, less their ends. Empty lines are left out.
fn split(text: &[u8], tail: bool) -> (Lines, Lines) {
    let lines = text.split(|&byte| byte == b'\n');
    let lines = lines.map(|line| line.strip_suffix(b"\r").unwrap_or(line));
    let lines: Vec<_> = lines.filter(|line| !line.is_empty()).collect();
    let (mut train, mut measured) = (Vec::new(), Vec::new());
    for (number, line) in lines.iter().enumerate() {
        let is_measured = match tail {
            true => number >= lines.len() - lines.len() / 10,
            false => number % 10 == 9,
        };
        (if is_measured {
            &mut measured
        } else {
            &mut train
        })
        .push(line.to_vec());
    }
    (train, measured)
}

/// Bits per byte for each method, then for zstd, FSST and OnPair.
fn sizes(train: Lines, measured: &Lines, methods: &[Method]) -> Result<Vec<f64>> {
    let dictionary = subject::train(train.clone(), None, methods)?;
    let samples: Vec<&[u8]> = train.iter().map(Vec::as_slice).collect();
    let peer = |peer: Peer| peer.prepare(&samples, None);
    let onpair = |bits| peers::onpair("onpair", bits, &samples);
    let ours = (methods.iter()).map(|&method| vec![Contestant::method(&dictionary, method)]);
    let peers = [
        vec![peer(Peer::Zstd19), peer(Peer::Zstd19Large)],
        vec![peer(Peer::Fsst)],
        (9..=16).map(onpair).collect(),
    ];
    let best = |settings: Vec<Result<Contestant>>| {
        let settings = settings.into_iter().collect::<Result<Vec<_>>>()?;
        let scores = race::run(&settings, measured, 1, 0)?;
        Ok(scores.iter().fold(f64::MAX, |best, s| best.min(s.bpc)))
    };
    ours.chain(peers).map(best).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tenth_of_the_lines_is_measured_and_never_trained_on() {
        let text: String = (1..=20).map(|n| format!("{n}\r\n\n")).collect();
        for (tail, expected) in [(false, [b"10", b"20"]), (true, [b"19", b"20"])] {
            let (train, measured) = split(text.as_bytes(), tail);
            assert_eq!(measured, expected);
            assert_eq!(train.len(), 18);
            assert!(measured.iter().all(|line| !train.contains(line)));
        }
    }
}
