//! The section that says how a dictionary was trained: the options and a hash of the text.
//!
//! It holds no path and no time, so that equal training gives equal files. No method reads it.

use syllabary::{Dictionary, Section, Tag};

use crate::{Hyphenation, Options, Preset, Selection, Strategy, Summary};

/// The section's name.
pub const TAG: Tag = syllabary_core::file::PROVENANCE;

pub(crate) fn section(summary: &Summary, options: &Options) -> Section {
    fn text(value: impl ToString) -> Option<String> {
        Some(value.to_string())
    }
    fn name<T: PartialEq>(names: &[(&str, T)], value: T) -> Option<String> {
        text(names.iter().find(|(_, named)| *named == value)?.0)
    }
    let mut methods = options.methods.clone();
    methods.sort();
    methods.dedup();
    let methods: Vec<_> = methods.iter().map(ToString::to_string).collect();
    let search = &options.search;
    let (selection, tournament) = match search.selection {
        None => (None, None),
        Some(Selection::Proportional) => (text("proportional"), None),
        Some(Selection::Tournament(size)) => (text("tournament"), text(size)),
    };
    let occurrences = (options.count_repeats).then(|| summary.sampled_occurrences());
    let entries = [
        ("language", options.language.clone()),
        ("methods", text(methods.join(",")).filter(|m| !m.is_empty())),
        (
            "preset",
            (options.preset()).and_then(|p| name(Preset::NAMES, p)),
        ),
        ("records", options.records.then(|| "true".into())),
        (
            "count-repeats",
            options.count_repeats.then(|| "true".into()),
        ),
        ("seed", text(options.seed)),
        ("strategy", name(Strategy::NAMES, options.strategy)),
        ("hyphenation", name(Hyphenation::NAMES, options.hyphenation)),
        ("max-entries", options.max_entries.and_then(text)),
        ("max-size", options.max_size.and_then(text)),
        ("min-documents", text(options.min_documents)),
        ("appearance-share", text(options.appearance_share)),
        ("population", search.population.and_then(text)),
        ("generations", search.generations.and_then(text)),
        ("specimen", search.specimen.and_then(text)),
        ("selection", selection),
        ("tournament", tournament),
        ("crossover-points", search.crossover_points.and_then(text)),
        ("elitism", search.elitism.and_then(text)),
        ("mutations", search.mutations.and_then(text)),
        ("mutation-rate", search.mutation_rate.and_then(text)),
        (
            "blind-mutation",
            search.blind_mutation.then(|| "true".into()),
        ),
        ("random-start", search.random_start.then(|| "true".into())),
        ("text-documents", text(summary.sample().len())),
        ("text-occurrences", occurrences.and_then(text)),
        ("text-bytes", text(summary.sampled_bytes())),
        ("text-hash", text(format_args!("{:032x}", summary.hash()))),
    ];
    let line = |(key, value): (&str, Option<String>)| Some(format!("{key}={}\n", value?));
    let lines: String = entries.into_iter().filter_map(line).collect();
    (TAG, lines.into_bytes())
}

/// The keys and values that a dictionary records; none if it lacks the section.
pub fn read(dictionary: &Dictionary) -> Vec<(String, String)> {
    let text = String::from_utf8_lossy(dictionary.section(TAG).unwrap_or_default());
    let entries = text.lines().filter_map(|line| line.split_once('='));
    (entries.map(|(key, value)| (key.into(), value.into()))).collect()
}
