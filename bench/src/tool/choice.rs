//! Times the choice of a dictionary, once every model is prepared.

use std::hint::black_box;
use std::path::Path;
use std::time::Instant;

use anyhow::Result;
use syllabary::{Dictionary, Method};
use syllabary_core::languages::LANGUAGES;

use crate::corpus::{self, CLASSES};
use crate::table::{Table, figure};

const RUNS: usize = 5;

pub fn times(corpora: &Path) -> Result<Table> {
    let classes = &CLASSES[..2];
    let columns = |class| ["choose", "compress"].map(|call| format!("{call}, {class}"));
    let headings = ["µs a text".into()]
        .into_iter()
        .chain(classes.iter().flat_map(columns));
    let mut table = Table::new(&Vec::from_iter(headings));
    for language in LANGUAGES {
        let codec = Dictionary::builtin(language.code)?.codec(Method::BALANCED)?;
        let mut row = vec![language.code.to_owned()];
        for class in classes {
            let texts = corpus::dev(&corpora.join(language.code), class, None)?;
            row.push(fastest(&texts, |text| Ok(Dictionary::choose(text, &[])?))?);
            row.push(fastest(&texts, |text| Ok(codec.compress(text)))?);
        }
        table.row(row);
    }
    Ok(table)
}

/// Microseconds a call, in the fastest of several passes.
fn fastest<T>(texts: &[Vec<u8>], call: impl Fn(&[u8]) -> Result<T>) -> Result<String> {
    let mut least = f64::MAX;
    for _ in 0..RUNS {
        let start = Instant::now();
        for text in texts {
            black_box(call(text)?);
        }
        least = least.min(start.elapsed().as_secs_f64());
    }
    Ok(figure(1e6 * least / texts.len() as f64))
}
