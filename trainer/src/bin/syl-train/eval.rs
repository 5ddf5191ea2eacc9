//! `syl-train eval`: real sizes for each input and method.

use std::io;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use syllabary::{Codec, Effort, Method};
use syllabary_trainer::corpus::read::Reader;
use syllabary_trainer::{Score, provenance};

use crate::arguments::{Input, Threads, efforts};
use crate::dictionary;
use crate::progress::Bar;
use crate::terminal::{self, Table};

/// Documents are gathered up to this many bytes, and then measured on all threads.
const BATCH: usize = 4 << 20;

#[derive(clap::Args)]
pub struct Arguments {
    /// A .syld file, or the name of a dictionary that is built in or on the search path
    #[arg(short = 'D', long, value_name = "NAME|FILE")]
    dictionary: PathBuf,
    /// The methods to measure [default: all that the dictionary supports, except filters joined to
    /// a back end]
    #[arg(
        short,
        long,
        alias = "method",
        value_name = "METHOD,...",
        value_delimiter = ','
    )]
    methods: Vec<Method>,
    /// How hard the structured encoder looks for a short encoding
    #[arg(long, default_value = "quick", value_parser = efforts())]
    effort: Effort,
    /// Print one JSON object a line, for each input and method
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    threads: Threads,
    #[command(flatten)]
    input: Input,
}

#[derive(serde::Serialize)]
struct Line {
    input: String,
    #[serde(skip)]
    name: String,
    method: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    effort: Option<String>,
    model: String,
    documents: u64,
    bytes: u64,
    compressed: u64,
    bpc: f64,
}

pub fn run(arguments: &Arguments) -> Result<String> {
    arguments.input.check()?;
    let dictionary = dictionary::find(&arguments.dictionary)?.dictionary;
    let codecs = match &arguments.methods[..] {
        [] => {
            dictionary::note_if_partial(&dictionary);
            dictionary::available(&dictionary, Method::all().filter(|m| !m.is_joined()))
        }
        methods => dictionary::explained(methods.iter().map(|&m| dictionary.codec(m)).collect()),
    };
    let mut codecs = codecs.with_context(|| arguments.dictionary.display().to_string())?;
    for codec in &mut codecs {
        *codec = codec.with_threads(arguments.threads.count());
        if codec.method().has_efforts() {
            *codec = codec.with_effort(arguments.effort);
        }
    }
    let mut recorded = provenance::read(&dictionary).into_iter();
    let language = recorded.find_map(|(key, value)| (key == "language").then_some(value));

    let mut reader = arguments.input.reader(language, Some(dictionary.clone()));
    let measured: Result<Vec<_>> = (arguments.input.paths.iter())
        .map(|path| measure(path, &codecs, &mut reader))
        .collect();
    let lines = measured?.into_iter().flatten();
    (reader.notes.lines().chain(reader.notes.changes())).for_each(terminal::say);
    Ok(match arguments.json {
        true => lines.map(|line| json(&line)).collect::<Result<_>>()?,
        false => table(lines).to_text(),
    })
}

fn measure(path: &Path, codecs: &[Codec], reader: &mut Reader) -> Result<Vec<Line>> {
    let mut scores: Vec<_> = codecs.iter().cloned().map(Score::new).collect();
    let (mut batch, mut bytes, bar) = (Vec::new(), 0, Bar::bytes("measuring"));
    let mut add = |batch: &mut Vec<_>| {
        let batch = std::mem::take(batch);
        scores.iter_mut().try_for_each(|score| score.add(&batch))
    };
    reader.read(path, &mut |text| {
        batch.push(text.to_vec());
        bytes += text.len();
        bar.advance(text.len());
        if bytes >= BATCH {
            bytes = 0;
            add(&mut batch).map_err(io::Error::other)?;
        }
        Ok(())
    })?;
    add(&mut batch)?;
    let has_text = scores.iter().all(|score| score.documents() > 0);
    let notes = reader.notes.in_brackets();
    ensure!(has_text, "{} holds no text{notes}", path.display());
    let line = |score: &Score| Line {
        input: path.display().to_string(),
        name: score.name(),
        method: score.codec().method().to_string(),
        effort: score
            .codec()
            .method()
            .has_efforts()
            .then(|| score.codec().effort().to_string()),
        model: score.codec().model_id().to_string(),
        documents: score.documents(),
        bytes: score.bytes(),
        compressed: score.compressed(),
        bpc: score.bpc(),
    };
    Ok(scores.iter().map(line).collect())
}

fn json(line: &Line) -> Result<String> {
    // JSON itself leaves some control characters raw.
    let spell = |c: char| match terminal::is_unprintable(c) {
        true => format!("\\u{:04x}", u32::from(c)),
        false => c.into(),
    };
    Ok(serde_json::to_string(line)?
        .chars()
        .map(spell)
        .collect::<String>()
        + "\n")
}

fn table(lines: impl Iterator<Item = Line>) -> Table {
    let headings = ["input", "method", "documents", "bytes", "compressed", "bpc"];
    let mut table = Table::new(2, &headings);
    for line in lines {
        let mut row = vec![line.input, line.name];
        row.extend([line.documents, line.bytes, line.compressed].map(|n| n.to_string()));
        row.push(format!("{:.3}", line.bpc));
        table.rows.push(row);
    }
    table
}
