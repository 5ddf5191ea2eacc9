//! The results of training, measured on the test set and shown as tables or as an HTML page.

#[cfg(feature = "html")]
mod html;
pub mod layout;
pub mod models;
mod score;
mod speed;
mod tables;
mod verdict;

use std::fmt;

use syllabary::{Codec, Dictionary, Effort, Method};

use crate::{Options, Result, Summary, Trained};
#[cfg(feature = "html")]
pub use html::START as HTML_START;
use layout::{documents, printable};
pub use score::Score;

/// What a user would have without a dictionary. The table compares each method with the first.
const UNTRAINED: [&str; 2] = ["deflate", "ppmd"];
/// Stands for all the filters before a back end, when all methods are trained.
const USUAL_FILTER: &str = "textfilter";

/// How well a new dictionary does on the documents that were held out from its training, and which
/// method to use. It displays as the tables of `syl-train train`.
///
/// ```
/// use syllabary_trainer::{Options, Report, Summary};
///
/// let summary: Summary = (0..200).map(|n| format!("Order {n} has left the warehouse.")).collect();
/// let mut options = Options::default();
/// options.methods = vec!["balanced".parse()?];
/// let report = Report::new(summary.train(&options, &())?, &summary, &options)?;
///
/// let advised = report.recommended().unwrap();
/// assert!(advised.name() == "balanced" && advised.compressed() < advised.bytes() / 4);
/// println!("{report}");
/// # Ok::<(), syllabary_trainer::Error>(())
/// ```
#[derive(Debug)]
pub struct Report {
    trained: Trained,
    options: Options,
    /// What was read and held out, a sentence each.
    facts: Vec<String>,
    scores: Vec<Score>,
    /// The name and the scores of the dictionary that it is compared with.
    rival: Option<(String, Vec<Score>)>,
    /// The advice, a sentence each. It is stored because its timings would differ if they were
    /// measured again.
    advice: Vec<String>,
}

impl Report {
    /// Measures what `summary` has given when it was trained with `options`.
    ///
    /// # Errors
    ///
    /// As [`Score::add`].
    pub fn new(trained: Trained, summary: &Summary, options: &Options) -> Result<Self> {
        let mut report = Self {
            facts: facts(summary, options, &trained),
            trained,
            options: options.clone(),
            scores: Vec::new(),
            rival: None,
            advice: Vec::new(),
        };
        report.scores = report.measure(&report.trained.dictionary, methods(options))?;
        report.advice = verdict::sentences(&report);
        Ok(report)
    }

    /// Also measures another dictionary on the same documents, in place of any earlier one. The
    /// tables call it `name`.
    ///
    /// # Errors
    ///
    /// If one of its models is damaged, and as [`Score::add`].
    pub fn compare(&mut self, name: &str, other: &Dictionary) -> Result<()> {
        let mut methods = methods(&self.options);
        methods.retain(|method| method.needs_training());
        self.rival = Some((printable(name), self.measure(other, methods)?));
        Ok(())
    }

    /// What was measured.
    pub fn trained(&self) -> &Trained {
        &self.trained
    }

    /// A score for each method that was trained, at each effort, and for some that need no
    /// dictionary.
    pub fn scores(&self) -> &[Score] {
        &self.scores
    }

    /// The scores of the dictionary that was [compared](Self::compare), if any.
    pub fn compared(&self) -> &[Score] {
        self.rival.as_ref().map_or(&[], |(_, scores)| scores)
    }

    /// The score of the method to use. That needs no dictionary if the dictionary does not help,
    /// and there is none if nothing shrinks the documents. The rule may change in a later release.
    pub fn recommended(&self) -> Option<&Score> {
        let setting = verdict::advised(self)?;
        self.scores.iter().find(|score| score.setting() == setting)
    }

    /// One page with the tables, charts of the search, and the models at work. It has no scripts
    /// and loads nothing. It quotes the training text.
    #[cfg(feature = "html")]
    pub fn to_html(&self) -> String {
        html::page(self)
    }

    fn measure(&self, dictionary: &Dictionary, methods: Vec<Method>) -> Result<Vec<Score>> {
        let score = |codec: Codec| {
            let mut score = Score::new(codec.with_threads(self.options.threads));
            score.add(&self.trained.held_out).map(|()| score)
        };
        let prepare = |method| models::prepared(dictionary, method).transpose();
        let codecs: syllabary::Result<Vec<_>> = methods.into_iter().filter_map(prepare).collect();
        codecs?
            .into_iter()
            .flat_map(at_each_effort)
            .map(score)
            .collect()
    }

    /// The conclusions, a sentence each.
    fn verdict(&self) -> Vec<String> {
        (self.advice.iter().cloned().chain(verdict::comparison(self))).collect()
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
        (self.compared().iter()).find(|rival| rival.setting() == score.setting())
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}\n", self.facts.join("\n"))?;
        for (caption, table) in tables::methods(self) {
            writeln!(f, "{caption}:\n{}", table.to_text())?;
        }
        if let Some(searches) = tables::searches(self) {
            let caption =
                "What the genetic search gained over simple rules, on other held-out text";
            writeln!(f, "{caption}:\n{}", searches.to_text())?;
        }
        writeln!(f, "{}", self.verdict().join("\n"))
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
pub fn methods(options: &Options) -> Vec<Method> {
    let parse = |name: &str| {
        name.parse::<Method>()
            .expect("the registry has these names")
    };
    let mut methods = options.chosen_methods();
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
