//! Times contestants on the same texts, and checks what they give back.
//!
//! They take turns, round after round, and each keeps its fastest pass. A busy moment of the
//! machine then costs everybody a round, and nobody the result.

use std::time::{Duration, Instant};
use std::{array, slice, thread};

use anyhow::{Context, Result, ensure};

use crate::column::{Column, Order, Texts};
use crate::contestant::{Batches, Calls, Contestant, Lane};

/// A turn repeats its pass for this long, so that later passes find the caches warm.
const TURN: Duration = Duration::from_millis(10);
/// Whoever has run this long in one direction sits out the remaining rounds.
const ENOUGH: Duration = Duration::from_secs(5);
/// Room past the end of the output, for decoders that write whole words.
const SLACK: usize = 4096;

/// Megabytes of text a second.
#[derive(Clone, Copy)]
pub struct Speed {
    pub compress: f64,
    pub decompress: f64,
}

/// How one contestant did.
pub struct Score<'a> {
    pub contestant: &'a Contestant,
    pub compressed: usize,
    pub bpc: f64,
    pub single: Speed,
    /// `None` if it has no batch calls.
    pub batch: Option<Speed>,
}

impl Score<'_> {
    /// The STECA paper's measure: compression pays on links slower than this many MB/s.
    pub fn link(&self) -> f64 {
        let saved = (1.0 - self.bpc / 8.0).max(0.0);
        saved / (1.0 / self.single.compress + 1.0 / self.single.decompress)
    }
}

/// Races the contestants on `records`. With no rounds, it makes one pass, for the sizes.
pub fn run<'a>(
    contestants: &'a [Contestant],
    records: &[Vec<u8>],
    threads: usize,
    rounds: usize,
) -> Result<Vec<Score<'a>>> {
    run_in(Order::AsStored, contestants, records, threads, rounds)
}

/// As [`run`], with single calls reading the records in `order`.
pub fn run_in<'a>(
    order: Order,
    contestants: &'a [Contestant],
    records: &[Vec<u8>],
    threads: usize,
    rounds: usize,
) -> Result<Vec<Score<'a>>> {
    let records: Vec<&[u8]> = records.iter().map(Vec::as_slice).collect();
    let whole = Column::of(&records);
    ensure!(!whole.data.is_empty(), "there is no text to measure on");
    let shares = shares(&records, threads);
    let mut runners = Vec::new();
    for contestant in contestants {
        let single = Runner::new(contestant, Calls::Single, (&shares, order), 1)?;
        let batch = match contestant.batches {
            Batches::Absent => None,
            Batches::Bulk => Some(Runner::new(contestant, Calls::Batch, (&shares, order), 1)?),
            Batches::Threaded => {
                let whole = slice::from_ref(&whole);
                Some(Runner::new(
                    contestant,
                    Calls::Batch,
                    (whole, order),
                    threads,
                )?)
            }
        };
        runners.push((single, batch));
    }
    let all = (runners.iter_mut()).flat_map(|(single, batch)| [single].into_iter().chain(batch));
    take_turns(&mut all.collect::<Vec<_>>(), rounds)?;
    let bytes = whole.data.len();
    let score = |(single, batch): &(Runner<'a, '_>, Option<Runner>)| {
        let compressed = single.compressed_bytes();
        let contestant = single.contestant;
        let agree = (batch.iter()).all(|batch| batch.compressed_bytes() == compressed);
        ensure!(agree, "{}: a batch differs in size", contestant.name);
        Ok(Score {
            contestant,
            compressed,
            bpc: 8.0 * compressed as f64 / bytes as f64,
            single: single.speed(),
            batch: batch.as_ref().map(Runner::speed),
        })
    };
    runners.iter().map(score).collect()
}

/// Races one of our methods against itself, in batch calls: each heat has its texts and threads.
pub fn heats<const N: usize>(
    contestant: &Contestant,
    heats: [(&Column, usize); N],
    rounds: usize,
) -> Result<[Speed; N]> {
    let runner = |(texts, threads)| {
        Runner::new(
            contestant,
            Calls::Batch,
            (slice::from_ref(texts), Order::AsStored),
            threads,
        )
    };
    let mut runners = heats.into_iter().map(runner).collect::<Result<Vec<_>>>()?;
    take_turns(&mut runners.iter_mut().collect::<Vec<_>>(), rounds)?;
    Ok(array::from_fn(|heat| runners[heat].speed()))
}

fn take_turns(runners: &mut [&mut Runner], rounds: usize) -> Result<()> {
    let turn = if rounds == 0 { Duration::ZERO } else { TURN };
    for _ in 0..rounds.max(1) {
        for runner in &mut *runners {
            let name = &runner.contestant.name;
            runner.take_turn(turn).with_context(|| name.clone())?;
        }
    }
    Ok(())
}

/// Cuts the records into at most `count` runs of about equal size.
fn shares(records: &[&[u8]], count: usize) -> Vec<Column> {
    let total: usize = records.iter().map(|record| record.len()).sum();
    let (mut bytes, mut cuts) = (0, 0);
    let ends_share = |record: &&[u8]| {
        bytes += record.len();
        let is_full = cuts + 1 < count && bytes >= total * (cuts + 1) / count;
        cuts += usize::from(is_full);
        is_full
    };
    (records.split_inclusive(ends_share).map(Column::of)).collect()
}

