//! A sum over the training text in which repeats within one document count for less.
//!
//! A name that is frequent in one novel says little about the next text; a word that many documents
//! use once says a lot.

/// The weights of the first, second and later times in one document, in sixteenths.
const WEIGHTS: [i64; 4] = [16, 6, 4, 3];

#[derive(Clone, Copy, Default)]
pub(super) struct Tally {
    sum: i64,
    /// The last document seen, counted from 1.
    document: u32,
    documents: u16,
    repeats: u8,
}

impl Tally {
    /// Adds `amount`, found in `document`. Documents come in order.
    #[inline]
    pub(super) fn add(&mut self, document: usize, amount: i32) {
        let fresh = self.document != document as u32 + 1;
        self.document = document as u32 + 1;
        self.documents = self.documents.saturating_add(u16::from(fresh));
        self.repeats = if fresh { 0 } else { (self.repeats + 1).min(3) };
        self.sum += i64::from(amount) * WEIGHTS[usize::from(self.repeats & 3)];
    }

    pub(super) fn sum(&self) -> i64 {
        self.sum
    }

    pub(super) fn documents(&self) -> usize {
        match self.documents {
            u16::MAX => usize::MAX,
            documents => documents.into(),
        }
    }
}
