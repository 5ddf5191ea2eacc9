//! What a user can choose about training.

use syllabary::Method;
use syllabary_core::text;

use crate::models::syllables;
use crate::{Error, Result};

/// How to train. Start from the default and set what should differ.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The language's code; recognised from the text if `None`. One without a profile gets a
    /// profile learnt from the text.
    pub language: Option<String>,
    /// The methods to build models for; if empty, all those for prose.
    pub methods: Vec<Method>,
    /// The documents are machine-made records; with no methods named, `structured` is built too.
    pub records: bool,
    /// Counts a repeated document each time that it occurs, also for
    /// [`min_documents`](Self::min_documents). By default it counts once.
    pub count_repeats: bool,
    /// The same seed, options and text give the same dictionary.
    pub seed: u64,
    /// The most entries that a model may hold.
    pub max_entries: Option<usize>,
    /// The most bytes that the whole dictionary may take. With no methods named, only `balanced` is
    /// then built, or for records only `structured`.
    pub max_size: Option<usize>,
    /// A string longer than a character is stored only if it occurs in at least this many
    /// documents.
    pub min_documents: usize,
    /// How entries are chosen.
    pub strategy: Strategy,
    /// How words are cut into syllables.
    pub hyphenation: Hyphenation,
    /// [`Strategy::Appearance`] keeps the entries that occur in more than this share of the
    /// documents.
    pub appearance_share: f64,
    /// The genetic algorithm's parameters.
    pub search: Search,
    /// The threads to work on, at most 1,024; the default, 0, is one for each core. They do not
    /// change the result.
    pub threads: usize,
    pub(crate) preset: Option<Preset>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            language: None,
            methods: Vec::new(),
            records: false,
            count_repeats: false,
            seed: 0,
            max_entries: None,
            max_size: None,
            min_documents: 2,
            strategy: Strategy::Genetic,
            hyphenation: Hyphenation::Auto,
            appearance_share: 0.005,
            search: Search::default(),
            threads: 0,
            preset: None,
        }
    }
}

impl Options {
    /// The options of a preset. Any of them can then be set otherwise.
    pub fn from_preset(preset: Preset) -> Self {
        let Preset::Paper = preset;
        Self {
            preset: Some(preset),
            min_documents: 1,
            ..Self::default()
        }
    }

    /// The preset that these options came from.
    pub fn preset(&self) -> Option<Preset> {
        self.preset
    }

    /// The methods that were named, or that a preset or a size stands for. Empty for all.
    #[doc(hidden)]
    pub fn chosen_methods(&self) -> Vec<Method> {
        match (&self.methods[..], self.preset, self.max_size) {
            ([], Some(Preset::Paper), _) => {
                let [huffsyllable, _, lzwl] = syllables::methods();
                vec![huffsyllable, lzwl]
            }
            ([], _, Some(_)) if self.records => vec![Method::STRUCTURED],
            ([], _, Some(_)) => vec![Method::BALANCED],
            (named, ..) => named.to_vec(),
        }
    }

    /// Refuses values that make no sense. Training does so too; call this before reading much text.
    ///
    /// # Errors
    ///
    /// [`Error::BadOption`], which names the option and its range.
    pub fn check(&self) -> Result<()> {
        let require = |holds: bool, name, range| match holds {
            true => Ok(()),
            false => Err(Error::BadOption { name, range }),
        };
        let share = |value: Option<f64>, name| {
            let holds = value.is_none_or(|share| (0.0..=1.0).contains(&share));
            require(holds, name, "from 0 to 1")
        };
        let number = |value: Option<usize>, name| {
            let holds = value.is_none_or(|number| (1..=100_000).contains(&number));
            require(holds, name, "from 1 to 100,000")
        };
        let count =
            |value: Option<usize>, name| require(value <= Some(100_000), name, "at most 100,000");
        let is_code = |code: &str| {
            let plain = |byte: u8| byte.is_ascii_alphanumeric() || b"-_".contains(&byte);
            (1..=35).contains(&code.len()) && code.bytes().all(plain)
        };
        let language = self.language.as_deref().is_none_or(is_code);
        require(language, "language", "a code such as en or pt-BR")?;
        let is_papers =
            |method: &Method| !method.needs_training() || syllables::methods().contains(method);
        let suits = self.preset.is_none() || self.methods.iter().all(is_papers);
        require(
            suits,
            "methods",
            "among huffsyllable, huffmixed and lzwl with the preset paper",
        )?;
        require(self.min_documents > 0, "min_documents", "at least 1")?;
        require(self.threads <= 1024, "threads", "at most 1024")?;
        share(Some(self.appearance_share), "appearance_share")?;

        let search = &self.search;
        if let Some(Selection::Tournament(size)) = search.selection {
            number(Some(size), "tournament")?;
        }
        number(search.population, "population")?;
        number(search.specimen, "specimen")?;
        count(search.crossover_points, "crossover_points")?;
        count(search.mutations, "mutations")?;
        share(search.elitism, "elitism")?;
        share(search.mutation_rate, "mutation_rate")
    }
}