/// One contestant, called in one way.
struct Runner<'a, 't> {
    contestant: &'a Contestant,
    calls: Calls,
    workers: Vec<Worker<'t>>,
    compress: Clock,
    decompress: Clock,
}

struct Worker<'t> {
    lane: Box<dyn Lane>,
    texts: Texts<'t>,
    restored: Column,
}

impl<'a, 't> Runner<'a, 't> {
    fn new(
        contestant: &'a Contestant,
        calls: Calls,
        (shares, order): (&'t [Column], Order),
        threads: usize,
    ) -> Result<Self> {
        let worker = |share: &'t Column| {
            let mut restored = Column::default();
            restored.data.reserve(share.data.len() + SLACK);
            Ok(Worker {
                lane: (contestant.new_lane)(threads)?,
                texts: Texts::new(share, order),
                restored,
            })
        };
        Ok(Self {
            contestant,
            calls,
            workers: shares.iter().map(worker).collect::<Result<_>>()?,
            compress: Clock::default(),
            decompress: Clock::default(),
        })
    }

    fn take_turn(&mut self, turn: Duration) -> Result<()> {
        let (calls, workers) = (self.calls, &mut self.workers);
        self.compress.time(turn, || {
            in_parallel(workers, |worker| worker.lane.compress(&worker.texts, calls))
        })?;
        // What the last turn restored must not pass for this one's.
        (workers.iter_mut()).for_each(|worker| worker.restored.data.fill(0));
        let ran = self.decompress.time(turn, || {
            in_parallel(workers, |worker| {
                worker.restored.clear();
                worker
                    .lane
                    .decompress(&worker.texts.order, calls, &mut worker.restored)
            })
        })?;
        let has_no_ends = (calls, self.contestant.batches) == (Calls::Batch, Batches::Bulk);
        let is_intact = |worker: &Worker| {
            let (text, restored) = (worker.texts.column, &worker.restored);
            text.data == restored.data && (has_no_ends || text.offsets == restored.offsets)
        };
        ensure!(!ran || workers.iter().all(is_intact), "it lost data");
        Ok(())
    }

    fn compressed_bytes(&self) -> usize {
        (self.workers.iter().map(|w| w.lane.compressed_bytes())).sum()
    }

    fn speed(&self) -> Speed {
        let bytes: usize = (self.workers.iter().map(|w| w.texts.column.data.len())).sum();
        let per_second = |clock: &Clock| bytes as f64 / 1e6 / clock.best.as_secs_f64();
        Speed {
            compress: per_second(&self.compress),
            decompress: per_second(&self.decompress),
        }
    }
}

fn in_parallel(
    workers: &mut [Worker],
    work: impl Fn(&mut Worker) -> Result<()> + Sync,
) -> Result<()> {
    let (first, others) = workers.split_first_mut().expect("there is text");
    thread::scope(|scope| {
        let others: Vec<_> = (others.iter_mut().map(|w| scope.spawn(|| work(w)))).collect();
        work(first)?;
        (others.into_iter()).try_for_each(|other| other.join().expect("a contestant panicked"))
    })
}

struct Clock {
    best: Duration,
    spent: Duration,
}

impl Default for Clock {
    fn default() -> Self {
        let (best, spent) = (Duration::MAX, Duration::ZERO);
        Self { best, spent }
    }
}

impl Clock {
    /// Repeats `pass` for one turn, and tells whether it ran.
    fn time(&mut self, turn: Duration, mut pass: impl FnMut() -> Result<()>) -> Result<bool> {
        if self.spent >= ENOUGH {
            return Ok(false);
        }
        let end = self.spent + turn;
        loop {
            let start = Instant::now();
            pass()?;
            let took = start.elapsed();
            self.best = self.best.min(took);
            self.spent += took;
            if self.spent >= end {
                return Ok(true);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::contestant::Compressor;

    struct Shouts;

    impl Compressor for Shouts {
        fn compress(&mut self, text: &[u8], out: &mut Vec<u8>) -> Result<()> {
            out.extend(text.to_ascii_uppercase());
            Ok(())
        }

        fn decompress(&mut self, packed: &[u8], out: &mut Vec<u8>) -> Result<()> {
            out.extend_from_slice(packed);
            Ok(())
        }
    }

    #[test]
    fn a_contestant_that_changes_a_byte_on_any_thread_gets_no_score() {
        let contestants = [Contestant::plain("shouts", || Ok(Shouts))];
        let race = |last: &str| run(&contestants, &["ONE".into(), last.into()], 2, 0);
        assert_eq!(race("TWO").unwrap()[0].compressed, 6);
        assert!(race("TWo").is_err());
    }

    #[test]
    fn halving_a_text_at_100_each_way_pays_on_links_under_25() {
        let (compress, decompress) = (100.0, 100.0);
        let score = Score {
            contestant: &Contestant::plain("shouts", || Ok(Shouts)),
            compressed: 1,
            bpc: 4.0,
            single: Speed {
                compress,
                decompress,
            },
            batch: None,
        };
        assert!((score.link() - 25.0).abs() < 1e-9);
    }
}
