//! `syl-train split`: a text's syllables, for a look at a profile or a hyphenation.

use anyhow::Result;
use syllabary_core::text::{self, Kind, Profile, Splitter};
use syllabary_trainer::Hyphenation;
use syllabary_trainer::corpus::language;
use syllabary_trainer::models::syllables;

use crate::arguments::hyphenations;
use crate::terminal::{printable, say};

#[derive(clap::Args)]
pub struct Arguments {
    /// The text to split
    text: String,
    /// The text's language; without a profile, the vowels are learnt from the text
    #[arg(long, value_name = "CODE")]
    language: Option<String>,
    /// How the consonants between two vowels are divided between syllables; `auto` shows all four
    /// ways
    #[arg(long, default_value = "uml", value_parser = hyphenations())]
    hyphenation: Hyphenation,
}

pub fn run(arguments: &Arguments) -> Result<String> {
    let text = arguments.text.as_bytes();
    let code = match &arguments.language {
        Some(tag) => Some(language::profile_code(tag)),
        None => language::recognise([text]),
    };
    let profile = match code {
        // A few words are too little to learn vowels from.
        None => Profile::default(),
        Some(code) => Profile::builtin(code).unwrap_or_else(|| {
            say(format_args!(
                "{code} has no profile, so its vowels are learnt from this text"
            ));
            syllables::profile(None, &[text])
        }),
    };
    let split = |rule| hyphenate(&Splitter::new(profile.clone(), rule), text);
    Ok(match arguments.hyphenation.fixed() {
        Some(rule) => split(rule) + "\n",
        None => (text::Hyphenation::ALL.iter())
            .map(|&rule| format!("{:<4} {}\n", rule.name(), split(rule)))
            .collect(),
    })
}

/// Puts a hyphen between the syllables of each word or number.
fn hyphenate(splitter: &Splitter, text: &[u8]) -> String {
    let (mut line, mut previous) = (Vec::new(), Kind::Other);
    for (kind, syllable) in splitter.syllables(text) {
        if kind != Kind::Other && previous != Kind::Other {
            line.push(b'-');
        }
        line.extend_from_slice(syllable);
        previous = kind;
    }
    printable(String::from_utf8_lossy(&line))
}
