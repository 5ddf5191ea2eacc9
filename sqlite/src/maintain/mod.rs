//! `syl_maintain`: chooses models, and compresses with them.
//!
//! It first reviews the columns, which is where it trains, and holds no lock meanwhile. It then
//! makes all its changes in one transaction.

mod choice;
mod clock;
mod progress;
mod review;
mod rows;
mod sample;
mod sweep;

use std::rc::Rc;

use rusqlite::ffi;

pub use choice::Values;
pub use clock::Clock;
pub use rows::Rows;

use crate::catalog::{self, Entry, Owner};
use crate::error::Result;
use crate::host::Host;
use crate::schema::Layout;
use crate::transaction::{atomically, lock};
use progress::{Pass, Progress};
use review::{Adoption, Review};

/// The share of the time that reviews may take. The rest is for compressing.
const FOR_REVIEWS: f64 = 0.7;

/// One column's part in a call.
struct Job {
    layout: Layout,
    column: String,
    /// As it was when the call began.
    entry: Option<Entry>,
    progress: Progress,
    adoption: Option<Adoption>,
    /// Whether its pass may begin or go on.
    is_ready: bool,
}

/// Says whether there is work left for another call.
pub fn maintain(host: &Rc<Host>, clock: Clock) -> Result<bool> {
    let mut jobs = Vec::new();
    for layout in Layout::all(host)? {
        if layout.schema != "main" && host.sql().is_readonly(layout.schema.as_str())? {
            continue;
        }
        catalog::require_dictionaries(host, &layout.schema)?;
        for column in &layout.compressed {
            jobs.push(Job::new(host, &layout, column, clock)?);
        }
    }
    if jobs.is_empty() {
        return Ok(false);
    }
    // Fails now, and not after the training, if the database cannot be written.
    if host.sql().is_readonly(jobs[0].layout.schema.as_str())? {
        lock(host, &jobs[0].layout.schema)?;
    }

    let (reviews, mut has_work) = (clock.share(FOR_REVIEWS), false);
    for job in jobs.iter_mut().filter(|job| !job.progress.is_waiting) {
        if job.progress.pass.is_none() || clock.left().is_none() {
            if has_work && reviews.is_over() {
                continue;
            }
            match job.review(host, reviews) {
                // The model that it set out with may be gone by now.
                Err(error) if error.is(ffi::SQLITE_ERROR) && job.is_overtaken(host)? => continue,
                result => result?,
            }
        }
        (job.is_ready, has_work) = (true, true);
    }

    atomically(host, || {
        jobs.iter()
            .try_for_each(|job| lock(host, &job.layout.schema))?;
        let mut entries = Vec::new();
        for job in &mut jobs {
            entries.push(job.apply(host, clock)?);
        }
        let is_done = jobs.iter().all(|job| job.progress.is_waiting);
        for (job, entry) in jobs.iter_mut().zip(entries) {
            job.progress.is_waiting &= !is_done;
            let entry = entry.map(|entry| Entry {
                progress: job.progress.text(),
                ..entry
            });
            if let Some(entry) = entry.filter(|entry| Some(entry) != job.entry.as_ref()) {
                entry.save(host, &job.layout.schema)?;
            }
        }
        Ok(!is_done)
    })
}

impl Job {
    fn new(host: &Host, layout: &Layout, column: &str, clock: Clock) -> Result<Self> {
        let entry = Entry::find(host, &layout.schema, &layout.table, column)?;
        (entry.iter()).try_for_each(|entry| catalog::verify(host, &layout.schema, entry))?;
        let mut progress = entry.as_ref().map(Progress::of).unwrap_or_default();
        // A call without a budget leaves nothing undone, whatever earlier ones have begun.
        if clock.left().is_none() {
            progress.is_waiting = false;
            progress
                .pass
                .iter_mut()
                .for_each(|pass| pass.next = i64::MIN);
        }
        Ok(Self {
            layout: layout.clone(),
            column: column.into(),
            entry,
            progress,
            adoption: None,
            is_ready: false,
        })
    }

    fn review(&mut self, host: &Rc<Host>, clock: Clock) -> Result<()> {
        let unknown = Entry::default();
        let review = Review {
            host,
            rows: Rows::new(host, &self.layout, &self.column)?,
            entry: self.entry.as_ref().unwrap_or(&unknown),
            progress: &mut self.progress,
            clock,
        };
        self.adoption = review.run()?;
        Ok(())
    }

    /// Whether another connection has changed the column since the call began. What that one
    /// decided stands.
    fn is_overtaken(&self, host: &Host) -> Result<bool> {
        let Layout { schema, table, .. } = &self.layout;
        let is_compressed = Layout::find_in(host, schema, table)?
            .is_some_and(|now| now.compressed == self.layout.compressed);
        Ok(!is_compressed || Entry::find(host, schema, table, &self.column)? != self.entry)
    }

    /// Does the column's writing, and gives its new entry, unless it was overtaken.
    fn apply(&mut self, host: &Rc<Host>, clock: Clock) -> Result<Option<Entry>> {
        if self.is_overtaken(host)? {
            return Ok(None);
        }
        let Layout { schema, table, .. } = &self.layout;
        let mut entry = Entry::find_or_add(host, schema, table, &self.column)?;
        if !self.is_ready {
            return Ok(Some(entry));
        }

        let (is_new, mut replaces) = (self.adoption.is_some(), None);
        if let Some(Adoption { candidate, scope }) = self.adoption.take() {
            replaces = scope.number.map(|number| (number, scope.first));
            entry.number = Some(match candidate.dictionary.zip(candidate.model.codec) {
                Some((dictionary, codec)) => {
                    catalog::store(host, schema, &Owner::Column(&entry), &dictionary, &codec)?
                        .number
                }
                None => candidate.model.number,
            });
        }
        let unseen = catalog::owned_by(host, schema, &entry)?
            .iter()
            .map(|stored| stored.number)
            .collect();
        let fresh = Pass {
            next: i64::MIN,
            is_new,
            replaces,
            unseen,
        };
        let mut pass = self.progress.pass.take().unwrap_or(fresh);

        let mut rows = Rows::new(host, &self.layout, &self.column)?;
        let model = entry
            .number
            .map(|number| rows.models.get(number).cloned())
            .transpose()?;
        if !sweep::advance(&mut rows, model.as_ref(), &mut pass, clock)? {
            self.progress.pass = Some(pass);
            return Ok(Some(entry));
        }
        // A query that is under way may hold values that it has sorted, and has yet to restore.
        let mut running = 0;
        host.db.running(|_| running += 1);
        pass.unseen.retain(|_| running == 1);
        // Only the column's own dictionaries are dropped, whatever the stored progress says.
        let owned = catalog::owned_by(host, schema, &entry)?;
        pass.unseen
            .retain(|&number| owned.iter().any(|stored| stored.number == number));
        for number in sweep::unused(&mut rows, pass.unseen)? {
            catalog::remove(host, schema, number)?;
            if entry.number == Some(number) {
                (entry.number, self.progress) = (None, Progress::default());
            }
        }
        self.progress.is_waiting = true;
        Ok(Some(entry))
    }
}
