//! The table that `-l` prints: a row for each file, and a total for several.

use std::io::{self, BufReader, Write};

use anyhow::Result;
use syllabary::frame::{Summary, summarize};
use syllabary::{Method, ModelId};

use crate::engine::Engine;
use crate::head::Head;
use crate::inputs::Input;
use crate::message::{printable, ratio};
use crate::progress::Progress;

pub struct Table {
    verbose: bool,
    files: usize,
    compressed: u64,
    /// `None` once a file's size is unknown.
    original: Option<u64>,
}

impl Table {
    pub fn new(verbose: bool) -> Self {
        Self {
            verbose,
            files: 0,
            compressed: 0,
            original: Some(0),
        }
    }

    pub fn add(&mut self, input: &Input, engine: &Engine) -> Result<()> {
        let progress = Progress::new(input, None, false);
        let (head, stream) = Head::of(input.open()?.0)?;
        head.refuse_known()?;
        let counted = progress.count(stream);
        let summary = summarize(BufReader::new(counted), engine.read_options())?;
        let compressed = progress.finish();
        if self.files == 0 {
            row(["compressed", "original", "ratio", "methods", "name"])?;
        }
        self.files += 1;
        self.compressed += compressed;
        self.original = (self.original.zip(summary.size)).map(|(sum, size)| sum + size);
        let stored = (summary.stored_blocks > 0).then(|| "stored".into());
        let methods = summary.methods.iter().copied().map(describe);
        let methods: Vec<_> = stored.into_iter().chain(methods).collect();
        sizes(
            compressed,
            summary.size,
            &methods.join(","),
            &printable(input),
        )?;
        if self.verbose {
            writeln!(io::stdout(), "{}", details(&summary))?;
        }
        Ok(())
    }

    pub fn finish(self) -> io::Result<()> {
        if self.files < 2 {
            return Ok(());
        }
        let name = format!("({} files)", self.files);
        sizes(self.compressed, self.original, "", &name)
    }
}

fn sizes(compressed: u64, original: Option<u64>, methods: &str, name: &str) -> io::Result<()> {
    let (original, ratio) = match original {
        Some(size) => (size.to_string(), ratio(compressed, size)),
        None => ("?".into(), "?".into()),
    };
    row([&compressed.to_string(), &original, &ratio, methods, name])
}

fn row([compressed, original, ratio, methods, name]: [&str; 5]) -> io::Result<()> {
    writeln!(
        io::stdout(),
        "{compressed:>12} {original:>12} {ratio:>7}  {methods:<18} {name}"
    )
}

/// A method, with the name of its shipped dictionary or else its model's ID.
fn describe(model: (Method, Option<ModelId>)) -> String {
    match model {
        (method, None) => method.to_string(),
        (method, Some(id)) => match id.shipped_in() {
            Some(name) => format!("{method}:{name}"),
            None => format!("{method}:{id}"),
        },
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
