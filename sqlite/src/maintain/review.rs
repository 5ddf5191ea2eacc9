//! Decides whether a column should get a new model. It only reads.

use std::rc::Rc;

use super::choice::{Candidate, SAMPLED, Values};
use super::clock::Clock;
use super::progress::Progress;
use super::rows::Rows;
use super::sample::{Sample, Scope};
use crate::catalog::Entry;
use crate::error::Result;
use crate::host::Host;
use crate::transaction::atomically;
use crate::value::Model;

/// The bytes to look at, to see whether anything has changed.
const GLANCE: usize = 256 << 10;
/// Fewer recent bytes than this say too little about drift.
const LEAST_RECENT: u64 = 16 << 10;
/// With this many, a dictionary's own size is no longer what keeps it from paying.
const AMPLE_RECENT: u64 = 8 << 20;
/// Values have drifted if their size is this many percent from the expected one.
const DRIFT: u64 = 10;
/// A new model must bring the values, with its dictionary, down to this share of their size.
const GAIN: f64 = 0.95;
/// The choice is made again when there are this many times the bytes, or the time, to make it with.
const GROWTH: u64 = 4;

/// A new model, for the values in a scope.
pub struct Adoption {
    pub candidate: Candidate,
    pub scope: Scope,
}

pub struct Review<'a> {
    pub host: &'a Rc<Host>,
    pub rows: Rows,
    pub entry: &'a Entry,
    pub progress: &'a mut Progress,
    pub clock: Clock,
}

impl Review<'_> {
    pub fn run(mut self) -> Result<Option<Adoption>> {
        let Some(ids) = self.rows.narrow()?(i64::MIN..=i64::MAX)? else {
            return Ok(None);
        };
        let last = *ids.end();
        match self.recent_rows(last)? {
            None => self.all_rows(last),
            adoption => Ok(adoption),
        }
    }

    /// Looks for drift in the rows that were added since the last look.
    fn recent_rows(&mut self, last: i64) -> Result<Option<Adoption>> {
        let Some(checked) = self.progress.checked.filter(|&checked| checked < last) else {
            // The IDs of deleted rows are used again.
            self.progress.checked = self.progress.checked.map(|_| last);
            return Ok(None);
        };
        let scope = Scope {
            first: checked + 1,
            number: self.entry.number,
        };
        let (glance, _) = self.sample(scope, GLANCE)?;
        if glance.total < LEAST_RECENT.max(self.progress.tried.saturating_mul(2)) {
            return Ok(None);
        }
        // Smaller than expected is drift too: a model of its own may make such values smaller still.
        let expected = self.progress.expected;
        if self.entry.number.is_none()
            || glance.ratio().abs_diff(expected) > expected.saturating_mul(DRIFT) / 100
        {
            if let Some(adoption) = self.choose(scope, last)? {
                return Ok(Some(adoption));
            }
            if glance.total < AMPLE_RECENT {
                self.progress.tried = glance.total;
                return Ok(None);
            }
            self.progress.expected = glance.ratio();
        }
        (self.progress.checked, self.progress.tried) = (Some(last), 0);
        Ok(None)
    }

    /// Makes the first choice, and another if the table has grown or its rows were changed in place.
    fn all_rows(&mut self, last: i64) -> Result<Option<Adoption>> {
        let scope = Scope {
            first: i64::MIN,
            number: self.entry.number,
        };
        let (glance, _) = self.sample(scope, GLANCE)?;
        let Progress {
            expected,
            chosen_for,
            hurried,
            ..
        } = *self.progress;
        let has_grown = glance.total > chosen_for.saturating_mul(GROWTH);
        let has_drifted = glance.ratio() > expected.saturating_mul(100 + DRIFT) / 100;
        let has_time =
            hurried.is_some_and(|had| self.milliseconds() > had.max(100).saturating_mul(GROWTH));
        if glance.total == 0 || !(has_grown || has_drifted || has_time) {
            return Ok(None);
        }
        self.progress.hurried = None;
        let adoption = self.choose(scope, last)?;
        if adoption.is_none() {
            self.progress.chosen_for = glance.total;
            self.progress.expected = expected.max(glance.ratio());
            self.progress.checked.get_or_insert(last);
        }
        Ok(adoption)
    }

    fn milliseconds(&self) -> u64 {
        self.clock
            .left()
            .map_or(u64::MAX, |left| (left * 1000.0) as u64)
    }

    /// A sample and the current model, from one snapshot. No lock is held afterwards.
    fn sample(&mut self, scope: Scope, bytes: usize) -> Result<(Sample, Option<Model>)> {
        let (rows, clock) = (&mut self.rows, self.clock.share(0.2));
        atomically(self.host, || {
            rows.narrow()?(0..=0)?;
            rows.models.refresh();
            let model = scope.number.map(|number| rows.models.get(number).cloned());
            Ok((Sample::take(rows, scope, bytes, clock)?, model.transpose()?))
        })
    }

    /// Finds the best model for the values in `scope`, and takes it if it gains enough.
    fn choose(&mut self, scope: Scope, last: i64) -> Result<Option<Adoption>> {
        let had = self.milliseconds();
        let (sample, current) = self.sample(scope, SAMPLED)?;
        let values = Values {
            host: self.host,
            texts: &sample.texts,
            total: sample.total,
        };
        // A model of another method than the user has asked for is not one to compare with.
        let method = self.entry.method;
        let is_wanted = |model: &Model| {
            method.is_none() || model.codec.as_ref().map(|codec| codec.method()) == method
        };
        let now = current
            .filter(is_wanted)
            .map_or(sample.total as f64, |model| {
                values.size_with(&model, self.clock)
            });
        let choice = values.choose(method, false, self.clock)?;
        if choice.is_hurried || sample.is_hurried {
            self.progress.hurried = Some(had);
        }
        let Some(candidate) = choice.best.filter(|best| best.size <= GAIN * now) else {
            return Ok(None);
        };
        *self.progress = Progress {
            expected: candidate.expected,
            chosen_for: sample.total,
            hurried: (choice.is_hurried || sample.is_hurried).then_some(had),
            checked: Some(last),
            ..Progress::default()
        };
        Ok(Some(Adoption { candidate, scope }))
    }
}
