//! Chooses a model's entries from its candidates, by a rule or by the search.

use syllabary::{Method, Section, Tag};
use syllabary_core::methods::syllabic::MAX_ENTRIES;

use super::census::{Census, Frequency, Seen};
use crate::evolve::{Genome, Outcome, Rng, Settings, below};
use crate::models::Job;
use crate::models::fitting::Entries;
use crate::{Result, Strategy};

/// The paper's rule C65, `cumulative`, keeps what makes up more than 1/65,000 of all syllables.
pub(super) const C65: usize = 65_000;

/// The candidates of one method, and how to build its model from a subset of them.
pub trait Builder: Sync {
    /// The model's section.
    fn tag(&self) -> Tag;

    /// The counts that the candidates come from.
    fn census(&self) -> &Census;

    /// The census's numbers of the first candidates, which are single syllables.
    fn syllables(&self) -> &[u32];

    /// How common each candidate is.
    fn frequencies(&self) -> &[Frequency];

    /// The most entries that the search keeps, unless the user sets a limit. It bounds the file.
    fn usual_budget(&self) -> usize;

    /// The section's body for the included candidates, with the syllables' counts in `seen`.
    fn model(&self, genome: &Genome, seen: &[Seen]) -> Vec<u8>;

    /// Runs the genetic algorithm with this method's fitness.
    fn search(&self, choice: &Choice) -> Result<Outcome>;
}

/// The method whose model is in the section `tag`.
pub(super) fn method(tag: Tag) -> Method {
    let mut methods = Method::all();
    (methods.find(|method| method.sections().eq([tag]))).expect("each model has its method")
}

/// One job's choice among one builder's candidates.
#[derive(Clone, Copy)]
pub struct Choice<'a> {
    pub(super) job: &'a Job<'a>,
    pub(super) builder: &'a dyn Builder,
    pub(super) budget: usize,
}

impl<'a> Choice<'a> {
    /// Takes the budget and the strategy from the job.
    pub fn new(job: &'a Job<'a>, builder: &'a dyn Builder) -> Self {
        let budget = job
            .options
            .max_entries
            .unwrap_or(match job.options.strategy {
                Strategy::Genetic
                    if job.byte_budget.is_none() && job.options.preset().is_none() =>
                {
                    builder.usual_budget()
                }
                _ => MAX_ENTRIES,
            });
        let budget = budget.min(MAX_ENTRIES).min(builder.frequencies().len());
        Self {
            job,
            builder,
            budget,
        }
    }

    /// The entries that the job's strategy keeps without a search, trimmed to the byte budget.
    pub(super) fn without_search(&self) -> Result<Genome> {
        let genome = self.by_rule(self.job.options.strategy);
        match self.job.byte_budget {
            Some(byte_budget) => self.within(byte_budget, |fitting| fitting.trim(&genome)),
            None => Ok(genome),
        }
    }

    pub(super) fn within<T>(&self, byte_budget: usize, work: impl FnOnce(&Entries) -> T) -> T {
        let (scores, section) = (
            &self.scores(self.job.options.strategy),
            &|genome: &Genome| self.section(genome),
        );
        work(&Entries {
            byte_budget,
            scores,
            section,
        })
    }

    /// What a strategy ranks the candidates by: how often each occurs, or in how many documents.
    fn scores(&self, strategy: Strategy) -> Vec<u32> {
        let score = |frequency: &Frequency| match strategy {
            Strategy::Cumulative | Strategy::All => frequency.count,
            Strategy::Appearance | Strategy::Genetic => frequency.documents,
        };
        self.builder.frequencies().iter().map(score).collect()
    }

    /// The finished model, whose weights count the validation set too.
    pub fn section(&self, genome: &Genome) -> Section {
        self.section_with(genome, &self.builder.census().all)
    }

    /// The syllables that another builder's `genome` includes, as a genome of this one. Both
    /// work on the same census.
    pub fn adopt(&self, other: &dyn Builder, genome: &Genome) -> Genome {
        let theirs = genome
            .included()
            .filter_map(|gene| other.syllables().get(gene));
        self.genome_of(theirs.copied())
    }

    /// The genome of those of the census's syllables that are candidates.
    pub(super) fn genome_of(&self, numbers: impl Iterator<Item = u32>) -> Genome {
        let genes = self.builder.census().places_in(self.builder.syllables());
        let ours = numbers.map(|number| genes[number as usize] as usize);
        Genome::of(self.genes(), ours.filter(|&gene| gene < self.genes()))
    }

    pub(super) fn genes(&self) -> usize {
        self.builder.frequencies().len()
    }

    /// What a strategy keeps without a search. For [`Strategy::Genetic`], that is the candidates
    /// that occur in the most documents, as many as the budget allows.
    pub(super) fn by_rule(&self, strategy: Strategy) -> Genome {
        let census = self.builder.census();
        let share = self.job.options.appearance_share;
        let floor = match strategy {
            Strategy::Cumulative => (census.text.len() / C65) as u32,
            Strategy::Appearance => (share * census.documents.len() as f64) as u32,
            Strategy::All | Strategy::Genetic => 0,
        };
        let scores = self.scores(strategy);
        let passing = scores.iter().filter(|&&score| score > floor).count();
        // A phrase is no commoner than its parts and loses ties to them, so it is never kept
        // without them.
        Genome::top(&scores, passing.min(self.budget))
    }

    /// What the three rules keep, for the search to start from.
    pub(super) fn baselines(&self) -> Vec<(&'static str, Genome)> {
        vec![
            ("all", self.by_rule(Strategy::All)),
            ("cumulative", self.by_rule(Strategy::Cumulative)),
            ("appearance", self.by_rule(Strategy::Appearance)),
        ]
    }

    /// Real bits per byte on the validation set, which the trial model is not trained on.
    pub fn held_out_cost(&self, genome: &Genome) -> Result<f64> {
        let section = self.section_with(genome, &self.builder.census().train);
        self.job.real_bpc(self.method(), &[section])
    }

    /// The search's defaults where the candidates are single syllables. More candidates get more
    /// generations, so that each can be tried.
    pub(super) fn settings_for_syllables(&self) -> Settings {
        let effort = if self.job.options.search.random_start {
            3
        } else {
            1
        };
        Settings {
            population: 32,
            generations: effort * (self.genes() / 40).clamp(20, 500),
            specimen: 2000,
            mutations: 8,
            ..Settings::default()
        }
    }

    /// The method that the model is for.
    pub fn method(&self) -> Method {
        method(self.builder.tag())
    }

    fn section_with(&self, genome: &Genome, seen: &[Seen]) -> Section {
        (self.builder.tag(), self.builder.model(genome, seen))
    }
}

/// `size` documents drawn at random, or all of them if there are no more than that.
pub(super) fn draw<'a, T>(documents: &'a [T], size: usize, rng: &mut Rng) -> Vec<&'a T> {
    if size >= documents.len() {
        return documents.iter().collect();
    }
    (0..size)
        .map(|_| &documents[below(documents.len(), rng)])
        .collect()
}
