//! The table that `-l` prints: a row for each file.

use std::io::{self, BufReader, Write};

use anyhow::Result;
use syllabary::frame::{Summary, summarize};
use syllabary::{Dictionary, Method, ModelId};

use crate::engine::Engine;
use crate::inputs::Input;
use crate::message::{printable, ratio};
use crate::progress::Progress;

pub struct Table {
    verbose: bool,
    started: bool,
}

impl Table {
    pub fn new(verbose: bool) -> Self {
        Self {
            verbose,
            started: false,
        }
    }

    pub fn add(&mut self, input: &Input, engine: &Engine) -> Result<()> {
        let mut counted = Progress::new(input.open()?.0, input, None, false);
        let summary = summarize(BufReader::new(&mut counted), engine.dictionaries())?;
        let compressed = counted.bytes_read();
        if !std::mem::replace(&mut self.started, true) {
            row(["compressed", "original", "ratio", "methods", "name"])?;
        }
        let (original, ratio) = match summary.size {
            Some(size) => (size.to_string(), ratio(compressed, size)),
            None => ("?".into(), "?".into()),
        };
        let methods: Vec<_> = summary.models.iter().copied().map(describe).collect();
        let name = printable(input);
        row([
            &compressed.to_string(),
            &original,
            &ratio,
            &methods.join(","),
            &name,
        ])?;
        if self.verbose {
            writeln!(io::stdout(), "{}", details(&summary))?;
        }
        Ok(())
    }
}

fn row([compressed, original, ratio, methods, name]: [&str; 5]) -> io::Result<()> {
    writeln!(
        io::stdout(),
        "{compressed:>12} {original:>12} {ratio:>7}  {methods:<18} {name}"
    )
}

/// A method, with the name of its built-in dictionary or else its model's ID.
fn describe(model: Option<(Method, Option<ModelId>)>) -> String {
    match model {
        None => "stored".into(),
        Some((method, None)) => method.to_string(),
        Some((method, Some(id))) => {
            match Dictionary::builtins().find(|(_, known)| known.model_id(method) == Some(id)) {
                Some((name, _)) => format!("{method}:{name}"),
                None => format!("{method}:{id}"),
            }
        }
    }
}

fn details(summary: &Summary) -> String {
    let mut line = format!("    frames: {}, blocks: {}", summary.frames, summary.blocks);
    if !summary.conversions.is_empty() {
        let conversions: Vec<_> = summary.conversions.iter().copied().collect();
        line += &format!(", saved as: {}", conversions.join(" "));
    }
    line
}