/// A named set of options.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Preset {
    /// The genetic algorithm as Kuthan and Lánský published it, for `huffsyllable` and `lzwl`.
    /// Every syllable is a candidate, so [`min_documents`](Options::min_documents) starts at 1.
    Paper,
}

impl Preset {
    /// Every value, with the name that the command and Python give it.
    pub const NAMES: &[(&str, Self)] = &[("paper", Self::Paper)];
}

/// How a model's entries are chosen from its candidates.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Strategy {
    /// Choose them with the genetic algorithm.
    Genetic,
    /// Keep those above 1/65,000 of all occurrences.
    Cumulative,
    /// Keep those found in more than a set share of the documents.
    Appearance,
    /// Keep every candidate.
    All,
}

impl Strategy {
    /// Every value, with the name that the command and Python give it.
    pub const NAMES: &[(&str, Self)] = &[
        ("ga", Self::Genetic),
        ("cumulative", Self::Cumulative),
        ("appearance", Self::Appearance),
        ("all", Self::All),
    ];
}

/// How the consonants between two runs of vowels are divided between syllables.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Hyphenation {
    /// Whichever of the four compresses held-out text best.
    Auto,
    /// `ul`, as in `priesth-ood`.
    Left,
    /// `ur`, as in `prie-sthood`.
    Right,
    /// `uml`, as in `priest-hood`.
    MiddleLeft,
    /// `umr`, as in `pries-thood`.
    MiddleRight,
}

impl Hyphenation {
    /// Every value, with the name that the command and Python give it.
    pub const NAMES: &[(&str, Self)] = &[
        ("auto", Self::Auto),
        ("ul", Self::Left),
        ("ur", Self::Right),
        ("uml", Self::MiddleLeft),
        ("umr", Self::MiddleRight),
    ];

    /// The splitter's rule, unless that is left to training.
    #[doc(hidden)]
    pub fn fixed(self) -> Option<text::Hyphenation> {
        match self {
            Self::Auto => None,
            Self::Left => Some(text::Hyphenation::Left),
            Self::Right => Some(text::Hyphenation::Right),
            Self::MiddleLeft => Some(text::Hyphenation::MiddleLeft),
            Self::MiddleRight => Some(text::Hyphenation::MiddleRight),
        }
    }
}

/// The genetic algorithm's parameters. Each model has its own default for any left at `None`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Search {
    /// Individuals in each generation.
    pub population: Option<usize>,
    /// Generations to breed.
    pub generations: Option<usize>,
    /// Documents in the sample that each generation is scored on. Each draws a new one.
    pub specimen: Option<usize>,
    /// How parents are picked.
    pub selection: Option<Selection>,
    /// Use crossover at this many random points, in place of the model's own; 0 copies one parent.
    pub crossover_points: Option<usize>,
    /// The share of the best parents that may replace worse children.
    pub elitism: Option<f64>,
    /// Genes changed in a mutated child.
    pub mutations: Option<usize>,
    /// The share of children that are mutated; at least one is.
    pub mutation_rate: Option<f64>,
    /// Flip genes at random, instead of those that are estimated to save the most bits.
    pub blind_mutation: bool,
    /// Start from random individuals, not from the dictionaries that simple rules give.
    pub random_start: bool,
}

/// How parents are picked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Selection {
    /// Fitness-proportional selection, as in the paper: the probability is in proportion to
    /// `worst + best - cost`.
    Proportional,
    /// The best of this many, drawn at random.
    Tournament(usize),
}
