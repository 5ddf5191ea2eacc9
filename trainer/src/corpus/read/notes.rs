//! What was guessed, cut or left out, counted by kind so that a million rows make one line.

/// What the user should be told about the input.
#[derive(Debug, Default)]
pub struct Notes(Vec<Note>);

#[derive(Debug)]
struct Note {
    what: String,
    count: u64,
    /// Where it happened first.
    places: Vec<String>,
}

const PLACES_SHOWN: usize = 3;

impl Notes {
    /// Counts one more of `what`, which is worded in the plural.
    pub(super) fn add(&mut self, what: &str, place: impl ToString) {
        let known = self.0.iter().position(|note| note.what == what);
        let index = known.unwrap_or_else(|| {
            self.remark(what.into());
            self.0.len() - 1
        });
        let note = &mut self.0[index];
        note.count += 1;
        if note.places.len() < PLACES_SHOWN {
            note.places.push(place.to_string());
        }
    }

    /// Adds a sentence that counts nothing.
    pub(super) fn remark(&mut self, what: String) {
        let (count, places) = (0, Vec::new());
        self.0.push(Note {
            what,
            count,
            places,
        });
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
        self.0.iter().map(|note| {
            let (what, places) = (&note.what, note.places.join("; "));
            match note.count {
                0 => what.clone(),
                count if count > PLACES_SHOWN as u64 => format!("{what}: {count} ({places}; ...)"),
                count => format!("{what}: {count} ({places})"),
            }
        })
    }
}
