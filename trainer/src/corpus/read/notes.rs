//! Notes for the user on what was guessed, cut or left out. They are counted by kind, so a million
//! rows with the same problem give one line.

use std::collections::BTreeSet;

/// What the user should be told about the input.
#[derive(Debug, Default)]
pub struct Notes {
    notes: Vec<Note>,
    /// How the documents differ from the input's bytes.
    changes: Vec<String>,
    ways: BTreeSet<AsItIs>,
}

/// How the user can have an input taken as it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum AsItIs {
    Rows,
    Files,
}

impl AsItIs {
    pub fn advice(self) -> &'static str {
        match self {
            Self::Rows => "--records takes whole rows as they are",
            Self::Files => "--format bytes takes whole files as they are",
        }
    }
}

#[derive(Debug)]
struct Note {
    what: String,
    count: u64,
    /// Where it happened first.
    places: Vec<String>,
    advice: Option<&'static str>,
}

const PLACES_SHOWN: usize = 3;

impl Notes {
    /// Counts one more of `what`, which is worded in the plural.
    pub(super) fn add(&mut self, what: &str, place: impl ToString) {
        self.add_with_advice(what, place, None);
    }

    /// The same, for a line that ends in what the user can do about it.
    pub(super) fn add_with_advice(
        &mut self,
        what: &str,
        place: impl ToString,
        advice: Option<&'static str>,
    ) {
        let known = self.notes.iter().position(|note| note.what == what);
        let index = known.unwrap_or_else(|| {
            self.remark(what.into());
            self.notes.len() - 1
        });
        let note = &mut self.notes[index];
        note.advice = advice;
        note.count += 1;
        if note.places.len() < PLACES_SHOWN {
            note.places.push(place.to_string());
        }
    }

    /// Adds a sentence that has no count.
    pub(super) fn remark(&mut self, what: String) {
        let (count, places) = (0, Vec::new());
        self.notes.push(Note {
            what,
            count,
            places,
            advice: None,
        });
    }

    /// Records that the documents differ from the input's bytes.
    pub(super) fn change(&mut self, what: &str, way: AsItIs) {
        if !self.changes.iter().any(|known| known == what) {
            self.changes.push(what.into());
        }
        self.ways.insert(way);
    }

    /// One line for all the ways in which the documents differ from the input's bytes, if they do.
    pub fn changes(&self) -> Option<String> {
        let ways = Vec::from_iter(self.ways.iter().map(|way| way.advice())).join("; ");
        let changes = self.changes.join("; ");
        (!changes.is_empty())
            .then(|| format!("sizes are not for the input's own bytes: {changes} ({ways})"))
    }

    /// All the lines as an aside to the one line of an error, or nothing if there are none.
    pub fn in_brackets(&self) -> String {
        match Vec::from_iter(self.lines()).join("; ") {
            none if none.is_empty() => none,
            lines => format!(" ({lines})"),
        }
    }

    /// A line for each kind of note. They may hold control characters from the input.
    pub fn lines(&self) -> impl Iterator<Item = String> {
        self.notes.iter().map(|note| {
            let (what, places) = (&note.what, note.places.join("; "));
            let line = match note.count {
                0 => what.clone(),
                count if count > PLACES_SHOWN as u64 => format!("{what}: {count} ({places}; ...)"),
                count => format!("{what}: {count} ({places})"),
            };
            match note.advice {
                Some(advice) => format!("{line}; {advice}"),
                None => line,
            }
        })
    }
}
