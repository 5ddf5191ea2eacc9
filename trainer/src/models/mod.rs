//! The builders of the models, one for each family of methods, and the job that they are given.

mod balanced;
mod best;
mod budget;
mod fitting;
mod hint;
pub mod steca;
mod structured;
pub mod syllables;
pub mod tokens;
pub mod words;

use syllabary::{Codec, Dictionary, Method, Section, Tag};

pub(crate) use budget::build_within;

use crate::corpus::Document;
use crate::evolve::{self, History, Outcome, Problem, Settings};
use crate::{Observer, Options, Progress, Result};

/// Each builds those of its sections that the job [wants](Job::wants).
const BUILDERS: [fn(&Job) -> Result<Built>; 7] = [
    tokens::build,
    structured::build,
    best::build,
    syllables::build,
    steca::build,
    words::build,
    hint::build,
];

/// What a builder is given. No document is empty, and any consecutive documents are a
/// representative sample. They are distinct, unless `count_repeats` lists each about as often as it
/// occurred.
#[derive(Clone, Copy)]
pub struct Job<'a> {
    /// The training set: the text to count and to search on.
    pub train: &'a [Document],
    /// The validation set: held-out text for choosing between alternatives.
    pub validation: &'a [Document],
    /// Both together, for the final counts once every choice is made.
    pub all: &'a [Document],
    /// What the user asked for.
    pub options: &'a Options,
    /// The most bytes for the body of the section, if the dictionary has a size limit. A builder
    /// that cannot keep to it returns its smallest model.
    pub byte_budget: Option<usize>,
    /// The one section to build, when each section has its own byte budget.
    only: Option<Tag>,
    observer: &'a dyn Observer,
}

/// What a builder returns.
#[derive(Default)]
pub struct Built {
    /// The models.
    pub sections: Vec<Section>,
    /// The history of each search.
    pub searches: Vec<History>,
}

impl<'a> Job<'a> {
    /// A job on `all`, whose first `held_out` documents are the validation set.
    pub fn new(
        all: &'a [Document],
        held_out: usize,
        options: &'a Options,
        observer: &'a dyn Observer,
    ) -> Self {
        let (validation, train) = all.split_at(held_out);
        Self {
            train,
            validation,
            all,
            options,
            byte_budget: None,
            only: None,
            observer,
        }
    }

    /// Whether a method that was asked for needs this section.
    pub fn wants(&self, tag: Tag) -> bool {
        let needs_it = |method: &Method| method.sections().any(|needed| needed == tag);
        let by_default = |method: &Method| self.options.records || !method.is_for_records();
        match &self.options.methods[..] {
            _ if self.only.is_some() => self.only == Some(tag),
            [] => Method::all()
                .filter(by_default)
                .any(|method| needs_it(&method)),
            methods => methods.iter().any(needs_it),
        }
    }

    /// The size of the training set in bytes.
    pub fn train_bytes(&self) -> usize {
        self.train.iter().map(Vec::len).sum()
    }

    /// Runs the search, with the user's parameters over the model's `defaults`.
    pub fn evolve(
        &self,
        name: &str,
        problem: &mut impl Problem,
        defaults: Settings,
    ) -> Result<Outcome> {
        let settings = defaults.overridden_by(&self.options.search);
        evolve::run(name, problem, &settings, self.options.seed, self.observer)
    }

    /// Reports a step of work that is not a search. Fails if the user has asked to stop.
    pub fn step(&self, stage: &str, done: usize, total: usize) -> Result<()> {
        let best = None;
        Progress {
            stage,
            done,
            total,
            best,
        }
        .tell(self.observer)
    }

    /// The real compressed size of the validation set, in bits per byte, with a trial model of
    /// `method`.
    pub fn real_bpc(&self, method: Method, sections: &[Section]) -> Result<f64> {
        let codec = Dictionary::from_sections(sections)?.codec(method)?;
        Ok(bpc(&codec, self.validation))
    }
}

fn bpc(codec: &Codec, documents: &[Document]) -> f64 {
    let packed: usize = documents
        .iter()
        .map(|text| codec.compress(text).len())
        .sum();
    let bytes: usize = documents.iter().map(Vec::len).sum();
    8.0 * packed as f64 / bytes.max(1) as f64
}

/// Builds every model that the job wants.
pub fn build(job: &Job) -> Result<Built> {
    let mut all = Built::default();
    for builder in BUILDERS {
        let built = builder(job)?;
        all.sections.extend(built.sections);
        all.searches.extend(built.searches);
    }
    Ok(all)
}

/// The first documents, up to the one that brings their total to `bytes`: a representative sample
/// of that size.
pub fn first_bytes(documents: &[Document], bytes: usize) -> &[Document] {
    let mut total = 0;
    let reached = documents.iter().position(|text| {
        total += text.len();
        total >= bytes
    });
    &documents[..reached.map_or(documents.len(), |last| last + 1)]
}
