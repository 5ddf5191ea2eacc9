//! The results of training, measured on the test set and shown as tables or as an HTML page.

mod html;
mod speed;
mod tables;
mod verdict;

use std::path::Path;

use anyhow::{Context, Result};
use syllabary::{Codec, Dictionary, Effort, Method};
use syllabary_trainer::{Options, Summary, Trained};

pub use html::START as HTML_START;

use crate::dictionary::available;
use crate::progress::Bar;
use crate::score::Score;
use crate::terminal::{documents, printable};

/// What a user would have without a dictionary. The table compares each method with the first.
const UNTRAINED: [&str; 2] = ["deflate", "ppmd"];
/// Stands for all the filters before a back end, when all methods are trained.
const USUAL_FILTER: &str = "textfilter";

pub struct Outcome {
    pub trained: Trained,
    /// What was read and held out, a sentence each.
    facts: Vec<String>,
    counts_repeats: bool,
    has_records: bool,
    scores: Vec<Score>,
    /// The name and the scores of the dictionary that `--compare` names.
    rival: Option<(String, Vec<Score>)>,
    /// The conclusions, a sentence each. They are stored because their timings would differ if they
    /// were measured again.
    verdict: Vec<String>,
}

/// The dictionary to compare with, prepared before the training so that a fault in it shows early.
pub struct Rival {
    name: String,
    codecs: Vec<Codec>,
}

impl Rival {
    pub fn new(name: &Path, dictionary: &Dictionary, options: &Options) -> Result<Self> {
        let name = printable(name.display());
        let methods = methods(options).into_iter().filter(|m| m.needs_training());
        let codecs = available(dictionary, methods).context(name.clone())?;
        Ok(Self { name, codecs })
    }
}

impl Outcome {
    pub fn measure(
        summary: &Summary,
        options: &Options,
        trained: Trained,
        rival: Option<Rival>,
    ) -> Result<Self> {
        let _bar = Bar::stages("measuring");
        let measure = |codecs: Vec<Codec>| -> Result<Vec<Score>> {
            let score = |codec| Score::of(codec, &trained.held_out);
            codecs
                .into_iter()
                .flat_map(at_each_effort)
                .map(score)
                .collect()
        };
        let rival = rival.map(|rival| measure(rival.codecs).map(|scores| (rival.name, scores)));
        let mut outcome = Self {
            facts: facts(summary, options, &trained),
            counts_repeats: options.count_repeats,
            has_records: options.records,
            scores: measure(available(&trained.dictionary, methods(options))?)?,
            rival: rival.transpose()?,
            verdict: Vec::new(),
            trained,
        };
        outcome.verdict = verdict::sentences(&outcome);
        Ok(outcome)
    }

    pub fn to_text(&self) -> String {
        let mut parts = vec![self.facts.join("\n") + "\n"];
        if let Some(searches) = tables::searches(self) {
            let caption = "The searches, on other held-out text (the validation set):";
            parts.push(format!("{caption}\n{}", searches.to_text()));
        }
        let caption = match self.counts_repeats {
            true => "Real sizes, on occurrences that were held out; a repeat may have been seen:",
            false => "Real sizes, on the text that training never saw:",
        };
        parts.push(format!("{caption}\n{}", tables::methods(self).to_text()));
        parts.push(self.verdict.join("\n") + "\n");
        parts.join("\n")
    }

    pub fn to_html(&self) -> Result<String> {
        html::page(self)
    }

    /// The scores of the methods that use the dictionary.
    fn trained_scores(&self) -> impl Iterator<Item = &Score> {
        (self.scores.iter()).filter(|score| score.codec.method().needs_training())
    }

    fn deflate(&self) -> Option<&Score> {
        (self.scores.iter()).find(|score| score.codec.method().to_string() == UNTRAINED[0])
    }

    /// The rival's score for the same method and effort.
    fn rival_of(&self, score: &Score) -> Option<&Score> {
        let mut rivals = self.rival.iter().flat_map(|(_, scores)| scores);
        rivals.find(|rival| rival.setting() == score.setting())
    }
}

fn at_each_effort(codec: Codec) -> impl Iterator<Item = Codec> {
    let thorough = codec
        .method()
        .has_efforts()
        .then(|| codec.with_effort(Effort::Thorough));
    std::iter::once(codec).chain(thorough)
}

/// The methods of the closing table.
fn methods(options: &Options) -> Vec<Method> {
    let parse = |name: &str| {
        name.parse::<Method>()
            .expect("the registry has these names")
    };
    let mut methods = options.methods.clone();
    let mut filters: Vec<_> = (methods.iter().copied().filter(|m| m.is_filter())).collect();
    if methods.is_empty() {
        methods.extend(Method::all().filter(|m| m.needs_training() && !m.is_joined()));
        methods.retain(|&method| options.records || !method.is_for_records());
        filters.push(parse(USUAL_FILTER));
    }
    // A filter is meant for a back end, and would be misjudged alone.
    for filter in filters {
        methods.extend(UNTRAINED.map(|back_end| parse(&format!("{filter}+{back_end}"))));
    }
    methods.extend(UNTRAINED.map(parse));
    let mut listed = std::collections::BTreeSet::new();
    methods.retain(|&method| listed.insert(method));
    methods
}

fn facts(summary: &Summary, options: &Options, trained: &Trained) -> Vec<String> {
    let read = documents(summary.documents(), summary.bytes());
    let kept = summary.sample().len() as u64;
    let sample = documents(kept, summary.sampled_bytes() as u64);
    let held_out = &trained.held_out;
    let bytes = held_out.iter().map(|text| text.len() as u64).sum();
    let has_profile = |code| syllabary_core::text::Profile::builtin(code).is_some();
    vec![
        match summary.documents() - kept {
            0 => format!("Read {read}."),
            repeats if summary.is_whole() && options.count_repeats => {
                format!("Read {read}; repeats counted: {repeats}.")
            }
            repeats if summary.is_whole() => {
                format!("Read {read}; duplicates left out: {repeats}.")
            }
            _ => format!("Read {read}, and kept a sample of {sample}, chosen by hash."),
        },
        match (&trained.language, &options.language) {
            (Some(code), None) => format!("Language: {code}, recognised from the text."),
            (Some(code), _) if has_profile(code) => format!("Language: {code}."),
            (Some(code), _) => format!("Language: {code}, with a profile learnt from the text."),
            (None, _) => "Language: not recognised, so a profile is learnt from the text.".into(),
        },
        format!(
            "Held out {} to measure on, each compressed alone; bpc is bits per input byte.",
            documents(held_out.len() as u64, bytes)
        ),
    ]
}
